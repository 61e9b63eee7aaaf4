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

        // Bisect for the edge of the level ground. A slope of exactly 0 at the far end may be a stationary point, so begin short of it.
        double level0 = 0, sloping = 1;
        for (int round = 0; round < 200 && at.Aim(round == 0 ? 0.999 : (level0 + sloping) / 2, back); round++)
        {
            double pull = double.IsFinite(at.EvaluateTrial()) ? Pull(at.TrialGradient, back) : double.PositiveInfinity;
            if (pull is > 0 and < Faint)
            {
                return true;
            }

            double middle = round == 0 ? 0.999 : (level0 + sloping) / 2;
            if ((round == 0 && pull == 0) || middle == level0 || middle == sloping)
            {
                break;
            }

            (level0, sloping) = pull == 0 ? (middle, sloping) : (level0, middle);
        }

        return false;
    }

    private static double Pull(double[] gradient, double[] moved)
    {
        double largest = 0;
        for (int j = 0; j < moved.Length; j++)
        {
            largest = moved[j] == 0 ? largest : Math.Max(largest, Math.Abs(gradient[j]));
        }

        return largest;
    }
}
