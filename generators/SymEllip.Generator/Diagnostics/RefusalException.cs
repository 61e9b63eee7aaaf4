namespace SymEllip.Generator.Diagnostics;

/// <summary>Abandons code that cannot be lowered. The nearest call that can be passed through unread catches it.</summary>
/// <param name="fault">What to report; null if the code makes no sense, as when it does not compile.</param>
/// <param name="isFinal">Whether it abandons the whole objective.</param>
internal sealed class RefusalException(Fault? fault, bool isFinal = false) : Exception
{
    public Fault? Fault { get; } = fault;

    public bool IsFinal { get; } = isFinal;
}
