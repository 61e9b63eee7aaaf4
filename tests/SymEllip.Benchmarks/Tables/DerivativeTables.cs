using System.Numerics.Tensors;
using static SymEllip.Benchmarks.Measuring.Markdown;

namespace SymEllip.Benchmarks.Tables;

/// <summary>Single evaluations of generated code.</summary>
internal static class DerivativeTables
{
    public static void DenseGradient(Settings settings)
    {
        Classification data = Synthetic.Correlated(settings.Size(20_000), 500);
        Table($"Gradients on {data.Name} data", "Loss", "Gradient", "One read", "Ratio", "Hessian-vector / gradient", "Bytes allocated");
        DataMatrix a = data.ToMatrix();
        double[] w = Synthetic.Uniform(a.Columns, -0.05, 0.05), output = new double[a.Columns], counts = [.. data.Labels.Select(y => y + 1)];
        (string Name, ISecondOrderObjective Objective)[] losses =
        [
            ("logistic", new Models.LogisticObjective(a, data.Labels, data.Mu) { MaxDegreeOfParallelism = 1 }),
            ("Poisson", new Models.PoissonObjective(a, counts) { MaxDegreeOfParallelism = 1 }),
            ("Huber", new Models.HuberObjective(a, data.Labels, 1) { MaxDegreeOfParallelism = 1 }),
        ];
        foreach ((string name, ISecondOrderObjective objective) in losses.Where(loss => settings.Wants(loss.Name)))
        {
            void Gradient() => objective.Gradient(w, output);
            double[] times = settings.Time(Gradient, () => TensorPrimitives.Sum<double>(data.Values), () => objective.HessianVector(w, w, output));
            Row(name, Seconds(times[0]), Seconds(times[1]), Ratio(times[0] / times[1]), Ratio(times[2] / times[0]), Settings.Bytes(Gradient));
        }
    }

    public static void AgainstTheMethod(Settings settings)
    {
        Table("Derivatives against the method as written", "Objective", "Method", "Gradient", "Ratio", "Hessian-vector / gradient");
        foreach (Case item in Cases(settings).Where(item => settings.Wants(item.Name)))
        {
            ISecondOrderObjective objective = item.Create(1);
            double[] x = item.Point, output = new double[x.Length], direction = Synthetic.Uniform(x.Length, -1, 1, seed: 5);
            CheckGradient(item, objective, direction);
            double[] times = settings.Time(() => item.Method(x), () => objective.Gradient(x, output), () => objective.HessianVector(x, direction, output));
            Row(item.Name, Seconds(times[0]), Seconds(times[1]), Ratio(times[1] / times[0]), Ratio(times[2] / times[1]));
        }
    }

    public static void Threads(Settings settings)
    {
        Table("Threads", "Gradient", "One thread", "Two threads", "Speed-up", "Same bits");
        int points = settings.Size(2_000_000);
        (double[] t, double[] y) = Synthetic.Decay(points);
        Case[] cases =
        [
            new($"exponential decay, {points:N0} points", [1, 1, 0], x => Models.Decay(x[0], x[1], x[2], t, y), n => new Models.DecayObjective(t, y) { MaxDegreeOfParallelism = n }),
            Polynomial(settings.Size(200_000)),
            Mixture(settings.Size(10_000)),
        ];
        foreach (Case item in cases.Where(item => settings.Wants(item.Name)))
        {
            ISecondOrderObjective one = item.Create(1), two = item.Create(2);
            double[] first = new double[item.Point.Length], second = new double[item.Point.Length];
            double[] times = settings.Time(() => one.Gradient(item.Point, first), () => two.Gradient(item.Point, second));
            Row(item.Name, Seconds(times[0]), Seconds(times[1]), Ratio(times[0] / times[1]), first.SequenceEqual(second) ? "yes" : "NO");
        }
    }

    private static IEnumerable<Case> Cases(Settings settings)
    {
        int n = settings.Size(100_000), states = settings.Size(1000);
        yield return new($"log-sum-exp, n = {n:N0}", Synthetic.Uniform(n, -1, 1), Models.LogSumExp, threads => new Models.LogSumExpObjective { MaxDegreeOfParallelism = threads });
        yield return Polynomial(settings.Size(16_000));
        yield return Mixture(settings.Size(1000));

        // A step carries the solution four states on, and these rates keep it far from overflow and underflow.
        yield return new(
            $"Runge-Kutta chain, {states:N0} states, {states / 2} steps",
            [.. Synthetic.Uniform(states, 0.9, 1.1).Select(rate => rate * states / 5)],
            x => Models.RungeKutta(x, states / 2),
            threads => new Models.RungeKuttaObjective(states / 2) { MaxDegreeOfParallelism = threads });
    }

    private static Case Polynomial(int points) => new(
        $"polynomial least squares, 128 coefficients, {points:N0} points",
        Synthetic.Uniform(128, -1, 1),
        c => Models.Polynomial(c, points),
        threads => new Models.PolynomialObjective(points) { MaxDegreeOfParallelism = threads });

    private static Case Mixture(int count)
    {
        const int Dimensions = 10, Components = 25, Size = 1 + (Dimensions * (Dimensions + 3) / 2);
        double[,] points = new double[count, Dimensions];
        Buffer.BlockCopy(Synthetic.Uniform(points.Length, -2, 2, seed: 2), 0, points, 0, points.Length * sizeof(double));
        return new(
            $"Gaussian mixture, {Components} components, {Dimensions} dimensions, {count:N0} points",
            Synthetic.Uniform(Components * Size, -0.5, 0.5),
            p => Models.Mixture(p, points, Components),
            threads => new Models.MixtureObjective(points, Components) { MaxDegreeOfParallelism = threads });
    }

    /// <summary>The time of a wrong gradient would mean nothing, so its slope is compared with a central difference of the method.</summary>
    private static void CheckGradient(Case item, IObjective objective, double[] direction)
    {
        const double Step = 1e-5;
        double[] gradient = new double[direction.Length];
        objective.Gradient(item.Point, gradient);
        double At(double step) => item.Method([.. item.Point.Zip(direction, (x, d) => x + (step * d))]);
        double slope = TensorPrimitives.Dot<double>(gradient, direction), difference = (At(Step) - At(-Step)) / (2 * Step);
        if (!(Math.Abs(slope - difference) < 1e-4 * Math.Abs(difference)))
        {
            throw new InvalidOperationException($"{item.Name}: the gradient gives the slope {slope}, but differences give {difference}.");
        }
    }

    private sealed record Case(string Name, double[] Point, Func<double[], double> Method, Func<int, ISecondOrderObjective> Create);
}
