using System.Diagnostics;
using SymEllip.IO;

namespace SymEllip.Samples.LogisticRegression;

/// <summary>A fitted model, with the gradient's norm after each iteration.</summary>
internal sealed record Fit(Dataset Data, double[] Weights, double Bias, MinimizeResult Result, TimeSpan Time, List<double> GradientNorms)
{
    /// <summary>The log-odds that a row is in the class +1.</summary>
    public double Score(int row) => Data.Features.Dot(row, Weights) + Bias;

    public static Fit Of(Dataset data, Settings settings, Action<Iteration> progress, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        int columns = data.Features.Columns;
        double mu = settings.Mu ?? 1.0 / data.Features.Rows;
        ISecondOrderObjective objective = settings.Intercept
            ? new Models.LogisticObjective(data.Features, data.Targets, mu)
            : new Models.NoInterceptObjective(data.Features, data.Targets, mu);

        // The point is the weights and then any bias, which the L1 term spares.
        double[] start = new double[columns + (settings.Intercept ? 1 : 0)];
        List<double> norms = [];
        var options = new MinimizeOptions
        {
            Method = settings.Method,
            L1Weights = settings.L1 > 0 ? [.. start.Select((_, j) => j < columns ? settings.L1 : 0)] : null,
            OnIteration = progress + (iteration => norms.Add(iteration.GradientNorm)),
        };
        if (settings.Method is MinimizeMethod.GradientDescent or MinimizeMethod.Nesterov)
            options = options with { Smoothness = Smoothness(objective, start.Length, columns, mu), StrongConvexity = mu > 0 ? mu : null };

        MinimizeResult result = Minimizer.Minimize(objective, start, options, cancellation);
        return new Fit(data, result.Point[..columns], settings.Intercept ? result.Point[^1] : 0, result, clock.Elapsed, norms);
    }

    /// <summary>The loss curves most at 0, where the trace of its Hessian bounds the eigenvalues. The penalty adds mu.</summary>
    private static double Smoothness(ISecondOrderObjective objective, int variables, int weights, double mu)
    {
        double[] diagonal = new double[variables];
        objective.HessianDiagonal(new double[variables], diagonal);
        return Math.Max(0, diagonal.Sum() - weights * mu) + mu;
    }
}
