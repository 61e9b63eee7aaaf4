using static SymEllip.Tests.Solvers.Shapes;

namespace SymEllip.Tests.Solvers;

public partial class RegionTests
{
    private const double None = double.PositiveInfinity;

    private static readonly Dictionary<string, (ISecondOrderObjective Objective, double[] Start, double[] Lower, double[] Upper, double[] Minimiser)> Boxes = new()
    {
        ["a start outside"] = (new RosenbrockObjective(), [5, 5], [-2, -2], [0.5, 2], [0.5, 0.25]),
        ["a start on a corner"] = (new RosenbrockObjective(), [-2, 2], [-2, -2], [2, 2], [1, 1]),
        ["lower equal to upper"] = (new RosenbrockObjective(), [0, 0], [0.3, -2], [0.3, 2], [0.3, 0.09]),
        ["every variable fixed"] = (new RosenbrockObjective(), [0, 0], [0.3, 2], [0.3, 2], [0.3, 2]),
        ["a free minimiser on a corner"] = (new RosenbrockObjective(), [-1.2, 1], [-2, -2], [1, 1], [1, 1]),
        ["a line"] = (new LineObjective(), [0], [-None], [1e7], [1e7]),
        ["a maximum on a bound"] = (new CapObjective(), [0], [0], [1], [1]),
        ["a saddle that the corner cuts off"] = (new ProductObjective(), [0, 0], [0, 0], [1, 1], [0, 0]),
        ["an infinite slope at the bound"] = (new RootObjective(), [1, 0], [0, -None], [None, None], [0, 1]),
        ["a barrier at a tiny bound"] = (new EntropyObjective(), [30, 5], [1e-30, 1e-300], [None, None], [1 / Math.E, 1 / Math.E]),
        ["NaN on the bound"] = (new EntropyObjective(), [30, 5], [0, 0], [None, None], [1 / Math.E, 1 / Math.E]),
        ["a guard that hides the slope at the bound"] = (new GuardedEntropyObjective(), [0, 0], [0, 0], [None, None], [Math.Exp(-2), Math.Exp(-6)]),
        ["an asymptote that a bound ends"] = (new DecayObjective(), [0, 0], [-None, -None], [100, None], [100, 0.3]),
    };

    public static TheoryData<string, Form> BoxCases => Forms.Cross(Boxes.Keys);

    [Theory]
    [MemberData(nameof(BoxCases))]
    public void The_constrained_minimiser_is_found_with(string feature, Form form)
    {
        var (objective, start, lower, upper, minimiser) = Boxes[feature];
        Check.Reaches(minimiser, Minimizer.Minimize(objective.As(form), start, new() { LowerBounds = lower, UpperBounds = upper }));
    }

    [Fact]
    public void An_L1_weight_bounds_a_line_only_if_it_is_steeper()
    {
        Assert.Equal([0], Minimizer.Minimize(new LineObjective(), [-4], new() { L1Weights = [1.5] }).Point);
        Check.Status(MinimizeStatus.NoMinimum, Minimizer.Minimize(new LineObjective(), [-4], new() { L1Weights = [0.5] }));
    }

    [Theory]
    [InlineData(Form.Generated)]
    [InlineData(Form.GradientOnly)]
    [InlineData(Form.MatrixFree)]
    public void Random_problems_end_where_the_optimality_conditions_hold(Form form)
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(1, 30);
            (double[,] rows, double[] y) = Fits.Sample(random, m: random.Next(2, 80), n, noise: 1);
            DataMatrix a = DataMatrix.Dense(rows);
            ISecondOrderObjective objective = (seed % 3) switch
            {
                0 => new Fits.LogisticObjective(a, y, 1e-3),
                1 => new Fits.LeastSquaresObjective(a, y),
                _ => new Fits.TanhUnitObjective(a, y),
            };
            MinimizeOptions options = RandomRegion(random, n, seed);
            MinimizeResult result = Minimizer.Minimize(objective.As(form), Draw(n, () => 2 * random.NextDouble() - 1), options);

            Assert.True(result.Converged, $"Seed {seed}: {result}");
            AssertOptimal(objective, options, result, seed);
        }
    }

    [Theory]
    [InlineData(Form.Generated)]
    [InlineData(Form.GradientOnly)]
    [InlineData(Form.MatrixFree)]
    public void The_objective_is_never_evaluated_outside_the_bounds(Form form)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(2, 12);
            MinimizeOptions options = RandomRegion(random, n, seed: 0);
            var objective = new GuardedObjective(options.LowerBounds!, options.UpperBounds!);
            MinimizeResult result = Minimizer.Minimize(objective.As(form), Draw(n, () => 4 * random.NextDouble() - 2), options);

            Assert.True(result.Converged, $"Seed {seed}: {result}");
            AssertOptimal(objective, options, result, seed);
        }
    }

    [Objective]
    private static double Guarded(ReadOnlySpan<double> x, [Data] double[] lower, [Data] double[] upper)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            if (!(x[j] >= lower[j] && x[j] <= upper[j]))
                throw new InvalidOperationException("Evaluated outside the bounds.");
            sum += Math.Pow(1 - x[j], 2) + 10 * Math.Pow(x[(j + 1) % x.Length] - x[j] * x[j], 2);
        }

        return sum;
    }

    /// <summary>Bounds and weights, alone or together as the seed says. Some bounds are 0, infinite, equal or almost equal.</summary>
    private static MinimizeOptions RandomRegion(Random random, int n, int seed)
    {
        double[] lower = Draw(n, () => random.GetItems([-None, 0, -random.NextDouble(), 0.1 * random.NextDouble()], 1)[0]);
        double[] upper = [.. lower.Select(low => Math.Max(low, -0.5) + random.GetItems([None, None, 0, 1e-9, random.NextDouble(), random.NextDouble()], 1)[0])];
        double[] weights = Draw(n, () => random.Next(4) == 0 ? 0 : 0.2 * random.NextDouble());
        return (seed / 3 % 3) switch
        {
            0 => new() { LowerBounds = lower, UpperBounds = upper, L1Weights = weights },
            1 => new() { LowerBounds = lower, UpperBounds = upper },
            _ => new() { L1Weights = weights },
        };
    }

    /// <summary>No variable can lower f + L1 by moving either way. A zero or bound that is not exact fails this.</summary>
    private static void AssertOptimal(IObjective objective, MinimizeOptions options, MinimizeResult result, int seed)
    {
        double[] x = result.Point, gradient = new double[x.Length];
        double value = objective.Gradient(x, gradient);
        for (int j = 0; j < x.Length; j++)
        {
            double weight = options.L1Weights?[j] ?? 0, lower = options.LowerBounds?[j] ?? -None, upper = options.UpperBounds?[j] ?? None;
            value += weight * Math.Abs(x[j]);
            Assert.InRange(x[j], lower, upper);
            Assert.True(x[j] == upper || gradient[j] + (x[j] >= 0 ? weight : -weight) > -1e-6, $"Seed {seed}: x[{j}] = {x[j]} should rise.");
            Assert.True(x[j] == lower || gradient[j] + (x[j] > 0 ? weight : -weight) < 1e-6, $"Seed {seed}: x[{j}] = {x[j]} should fall.");
        }

        Assert.Equal(value, result.Value, 1e-13 * (1 + value));
        Assert.InRange(result.GradientNorm, 0, 1e-5);
    }

    private static double[] Draw(int n, Func<double> next) => [.. Enumerable.Range(0, n).Select(_ => next())];
}
