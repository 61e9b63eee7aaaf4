namespace SymEllip.Tests.Published;

/// <summary>The paper's methods on objectives with hand-written gradients, most of them outside its theory.</summary>
public sealed class PublishedMethodTests
{
    internal static readonly MinimizeMethod[] All =
        [MinimizeMethod.Ellipcenters, MinimizeMethod.ExactLineSearch, MinimizeMethod.GradientDescent, MinimizeMethod.Nesterov];

    private static readonly Function Valley = new(x => (x[0] - 1) * (x[0] - 1) / 2 + 2 * (x[1] - 1) * (x[1] - 1), x => [x[0] - 1, 4 * (x[1] - 1)]);

    private static readonly Dictionary<string, (Function F, double[] Start, double[] Minimiser)> Solvable = new()
    {
        ["tiny"] = (new(x => 1e-200 * (x[0] - 3) * (x[0] - 3), x => [2e-200 * (x[0] - 3)]), [0], [3]),
        ["huge"] = (new(x => 1e200 * (x[0] - 3) * (x[0] - 3), x => [2e200 * (x[0] - 3)]), [0], [3]),
        ["one large variable"] = (new(x => Math.Pow(x[0] - 1e9, 2) + Math.Pow(x[1] - 1, 2), x => [2 * (x[0] - 1e9), 2 * (x[1] - 1)]), [1e9, 0], [1e9, 1]),
        ["offset"] = (new(x => 1e12 + Math.Exp(x[0]) - 3 * x[0], x => [Math.Exp(x[0]) - 3]), [0], [Math.Log(3)]),
        ["offset that hides every value"] = (new(x => 1e30 + Math.Exp(x[0]) - 3 * x[0], x => [Math.Exp(x[0]) - 3]), [0], [Math.Log(3)]),
        ["domain"] = (new(x => 5 * x[0] - Math.Log(x[0]), x => [5 - 1 / x[0]]), [3], [0.2]),
        ["domain that ends below the level"] = (new(x => x[0] * Math.Log(x[0]), x => [Math.Log(x[0]) + 1]), [3], [1 / Math.E]),
        ["steep"] = (new(x => Math.Exp(1000 * x[0]) - 4000 * x[0], x => [1000 * Math.Exp(1000 * x[0]) - 4000]), [0], [Math.Log(4) / 1000]),
        ["overflow"] = (new(x => Math.Exp(x[0]) - 2000 * x[0], x => [Math.Exp(x[0]) - 2000]), [0], [Math.Log(2000)]),
        ["flat start"] = (new(x => Math.Exp(x[0]) - 2 * x[0], x => [Math.Exp(x[0]) - 2]), [-900], [Math.Log(2)]),
        ["concave start"] = (new(x => Math.Pow(x[0] * x[0] - 1, 2), x => [4 * x[0] * (x[0] * x[0] - 1)]), [0.1], [1]),
    };

    public static TheoryData<MinimizeMethod> Methods => [.. All];

    public static TheoryData<MinimizeMethod> Searching => [MinimizeMethod.Ellipcenters, MinimizeMethod.ExactLineSearch];

    public static TheoryData<string> SolvableNames => [.. Solvable.Keys];

    [Theory, MemberData(nameof(SolvableNames))]
    public void The_searching_methods_cope_with_scale_and_domain(string name)
    {
        var (f, start, minimiser) = Solvable[name];
        foreach (MinimizeMethod method in All[..2])
        {
            MinimizeResult result = Minimizer.Minimize(f, start, new() { Method = method });
            Assert.True(result.Converged, $"{method}: {result}");
            Assert.All(minimiser.Zip(result.Point), pair => Assert.Equal(1, pair.Second / pair.First, 1e-7));
        }
    }

    [Fact]
    public void Gradient_descent_steps_by_1_over_L()
    {
        MinimizeResult result = Minimizer.Minimize(Valley, [0, 0], Options(MinimizeMethod.GradientDescent) with { MaxIterations = 3, GradientTolerance = 0 });
        Assert.Equal([1 - 27 / 64.0, 1], result.Point);
        Assert.Equal(4, result.Evaluations.Gradients);
    }

    [Fact]
    public void Nesterov_has_momentum_one_third_when_kappa_is_4()
    {
        // Along the flat axis x goes 0, 1/4, 1/2, 11/16, and y = x + (x − previous x)/3.
        var seen = new List<double>();
        Minimizer.Minimize(Valley, [0, 1], Options(MinimizeMethod.Nesterov) with { MaxIterations = 3, OnIteration = i => seen.Add(i.Point.Span[0]) });
        Assert.Equal([1 / 3.0, 7 / 12.0, 0.75], seen, (a, b) => Math.Abs(a - b) < 1e-15);
    }

    [Theory, MemberData(nameof(Methods))]
    public void The_minimiser_takes_no_iterations(MinimizeMethod method)
    {
        MinimizeResult result = Minimizer.Minimize(Valley, [1, 1], Options(method));
        Assert.Equal((MinimizeStatus.Converged, 0), (result.Status, result.Iterations));
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_start_outside_the_domain_is_not_finite(MinimizeMethod method)
    {
        MinimizeResult result = Minimizer.Minimize(new Function(x => Math.Log(x[0]), x => [1 / x[0]]), [-1], Options(method));
        Assert.Equal((MinimizeStatus.NotFinite, 0), (result.Status, result.Iterations));
    }

    [Theory, MemberData(nameof(Methods))]
    public void Limits_and_cancellation_end_in_their_status(MinimizeMethod method)
    {
        var f = new ConvexProblem(Bend.LogCosh, 8, seed: 1);
        double[] start = f.Start.ToArray();
        MinimizeOptions options = Options(method) with { Smoothness = f.L, StrongConvexity = f.Mu };
        using var source = new CancellationTokenSource();

        MinimizeResult limited = Minimizer.Minimize(f, start, options with { MaxIterations = 2 });
        MinimizeResult cancelled = Minimizer.Minimize(f, start, options with { OnIteration = _ => source.Cancel() }, source.Token);

        Assert.Equal((MinimizeStatus.IterationLimit, 2, f.Value(limited.Point)), (limited.Status, limited.Iterations, limited.Value));
        Assert.Equal((MinimizeStatus.Cancelled, 1), (cancelled.Status, cancelled.Iterations));
        Assert.Equal(MinimizeStatus.TimeLimit, Minimizer.Minimize(f, start, options with { TimeLimit = TimeSpan.Zero }).Status);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_tolerance_below_rounding_stalls_at_the_minimiser(MinimizeMethod method)
    {
        var f = new ConvexProblem(Bend.TiltedSoftplus, 8, seed: 4);
        var tilted = new Function(x => f.Value(x) + 1e-17 * x.Sum(), x => (f.Gradient(new MathNet.Numerics.LinearAlgebra.Double.DenseVector(x)) + 1e-17).ToArray());
        MinimizeOptions options = Options(method) with { Smoothness = f.L, StrongConvexity = f.Mu, GradientTolerance = 0, MaxIterations = 100_000 };

        MinimizeResult result = Minimizer.Minimize(tilted, f.Start.ToArray(), options);

        Assert.Equal(MinimizeStatus.Stalled, result.Status);
        Assert.Contains("GradientTolerance", result.Message, StringComparison.Ordinal);
        Assert.Equal(f.Minimiser, result.Point, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory, MemberData(nameof(Searching))]
    public void A_function_that_falls_without_end_has_no_minimum(MinimizeMethod method)
    {
        Assert.Equal(MinimizeStatus.NoMinimum, Minimizer.Minimize(new Function(x => -x[0], _ => [-1]), [0], Options(method)).Status);
        Assert.Equal(MinimizeStatus.NoMinimum, Minimizer.Minimize(new Function(x => x[0] - x[1] * x[1], x => [1, -2 * x[1]]), [0, 0], Options(method)).Status);
        Assert.Equal(MinimizeStatus.NoMinimum, Minimizer.Minimize(new Function(x => -Math.Exp(x[0]), x => [-Math.Exp(x[0])]), [0], Options(method)).Status);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_function_that_levels_off_is_not_called_converged(MinimizeMethod method)
    {
        MinimizeResult result = Minimizer.Minimize(new Function(x => Math.Exp(-x[0]), x => [-Math.Exp(-x[0])]), [0], Options(method));
        Assert.False(result.Converged, result.ToString());
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_saddle_is_not_called_converged(MinimizeMethod method)
    {
        var f = new Function(x => x[0] * x[0] + Math.Pow(x[1] * x[1] - 1, 2), x => [2 * x[0], 4 * x[1] * (x[1] * x[1] - 1)]);
        MinimizeResult result = Minimizer.Minimize(f, [1, 0], Options(method));
        Assert.False(result.Converged && result.Value > 1e-12, result.ToString());
    }

    [Theory, MemberData(nameof(Searching))]
    public void A_gradient_that_disagrees_with_the_value_stalls(MinimizeMethod method)
    {
        foreach (Func<double[], double[]> wrong in new Func<double[], double[]>[] { x => [2 * (3 - x[0])], x => [2 * (x[0] - 9)] })
        {
            MinimizeResult result = Minimizer.Minimize(new Function(x => (x[0] - 3) * (x[0] - 3), wrong), [1], Options(method));
            Assert.Equal(MinimizeStatus.Stalled, result.Status);
            Assert.InRange(result.Value, 0, 4);
        }
    }

    [Theory]
    [InlineData(MinimizeMethod.GradientDescent, 1.5, MinimizeStatus.Stalled)]
    [InlineData(MinimizeMethod.Nesterov, 1.5, MinimizeStatus.Stalled)]
    [InlineData(MinimizeMethod.GradientDescent, 1e-9, MinimizeStatus.NotFinite)]
    public void Too_small_a_smoothness_is_named_and_the_best_point_kept(MinimizeMethod method, double smoothness, MinimizeStatus status)
    {
        MinimizeResult result = Minimizer.Minimize(Valley, [0, 0], Options(method) with { Smoothness = smoothness, StrongConvexity = smoothness / 2 });
        Assert.Equal((status, 2.5), (result.Status, result.Value));
        Assert.Contains("Smoothness", result.Message, StringComparison.Ordinal);
    }

    private static MinimizeOptions Options(MinimizeMethod method) => new() { Method = method, Smoothness = 4, StrongConvexity = 1 };

    private sealed class Function(Func<double[], double> value, Func<double[], double[]> slopes) : IObjective
    {
        public double Value(ReadOnlySpan<double> x) => value(x.ToArray());

        public double Gradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            slopes(x.ToArray()).CopyTo(gradient);
            return Value(x);
        }
    }
}
