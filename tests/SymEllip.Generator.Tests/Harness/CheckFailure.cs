namespace SymEllip.Generator.Tests.Harness;

/// <summary>A check that a program did not pass.</summary>
/// <param name="kind">Which check, in words that stay the same while the program shrinks.</param>
/// <param name="detail">What was seen.</param>
internal sealed class CheckFailure(string kind, string detail) : Exception($"{kind}: {detail}")
{
    /// <summary>The kind of a mistake in the test's program, for which the generator is not to blame.</summary>
    public const string BadProgram = "The test's program is wrong";

    public string Kind => kind;

    public string Detail => detail;
}
