using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>Chooses the metric from sizes and counts, never from timings, so that a solve can be repeated exactly.</summary>
internal static class MetricChoice
{
    /// <summary>The most variables for a dense matrix, which with its factor then takes 48 MB.</summary>
    private const int MostDense = 2000;

    /// <summary>A dense metric is the first choice if forming and factoring it costs at most this many gradients.</summary>
    private const double AffordableGradients = 40;

    /// <summary>Work that is too little to be worth saving, about 10 µs.</summary>
    private const double Trifle = 1e5;

    /// <summary>About how many iterations a dense metric takes. L-BFGS gives way to it after spending as much.</summary>
    private const double DenseIterations = 10;

    /// <summary>With fewer pairs, the extra iterations cost more than the pairs would.</summary>
    private const int LeastPairs = 6, MostPairs = 30;

    /// <summary>Beyond this many entries, 32 MB in all, the pairs leave the cache and cost more than they save.</summary>
    private const int MostPairEntries = 2_000_000;

    /// <summary>Gauss-Newton converges linearly when residuals are large; after this many slow iterations the Hessian takes over.</summary>
    private const int MostSlowIterations = 30;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Metric First(Position at)
    {
        CountedObjective objective = at.Run.Objective;
        ObjectiveCosts costs = at.Run.Plane.Costs;
        int n = at.X.Length;
        bool fitsSquares = objective.IsSumOfSquares && !objective.IsQuadratic;
        if (n <= MostDense && DenseCost(at) <= (AffordableGradients * costs.Gradient) + (at.Run.Plane.IsNative ? Trifle : 0))
        {
            return fitsSquares ? new GaussNewtonMetric(at) : new HessianMetric(at);
        }

        // A pair costs 4n to apply. Keep as many as cost about half a gradient. Two are enough to give conjugate directions.
        double affordable = Math.Min((costs.Gradient + Trifle) / 8, MostPairEntries) / Math.Max(n, 1);
        int pairs = objective.IsQuadratic ? 2 : (int)Math.Clamp(affordable, LeastPairs, MostPairs);
        return new LbfgsMetric(at, pairs, new Diagonal(at, objective.IsSecondOrder && costs.Diagonal <= AffordableGradients * costs.Gradient));
    }

    /// <summary>The metric to go on with after an iteration.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Metric Reconsider(Position at, Metric metric) => metric switch
    {
        GaussNewtonMetric { IsValid: false } or GaussNewtonMetric { SlowIterations: >= MostSlowIterations } => new HessianMetric(at),
        LbfgsMetric lbfgs when HasPaidFor(at, lbfgs.Cost, DenseIterations) => new HessianMetric(at),
        NewtonCgMetric when HasPaidFor(at, 0, DenseIterations) => new HessianMetric(at),
        _ => metric,
    };

    /// <summary>The exact metric that takes over from an inexact one near the end.</summary>
    public static Metric Exact(Position at, Metric metric) =>
        metric is LbfgsMetric lbfgs && !HasPaidFor(at, lbfgs.Cost, 1) && DenseCost(at) > 30 * Trifle
            ? new NewtonCgMetric(at, lbfgs.Diagonal)
            : new HessianMetric(at);

    private static bool HasPaidFor(Position at, double overhead, double denseIterations)
    {
        EvaluationCounts counts = at.Run.Objective.Counts;
        double spent = (counts.Gradients + counts.Hessians) * (at.Run.Plane.Costs.Gradient + overhead);

        // A hand-written gradient may be far dearer than is assumed, and each Hessian takes n of them.
        bool hasGradientsToSpare = at.Run.Plane.IsNative || counts.Gradients + counts.Hessians >= 2 * denseIterations * at.X.Length;
        return at.X.Length <= MostDense && hasGradientsToSpare && spent >= denseIterations * DenseCost(at);
    }

    private static double DenseCost(Position at)
    {
        double n = at.X.Length;
        return at.Run.Plane.Costs.Hessian + (n * n * n / 6);
    }
}
