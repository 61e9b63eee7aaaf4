using MathNet.Numerics.LinearAlgebra;

namespace SymEllip.Tests.Published;

/// <summary>What the paper proves, checked at every step of seeded random problems against hand-written values and gradients.</summary>
public sealed partial class TheoremTests
{
    private const int Seeds = 40;

    /// <summary>Steps are checked while f − f* is above this, where rounding moves a ratio of values by less than <see cref="Slack"/>.</summary>
    private const double Resolved = 1e-6;

    private const double Slack = 1e-7;

    public static TheoryData<Bend, bool> Kinds
    {
        get
        {
            var kinds = new TheoryData<Bend, bool>();
            foreach (Bend bend in Enum.GetValues<Bend>())
            {
                kinds.Add(bend, true);
                kinds.Add(bend, false);
            }

            return kinds;
        }
    }

    [Theory, MemberData(nameof(Kinds))]
    public void The_companion_is_on_the_level_set_with_a_step_between_2_over_L_and_2_over_mu(Bend bend, bool generated) =>
        ForEachStep(bend, generated, (f, s) =>
        {
            Assert.Equal(1, f.Value(s.X - s.T * s.V) / s.Gap, Slack);
            AtMost(2 / f.L, s.T);
            AtMost(s.T, 2 / f.Mu);
        });

    [Theory, MemberData(nameof(Kinds))]
    public void Every_step_shrinks_the_gap_by_1_minus_1_over_kappa_squared(Bend bend, bool generated) =>
        ForEachStep(bend, generated, (f, s) => Assert.InRange(s.NextGap / s.Gap, -Slack, 1 - 1 / (f.Kappa * f.Kappa) + Slack));

    [Theory, MemberData(nameof(Kinds))]
    public void The_two_gradients_are_obtuse_by_a_margin(Bend bend, bool generated) =>
        ForEachStep(bend, generated, (f, s) =>
        {
            double cosine = s.V * s.W / (s.V.L2Norm() * s.W.L2Norm());
            AtMost(s.V * s.W, -f.Mu / 2 * s.T * (s.V * s.V));
            AtMost(cosine, -1 / (f.Kappa * (1 + 2 * Math.Sqrt(f.Kappa))));
            Assert.Equal(1 - cosine * cosine, s.SinSquared, 1e-9);
        });

    [Theory, MemberData(nameof(Kinds))]
    public void The_distance_to_the_minimiser_falls_linearly(Bend bend, bool generated) =>
        ForEachStep(bend, generated, (f, s) => Assert.InRange(
            Square(s.Next - f.Minimiser) / Square(f.Start - f.Minimiser), 0, f.Kappa * Math.Pow(1 - 1 / (f.Kappa * f.Kappa), s.Number) + 1e-24));

    [Theory, MemberData(nameof(Kinds))]
    public void A_step_is_no_worse_than_an_exact_line_search_whose_step_is_between_1_over_L_and_1_over_mu(Bend bend, bool generated) =>
        ForEachStep(bend, generated, (f, s) =>
        {
            var options = new MinimizeOptions { Method = MinimizeMethod.ExactLineSearch, MaxIterations = 1 };
            Vector<double> searched = CreateVector.Dense(Minimizer.Minimize(generated ? f.Generated() : f, s.X.ToArray(), options).Point);
            double length = (s.X - searched) * s.V / Square(s.V);

            Assert.InRange((s.X - length * s.V - searched).L2Norm(), 0, 1e-12);
            Assert.Equal(0, f.Gradient(searched) * s.V / Square(s.V), Slack);
            AtMost(1 / f.L, length);
            AtMost(length, 1 / f.Mu);
            Assert.InRange(s.NextGap / s.Gap, -Slack, f.Value(searched) / s.Gap + Slack);
        });

    [Theory, MemberData(nameof(Kinds))]
    public void The_new_point_is_in_the_plane_and_its_gradient_is_orthogonal_to_both_gradients(Bend bend, bool generated) =>
        ForEachIndependentStep(bend, generated, (f, s) =>
        {
            Matrix<double> basis = CreateMatrix.DenseOfColumnVectors(s.V, s.W).QR().Q;
            Vector<double> move = s.Next - s.X;
            Assert.InRange((move - basis * (move * basis)).L2Norm(), 0, Slack * move.L2Norm());
            Assert.InRange((f.Gradient(s.Next) * basis).L2Norm(), 0, Slack * s.V.L2Norm());
        });

    [Theory, MemberData(nameof(Kinds))]
    public void An_independent_step_has_the_improved_rate_which_lies_between_eta_squared_and_eta(Bend bend, bool generated) =>
        ForEachIndependentStep(bend, generated, (f, s) =>
        {
            double improved = f.Eta - s.SinSquared / (4 * f.Kappa * f.Kappa);
            Assert.InRange(s.NextGap / s.Gap, -Slack, (bend == Bend.None ? Math.Min(improved, f.Eta * f.Eta) : improved) + Slack);
            Assert.True(f.Kappa < 2 || (f.Eta * f.Eta < improved && improved < f.Eta));
        });

    [Theory, MemberData(nameof(Kinds))]
    public void The_squares_of_successive_gradients_add_up_to_that_of_their_difference_and_bound_the_fall(Bend bend, bool generated) =>
        ForEachIndependentStep(bend, generated, (f, s) =>
        {
            Vector<double> next = f.Gradient(s.Next);
            double squares = Square(next) + Square(s.V);
            Assert.Equal(1, Square(next - s.V) / squares, Slack);
            AtMost(squares, f.L * f.L * Square(s.Next - s.X));
            AtMost(squares / (2 * f.L), s.Gap - s.NextGap);
        });

    [Theory, MemberData(nameof(Kinds))]
    public void In_two_dimensions_an_independent_step_reaches_the_minimiser(Bend bend, bool generated) =>
        ForEachIndependentStep(bend, generated, (f, s) => Assert.InRange((s.Next - f.Minimiser).L2Norm(), 0, 1e-9), n: 2);

    [Theory, MemberData(nameof(Kinds))]
    public void In_one_dimension_the_gradients_are_parallel_and_the_segment_holds_the_minimiser(Bend bend, bool generated) =>
        ForEachStep(bend, generated, n: 1, check: (f, s) =>
        {
            Assert.Equal(0, s.SinSquared);
            Assert.Equal(f.Minimiser[0], s.Next[0], 1e-9);
            Assert.InRange((s.X[0] - s.Next[0]) / s.V[0], 0, s.T);
        });

    [Theory, InlineData(true), InlineData(false)]
    public void On_a_round_quadratic_the_gradients_are_parallel_and_the_step_is_the_midpoint(bool generated)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var f = new ConvexProblem(Bend.None, 2 + seed % 7, seed, isRadial: true);
            Step s = Assert.Single(Steps(f, generated));
            Assert.InRange(s.SinSquared, 0, 1e-20);
            Assert.InRange((s.X - s.T / 2 * s.V - s.Next).L2Norm(), 0, 1e-7);
            Assert.InRange((s.Next - f.Minimiser).L2Norm(), 0, 1e-9);
        }
    }

    [Fact]
    public void In_two_dimensions_a_parallel_step_that_misses_the_minimiser_leaves_one_more()
    {
        var steps = new List<(double[] Point, double? T, double? SinSquared)>();
        MinimizeResult result = Minimizer.Minimize(new RippledObjective(), [1, 0], new MinimizeOptions
        {
            Method = MinimizeMethod.Ellipcenters,
            GradientTolerance = 1e-12,
            OnIteration = iteration => steps.Add((iteration.Point.ToArray(), iteration.CompanionStep, iteration.SinSquaredAngle)),
        });

        Assert.Equal((MinimizeStatus.Converged, 2), (result.Status, result.Iterations));
        Assert.Equal(0, steps[0].SinSquared);
        Assert.Equal([1, 0, 0], [steps[0].T!.Value, .. steps[0].Point], (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(-0.2 * Math.Cos(result.Point[1]), result.Point[1], 1e-12);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Every_method_reaches_the_minimiser_by_the_default_test(Bend bend, bool generated)
    {
        for (int seed = 0; seed < 16; seed++)
        {
            var f = new ConvexProblem(bend, 1 + seed % 9, seed);
            foreach (MinimizeMethod method in PublishedMethodTests.All)
            {
                var options = new MinimizeOptions { Method = method, Smoothness = f.L, StrongConvexity = f.Mu, MaxIterations = 100_000 };
                MinimizeResult result = Minimizer.Minimize(generated ? f.Generated() : f, f.Start.ToArray(), options);
                Assert.True(result.Converged, $"{method}, seed {seed}: {result}");
                Assert.InRange((CreateVector.Dense(result.Point) - f.Minimiser).InfinityNorm(), 0, 1e-7);
            }
        }
    }

    /// <summary>Strongly convex, with gradients along the x axis at (±1, 0) but not between them.</summary>
    [Objective]
    private static double Rippled(double x, double y) => x * x + y * y + 0.4 * Math.Cos(Math.PI * x / 2) * Math.Sin(y);

    private static void ForEachIndependentStep(Bend bend, bool generated, Action<ConvexProblem, Step> check, int? n = null) =>
        ForEachStep(bend, generated, check, n, s => s.SinSquared > 1e-8);

    private static void ForEachStep(Bend bend, bool generated, Action<ConvexProblem, Step> check, int? n = null, Func<Step, bool>? filter = null)
    {
        int count = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var f = new ConvexProblem(bend, n ?? 1 + seed % 10, seed);
            foreach (Step step in Steps(f, generated).Where(filter ?? (_ => true)))
            {
                Exception? failure = Record.Exception(() => check(f, step));
                Assert.True(failure is null, $"Seed {seed}, step {step.Number}: {failure}");
                count++;
            }
        }

        Assert.InRange(count, Seeds * 9 / 10, int.MaxValue);
    }

    private static IEnumerable<Step> Steps(ConvexProblem f, bool generated)
    {
        var steps = new List<Step>();
        Vector<double> x = f.Start;
        Minimizer.Minimize(generated ? f.Generated() : f, x.ToArray(), new MinimizeOptions
        {
            Method = MinimizeMethod.Ellipcenters,
            MaxIterations = 12,
            OnIteration = iteration =>
            {
                double t = iteration.CompanionStep!.Value;
                Vector<double> v = f.Gradient(x), next = CreateVector.Dense(iteration.Point.ToArray());
                steps.Add(new Step(iteration.Number, x, v, t, f.Gradient(x - t * v), iteration.SinSquaredAngle!.Value, next, f.Value(x), f.Value(next)));
                x = next;
            },
        });
        return steps.TakeWhile(step => step.Gap > Resolved);
    }

    private static double Square(Vector<double> v) => v * v;

    private static void AtMost(double smaller, double larger) => Assert.InRange(smaller, double.NegativeInfinity, larger + Slack * Math.Abs(larger));

    private sealed record Step(
        int Number, Vector<double> X, Vector<double> V, double T, Vector<double> W, double SinSquared, Vector<double> Next, double Gap, double NextGap);
}
