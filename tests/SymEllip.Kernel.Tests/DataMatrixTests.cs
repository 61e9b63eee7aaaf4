using SymEllip.CompilerServices;

namespace SymEllip.Kernel.Tests;

[Trait("Category", "Simd")]
public sealed class DataMatrixTests
{
    [Theory]
    [InlineData(Layout.Dense, 0)]
    [InlineData(Layout.Dense, 1)]
    [InlineData(Layout.Dense, 131)]
    [InlineData(Layout.Sparse, 0)]
    [InlineData(Layout.Sparse, 131)]
    [InlineData(Layout.NearlyDense, 131)]
    public void Entries_products_and_the_quadratic_form_equal_plain_loops(Layout layout, int n)
    {
        var random = new Random(13);
        double[,] a = Sample.Of(layout, n, n, random).Entries;
        DataMatrix matrix = layout == Layout.Dense ? DataMatrix.Dense(a) : Sample.Compress(a);
        double[] x = Sample.Numbers(random, n);
        double form = 0;
        for (int i = 0; i < n; i++)
        {
            double dot = x.Select((value, j) => a[i, j] * value).Sum();
            form += x[i] * dot;
            Assert.Equal(dot, matrix.Dot(i, x));
            Assert.Equal(x.Select((_, j) => a[i, j]), x.Select((_, j) => matrix[i, j]));
        }

        Assert.Equal(form, matrix.QuadraticForm(x));
    }

    [Fact]
    public void A_rectangular_array_is_copied()
    {
        double[,] values = { { 1, 2, 3 }, { 4, 5, 6 } };
        var matrix = DataMatrix.Dense(values);
        values[1, 0] = 0;
        Assert.Equal((2, 3, 4.0), (matrix.Rows, matrix.Columns, matrix[1, 0]));
    }

    [Fact]
    public void Unordered_columns_are_read_as_meant_and_the_arrays_left_alone()
    {
        int[] indices = [1, 2, 0];
        var matrix = DataMatrix.Sparse(2, 3, new[] { 0, 1, 3 }, indices, new[] { 5.0, 6, 7 });
        Assert.Equal([7, 0, 6], new[] { matrix[1, 0], matrix[1, 1], matrix[1, 2] });
        Assert.Equal([1, 2, 0], indices);
    }

    [Theory]
    [InlineData(new[] { 0, 2 }, new[] { 0, 1 }, 2, "rowStarts", "need 3 row starts")]
    [InlineData(new[] { 1, 2, 3 }, new[] { 0, 1 }, 2, "rowStarts", "from 1 to 3")]
    [InlineData(new[] { 0, 3, 2 }, new[] { 0, 1 }, 2, "rowStarts", "Row 1 starts at 3")]
    [InlineData(new[] { 0, 1, 2 }, new[] { 0, 1 }, 1, "values", "2 column indices, but 1")]
    [InlineData(new[] { 0, 1, 2 }, new[] { 0, 3 }, 2, "columnIndices", "Row 1 lists column 3")]
    [InlineData(new[] { 0, 1, 2 }, new[] { -1, 0 }, 2, "columnIndices", "Row 0 lists column -1")]
    [InlineData(new[] { 0, 0, 3 }, new[] { 2, 0, 2 }, 3, "columnIndices", "Row 1 lists column 2 twice")]
    public void Bad_sparse_arrays_are_refused_with_the_cause(int[] starts, int[] indices, int values, string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(name, () => DataMatrix.Sparse(2, 3, starts, indices, new double[values])).Message);

    [Fact]
    public void Wrong_sizes_and_indices_are_refused()
    {
        Assert.Throws<ArgumentException>("rowMajor", () => DataMatrix.Dense(65536, 65536, default));
        Assert.Throws<ArgumentOutOfRangeException>("rows", () => DataMatrix.Dense(-1, 0, default));
        foreach (DataMatrix matrix in new[] { DataMatrix.Dense(new double[2, 3]), Sample.Compress(new double[2, 3]) })
        {
            Assert.Throws<ArgumentOutOfRangeException>("column", () => matrix[0, 3]);
            Assert.Throws<ArgumentOutOfRangeException>("row", () => matrix.Dot(2, new double[3]));
            Assert.Throws<ArgumentException>("x", () => matrix.Dot(0, new double[4]));
            Assert.Throws<InvalidOperationException>(() => matrix.QuadraticForm(new double[3]));
        }
    }

    [Fact]
    public void An_index_changed_after_validation_reaches_no_other_memory()
    {
        int[] indices = [0, 1];
        RowView view = RowView.Of(DataMatrix.Sparse(1, 9, new[] { 0, 2 }, indices, new[] { 2.0, 3 }));
        indices[1] = 1_000_000;
        Assert.Throws<IndexOutOfRangeException>(() => view.Multiply(0, new double[9], new double[1]));
        Assert.Throws<IndexOutOfRangeException>(() => view.AddRows(0, [1], new double[9]));
        Assert.Throws<InvalidOperationException>(() => HessianTerms.Add(new double[81], 9, view, 0, 0, view, 0, 0, [1]));
    }
}
