using MathNet.Numerics.LinearAlgebra;

namespace SymEllip.Tests.Published;

/// <summary>On a quadratic, however it is written, the published method is its closed form.</summary>
public sealed partial class QuadraticRecoveryTests
{
    private const int Seeds = 20;

    public static TheoryData<Spelling> Spellings => [.. Enum.GetValues<Spelling>()];

    [Theory, MemberData(nameof(Spellings))]
    public void The_Hessian_and_gradient_give_back_A_and_b_exactly(Spelling spelling)
    {
        for (int n = 1; n <= Seeds; n++)
        {
            var problem = new QuadraticProblem(n, seed: n);
            ISecondOrderObjective f = problem.Spelled(spelling);
            double[] hessian = new double[n * n], gradient = new double[n];
            f.Hessian(problem.Start, hessian);
            f.Gradient(new double[n], gradient);

            Assert.True(f.IsQuadratic);
            Assert.Equal(problem.A.ToRowMajorArray(), hessian);
            Assert.Equal(problem.B, gradient.Select(g => -g));
        }
    }

    [Theory, MemberData(nameof(Spellings))]
    public void The_steps_are_those_of_exact_arithmetic_with_no_root_finding(Spelling spelling)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var problem = new QuadraticProblem(3 + seed % 8, seed);
            Rational[] x = Exact(problem.Start);
            var steps = Steps(problem, spelling, count: 3);
            Assert.Equal(3, steps.Count);
            foreach (var (iteration, point) in steps)
            {
                (Rational t, x) = ExactStep(problem, x);
                Assert.Equal(1, iteration.CompanionStep!.Value / (double)t, 1e-9);
                Assert.Equal(x.Select(value => (double)value), point, (a, b) => Math.Abs(a - b) < 1e-10);

                // One expansion gives t and one the centre.
                EvaluationCounts counts = iteration.Evaluations;
                Assert.Equal((0, 2 * iteration.Number + 1, 0, 2 * iteration.Number), (counts.Values, counts.Gradients, counts.Hessians, counts.PlaneEvaluations));
            }
        }
    }

    [Theory, MemberData(nameof(Spellings))]
    public void Two_dimensions_take_one_step(Spelling spelling)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var problem = new QuadraticProblem(2, seed);
            MinimizeResult result = Minimizer.Minimize(
                problem.Spelled(spelling), problem.Start, new() { Method = MinimizeMethod.Ellipcenters, GradientTolerance = 1e-10 });
            Assert.Equal((MinimizeStatus.Converged, 1), (result.Status, result.Iterations));
            Assert.Equal(problem.A.Solve(problem.B), result.Point, (a, b) => Math.Abs(a - b) < 1e-11);
        }
    }

    [Theory, MemberData(nameof(Spellings))]
    public void Each_step_contracts_by_eta_squared(Spelling spelling)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var problem = new QuadraticProblem(3 + seed, seed);
            Vector<double> minimiser = problem.A.Solve(problem.B);
            double Gap(double[] x) => (CreateVector.Dense(x) - minimiser) * problem.A * (CreateVector.Dense(x) - minimiser) / 2;

            double kappa = problem.A.ConditionNumber(), gap = Gap(problem.Start);
            foreach (var (_, point) in Steps(problem, spelling, count: 10).TakeWhile(_ => gap > 1e-18))
            {
                Assert.InRange(Gap(point) / gap, 0, Math.Pow((kappa - 1) / (kappa + 1), 2));
                gap = Gap(point);
            }

            Assert.InRange(gap, 0, Gap(problem.Start) / 2);
        }
    }

    [Fact]
    public void Near_misses_are_not_called_quadratic()
    {
        Assert.True(new PlainObjective(3).IsQuadratic);
        Assert.All<ISecondOrderObjective>(
            [new CubicObjective(), new KinkedObjective(), new BranchedObjective(), new DividedObjective(), new DataPowerObjective(2), new ProductObjective()],
            f => Assert.False(f.IsQuadratic, f.GetType().Name));
    }

    [Theory, InlineData(MinimizeMethod.Ellipcenters), InlineData(MinimizeMethod.ExactLineSearch)]
    public void An_indefinite_quadratic_has_no_minimum(MinimizeMethod method) =>
        Assert.Equal(MinimizeStatus.NoMinimum, Minimizer.Minimize(new PlainObjective(-1), [3, 1], new() { Method = method }).Status);

    [Objective]
    private static double Plain(double x, double y, [Data] double c) => (x - 1) * (x + y) + (c > 0 ? y * y / Math.Abs(c) : -y * y);

    [Objective]
    private static double Cubic(double x, double y) => x * x + y * y + 1e-9 * x * x * y;

    [Objective]
    private static double Kinked(double x, double y) => x * x + y * Math.Abs(y);

    [Objective]
    private static double Branched(double x, double y) => x > 0 ? x * x + y * y : 2 * x * x + y * y;

    [Objective]
    private static double Divided(double x, double y) => x * x / y + y * y;

    [Objective]
    private static double DataPower(double x, [Data] double power) => Math.Pow(x, power);

    [Objective]
    private static double Product(ReadOnlySpan<double> x)
    {
        double product = 1;
        foreach (double factor in x)
        {
            product *= factor;
        }

        return product;
    }

    private static List<(Iteration Iteration, double[] Point)> Steps(QuadraticProblem problem, Spelling spelling, int count)
    {
        var steps = new List<(Iteration, double[])>();
        Minimizer.Minimize(problem.Spelled(spelling), problem.Start, new MinimizeOptions
        {
            Method = MinimizeMethod.Ellipcenters,
            MaxIterations = count,
            GradientTolerance = 0,
            OnIteration = iteration => steps.Add((iteration, iteration.Point.ToArray())),
        });
        return steps;
    }

    /// <summary>t = 2‖v‖²/(vᵀAv), w = v − tAv, and Cramer's rule for the α and β that make the new gradient orthogonal to both.</summary>
    private static (Rational T, Rational[] Next) ExactStep(QuadraticProblem problem, Rational[] x)
    {
        Rational[] Times(Rational[] u) => [.. problem.A.EnumerateRows().Select(row => Rational.Dot(Exact(row), u))];

        Rational[] v = [.. Times(x).Zip(Exact(problem.B), (ax, b) => ax - b)], av = Times(v);
        Rational vv = Rational.Dot(v, v), vav = Rational.Dot(v, av), t = 2 * vv / vav;
        Rational[] w = [.. v.Zip(av, (p, q) => p - t * q)];
        Rational vw = Rational.Dot(v, w), vaw = Rational.Dot(w, av), waw = Rational.Dot(w, Times(w)), determinant = vav * waw - vaw * vaw;
        Assert.False(determinant.IsZero);

        Rational alpha = (vw * vaw - vv * waw) / determinant, beta = (vv * vaw - vw * vav) / determinant;
        return (t, [.. x.Select((value, j) => value + alpha * v[j] + beta * w[j])]);
    }

    private static Rational[] Exact(IEnumerable<double> integers) => [.. integers.Select(value => (Rational)(int)value)];
}
