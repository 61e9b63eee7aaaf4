using SymEllip.CompilerServices;

namespace SymEllip.Kernel.Tests;

[Trait("Category", "Simd")]
public sealed class HessianTermsTests
{
    private delegate void Terms(Span<double> target);

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void A_view_with_itself_gives_twice_AtDA(Layout layout)
    {
        var random = new Random(10);
        foreach (int columns in Enumerable.Range(1, 27).Concat([48, 53]))
        {
            Sample a = Sample.Of(layout, 72, columns, random);
            int offset = random.Next(3), n = columns + offset + random.Next(2);
            double[] h = Sample.Numbers(random, columns % 3 == 0 ? 5 : 70, zeros: 0.1);
            Check(n, h, r => Placed(a, 2 + r, offset, n), r => Placed(a, 2 + r, offset, n), t => HessianTerms.Add(t, n, a.View, offset, 2, a.View, offset, 2, h));
        }
    }

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void Any_two_views_rows_and_offsets_give_their_symmetrised_product(Layout layout)
    {
        var random = new Random(11);
        foreach (Layout other in Enum.GetValues<Layout>())
        {
            const int N = 45;
            Sample a = Sample.Of(layout, 70, random.Next(1, 30), random), b = other == layout ? a : Sample.Of(other, 70, random.Next(1, 30), random);
            double[] h = Sample.Numbers(random, 67, zeros: 0.1);
            foreach ((int offset, int first) in new[] { (1, 3), (15, 0) })
            {
                Check(N, h, r => Placed(a, r, 1, N), r => Placed(b, first + r, offset, N), t => HessianTerms.Add(t, N, a.View, 1, 0, b.View, offset, first, h));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Sample.Layouts), MemberType = typeof(Sample))]
    public void A_view_meets_a_variable_inside_or_outside_its_columns(Layout layout)
    {
        var random = new Random(12);
        Sample a = Sample.Of(layout, 20, 11, random);
        double[] h = Sample.Numbers(random, 19, zeros: 0.1);
        for (int j = 0; j < 14; j++)
        {
            Check(14, h, r => Placed(a, 1 + r, 2, 14), _ => Unit(j, 14), t => HessianTerms.Add(t, 14, a.View, 2, 1, h, j));
        }
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(3, 1, 1)]
    [InlineData(3, 0, 2)]
    [InlineData(20, 19, 8)]
    public void Two_variables_fill_both_triangles(int n, int i, int j) =>
        Check(n, [5], _ => Unit(i, n), _ => Unit(j, n), t => HessianTerms.Add(t, n, i, j, 5));

    private static double[] Unit(int index, int n) => [.. Enumerable.Range(0, n).Select(k => k == index ? 1.0 : 0)];

    private static double[] Placed(Sample a, int row, int offset, int n) =>
        [.. Enumerable.Range(-offset, n).Select(j => j >= 0 && j < a.View.Columns ? a.Entries[row, j] : 0)];

    /// <summary>Adds the terms twice, to the whole matrix and to the diagonal alone.</summary>
    private static void Check(int n, double[] h, Func<int, double[]> left, Func<int, double[]> right, Terms add)
    {
        double[] expected = new double[n * n];
        for (int r = 0; r < h.Length; r++)
        {
            double[] p = left(r), q = right(r);
            for (int k = 0; k < expected.Length; k++)
            {
                expected[k] += 2 * h[r] * ((p[k / n] * q[k % n]) + (q[k / n] * p[k % n]));
            }
        }

        foreach (double[] wanted in new[] { expected, [.. expected.Where((_, k) => k / n == k % n)] })
        {
            double[] target = new double[wanted.Length];
            add(target);
            add(target);
            HessianTerms.Finish(target, n);
            Assert.Equal(wanted, target);
        }
    }
}
