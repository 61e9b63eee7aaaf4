using SymEllip.Tests.Solvers;

namespace SymEllip.Tests;

public sealed partial class CovarianceTests
{
    private static readonly double[] T = [0, 1, 2, 3, 4, 5, 6, 7], Y = [2, 2, 4, 8, 10, 10, 12, 16];

    /// <summary>Lanczos1 is left out: its residuals, and so its standard deviations, are below the rounding of doubles.</summary>
    public static TheoryData<string> NistNames => [.. NistProblem.Names.Where(name => name != "Lanczos1")];

    [DataTheory, MemberData(nameof(NistNames))]
    public void A_fit_gives_NIST_s_certified_standard_deviations_to_4_digits(string name)
    {
        NistProblem problem = NistProblem.Read(name);
        foreach (double[] point in new[] { problem.Certified, Fit(problem.Objective, problem.Starts[1]) })
        {
            Assert.Equal(problem.StandardDeviations, Covariance.OfLeastSquares(problem.Objective, point).StandardErrors, (a, b) => Math.Abs(b / a - 1) < 5e-5);
        }
    }

    [Theory, InlineData(1), InlineData(1e-9), InlineData(1e9)]
    public void A_normal_sample_has_the_textbook_covariance_in_any_unit(double unit)
    {
        // The mean is 8 and σ² is 22. Their estimates are independent, with variances σ²/m for the mean and σ²/(2m) for σ.
        double[] y = [.. Y.Select(value => value * unit)];
        var f = new NormalObjective(y);
        Covariance covariance = Covariance.OfLikelihood(f, Fit(f, 5 * unit, 3 * unit), scale: y.Length);

        Assert.Equal(Math.Sqrt(22 / 8.0), covariance.StandardErrors[0] / unit, 1e-7);
        Assert.Equal(Math.Sqrt(22 / 16.0), covariance.StandardErrors[1] / unit, 1e-7);
        Assert.Equal(0, covariance[0, 1] / (unit * unit), 1e-7);
    }

    [Fact]
    public void A_log_odds_ratio_has_Woolf_s_variance()
    {
        var f = new LogisticObjective(t: [0, 0, 1, 1], y: [1, -1, 1, -1], counts: [12, 30, 25, 7]);
        Covariance covariance = Covariance.OfLikelihood(f, Fit(f, 0, 0));

        Assert.Equal(1 / 12.0 + 1 / 30.0 + 1 / 25.0 + 1 / 7.0, covariance[1, 1], 1e-8);
        Assert.Equal(-(1 / 12.0 + 1 / 30.0), covariance[0, 1], 1e-8);
        Assert.Equal(covariance[0, 1], covariance[1, 0]);
        Assert.Throws<ArgumentOutOfRangeException>(() => covariance[0, 2]);
    }

    [Theory, InlineData(1, 0), InlineData(0.125, 0), InlineData(1e-12, 1e-9)]
    public void A_straight_line_has_the_textbook_covariance_whatever_constants_the_sum_carries(double factor, double constant)
    {
        // The fit is 1 + 2t with residuals ±1, so s² = 8/6; t has mean 3.5 and squared deviations that add up to 42.
        var f = new LineObjective(T, Y, factor, constant);
        Covariance covariance = Covariance.OfLeastSquares(f, Fit(f, 0, 0));

        Assert.Equal(8 / 6.0 * (1 / 8.0 + 3.5 * 3.5 / 42), covariance[0, 0], 1e-12);
        Assert.Equal(8 / 6.0 * -3.5 / 42, covariance[0, 1], 1e-12);
        Assert.Equal(Math.Sqrt(8 / 6.0 / 42), covariance.StandardErrors[1], 1e-12);
    }

    [Fact]
    public void An_exact_fit_has_errors_at_rounding_level()
    {
        var f = new LineObjective(T, [.. T.Select(t => 0.1 * t)], 1, 0);
        Assert.All(Covariance.OfLeastSquares(f, Fit(f, 1, 1)).StandardErrors, error => Assert.InRange(error, 0, 1e-9));
    }

    [Fact]
    public void An_active_bound_is_refused()
    {
        var f = new LineObjective(T, Y, 1, 0);
        double[] point = Minimizer.Minimize(f, [0, 0], new() { UpperBounds = [9, 1.95] }).Point;
        AssertRefused("not stationary.*active bound", () => Covariance.OfLeastSquares(f, point));
        AssertRefused("not stationary.*active bound", () => Covariance.OfLikelihood(f, point));
    }

    [Theory, InlineData(0), InlineData(1e-9), InlineData(-1e-9)]
    public void Variables_that_count_only_as_a_product_are_named(double inexactness)
    {
        var f = new ProductObjective(T, Y);
        double[] point = [4 + inexactness, 1, 0.5];
        AssertRefused(@"not determine x\[0\], x\[2\]:", () => Covariance.OfLeastSquares(f, point));
        AssertRefused(@"not determine x\[0\], x\[2\]:", () => Covariance.OfLikelihood(f, point));
    }

    [Fact]
    public void A_variable_without_effect_and_one_along_which_f_curves_down_are_named()
    {
        AssertRefused(@"not determine x\[1\]:", () => Covariance.OfLeastSquares(new LineObjective(new double[8], Y, 1, 0), [8, 0]));
        AssertRefused(@"not determine x\[0\], x\[1\]:", () => Covariance.OfLikelihood(new LineObjective(T, Y, -1, 0), [1, 2]));
    }

    [Fact]
    public void Separable_classes_determine_no_weight()
    {
        var f = new LogisticObjective(t: [-1, 1], y: [-1, 1], counts: [1, 1]);
        AssertRefused(@"not determine .*x\[1\]", () => Covariance.OfLikelihood(f, [0, 30]));
    }

    [Fact]
    public void Mistakes_in_the_call_are_named()
    {
        var line = new LineObjective(T, Y, 1, 0);
        AssertRefused("not recognised as a sum of squares", () => Covariance.OfLeastSquares(new NormalObjective(Y), [8, 5]));
        AssertRefused("2 residuals for 2 variables", () => Covariance.OfLeastSquares(new LineObjective([0, 1], [1, 3], 1, 0), [1, 2]));
        AssertRefused("negative weight", () => Covariance.OfLeastSquares(new LineObjective(T, Y, -1, 0), [1, 2]));
        AssertRefused("length 3", () => Covariance.OfLeastSquares(line, [1, 2, 3]));
        AssertRefused("NaN", () => Covariance.OfLikelihood(line, [1, double.NaN]));
        AssertRefused("scale", () => Covariance.OfLikelihood(line, [1, 2], scale: 0));
    }

    [Objective]
    private static double Normal(double mean, double sigma, [Data] double[] y) =>
        Math.Log(sigma) + y.Average(value => Math.Pow((value - mean) / sigma, 2)) / 2;

    [Objective]
    private static double Logistic(double intercept, double slope, [Data] double[] t, [Data] double[] y, int[] counts)
    {
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
        {
            sum += counts[i] * Math.Log(1 + Math.Exp(-y[i] * (intercept + slope * t[i])));
        }

        return sum;
    }

    [Objective]
    private static double Line(double intercept, double slope, [Data] double[] t, [Data] double[] y, [Data] double factor, [Data] double constant)
    {
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
        {
            double residual = intercept + slope * t[i] - y[i];
            sum += residual * residual;
        }

        return factor * sum + constant;
    }

    [Objective]
    private static double Product(double a, double intercept, double b, [Data] double[] t, [Data] double[] y) => Line(intercept, a * b, t, y, 1, 0);

    private static double[] Fit(IObjective f, params double[] start)
    {
        MinimizeResult result = Minimizer.Minimize(f, start);
        Assert.True(result.Converged, result.ToString());
        return result.Point;
    }

    private static void AssertRefused(string pattern, Func<Covariance> estimate) => Assert.Matches(pattern, Assert.ThrowsAny<ArgumentException>(estimate).Message);
}
