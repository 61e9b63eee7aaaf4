using SymEllip.CompilerServices;

namespace SymEllip.Generator.Tests;

/// <summary>Points where differentiation commonly goes wrong, with answers worked out by hand.</summary>
[Trait("Category", "Simd")]
public sealed class KnownAnswerTests
{
    private const double Ln2 = 0.6931471805599453, Tail = 4.248354255291589e-18;

    [Theory]
    [InlineData("x > 0 ? Sqrt(x) : 3 * x + x * x", -1, -2, 1, 2)]
    [InlineData("x > 0 ? x * Log(x) : x * x", 0, 0, 0, 2)]
    [InlineData("Sqrt(zero * x)", 1, 0, 0, 0)]
    [InlineData("Pow(x, zero) + Pow(x, one) + Pow(x, one + 1)", 0, 1, 1, 2)]
    [InlineData("Pow(zero, x)", 2, 0, 0, 0)]
    [InlineData("Pow(x, 3)", -2, -8, 12, -12)]
    [InlineData("Max(x, 0) + Log(1 + Exp(-Abs(x)))", 0, Ln2, 0.5, 0.25)]
    [InlineData("Max(-x, 0) + Log(1 + Exp(-Abs(x)))", 0, Ln2, -0.5, 0.25)]
    [InlineData("Max(0, -x) + Log(1 + Exp(-Abs(-x)))", 0, Ln2, -0.5, 0.25)]
    [InlineData("-Min(x, 0) + Log(1 + Exp(-Abs(x)))", 0, Ln2, -0.5, 0.25)]
    [InlineData("Max(x, 0) - one * x + Log(1 + Exp(-Abs(x)))", 0, Ln2, -0.5, 0.25)]
    [InlineData("Max(x, 0) + Min(0, x)", 0, 0, 1, 0)]
    [InlineData("Max(x - 1, 0) - Max(1 - x, 0)", 1, 0, 1, 0)]
    [InlineData("Max(x, 1) - Abs(1 - x) / 2", 1, 1, 0.5, 0)]
    [InlineData("Abs(x) * Abs(-x)", 0, 0, 0, 2)]
    [InlineData("Log(1 + Exp(x))", 800, 800, 1, 0)]
    [InlineData("Log(1 + Exp(x))", -800, 0, 0, 0)]
    [InlineData("Log(1 + Exp(x))", 40, 40, 1, Tail)]
    [InlineData("Log(1 + Exp(x))", -40, Tail, Tail, Tail)]
    [InlineData("1 / (1 + Exp(-x))", -800, 0, 0, 0)]
    [InlineData("1 / (1 + Exp(-x))", 40, 1, Tail, -Tail)]
    [InlineData("Exp(x) / (1 + Exp(x))", 800, 1, 0, 0)]
    [InlineData("Tanh(x)", 20, 1, 4 * Tail, -8 * Tail)]
    [InlineData("Tanh(x)", 800, 1, 0, 0)]
    [InlineData("Log(1 + x)", 1e-20, 1e-20, 1, -1)]
    [InlineData("Exp(x) - 1", 1e-20, 1e-20, 1, 1)]
    [InlineData("(int)x * x + 1 / 2 * x", 2.5, 5, 2, 0)]
    public void An_expression_has_its_derivatives_alone_and_across_the_lanes(string expression, double x, double value, double slope, double curvature) => Build.Check(
        $$"""
        using static System.Math;
        static partial class Model
        {
            [Objective] static double Alone(double x, [Data] double zero, [Data] double one) => {{expression}};
            [Objective] static double Summed(double[] w, [Data] double zero, [Data] double one) { double s = 0; foreach (double x in w) s += {{expression}}; return s; }
        }
        """,
        build => Assert.All(build.Objectives, method =>
        {
            int n = method.Name == "Alone" ? 1 : 19;
            double[] hessian = [.. Enumerable.Range(0, n * n).Select(k => k % (n + 1) == 0 ? curvature : 0)];
            Check(Subject.Construct(Subject.GeneratedFor(method), [0.0, 1.0]), [.. Enumerable.Repeat(x, n)], n * value, [.. Enumerable.Repeat(slope, n)], hessian);
        }));

    [Theory]
    [InlineData("double s = 0; for (int k = 0; k <= 2; k++) s += (k + 1) * Math.Pow(x, k); return s;", 0, 1, 2, 6)]
    [InlineData("double s = 0; for (int i = 1; i <= 3; i++) { double u = x; s += u / (i + u * u); } return s;", 1, 13.0 / 12, 17.0 / 72, -121.0 / 108)]
    [InlineData("if (x < 0) return 0; double p = 1, s = 0; for (int i = 0; i < 3; i++) { p *= x; s += p; } return s;", 2, 14, 17, 14)]
    [InlineData("double p = 1; for (int i = 0; i < 3; i++) p *= x - i; return p;", 1, 0, -1, 0)]
    [InlineData("double s = 0; for (int i = 0; i < 9; i++) { if (i == 1) continue; if (i == 4) break; s += Math.Pow(x, i); } return s;", 2, 13, 16, 14)]
    [InlineData("x = x * x; x += x; return x * x;", 2, 64, 128, 192)]
    [InlineData("double s = 0; for (int i = 0; i < 21; i++) s += i / 2 * x * x; return s;", 3, 900, 600, 200)]
    [InlineData("double root = Math.Sqrt(x); return x > 0 ? root : x * x;", -1, 1, -2, 2)]
    [InlineData("double s = 0; for (int i = 0; i < 11; i++) { double log = Math.Log(x); s += x > 0 ? log : x * x; } return s;", 0, 0, 0, 22)]
    public void A_body_has_the_derivatives_of_what_C_sharp_evaluates(string body, double x, double value, double slope, double curvature) =>
        Build.Check($"[Objective] static double F(double x) {{ {body} }}", build => Check(build.Create(), [x], value, [slope], [curvature]));

    [Fact]
    public void A_power_of_zero_has_no_slope_in_its_exponent() => Build.Check(
        "[Objective] static double F(double a, double b, [Data] double[] t) { double s = 0; foreach (double u in t) s += a * Math.Pow(u, b); return s; }",
        build => Check(build.Create(new double[] { 0, 2 }), [3, 2], 12, [4, 8.317766166719344], [0, 4 * Ln2, 4 * Ln2, 12 * Ln2 * Ln2]));

    [Theory]
    [InlineData("Math.Pow(Math.Sqrt(x * x + y * y), 2)")]
    [InlineData("Math.Sqrt(x * x + y * y) * Math.Sqrt(x * x + y * y)")]
    [InlineData("Math.Pow(TensorPrimitives.Norm([x, y]), 2)")]
    public void A_squared_norm_is_smooth_at_the_origin(string expression) =>
        Build.Check($"[Objective] static double F(double x, double y) => {expression};", build => Check(build.Create(), [0, 0], 0, [0, 0], [2, 0, 0, 2]));

    [Theory]
    [InlineData("(double x, double y) => Math.Log(Math.Exp(x) + Math.Exp(y));")]
    [InlineData("(double[] w) { double s = 0; for (int i = 0; i < w.Length; i++) s += Math.Exp(w[i]); return Math.Log(s); }")]
    [InlineData("(double[] w) => Math.Log(w.Sum(Math.Exp));")]
    [InlineData("(double[] w) => ScalarMath.LogSumExp(w);")]
    public void A_logarithm_of_a_sum_of_exponentials_does_not_overflow(string method) => Build.Check(
        "[Objective] static double F" + method,
        build => Assert.All([1000, -1000, 1e17], x => Check(build.Create(), [x, x], x + Ln2, [0.5, 0.5], [0.25, -0.25, -0.25, 0.25])));

    [Fact]
    public void A_derivative_rule_is_taken_at_its_word() => Build.Check(
        """
        [Derivative(nameof(Five), Second = nameof(Seven))] static double Opaque(double t) => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(t));
        static double Five(double t) => 5;
        static double Seven(double t) => 7;
        [Objective] static double F(double x) => Opaque(2 * x);
        """,
        build => Check(build.Create(), [3], 6, [10], [28]));

    private static void Check(ISecondOrderObjective objective, double[] x, double value, double[] gradient, double[] hessian)
    {
        int n = x.Length;
        double[] first = [1, .. new double[n - 1]];
        double[][] expected = [[value], gradient, hessian[..n], [.. hessian.Where((_, k) => k % (n + 1) == 0)], hessian];
        foreach (var (answer, (name, call)) in expected.Zip(Agreement.Members(objective, x, first)))
        {
            Near(name, answer, call());
        }

        using IPlane plane = ((IPlaneObjective)objective).CreatePlane(n);
        plane.SetOrigin(x);
        plane.SetFirst(first);
        PlaneExpansion along = plane.Expand(0, 0);
        Near("The plane", [value, gradient[0], hessian[0]], [along.Value, along.SlopeV, along.CurvatureVV]);

        // The tolerance is relative, so that an answer of 4e-18 is not met by 0.
        static void Near(string name, double[] answer, double[] actual) => Agreement.Near(name, answer, actual, 1e-13 * answer.Max(Math.Abs));
    }
}
