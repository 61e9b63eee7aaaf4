using System.Numerics.Tensors;
using SymEllip.IO;

namespace SymEllip.Mpi.Jobs;

/// <summary>Scenarios that fit generated objectives to uneven shards. Of three ranks, the first has no rows.</summary>
internal sealed partial class Fits(Cluster cluster, string dataFolder)
{
    public void RunAll(Action<string, Func<object>> run)
    {
        Dataset a9a = Read("a9a"), german = Read("german.numer");
        double[] Each(double value) => [.. Enumerable.Repeat(value, german.Features.Columns)];

        run("a9a as a sum", () => Solve(a9a, Summed(a9a)));
        run("a9a as a mean", () => Solve(a9a, Averaged(a9a, 1.0 / a9a.TotalRows)));
        run("bounds", () => Solve(german, Averaged(german, 1.0 / german.TotalRows), new() { LowerBounds = Each(-0.25), UpperBounds = Each(0.25) }));
        run("l1", () => Solve(german, Averaged(german, mu: 0), new() { L1Weights = Each(0.01) }));

        Dataset wide = Read("sofia_demo");
        run("wide", () => Solve(wide, Averaged(wide, 1.0 / wide.TotalRows)));

        // The line 1 + 2t at t = 0, ..., 7, with errors that are orthogonal to it.
        int[] rows = [.. Enumerable.Range(0, 8).Where(IsOwn)];
        ISecondOrderObjective line = cluster.Sum(new LineObjective([.. rows.Select(t => (double)t)], [.. rows.Select(t => 1.0 + 2 * t + (t % 4 is 0 or 3 ? 1 : -1))]));
        run("traits", () => (line.IsQuadratic, line.IsConvex, line.Dimension, Summed(a9a).IsQuadratic, Summed(a9a).IsConvex));
        run("standard errors", () => Covariance.OfLeastSquares(line, Minimizer.Minimize(line, [0, 0]).Point).StandardErrors);
        run("traffic", () => TrafficOfOneStep(line));
    }

    [Objective]
    private static double Loss(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            loss += Math.Log(1 + Math.Exp(-y[i] * a.Dot(i, w)));
        }

        return loss;
    }

    [Objective]
    private static double Penalty(ReadOnlySpan<double> w) => TensorPrimitives.SumOfSquares(w) / 2;

    [Objective]
    private static double Logistic(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double mu) => Loss(w, a, y) / a.Rows + mu * Penalty(w);

    [Objective]
    private static double Line(double intercept, double slope, [Data] double[] t, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
        {
            sum += Math.Pow(intercept + slope * t[i] - y[i], 2);
        }

        return sum;
    }

    private static MinimizeResult Solve(Dataset shard, IObjective objective, MinimizeOptions? options = null) =>
        Minimizer.Minimize(objective, new double[shard.Features.Columns], options);

    private bool IsOwn(int row) => cluster.Rank == Math.Max(0, cluster.Size - (row % 5 == 0 ? 2 : 1));

    private Dataset Read(string name) =>
        LibSvm.Read(Path.Combine(dataFolder, name), new LibSvmOptions { KeepRow = IsOwn, Targets = TargetKind.TwoClasses });

    private ISecondOrderObjective Summed(Dataset shard) => cluster.Sum(new LossObjective(shard.Features, shard.Targets), once: new PenaltyObjective());

    private ISecondOrderObjective Averaged(Dataset shard, double mu) =>
        cluster.Mean(new LogisticObjective(shard.Features, shard.Targets, mu), shard.Features.Rows);

    private double[] TrafficOfOneStep(ISecondOrderObjective line)
    {
        long before = cluster.World.Collectives;
        MinimizeResult result = Minimizer.Minimize(line, [0, 0], new() { Method = MinimizeMethod.Ellipcenters, GradientTolerance = 1e-9 });
        return [result.Iterations, result.Evaluations.Gradients, result.Evaluations.Hessians, result.Evaluations.PlaneEvaluations, cluster.World.Collectives - before];
    }
}
