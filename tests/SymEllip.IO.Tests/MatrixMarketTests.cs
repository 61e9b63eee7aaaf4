namespace SymEllip.IO.Tests;

public class MatrixMarketTests
{
    private static DataMatrix Read(string text) => MatrixMarket.Read(Files.Of("%%MatrixMarket matrix " + text));

    [Theory]
    [InlineData("coordinate real general\n% a comment\n\n2 3 3\n2 3 -4\n1 1 1.5\n2 1 2e0\n", 3, new[] { 1.5, 0, 0, 2, 0, -4 })]
    [InlineData("coordinate real symmetric\n2 2 2\n1 1 1\n2 1 5\n", 2, new[] { 1.0, 5, 5, 0 })]
    [InlineData("Coordinate REAL Symmetric\r\n2 2 2\r\n1\t2\t0.5D+01\r\n2 2 1", 2, new[] { 0.0, 5, 5, 1 })]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n2 1 5\n", 2, new[] { 0.0, -5, 5, 0 })]
    [InlineData("coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", 2, new[] { 0.0, 1, 1, 1 })]
    [InlineData("coordinate integer general\n1 2 1\n1 2 -7\n", 2, new[] { 0.0, -7 })]
    [InlineData("coordinate real general\n1 2 0\n", 2, new[] { 0.0, 0 })]
    [InlineData("array real general\n2 3\n1\n2\n3\n4\n5\n6\n", 3, new[] { 1.0, 3, 5, 2, 4, 6 })]
    [InlineData("array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", 3, new[] { 1.0, 2, 3, 2, 4, 5, 3, 5, 6 })]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3\n", 3, new[] { 0.0, -1, -2, 1, 0, -3, 2, 3, 0 })]
    public void Every_layout_gives_the_full_matrix(string text, int columns, double[] rowMajor) =>
        Assert.Equal(rowMajor.Chunk(columns), Files.Cells(Read(text)));

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 0\n", 1, 34, "'complex'")]
    [InlineData("coordinate real general\n", 1, 1, "ends before")]
    [InlineData("coordinate real general\n2 2\n", 2, 4, "number of entries")]
    [InlineData("coordinate real general\n2000000000 2000000000 1\n1 1 1\n", 2, 1, "limit of 200,000,000 rows")]
    [InlineData("coordinate real general\n9 9 9000000000\n1 1 1\n", 2, 5, "limit of 2,000,000,000 entries")]
    [InlineData("coordinate real general\n99999 99999 1000000000\n1 1 1\n", 2, 13, "declares 1000000000 entries, but the file holds only 1")]
    [InlineData("array real general\n100000 100000\n1\n", 2, 1, "limit of 2,000,000,000 values")]
    [InlineData("array real general\n40000 40000\n1\n", 2, 1, "holds only 1")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", 4, 1, "more entries than the 1")]
    [InlineData("coordinate real general\n2 2 1\n1 2000000000 1\n", 3, 3, "limit of 2")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1\n", 3, 1, "a row from 1")]
    [InlineData("coordinate real general\n2 2 1\n1 1 x\n", 3, 5, "'x' is not a number")]
    [InlineData("coordinate real general\n2 2 1\n1 1\n", 3, 4, "a value is missing")]
    [InlineData("coordinate pattern general\n2 2 1\n1 1 3\n", 3, 5, "end of the line")]
    [InlineData("coordinate real general\n2 2 2\n1 2 1\n1 2 3\n", 4, 1, "(1, 2) is given twice, here and on line 3")]
    [InlineData("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", 4, 1, "Only one triangle")]
    [InlineData("coordinate real symmetric\n2 3 0\n", 2, 1, "must be square")]
    public void Bad_content_is_refused_at_its_place_without_allocating_what_it_claims(string text, int line, int column, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Files.AssertRefused(() => Read(text), line, column, cause);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
    }

    [Fact]
    public void A_file_without_the_banner_is_refused() =>
        Files.AssertRefused(() => MatrixMarket.Read(Files.Of("2 2 1\n1 1 1\n")), 1, 1, "%%MatrixMarket");

    [DataTheory]
    [InlineData("494_bus", 494, 1666)]
    [InlineData("nos3", 960, 15844)]
    [InlineData("bcsstk14", 1806, 63454)]
    public void Public_matrices_are_symmetric_with_their_published_number_of_entries(string name, int size, int entries)
    {
        double[][] cells = Files.Cells(MatrixMarket.Read(PublicData.PathOf($"spd/{name}.mtx")));
        Assert.Equal((size, entries), (cells.Length, cells.Sum(row => row.Count(value => value != 0))));
        Assert.All(Enumerable.Range(0, size), i => Assert.True(cells[i].SequenceEqual(cells.Select(row => row[i]))));
    }
}
