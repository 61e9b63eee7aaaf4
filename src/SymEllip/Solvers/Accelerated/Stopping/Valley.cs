namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Looks further along a narrow valley than a straight step can: holds one variable further out, and solves for the others.</summary>
internal static class Valley
{
    /// <summary>Returning to the floor is usually a well-conditioned problem.</summary>
    public const int FewIterations = 20;

    /// <summary>
    /// Multiplies variable <paramref name="runner"/> by <paramref name="factor"/>, and moves to the floor there if that is lower.
    /// Returns the change of value, which is 0 if it is rounding and NaN if the floor was not found.
    /// </summary>
    public static double Leap(Position at, int runner, double factor, int iterations)
    {
        MinimizeOptions options = at.Run.Options;
        double[] lower = Bounds(options.LowerBounds, at.X.Length, double.NegativeInfinity), upper = Bounds(options.UpperBounds, at.X.Length, double.PositiveInfinity);
        lower[runner] = upper[runner] = Math.Clamp(factor * at.X[runner], lower[runner], upper[runner]);
        using Run aside = at.Run.Aside(at.X, new() { MaxIterations = iterations, LowerBounds = lower, UpperBounds = upper, L1Weights = options.L1Weights });
        MinimizeResult floor = AcceleratedEllipcenters.Solve(aside, mayLeap: false);
        double change = floor.Value - at.Value;
        if (change < -4 * at.Noise)
        {
            floor.Point.CopyTo(at.Trial, 0);
            at.Accept(at.EvaluateTrial(), -change);
            return change;
        }

        return change <= 4 * at.Noise ? 0 : floor.Converged ? change : double.NaN;
    }

    private static double[] Bounds(double[]? given, int n, double none) => [.. given ?? Enumerable.Repeat(none, n)];
}
