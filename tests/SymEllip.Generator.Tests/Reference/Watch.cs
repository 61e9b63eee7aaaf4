namespace SymEllip.Generator.Tests.Reference;

/// <summary>What this thread's hyper-dual arithmetic has met, which says how far its results can be trusted.</summary>
internal sealed class Watch
{
    [ThreadStatic]
    private static Watch? current;

    public static Watch Current => current ??= new Watch();

    public bool LinearResiduals { get; private init; }

    /// <summary>The largest finite intermediate value or derivative, and at least 1: the scale of the rounding errors.</summary>
    public double Largest { get; private set; } = 1;

    /// <summary>Whether a branch, kink or jump was so close that rounding could choose the side.</summary>
    public bool Tied { get; private set; }

    public long Operations { get; private set; }

    public static Watch Start(bool linearResiduals = false) => current = new Watch { LinearResiduals = linearResiduals };

    public void See(double magnitude)
    {
        Operations++;
        Largest = double.IsFinite(magnitude) ? Math.Max(Largest, magnitude) : Largest;
    }

    public void Decide(double margin) => Tied |= Math.Abs(margin) < 1e-8;
}
