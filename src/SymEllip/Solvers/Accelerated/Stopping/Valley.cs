namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>How the floor of a valley further on compares with the current point.</summary>
internal enum Floor
{
    /// <summary>It was not found.</summary>
    Unknown,

    /// <summary>It is lower, and the position has moved there.</summary>
    Lower,

    /// <summary>It is level, to rounding.</summary>
    Level,

    Higher,
}

/// <summary>Looks further along a narrow valley than a straight step can: holds one variable further out, and solves for the others.</summary>
internal static class Valley
{
    /// <summary>Returning to the floor is usually a well-conditioned problem.</summary>
    public const int FewIterations = 20;

    /// <summary>A <see cref="Trend.Flatness"/> at which the Hessian can barely tell the floor from level, and one at which it cannot.</summary>
    public const double Flat = 1e-8, BelowRounding = 1e-14;

    /// <summary>Looks far out, then a little way out, then a little way back.</summary>
    public static Floor Explore(Position at, int runner)
    {
        int iterations = FewIterations + Math.Min(at.Run.Iterations, 200);
        Floor floor = Leap(at, runner, 2, iterations);
        floor = floor is Floor.Lower or Floor.Level ? floor : Leap(at, runner, 1.1, iterations);
        return floor is not (Floor.Lower or Floor.Level) && Leap(at, runner, 0.9, iterations) == Floor.Lower ? Floor.Lower : floor;
    }

    /// <summary>Finds the floor where variable <paramref name="runner"/> is multiplied by <paramref name="factor"/>.</summary>
    public static Floor Leap(Position at, int runner, double factor, int iterations)
    {
        MinimizeOptions options = at.Run.Options;
        double[] lower = Bounds(options.LowerBounds, at.X.Length, double.NegativeInfinity), upper = Bounds(options.UpperBounds, at.X.Length, double.PositiveInfinity);
        lower[runner] = upper[runner] = Math.Clamp(factor * at.X[runner], lower[runner], upper[runner]);

        // A bound is a wall across the valley.
        if (lower[runner] == at.X[runner])
        {
            return Floor.Higher;
        }

        using Run aside = at.Run.Aside(at.X, new() { MaxIterations = iterations, LowerBounds = lower, UpperBounds = upper, L1Weights = options.L1Weights });
        MinimizeResult floor = AcceleratedEllipcenters.Solve(aside, isLeap: true);
        double change = floor.Value - at.Value;
        if (change < -4 * at.Noise)
        {
            floor.Point.CopyTo(at.Trial, 0);
            at.Accept(at.EvaluateTrial(), -change);
            return Floor.Lower;
        }

        return change <= 4 * at.Noise ? Floor.Level : floor.Converged ? Floor.Higher : Floor.Unknown;
    }

    private static double[] Bounds(double[]? given, int n, double none) => [.. given ?? Enumerable.Repeat(none, n)];
}
