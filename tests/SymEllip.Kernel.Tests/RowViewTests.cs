using SymEllip.CompilerServices;

namespace SymEllip.Kernel.Tests;

[Trait("Category", "Simd")]
public sealed class RowViewTests
{
    private static readonly int[] Widths = [.. Enumerable.Range(0, 19), 31, 32, 33, 67, 130];
    private static readonly int[] Counts = [0, 1, 3, 7, 8, 9, 16, 23, 300];

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void Products_equal_plain_loops_at_every_remainder(Layout layout)
    {
        var random = new Random(4);
        foreach (int columns in Widths)
        {
            (RowView view, double[,] a) = Sample.Of(layout, 303, columns, random);
            double[] x = Sample.Numbers(random, columns);
            foreach (int count in Counts)
            {
                int first = random.Next(2) == 0 ? 0 : 303 - count;
                double[] expected = [.. Enumerable.Range(first, count).Select(i => x.Select((value, j) => a[i, j] * value).Sum())];
                double[] products = Sample.Numbers(random, count + 1);
                double beyond = products[count];
                view.Multiply(first, x, products.AsSpan(0, count));
                Assert.Equal([.. expected, beyond], products);
                Assert.Equal(expected, Enumerable.Range(first, count).Select(i => view.Dot(i, x)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void Added_rows_equal_plain_loops_at_every_remainder(Layout layout)
    {
        var random = new Random(5);
        foreach (int columns in Widths)
        {
            (RowView view, double[,] a) = Sample.Of(layout, 303, columns, random);
            foreach ((int count, double zeros) in Counts.SelectMany(count => new[] { (count, 0), (count, 0.1) }))
            {
                int first = random.Next(2) == 0 ? 0 : 303 - count;
                double[] scales = Sample.Numbers(random, count, zeros), together = Sample.Numbers(random, columns + 1), singly = [.. together];
                double[] expected = [.. together.Select((start, j) => j == columns ? start : start + scales.Select((s, r) => s * a[first + r, j]).Sum())];
                view.AddRows(first, scales, together.AsSpan(0, columns));
                for (int r = 0; r < count; r++)
                {
                    view.AddRow(first + r, scales[r], singly.AsSpan(0, columns));
                }

                Assert.Equal(expected, together);
                Assert.Equal(expected, singly);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void A_row_with_a_zero_scale_contributes_no_NaN(Layout layout)
    {
        RowView view = Sample.Of(layout, 20, 21, new Random(6), nanRow: 3).View;
        double[] scales = [.. Enumerable.Range(0, 20).Select(r => r == 3 ? 0.0 : 1)], target = new double[21], matrix = new double[21 * 21];
        view.AddRows(0, scales, target);
        view.AddRow(3, 0, target);
        HessianTerms.Add(target, 21, view, 0, 0, view, 0, 0, scales);
        HessianTerms.Add(matrix, 21, view, 0, 0, view, 0, 0, scales);
        Assert.DoesNotContain(double.NaN, target.Concat(matrix));
    }

    [Fact]
    public void An_entry_that_a_sparse_matrix_leaves_out_meets_no_infinity()
    {
        const double Infinity = double.PositiveInfinity;
        RowView view = RowView.Of(Sample.Compress(new double[,] { { 2, 0 }, { 3, 4 } }));
        double[] products = new double[2], target = new double[2], matrix = new double[4];
        view.Multiply(0, [1, Infinity], products);
        view.AddRows(0, [Infinity, 1], target);
        HessianTerms.Add(matrix, 2, view, 0, 0, view, 0, 0, [Infinity, 1]);
        HessianTerms.Finish(matrix, 2);
        Assert.Equal([2, Infinity], products);
        Assert.Equal([Infinity, 4], target);
        Assert.Equal([Infinity, 24, 24, 32], matrix);
    }

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void Rows_that_do_not_exist_throw_as_indexing_would(Layout layout)
    {
        RowView view = Sample.Of(layout, 16, 9, new Random(7)).View;
        Type expected = layout is Layout.Rectangular or Layout.Jagged or Layout.Flat or Layout.Memory
            ? typeof(IndexOutOfRangeException)
            : typeof(ArgumentOutOfRangeException);
        double[] x = new double[9], ones = [.. Enumerable.Repeat(1.0, 16)];
        foreach (int first in new[] { -1, 1, int.MaxValue })
        {
            Assert.Throws(expected, () => view.Multiply(first, x, new double[16]));
            Assert.Throws(expected, () => view.AddRows(first, ones, x));
            Assert.Throws(expected, () => HessianTerms.Add(new double[81], 9, view, 0, first, view, 0, first, ones));
        }

        Assert.Throws(expected, () => view.Dot(16, x));
    }

    [Fact]
    public void A_bad_view_throws_when_it_is_used_and_not_before()
    {
        (RowView View, Type Exception)[] cases =
        [
            (RowView.Of(null), typeof(NullReferenceException)),
            (RowView.SymmetricPart(null), typeof(NullReferenceException)),
            (RowView.Of((double[,]?)null, 0, 3), typeof(NullReferenceException)),
            (RowView.Of((double[]?)null, 3, 0, 3), typeof(NullReferenceException)),
            (RowView.Of(new double[][] { new double[3], null! }, 0, 3), typeof(NullReferenceException)),
            (RowView.Of(new double[][] { new double[3], new double[2] }, 0, 3), typeof(IndexOutOfRangeException)),
            (RowView.Of(new double[4, 3], 1, 3), typeof(IndexOutOfRangeException)),
            (RowView.Of(new double[4, 3], -1, 3), typeof(IndexOutOfRangeException)),
            (RowView.Of(new double[5], 3, 0, 3), typeof(IndexOutOfRangeException)),
            (RowView.Of(new double[4, 4], 0, 4), typeof(IndexOutOfRangeException)),
            (RowView.Of(DataMatrix.Dense(new double[4, 3]), 1, 3), typeof(ArgumentOutOfRangeException)),
            (RowView.Of(Sample.Compress(new double[4, 3]), 1, 3), typeof(ArgumentOutOfRangeException)),
            (RowView.Of(DataMatrix.Dense(new double[4, 2])), typeof(ArgumentException)),
            (RowView.SymmetricPart(DataMatrix.Dense(new double[4, 3])), typeof(InvalidOperationException)),
        ];
        foreach ((RowView view, Type exception) in cases)
        {
            Assert.True(view.BlockRows is >= 8 and <= 512 && view.BlockRows % 8 == 0 && view.GramCost(0, 2) >= view.PassCost(0, 2));
            Assert.Throws(exception, () => view.Dot(1, new double[3]));
            Assert.Throws(exception, () => view.Multiply(0, new double[3], new double[2]));
            Assert.Throws(exception, () => view.AddRows(0, [1, 1], new double[3]));
        }
    }

    [Fact]
    public void A_view_of_no_columns_indexes_nothing() => Assert.Equal(0, RowView.Of((double[][]?)null, 5, -2).Dot(7, []));

    [Fact]
    public void Views_are_equal_when_they_show_the_same_columns_of_the_same_matrix()
    {
        double[] flat = new double[12];
        RowView[] Views() => [RowView.Of(flat, 3, 0, 2), RowView.Of(flat, 4, 0, 2), RowView.Of(flat, 3, 1, 2), RowView.Of(flat, 3, 0, 3), RowView.Of(flat.AsMemory(1), 3, 0, 2)];
        Assert.Equal(5, Views().Concat(Views()).Distinct().Count());
        Assert.NotEqual(RowView.Of(flat, 3, 0, 2), RowView.Of(new double[12], 3, 0, 2));
    }

    [Theory]
    [InlineData(Layout.Dense)]
    [InlineData(Layout.Sparse)]
    [InlineData(Layout.NearlyDense)]
    public void The_symmetric_part_is_the_mean_of_a_matrix_and_its_transpose(Layout layout)
    {
        const int N = 70;
        double[,] a = Sample.Of(layout, N, N, new Random(8)).Entries, mean = new double[N, N];
        Func<double[,], DataMatrix> make = layout == Layout.Dense ? DataMatrix.Dense : Sample.Compress;
        RowView view = RowView.SymmetricPart(make(a));
        for (int i = 0; i < N; i++)
        {
            double[] row = new double[N];
            view.AddRow(i, 1, row);
            Assert.Equal(Enumerable.Range(0, N).Select(j => mean[i, j] = (a[i, j] + a[j, i]) / 2), row);
        }

        DataMatrix symmetric = make(mean);
        Assert.Equal(RowView.Of(symmetric), RowView.SymmetricPart(symmetric));
    }

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void Kernels_allocate_nothing_after_their_first_call(Layout layout)
    {
        RowView view = Sample.Of(layout, 40, 13, new Random(9)).View;
        double[] x = new double[13], products = new double[40], scales = Sample.Numbers(new Random(9), 40, 0.2), matrix = new double[13 * 13];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            view.Multiply(0, x, products);
            view.AddRows(0, scales, x);
            HessianTerms.Add(matrix, 13, view, 0, 0, view, 0, 0, scales);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }
}
