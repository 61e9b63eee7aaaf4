namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Tells a flat minimum, such as a squared hinge has, from a slope whose gradient has underflowed.</summary>
internal static class Plateau
{
    /// <summary>Derivatives below this have lost their precision, or soon will.</summary>
    public const double Underflow = 1e-280;

    /// <summary>A derivative that is truly 0 on one side of a point is far above this on the other side, as doubles are spaced.</summary>
    private const double Faint = 1e-200;

    /// <summary>Whether some variables have no gradient and no curvature, and regain them only gradually on the way back to the start, or past 0.</summary>
    public static bool IsUnderflow(Position at, Probes probes, ReadOnlySpan<double> start) =>
        IsUnderflowTowards(at, probes, start, 1) || IsUnderflowTowards(at, probes, at.X, 0) || IsUnderflowTowards(at, probes, at.X, -1);

    /// <summary>Looks along the way to factor·target.</summary>
    private static bool IsUnderflowTowards(Position at, Probes probes, ReadOnlySpan<double> target, double factor)
    {
        double[] back = probes.Direction;
        for (int j = 0; j < back.Length; j++)
        {
            bool level = Math.Abs(at.FullGradient[j]) <= 1e10 * Underflow && at.Region?.IsHeld(j) != true;
            back[j] = level ? (factor * target[j]) - at.X[j] : 0;
        }

        if (!back.AsSpan().ContainsAnyExcept(0))
        {
            return false;
        }

        double[] bend = probes.HessianTimes(back);
        for (int j = 0; j < back.Length; j++)
        {
            back[j] = Math.Abs(bend[j]) > Faint ? 0 : back[j];
        }

        // Bisect for the edge of the level ground, by the share of the way from the target. The target may itself be stationary.
        double flat = 1;
        double sloping = PullAt(at, back, target, factor, 0) != 0 ? 1e-100 : PullAt(at, back, target, factor, 1e-3) != 0 ? 1e-3 : 1;
        while (flat > (1 + 1e-14) * sloping)
        {
            double middle = Math.Sqrt(flat) * Math.Sqrt(sloping), pull = PullAt(at, back, target, factor, middle);
            if (pull is > 0 and < Faint)
            {
                return true;
            }

            (flat, sloping) = pull == 0 ? (middle, sloping) : (flat, middle);
        }

        return false;
    }

    /// <summary>The largest derivative of the variables that move, when they are at <paramref name="share"/> of the way from the target to x.</summary>
    private static double PullAt(Position at, double[] back, ReadOnlySpan<double> target, double factor, double share)
    {
        for (int j = 0; j < back.Length; j++)
        {
            at.Trial[j] = back[j] == 0 ? at.X[j] : (factor * target[j]) - (share * back[j]);
        }

        at.Region?.ClampToBounds(at.Trial);
        double largest = double.IsFinite(at.EvaluateTrial()) ? 0 : double.NaN;
        for (int j = 0; j < back.Length; j++)
        {
            largest = back[j] == 0 ? largest : Math.Max(largest, Math.Abs(at.TrialGradient[j]));
        }

        return largest;
    }
}
