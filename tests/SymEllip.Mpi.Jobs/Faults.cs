namespace SymEllip.Mpi.Jobs;

/// <summary>Scenarios in which the last rank does something that the others do not.</summary>
internal sealed class Faults(Cluster cluster)
{
    private readonly bool isLast = cluster.Rank == cluster.Size - 1;

    public void RunAll(Action<string, Func<object>> run)
    {
        run("dimensions", () => cluster.Sum(new Bowl(cluster.Rank) { Dimension = isLast ? 3 : 2 }));
        run("lengths", StartWithUnequalLengths);
        run("exception", ThrowOnLastRank);
        run("starts", () => Solve([isLast ? 1 : 0, 0]));
        run("calls", () => isLast ? cluster.Total(1) : cluster.Sum(new Bowl(0)));
        run("once", () => cluster.Sum(new Bowl(0), once: isLast ? new Bowl(0) : null));
        run("twice", () => cluster.Sum(cluster.Sum(new Bowl(0))));
        run("no rows", () => cluster.Mean(new Bowl(0), rows: 0));
        run("second start", Cluster.Start);
        run("null reference", () => Environment.GetEnvironmentVariable("SYMELLIP_NEVER_SET")!.Length);
        run("time limit", () => Solve([9, 7], new() { TimeLimit = isLast ? TimeSpan.Zero : null }));
        run("cancellation", CancelOnLastRank);
        run("broadcast", Broadcast);
        run("recovery", () => Solve([9, 7]));
        run("leaving", LeaveOnLastRank);
    }

    public MinimizeResult StartWithUnequalLengths() => Solve(new double[isLast ? 3 : 2]);

    public MinimizeResult ThrowOnLastRank() => Minimizer.Minimize(cluster.Sum(new Bowl(cluster.Rank) { CallsLeft = isLast ? 3 : int.MaxValue }), [9, 7]);

    private MinimizeResult CancelOnLastRank()
    {
        using var source = new CancellationTokenSource();
        return Solve([9, 7], new() { OnIteration = isLast ? _ => source.Cancel() : null }, source.Token);
    }

    private double[] Broadcast()
    {
        double[] values = cluster.Rank == 0 ? [0.1, -2, 1e300] : [double.NaN, 5, 6];
        cluster.Broadcast(values);
        return values;
    }

    private MinimizeResult LeaveOnLastRank()
    {
        if (isLast)
        {
            cluster.Dispose();
        }

        return Solve([9, 7]);
    }

    private MinimizeResult Solve(double[] start, MinimizeOptions? options = null, CancellationToken cancellation = default) =>
        Minimizer.Minimize(cluster.Sum(new Bowl(cluster.Rank + 1)), start, options, cancellation);

    /// <summary>Σ cosh(xⱼ − centre) with a hand-written gradient. Over centres 1, 2, 3 the minimiser is 2.</summary>
    private sealed class Bowl(double centre) : IObjective
    {
        public int? Dimension { get; init; }

        public int CallsLeft { get; set; } = int.MaxValue;

        public double Value(ReadOnlySpan<double> x) => Gradient(x, new double[x.Length]);

        public double Gradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            if (CallsLeft-- <= 0)
            {
                throw new IOException("The disk is gone.");
            }

            double sum = 0;
            for (int j = 0; j < x.Length; j++)
            {
                sum += Math.Cosh(x[j] - centre);
                gradient[j] = Math.Sinh(x[j] - centre);
            }

            return sum;
        }
    }
}
