using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Looks for a way down from a stationary point: along Newton's step, and along the directions of least curvature.</summary>
internal static class Descent
{
    /// <summary>If it finds a lower point, it leaves the step from there to x in <see cref="Probes.Direction"/>.</summary>
    public static bool Find(Position at, Probes probes, Metric metric, double[] v, double slope, out bool metNegativeCurvature)
    {
        double[] direction = probes.Direction;
        metNegativeCurvature = false;

        // Beyond an inflection the value goes on falling, although Newton's step was short.
        v.CopyTo(direction, 0);
        if (ScanValues(at, probes, slope, sides: 1, longest: 1e-4))
        {
            return true;
        }

        // Rounding can leave no Newton step there, and a scattered direction can miss one flat variable among others.
        at.Step.CopyTo(direction, 0);
        if (ScanValues(at, probes, slope, sides: 2, longest: 1e-4) || ScanAxes(at, probes, slope))
        {
            return true;
        }

        // Where there are several flat directions, as at the origin of xyz, only some mixtures of them lead down.
        int attempts = metric is HessianMetric { IsWellConditioned: true } ? 1 : Math.Min((2 * direction.Length) - 1, 8);
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            Curvature curvature = metric.FindLeastCurvature(ref probes.Scatter, direction);
            if (curvature == Curvature.Positive)
            {
                return false;
            }

            metNegativeCurvature |= curvature == Curvature.Negative;
            if (ScanValues(at, probes, slope, sides: 2, longest: 1) || (curvature == Curvature.Negative && ScanSlopes(at, direction)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Scans along each of the first few free variables that are at or near 0, where symmetry puts inflections.</summary>
    private static bool ScanAxes(Position at, Probes probes, double slope)
    {
        for (int j = 0, left = 8; j < at.X.Length && left > 0; j++)
        {
            if (Math.Abs(at.X[j]) <= 1e-5 * at.Extent[j] && at.Region?.IsHeld(j) != true)
            {
                left--;
                Array.Clear(probes.Direction);
                probes.Direction[j] = 1;
                if (ScanValues(at, probes, slope, sides: 2, longest: 1e-2))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// Tries steps of growing length along −direction, and along +direction if there are two sides, until the value rises.
    /// They begin well below the present size of the variables, and end at <paramref name="longest"/> times the largest.
    /// </summary>
    private static bool ScanValues(Position at, Probes probes, double slope, int sides, double longest)
    {
        const double Near = 1e-6;
        double[] direction = probes.Direction;
        double unit = at.RelativeLength(direction), shrunk = 1;
        if (!double.IsNormal(unit))
        {
            return false;
        }

        Vectors.Scale(1 / unit, direction, direction);
        for (int j = 0; j < direction.Length; j++)
        {
            // A variable at 0 may have any unit.
            shrunk = direction[j] == 0 ? shrunk : Math.Min(shrunk, at.X[j] == 0 ? 1e-15 : Math.Abs(at.X[j] / direction[j]));
        }

        for (int side = 0; side < sides; side++)
        {
            for (double length = Near * Math.Max(shrunk, 1e-30); length < 2 * longest; length = length < Near ? Math.Min(1e4 * length, Near) : 10 * length)
            {
                double alpha = side == 0 ? -length : length, change = at.ValueAt(alpha, direction) - at.Value;
                if (IsFall(change, at.Noise) && SlopeAt(at, alpha, direction) < 0 && IsFall(change, probes.MeasureNoise()))
                {
                    Vectors.Scale(-alpha, direction, direction);
                    return true;
                }

                if (length >= Near && !(change <= 1e3 * at.Noise))
                {
                    break;
                }
            }
        }

        return false;

        bool IsFall(double change, double noise) => change < -4 * (noise + Math.Abs(slope));
    }

    /// <summary>Where a large constant hides the fall in the values, slopes that steepen as on a parabola still show it.</summary>
    private static bool ScanSlopes(Position at, double[] direction)
    {
        foreach (double alpha in (ReadOnlySpan<double>)[-1e-4, 1e-4, -1e-10, 1e-10, -1e-16, 1e-16])
        {
            double near = SlopeAt(at, alpha, direction), far = SlopeAt(at, 2 * alpha, direction);
            if (near < 0 && Math.Abs((far / near) - 4) < 0.5 && at.TrialValue() <= at.Value + at.Noise)
            {
                Vectors.Scale(-2 * alpha, direction, direction);
                return true;
            }
        }

        return false;
    }

    private static double SlopeAt(Position at, double alpha, double[] direction) =>
        at.Aim(alpha, direction) && double.IsFinite(at.EvaluateTrial()) ? at.SlopeToTrial(at.TrialGradient) : double.NaN;
}
