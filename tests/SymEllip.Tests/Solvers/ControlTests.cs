namespace SymEllip.Tests.Solvers;

public partial class ControlTests
{
    private static readonly MghModels.ChainedRosenbrockObjective Chain = new();

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void The_iteration_limit_returns_the_best_point(int limit)
    {
        double[] start = MghProblem.RosenbrockStart(100);
        List<double> values = [MghModels.ChainedRosenbrock(start)];
        MinimizeResult result = Minimizer.Minimize(Chain, start, new() { MaxIterations = limit, OnIteration = iteration => values.Add(iteration.Value) });

        Check.Status(MinimizeStatus.IterationLimit, result);
        Assert.Equal(limit, result.Iterations);
        Assert.Equal(values.Min(), MghModels.ChainedRosenbrock(result.Point), 1e-9);
        Assert.Equal(values.Min(), result.Value, 1e-9);
    }

    [Fact]
    public void Cancellation_ends_the_solve_after_the_current_iteration()
    {
        using var source = new CancellationTokenSource();
        void CancelAtFive(Iteration iteration)
        {
            if (iteration.Number == 5)
            {
                source.Cancel();
            }
        }

        MinimizeResult result = Minimizer.Minimize(Chain, MghProblem.RosenbrockStart(100), new() { OnIteration = CancelAtFive }, source.Token);
        Assert.Equal((MinimizeStatus.Cancelled, 5), (result.Status, result.Iterations));
    }

    [Fact]
    public void A_time_limit_that_has_passed_returns_the_start()
    {
        MinimizeResult result = Minimizer.Minimize(Chain, [-1.2, 1], new() { TimeLimit = TimeSpan.Zero });
        Check.Status(MinimizeStatus.TimeLimit, result);
        Assert.Equal([-1.2, 1], result.Point);
    }

    [Fact]
    public void The_callback_sees_every_iteration_and_values_that_fall()
    {
        List<(int Number, double Value, double Recomputed, double? Step)> seen = [];
        MinimizeResult result = Minimizer.Minimize(Chain, MghProblem.RosenbrockStart(10), new()
        {
            OnIteration = it => seen.Add((it.Number, it.Value, MghModels.ChainedRosenbrock(it.Point.Span), it.CompanionStep)),
        });

        Assert.Equal(Enumerable.Range(1, result.Iterations), seen.Select(it => it.Number));
        Assert.All(seen, it => Assert.Equal(it.Recomputed, it.Value, 1e-9));
        Assert.All(seen.Zip(seen.Skip(1)), pair => Assert.True(pair.Second.Value <= pair.First.Value + 1e-14));
        Assert.Contains(seen, it => it.Step > 0);
    }

    [Fact]
    public void A_gradient_tolerance_is_met_or_reported_as_out_of_reach()
    {
        var objective = new MghModels.JennrichSampsonObjective();
        MinimizeResult loose = Minimizer.Minimize(objective, [0.3, 0.4], new() { GradientTolerance = 1e-3 });
        MinimizeResult tight = Minimizer.Minimize(objective, [0.3, 0.4], new() { GradientTolerance = 1e-30 });

        Check.Status(MinimizeStatus.Converged, loose);
        Assert.InRange(loose.GradientNorm, 0, 1e-3);
        Check.Status(MinimizeStatus.Stalled, tight);
        Assert.Contains("GradientTolerance", tight.Message);
        Assert.Equal(124.362, tight.Value, 1e-3);
    }

    [Fact]
    public void The_counts_are_the_calls_that_a_hand_written_objective_received()
    {
        long values = 0, gradients = 0;
        var counting = new HandWritten(x => Chain.Value(x) + 0 * values++, (x, g) => Chain.Gradient(x, g) + 0 * gradients++);
        EvaluationCounts counts = Minimizer.Minimize(counting, MghProblem.RosenbrockStart(40)).Evaluations;
        Assert.Equal((values, gradients, 0), (counts.Values, counts.Gradients, counts.Hessians));
    }

    [Theory]
    [InlineData(-1, 0, -1.2, 1)]
    [InlineData(2, 0, -1.2, 1)]
    [InlineData(0, 0, -1.2, 1)]
    [InlineData(1, 0.5, -1.2, 1)]
    [InlineData(1, 0.01, 0, 0)]
    [InlineData(1, 3, 1, 1)]
    public void A_gradient_that_disagrees_with_the_value_stalls_and_says_so(double factor, double shift, double x, double y)
    {
        var wrong = new HandWritten(Chain.Value, (point, gradient) =>
        {
            double value = Chain.Gradient(point, gradient);
            gradient[0] = factor * gradient[0] + shift;
            return value;
        });

        MinimizeResult result = Minimizer.Minimize(wrong, [x, y]);
        Check.Status(MinimizeStatus.Stalled, result);
        Assert.Contains("gradient disagrees with the value", result.Message);
    }

    [Fact]
    public void An_exception_from_the_objective_passes_through()
    {
        var failing = new HandWritten(Chain.Value, (x, g) => x[0] > 0 ? throw new FormatException() : Chain.Gradient(x, g));
        Assert.Throws<FormatException>(() => Minimizer.Minimize(failing, [-1.2, 1]));
    }

    [Fact]
    public void No_variables_is_already_a_minimum() => Assert.All(Forms.All, form => Check.Reaches(0, Minimizer.Minimize(Chain.As(form), []), 0));

    [Fact]
    public void A_mistake_in_the_call_is_named()
    {
        static void Refuses(string words, double[] start, MinimizeOptions options) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(() => Minimizer.Minimize(new Shapes.RosenbrockObjective(), start, options)).Message);

        Refuses("length 3", [0, 0, 0], new());
        Refuses("start[1]", [0, double.NaN], new());
        Refuses("LowerBounds[1]", [0, 0], new() { LowerBounds = [0, 2], UpperBounds = [1, 1] });
        Refuses("UpperBounds has length 1", [0, 0], new() { UpperBounds = [1] });
        Refuses("L1Weights[0]", [0, 0], new() { L1Weights = [-1, 0] });
        Refuses("GradientTolerance", [0, 0], new() { GradientTolerance = -1 });
        Refuses("MaxIterations", [0, 0], new() { MaxIterations = -1 });
        Refuses("Smoothness", [0, 0], new() { Method = MinimizeMethod.Nesterov });
        Refuses("L1Weights", [0, 0], new() { Method = MinimizeMethod.Ellipcenters, L1Weights = [1, 1] });
    }

    [Fact]
    public void A_million_variables_are_solved_in_linear_memory()
    {
        static long Allocated(int n)
        {
            double[] start = new double[n];
            long before = GC.GetAllocatedBytesForCurrentThread();
            MinimizeResult result = Minimizer.Minimize(new SpringsObjective { MaxDegreeOfParallelism = 1 }, start);
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            Check.Status(MinimizeStatus.Converged, result);
            Assert.InRange(result.Point.Max(x => Math.Abs(x / Math.Log(2) - 1)), 0, 3e-8);
            return bytes;
        }

        long small = Allocated(100_000), large = Allocated(1_000_000);
        Assert.InRange(large, 0, Math.Min(11 * small, 64 * sizeof(double) * 1_000_000L));
    }

    [Theory]
    [InlineData(Form.Generated, 20, false)]
    [InlineData(Form.Generated, 20, true)]
    [InlineData(Form.Generated, 3000, false)]
    [InlineData(Form.Generated, 3000, true)]
    [InlineData(Form.GradientOnly, 10, false)]
    [InlineData(Form.GradientOnly, 3000, true)]
    public void Iterations_allocate_nothing(Form form, int n, bool bounded)
    {
        long[] allocated = new long[16];
        IObjective objective = new MghModels.ChainedRosenbrockObjective { MaxDegreeOfParallelism = 1 }.As(form);
        MinimizeResult result = Minimizer.Minimize(objective, MghProblem.RosenbrockStart(n), new()
        {
            MaxIterations = 15,
            LowerBounds = bounded ? [.. Enumerable.Repeat(-0.5, n)] : null,
            OnIteration = iteration => allocated[iteration.Number] = GC.GetAllocatedBytesForCurrentThread(),
        });

        Assert.InRange(result.Iterations, 8, 15);
        Assert.Equal(allocated[2], allocated[result.Iterations - 2]);
    }

    /// <summary>Every variable is ln 2 at the minimiser.</summary>
    [Objective]
    private static double Springs(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
            sum += (1 + j % 7) * (Math.Exp(x[j]) - 2 * x[j]);
        for (int j = 1; j < x.Length; j++)
            sum += Math.Pow(x[j] - x[j - 1], 2);
        return sum;
    }
}
