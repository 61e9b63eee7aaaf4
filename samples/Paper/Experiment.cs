using System.Diagnostics;
using System.Numerics.Tensors;

namespace SymEllip.Samples.Paper;

/// <summary>Where a method stood after one iteration. The counts are running totals.</summary>
internal readonly record struct Step(long Gradients, long PlaneEvaluations, double Value, double? SinSquaredAngle);

/// <summary>One method's run.</summary>
internal sealed record Trace(string Method, IReadOnlyList<Step> Steps, bool Converged, TimeSpan Time);

/// <summary>The paper's problem: L2 logistic regression on n/2 Gaussian rows with random labels, from 0 to ‖∇f‖ ≤ 1e-6.</summary>
internal sealed partial class Experiment
{
    public const double Tolerance = 1e-6;

    private readonly LogisticObjective objective;
    private readonly double[] start;
    private readonly double smoothness, mu;

    public Experiment(int n, int kappa, int seed)
    {
        var random = new Random(seed);
        int m = n / 2;
        double[] entries = [.. Enumerable.Range(0, m * n).Select(_ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble()))];
        double[] labels = [.. Enumerable.Range(0, m).Select(_ => 2.0 * random.Next(2) - 1)];

        // L = Σ‖aᵢ‖²/(4m) + μ, with μ such that L/μ = κ.
        mu = TensorPrimitives.SumOfSquares<double>(entries) / (4 * m) / (kappa - 1);
        smoothness = kappa * mu;
        start = new double[n];
        objective = new LogisticObjective(DataMatrix.Dense(m, n, entries), labels, mu) { MaxDegreeOfParallelism = 1 };

        MinimizeResult best = Minimizer.Minimize(objective, start);
        Minimum = best.Converged ? best.Value : throw new InvalidOperationException($"The reference solve failed. {best}");
    }

    public double Minimum { get; }

    public double StartValue => objective.Value(start);

    /// <summary>The Hessian is largest at 0, where the power method finds its top eigenvalue. With m &lt; n the lowest is μ.</summary>
    public double TrueKappa()
    {
        double[] v = [.. start.Select(_ => 1.0)], product = new double[start.Length];
        double eigenvalue = 0;
        for (int k = 0; k < 300; k++)
        {
            objective.HessianVector(start, v, product);
            eigenvalue = TensorPrimitives.Norm<double>(product);
            TensorPrimitives.Divide(product, eigenvalue, v);
        }

        return eigenvalue / mu;
    }

    public Trace Run(MinimizeMethod method) => Timed($"{method}", steps => Minimizer.Minimize(objective, start, new MinimizeOptions
    {
        Method = method,
        GradientTolerance = Tolerance,
        Smoothness = smoothness,
        StrongConvexity = mu,
        OnIteration = i => steps.Add(new Step(i.Evaluations.Gradients, i.Evaluations.PlaneEvaluations, i.Value, i.SinSquaredAngle)),
    }).Converged);

    public Trace RunPaperSetUp() => Timed("The paper's set-up", steps => new PaperSetUp(objective, start).Minimize(steps.Add));

    [Objective]
    private static double Logistic(ReadOnlySpan<double> x, DataMatrix a, [Data] double[] b, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            loss += Math.Log(1 + Math.Exp(-b[i] * a.Dot(i, x)));
        }

        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(x);
    }

    /// <summary>The faster of two runs, because the first may compile code.</summary>
    private static Trace Timed(string method, Func<List<Step>, bool> solve) => Enumerable.Range(0, 2).Select(_ =>
    {
        var (steps, startedAt) = (new List<Step>(), Stopwatch.GetTimestamp());
        bool converged = solve(steps);
        return new Trace(method, steps, converged, Stopwatch.GetElapsedTime(startedAt));
    }).MinBy(trace => trace.Time)!;
}
