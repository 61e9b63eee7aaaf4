namespace SymEllip.Generator.Tests;

[Trait("Category", "Simd")]
public sealed class LaneTests
{
    /// <summary>Every remainder of 8 lanes, alone and after one and two vectors, and both sides of larger blocks.</summary>
    private static readonly int[] Lengths = [.. Enumerable.Range(0, 19), 31, 32, 33];

    public static TheoryData<string, string> Sums => Table.Names("sums");

    [Theory]
    [MemberData(nameof(Sums))]
    public void Every_member_agrees_with_the_reference_at_every_remainder(string file, string name) =>
        new Build(Table.Row(file, name).Texts).Check(build => Agreement.Check(
            build, [new(0, 0), new(1, 1), .. Lengths.Select(n => new Sizes(n, 5)), .. Lengths.Concat([63, 64, 65, 257, 1031]).Select(m => new Sizes(3, m))]));
}
