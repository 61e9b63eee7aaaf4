using System.Diagnostics;
using SymEllip;
using SymEllip.Mpi;
using SymEllip.Mpi.Benchmarks;

// Start it with mpiexec. Each problem is solved in turn by rank 0 alone, without MPI, and by all ranks; a rank has one thread.
const int Repeats = 5;

using var cluster = Cluster.Start();
TextWriter report = cluster.Rank == 0 ? Console.Out : TextWriter.Null;
report.WriteLine($"| Problem | Iterations | One process | {cluster.Size} ranks | Speed-up | Collectives per iteration | Bytes per iteration |");
report.WriteLine("|---|--:|--:|--:|--:|--:|--:|");

foreach (Problem problem in (Problem[])[Problem.CurveFit(1_000_000), Problem.Classifier(100_000, 100, 100), Problem.Classifier(200_000, 20_000, 20)])
{
    int[] all = [.. Enumerable.Range(0, problem.Rows)], own = [.. all.Where(row => row % cluster.Size == cluster.Rank)];
    IObjective? whole = cluster.Rank == 0 ? problem.OnRows(all) : null;
    IObjective shared = cluster.Mean(problem.OnRows(own), own.Length);

    var (alone, together) = (new List<Solve>(), new List<Solve>());
    for (int repeat = 0; repeat <= Repeats; repeat++)
    {
        alone.Add(Measure(whole, problem.Start));
        together.Add(Measure(shared, problem.Start));
    }

    var (one, many) = (Median(alone), Median(together));
    if (one.Result is { } expected && many.Result is { } result)
    {
        if (!expected.Converged || !result.Converged || Math.Abs(result.Value / expected.Value - 1) > 1e-10)
        {
            throw new InvalidOperationException($"The solves disagree.\n{expected}\n{result}");
        }

        double iterations = result.Iterations;
        report.WriteLine(
            $"| {problem.Name} | {iterations} | {one.Milliseconds:F0} ms | {many.Milliseconds:F0} ms | {one.Milliseconds / many.Milliseconds:F2} "
            + $"| {many.Collectives / iterations:F1} | {many.Bytes / iterations:N0} |");
    }
}

// The first solve of each kind compiles the code.
static Solve Median(List<Solve> solves) => solves.Skip(1).OrderBy(solve => solve.Milliseconds).ElementAt(Repeats / 2);

Solve Measure(IObjective? objective, double[] start)
{
    // A collective, so that the ranks start together.
    cluster.Total(0);
    var (collectives, bytes, startedAt) = (cluster.World.Collectives, cluster.World.Bytes, Stopwatch.GetTimestamp());
    MinimizeResult? result = objective is null ? null : Minimizer.Minimize(objective, start);
    return new Solve(result, Stopwatch.GetElapsedTime(startedAt).TotalMilliseconds, cluster.World.Collectives - collectives, cluster.World.Bytes - bytes);
}

internal sealed record Solve(MinimizeResult? Result, double Milliseconds, long Collectives, long Bytes);
