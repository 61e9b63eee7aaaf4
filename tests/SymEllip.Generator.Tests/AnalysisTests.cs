using SymEllip.CompilerServices;

namespace SymEllip.Generator.Tests;

/// <summary>What the rewrites and proofs promise beyond right derivatives at ordinary points.</summary>
public sealed class AnalysisTests
{
    private const double Ln2 = 0.6931471805599453;
    private const int Rows = 19, Columns = 5;

    [Theory]
    [InlineData("double[,] a", "for (int j = 0; j < w.Length; j++) z += a[i, j] * w[j];")]
    [InlineData("double[,] a", "int j = a.GetLength(1); while (--j >= 0) z += w[j] * a[i, j];")]
    [InlineData("double[][] a", "for (int j = 0; j < w.Length; j++) z += w[j] * a[i][j];")]
    [InlineData("double[][] a", "for (int j = 0; j < a[i].Length; j++) z += w[j] * a[i][j];")]
    [InlineData("double[][] a", "z = TensorPrimitives.Dot(a[i], w);")]
    [InlineData("double[][] a", "z = a[i].Zip(w, (p, q) => p * q).Sum();")]
    [InlineData("[Data] double[] a", "for (int j = 0; j < w.Length; j++) z += a[i * w.Length + j] * w[j];")]
    [InlineData("[Data] double[] a", "z = TensorPrimitives.Dot(a.AsSpan(i * w.Length, w.Length), w);")]
    [InlineData("[Data] ReadOnlySpan<double> a", "z = TensorPrimitives.Dot(a.Slice(i * w.Length, w.Length), w);")]
    public void A_plane_does_not_read_the_matrix_of_a_hand_written_product_again(string parameter, string product) => Build.Check(
        $$"""
        [Objective]
        static double F(double[] w, {{parameter}}) { double s = 0; for (int i = 0; i < {{Rows}}; i++) { double z = 0; {{product}} s += Math.Exp(z); } return s; }
        """,
        build =>
        {
            double[][] jagged = [.. Enumerable.Range(0, Rows).Select(_ => new double[Columns])];
            var (grid, flat) = (new double[Rows, Columns], new double[Rows * Columns]);
            void Fill(double entry)
            {
                for (int k = 0; k < flat.Length; k++)
                {
                    flat[k] = grid[k / Columns, k % Columns] = jagged[k / Columns][k % Columns] = entry;
                }
            }

            Fill(0.25);
            object data = parameter switch { "double[,] a" => grid, "double[][] a" => jagged, "[Data] double[] a" => flat, _ => (object)new ReadOnlyMemory<double>(flat) };
            using IPlane plane = ((IPlaneObjective)build.Create(data)).CreatePlane(Columns);
            plane.SetOrigin([1, 0, 1, 0, 0]);
            plane.SetFirst([0, 1, 0, 0, 1]);
            plane.Expand(0, 0);
            Fill(double.NaN);
            Assert.Equal(Rows * Math.Exp(1.5), plane.Value(2, 0), 1e-12);
        });

    [Fact]
    public void Rows_of_a_jagged_array_need_not_be_equally_long() => Build.Check(
        "[Objective] static double F(double[] w, double[][] a) { double s = 0; foreach (double[] row in a) { double z = 0; for (int j = 0; j < row.Length; j++) z += row[j] * w[j]; s += z * z; } return s; }",
        build =>
        {
            ISecondOrderObjective objective = build.Create([new double[][] { [1, 2], [], [3], [1, 1, 1] }]);
            double[] gradient = new double[3];
            Assert.Equal(25 + 9 + 36, objective.Gradient([1, 2, 3], gradient));
            Assert.Equal([10 + 18 + 12, 20 + 12, 12], gradient);
            Assert.Throws<IndexOutOfRangeException>(() => objective.Value([1, 2]));
        });

    [Fact]
    public void What_moves_out_of_a_loop_throws_only_if_the_loop_runs() => Build.Check(
        "[Objective] static double F(double[] w, double[,] a, int m, int n) { double s = w[0]; for (int i = 0; i < m; i++) for (int j = 0; j < n; j++) s += w[7] * a[i, j] * w[j + 5]; return s; }",
        build =>
        {
            Assert.Equal(3, build.Create(new double[1, 1], 0, 4).Value([3]));
            Assert.Equal(3, build.Create(new double[1, 1], 4, -1).Value([3]));
            Assert.Throws<IndexOutOfRangeException>(() => build.Create(new double[1, 1], 1, 1).Value(new double[7]));
            Assert.Throws<IndexOutOfRangeException>(() => build.Create(new double[1, 4], 1, 4).Value(new double[8]));
        });

    [Theory]
    [InlineData("-Math.Log(1 / (1 + Math.Exp(-x)))", -800, 800, -1)]
    [InlineData("-Math.Log(1 - 1 / (1 + Math.Exp(-x)))", 800, 800, 1)]
    [InlineData("-Math.Log(Math.Exp(-x * x / 2) / 2)", 100, 5000 + Ln2, 100)]
    [InlineData("Math.Log(3 + Math.Exp(x) / 2)", 800, 800 - Ln2, 1)]
    [InlineData("Math.Log(1 - x)", 1e-20, -1e-20, -1)]
    [InlineData("1 - Math.Exp(-x)", 1e-20, 1e-20, 1)]
    [InlineData("Math.Sqrt(x * x) * Math.Abs(x) + Math.Pow(double.Hypot(x, x), 2) + x", 0, 0, 1)]
    [InlineData("(x > 0 ? x : 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)))", 0, Ln2, 0.5)]
    [InlineData("(x > 0 ? x : 0) + (x < 0 ? x : 0)", 0, 0, 1)]
    [InlineData("(x > 0 ? Math.Sin(x) : 0) + Math.Min(2 * x, 0) / 2", 0, 0, 1)]
    [InlineData("Math.Clamp(x, -1, 1) + Math.Max(0, 3 * x - 3) / 3", 1, 1, 1)]
    [InlineData("(x > 0 ? x : 0) - (-x > 0 ? -x : 0)", 0, 0, 1)]
    public void An_expression_keeps_its_value_and_slope_at_an_awkward_point(string expression, double x, double value, double slope) => Build.Check(
        $"[Objective] static double F(double x) => {expression};",
        build =>
        {
            double[] gradient = new double[1];
            Assert.Equal(value, build.Create().Gradient([x], gradient), 1e-15 * Math.Abs(value));
            Assert.Equal(slope, gradient[0], 1e-15 * Math.Abs(slope));
        });

    [Fact]
    public void The_square_of_a_root_keeps_its_domain() =>
        Build.Check("[Objective] static double F(double x) => Math.Pow(Math.Sqrt(x), 2);", build => Assert.Equal(double.NaN, build.Create().Value([-1])));

    [Fact]
    public void A_shifted_sum_of_exponentials_keeps_its_infinities_and_ignores_terms_of_weight_zero() => Build.Check(
        "[Objective] static double F(double[] w, [Data] double[] c) { double s = 0; for (int i = 0; i < w.Length; i++) s += c[i] * Math.Exp(w[i]); return Math.Log(s); }",
        build =>
        {
            ISecondOrderObjective objective = build.Create(new double[] { 2, 1, 0 });
            Assert.Equal(double.NegativeInfinity, objective.Value([]));
            Assert.Equal(double.NegativeInfinity, objective.Value([double.NegativeInfinity]));
            Assert.Equal(double.PositiveInfinity, objective.Value([1, double.PositiveInfinity]));
            Assert.Equal(double.NaN, objective.Value([double.NaN, 1]));
            Assert.Equal(-300 + Ln2, objective.Value([-300, -900, 700]), 1e-13);
        });

    [Fact]
    public void A_maximum_by_comparison_passes_over_NaN() => Build.Check(
        "[Objective] static double F(double[] w) { double m = 0; foreach (double v in w) if (v > m) m = v; return m; }",
        build => Assert.Equal(7, build.Create().Value([1, double.NaN, 7, .. Enumerable.Repeat(double.NaN, 17)])));

    [Theory]
    [InlineData("c * Math.Log(x)", -1, 1)]
    [InlineData("Math.Exp(x) / (c - 1)", 2, 0)]
    [InlineData("Math.Pow(Math.Abs(x), c)", 1.5, 0.5)]
    [InlineData("Math.Abs(x) <= 1 ? x * x / 2 : Math.Abs(x) - c", 0.5, 0.6)]
    [InlineData("x > c ? c * (x - c / 2) : x < -c ? -c * (x + c / 2) : x * x / 2", 1.345, -1)]
    [InlineData("x > 0 ? c * x : -x", -1, -1.5)]
    public void Convexity_is_claimed_only_for_the_data_that_gives_it(string expression, double convex, double other) => Build.Check(
        $"[Objective] static double F(double x, [Data] double c) => {expression};",
        build =>
        {
            Assert.True(build.Create(convex).IsConvex);
            Assert.False(build.Create(other).IsConvex);
        });

    [Fact]
    public void Weights_that_the_length_of_the_point_selects_must_all_be_positive() => Build.Check(
        "[Objective] static double F(double[] w, [Data] double[] c) { double s = 0; for (int j = 0; j < w.Length; j++) s += (j + 1) * c[j] * w[j] * w[j]; return s / w.Length; }",
        build =>
        {
            Assert.True(build.Create(new double[] { 1, 0, 2 }).IsConvex);
            Assert.False(build.Create(new double[] { 1, 0, -2 }).IsConvex);
        });

    [Theory]
    [InlineData("for (int i = 0; i < a.Rows; i++) s += Math.Exp(a.Dot(i, w) + b);", Columns + 1)]
    [InlineData("s = a.Dot(0, w[2..]);", Columns + 3)]
    [InlineData("s = b > 0 ? a.Dot(0, w) : 0;", null)]
    [InlineData("s = a.Dot(0, w[..a.Columns]);", null)]
    public void A_product_with_a_whole_matrix_fixes_the_dimension(string body, int? dimension) => Build.Check(
        $"[Objective] static double F(ReadOnlySpan<double> w, double b, DataMatrix a) {{ double s = 0; {body} return s; }}",
        build => Assert.Equal(dimension, build.Create(DataMatrix.Dense(new double[Rows, Columns])).Dimension));
}
