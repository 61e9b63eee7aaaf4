namespace SymEllip.Solvers.Published;

/// <summary>Finds the companion point: the t &gt; 0 at which f(x − tv) is back at the level f(x).</summary>
/// <remarks>
/// It solves ψ(t) = (f(x − tv) − f(x))/t = 0. Dividing by t removes the root at 0 and leaves a function that increases
/// when f is convex and is linear when f is quadratic, so Newton's method needs few steps.
/// </remarks>
internal static class LevelCrossing
{
    private const double Tolerance = 1e-12;

    /// <summary>Enough to bisect the whole range of doubles, first in the exponent and then in the digits.</summary>
    private const int MostProbes = 200;

    private static readonly Stop NoCompanion = new(
        MinimizeStatus.Stalled,
        "Along the gradient the objective never climbs back to its present value, so it is not strongly convex and may have no minimum. "
        + "Add a penalty, or use the default method.");

    /// <summary>Sets <paramref name="t"/>, or returns the reason why there is none. It is 0 if no point on the line is lower.</summary>
    public static Stop? Find(in Section line, bool isQuadratic, out double t)
    {
        t = 2 * line.Origin.F.SlopeV / line.Origin.F.CurvatureVV;
        bool curvesUp = t is > 0 and < double.PositiveInfinity;
        if (isQuadratic)
        {
            return curvesUp ? null : line.Origin.F.CurvatureVV <= 0 ? Stop.Unbounded : Stop.NotFiniteAhead;
        }

        t = curvesUp ? Math.Min(t, Progress.Far) : line.Size;
        double below = 0, above = double.PositiveInfinity, lastChange = double.PositiveInfinity, factor = 2;
        for (int probes = 0; probes < MostProbes && below < (1 - Tolerance) * above; probes++)
        {
            Probe y = line.At(-t, 0);
            double rise = line.Rise(line.Origin, y), slope = -y.F.SlopeV;
            if (rise < 0 && (t >= Progress.Far || double.IsInfinity(rise)))
            {
                return slope < 0 || double.IsInfinity(rise) ? Stop.Unbounded : NoCompanion;
            }

            if (rise >= 0 && slope < 0 && line.Contradicts(line.Origin, y))
            {
                below = 0;
                break;
            }

            (below, above) = rise < 0 ? (t, above) : (below, t);
            double change = -rise / (slope - rise / t);
            bool isSettled = Math.Abs(change) <= Tolerance * t || (Math.Abs(rise) <= line.Noise && Math.Abs(change) > lastChange / 2);
            if (isSettled && slope > 0 && y.IsFinite)
            {
                return null;
            }

            double newton = t + change;
            bool takesNewton = newton > below && newton < Math.Min(above, 4 * t) && Math.Abs(change) <= lastChange / 2;
            double next = takesNewton ? newton : Split(below, above, ref factor);
            (t, lastChange) = (next, Math.Abs(next - t));
        }

        // The level is crossed by a jump, at the edge of the domain, within rounding, or at once.
        t = below;
        return null;
    }

    /// <summary>Bisects the bracket. While an end is open it doubles or halves, by a factor that grows so that any scale is soon reached.</summary>
    private static double Split(double below, double above, ref double factor)
    {
        if (below > 0 && double.IsFinite(above))
        {
            return above > 4 * below ? Math.Sqrt(below) * Math.Sqrt(above) : (below + above) / 2;
        }

        double next = below > 0 ? below * factor : above / factor;
        factor *= 2;
        return next;
    }
}
