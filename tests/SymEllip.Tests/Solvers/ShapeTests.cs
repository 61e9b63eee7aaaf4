using static System.Math;
using static SymEllip.MinimizeStatus;
using static SymEllip.Tests.Solvers.Shapes;

namespace SymEllip.Tests.Solvers;

public class ShapeTests
{
    private static readonly Dictionary<string, (ISecondOrderObjective Objective, double[] Start, double[] Minimiser)> Isolated = new()
    {
        ["a tiny objective"] = (new TinyObjective(), [0], [3]),
        ["a large variable beside a small one"] = (new LargeAndSmallObjective(), [1e9, 0], [1e9, 1]),
        ["a huge variable beside a quartic"] = (new HugeAndQuarticObjective(), [1e19, 0], [1e20, 1]),
        ["a large constant"] = (new ExponentialObjective(1, 3, 1e12), [0], [Log(3)]),
        ["a constant that hides every change"] = (new ExponentialObjective(1, 3, 1e20), [0], [Log(3)]),
        ["a steep exponential"] = (new ExponentialObjective(1000, 4000, 0), [0], [Log(4) / 1000]),
        ["a first step that overflows"] = (new ExponentialObjective(1, 2000, 0), [0], [Log(2000)]),
        ["curvature that has underflowed"] = (new ExponentialObjective(1, 2000, 0), [-800], [Log(2000)]),
        ["a long fall"] = (new ExponentialObjective(1, 2000, 0), [500], [Log(2000)]),
        ["a first step that leaves the domain"] = (new BarrierObjective(), [3], [0.2]),
        ["a start at the edge of the domain"] = (new BarrierObjective(), [1e-30], [0.2]),
        ["a start far away"] = (new BarrierObjective(), [1e12], [0.2]),
        ["a singular Hessian at 0"] = (new QuarticObjective(), [1], [0]),
        ["a minimiser at 0 with a noisy gradient"] = (new CancellingObjective(), [0, 0], [0, 1.1]),
        ["a start on a plateau"] = (new WellObjective(), [10], [1]),
        ["almost no curvature"] = (new PseudoHuberObjective(), [0, 0], [1e4, -3]),
        ["infinite curvature at the start"] = (new InfiniteCurvatureObjective(), [0], [4.0 / 9]),
        ["a curved valley"] = (new RosenbrockObjective(), [-1.2, 1], [1, 1]),
    };

    private static readonly Dictionary<string, (ISecondOrderObjective Objective, double[] Start, double Minimum)> Degenerate = new()
    {
        ["a line of minimisers"] = (new TroughObjective(), [0, 0], 0),
        ["a circle of minimisers"] = (new RingObjective(), [3, 0.1], 0),
        ["a maximum at the start"] = (new RingObjective(), [0, 0], 0),
        ["a redundant parameter"] = (new RedundantObjective(), [3, 0.1], 0.1),
        ["a function that ignores scale"] = (new RayleighQuotientObjective(), [0.3, -1, 2], 1),
        ["quartics at 0 beside a stiff direction"] = (new QuarticBesideNoiseObjective(), [0, 2, -1.3], 1),
        ["a quartic valley"] = (new QuarticValleyObjective(), [0, 0], 1),
        ["a flat region"] = (new SquaredHingeObjective(), [0, 0], 0),
        ["a saddle without curvature"] = (new FactorsObjective(), [0, 0, 0], 0),
    };

    private static readonly Dictionary<string, (ISecondOrderObjective Objective, double[] Start, MinimizeStatus Status, string Advice)> Failures = new()
    {
        ["a start outside the domain"] = (new LogarithmObjective(), [-1], NotFinite, "Start inside"),
        ["a slope that ends at the edge of the domain"] = (new SquareRootObjective(), [1], NotFinite, "add bounds"),
        ["a line"] = (new LineObjective(), [0], NoMinimum, "without end"),
        ["a line and a cap"] = (new LineAndCapObjective(), [0, 0], NoMinimum, "without end"),
        ["a tilted trough"] = (new TiltedTroughObjective(), [0, 0], NoMinimum, "penalty"),
        ["a saddle at the start"] = (new ProductObjective(), [0, 0], NoMinimum, "without end"),
        ["an inflection ahead"] = (new InflectionObjective(), [2, 0], NoMinimum, "without end"),
        ["an inflection at the start"] = (new InflectionObjective(), [1, 2], NoMinimum, "without end"),
        ["a maximum without curvature"] = (new QuarticCapObjective(), [0], NoMinimum, "without end"),
        ["a slow fall"] = (new NegativeLogObjective(), [1], NoMinimum, "without end"),
        ["an asymptote in one variable"] = (new DecayObjective(), [0, 0], NoMinimum, "levels off"),
        ["an asymptote along a valley"] = (new DecayingValleyObjective(), [0, 0], NoMinimum, "levels off"),
        ["a slow asymptote"] = (new ReciprocalObjective(), [1], NoMinimum, "levels off"),
        ["an asymptote that sinks into rounding"] = (new CancellingAsymptoteObjective(), [0.2], NoMinimum, "levels off"),
        ["a jump"] = (new JumpObjective(), [0], Stalled, "jump"),
        ["a curved kink"] = (new CurvedKinkObjective(), [-1.2, 1], Stalled, "kink"),
    };

    public static TheoryData<string, Form> IsolatedCases => Forms.Cross(Isolated.Keys);

    public static TheoryData<string, Form> DegenerateCases => Forms.Cross(Degenerate.Keys);

    public static TheoryData<string, Form> FailureCases => Forms.Cross(Failures.Keys);

    [Theory]
    [MemberData(nameof(IsolatedCases))]
    public void The_minimiser_is_found_despite(string feature, Form form)
    {
        var (objective, start, minimiser) = Isolated[feature];
        Check.Reaches(minimiser, Minimizer.Minimize(objective.As(form), start));
    }

    [Theory]
    [MemberData(nameof(IsolatedCases))]
    public void A_start_at_the_minimiser_takes_no_iteration(string feature, Form form)
    {
        var (objective, _, minimiser) = Isolated[feature];
        MinimizeResult result = Minimizer.Minimize(objective.As(form), minimiser);
        Check.Reaches(minimiser, result);
        Assert.Equal(0, result.Iterations);
    }

    [Theory]
    [MemberData(nameof(DegenerateCases))]
    public void The_minimum_is_found_despite(string feature, Form form)
    {
        var (objective, start, minimum) = Degenerate[feature];
        Check.Reaches(minimum, Minimizer.Minimize(objective.As(form), start), 1e-14);
    }

    [Theory]
    [MemberData(nameof(FailureCases))]
    public void The_status_and_message_name_the_trouble_with(string feature, Form form)
    {
        var (objective, start, status, advice) = Failures[feature];
        MinimizeResult result = Minimizer.Minimize(objective.As(form), start);
        Check.Status(status, result);
        Assert.Contains(advice, result.Message);
        Assert.False(result.Value > objective.Value(start));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1e18)]
    [InlineData(1e-9, 0)]
    [InlineData(1e9, 0)]
    public void A_saddle_is_left_whatever_the_unit_and_offset(double unit, double offset) => Assert.All(Forms.All, form =>
    {
        MinimizeResult result = Minimizer.Minimize(new DoubleWellObjective(unit, offset).As(form), [1, 0]);
        Check.Reaches([0, CopySign(unit, result.Point[1])], result);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void A_kink_that_stops_the_steps_is_not_called_a_minimiser(double offset) => Assert.All(Forms.All, form =>
    {
        MinimizeResult result = Minimizer.Minimize(new KinkObjective(offset).As(form), [3, 0.2], new() { MaxIterations = 300 });
        Assert.True(!result.Converged || Abs(result.Point[0] - 1) + Abs(result.Point[1] - 1) < 1e-6, result.ToString());
    });

    [Theory]
    [InlineData(-1.2, 0)]
    [InlineData(0, -1.7)]
    public void An_inflection_where_the_gradient_cancels_to_0_is_passed(double x, double y) => Assert.All(Forms.All, form =>
    {
        MinimizeResult result = Minimizer.Minimize(new CancellingInflectionObjective().As(form), [x, y]);
        Check.Status(Converged, result);
        Assert.InRange(result.Point[1], 1.1, 1.2);
    });

    [Fact]
    public void The_tip_of_a_cone_is_reached_and_is_not_taken_for_the_edge_of_the_domain() => Assert.All(Forms.All, form =>
    {
        MinimizeResult result = Minimizer.Minimize(new ConeObjective().As(form), [3, 4]);
        Assert.Contains(result.Status, new[] { Converged, Stalled });
        Assert.InRange(result.Value, 0, 1e-15);
    });

    [Fact]
    public void A_curved_valley_that_runs_away_has_no_minimum() => Check.Status(NoMinimum, Minimizer.Minimize(new HyperbolaObjective(), [1, 1]));

    [Fact]
    public void A_start_outside_the_domain_costs_one_evaluation()
    {
        MinimizeResult result = Minimizer.Minimize(new LogarithmObjective(), [-1]);
        Assert.Equal((0, 1), (result.Iterations, result.Evaluations.Gradients));
        Assert.Equal([-1], result.Point);
    }
}
