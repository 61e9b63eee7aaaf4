namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Tells a flat minimum, such as a squared hinge has, from a slope whose gradient has underflowed.</summary>
internal static class Plateau
{
    /// <summary>Derivatives below this have lost their precision, or soon will.</summary>
    public const double Underflow = 1e-280;

    /// <summary>A derivative that is truly 0 on one side of a point is far above this on the other side, as doubles are spaced.</summary>
    private const double Faint = 1e-200;

    /// <summary>Whether some variables have no gradient and no curvature, and regain them only gradually on the way back to 0 or to the start.</summary>
    public static bool IsUnderflow(Position at, Probes probes, ReadOnlySpan<double> start) =>
        IsUnderflowTowards(at, probes, start) || IsUnderflowTowards(at, probes, []);

    private static bool IsUnderflowTowards(Position at, Probes probes, ReadOnlySpan<double> target)
    {
        double[] back = probes.Direction;
        for (int j = 0; j < back.Length; j++)
        {
            bool level = Math.Abs(at.FullGradient[j]) <= 1e10 * Underflow && at.Region?.IsHeld(j) != true;
            back[j] = level ? (target.IsEmpty ? 0 : target[j]) - at.X[j] : 0;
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

        // Bisect for the edge of the level ground. The far end may itself be stationary, so try just short of it too.
        double near = 0, far = PullAt(at, 1, back) != 0 ? 1 : PullAt(at, 0.999, back) != 0 ? 0.999 : 0;
        for (double middle = far / 2; middle > near && middle < far && middle > 1e-30; middle = (near + far) / 2)
        {
            double pull = PullAt(at, middle, back);
            if (pull is > 0 and < Faint)
            {
                return true;
            }

            (near, far) = pull == 0 ? (middle, far) : (near, middle);
        }

        return false;
    }

    /// <summary>The largest derivative at x + α·back, among the variables that move.</summary>
    private static double PullAt(Position at, double alpha, double[] back)
    {
        at.Aim(alpha, back);
        double largest = double.IsFinite(at.EvaluateTrial()) ? 0 : double.NaN;
        for (int j = 0; j < back.Length; j++)
        {
            largest = back[j] == 0 ? largest : Math.Max(largest, Math.Abs(at.TrialGradient[j]));
        }

        return largest;
    }
}
