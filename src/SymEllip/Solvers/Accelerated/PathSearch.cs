using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated;

/// <summary>How a search along a path ended.</summary>
internal enum PathOutcome
{
    /// <summary>The position moved to a lower point.</summary>
    Moved,

    /// <summary>No point was lower.</summary>
    NoDecrease,

    /// <summary>No point was lower, and the nearest value was not finite.</summary>
    NotFinite,

    /// <summary>The value falls without end.</summary>
    Unbounded,
}

/// <summary>
/// The safeguard: a search along x − αv, projected on the face. It serves where the ellipcenter step does not: a step
/// of the wrong magnitude, the edge of the domain, a change of face.
/// </summary>
internal static class PathSearch
{
    /// <summary>The factors grow with each trial, so that this many span the range of doubles.</summary>
    private const int MostTrials = 64;

    /// <summary>A step this long that is still downhill shows that there is no minimum; its square is still a double.</summary>
    private const double Endless = 1e150;

    /// <summary>Searches from α = 1 for a lower point at which at most <paramref name="steepness"/> of the first slope is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PathOutcome Run(Position at, ReadOnlySpan<double> v, double steepness, double longest = double.PositiveInfinity)
    {
        // A hair beyond the first edge of the face, so that projection puts that variable exactly on it.
        double edge = (at.Region?.Room(at.X, v) ?? double.PositiveInfinity) * (1 + 1e-12);
        double alpha = 1, factor = 2, best = 0, bestValue = at.Value, bestChange = 0, tooFar = double.PositiveInfinity, evaluated = 0;
        double length = Vectors.Norm(v), nearest = 0;
        bool bottomless = false;
        for (int trial = 0; trial < MostTrials && alpha > 0; trial++)
        {
            if (!at.Aim(-alpha, v) || (trial % 4 == 3 && at.Run.Interruption() is not null))
            {
                break;
            }

            double value = at.EvaluateTrial();
            double slope = at.SlopeToTrial(at.FullGradient), endSlope = double.IsFinite(value) ? at.SlopeToTrial(at.TrialGradient) : double.NaN;
            double change = endSlope < double.PositiveInfinity ? at.Change(at.Value, slope, value, endSlope) : double.NaN;
            (evaluated, bottomless) = (alpha, bottomless || double.IsNegativeInfinity(value));
            bool lower = best == 0 ? change < 0 && change <= 1e-4 * slope
                : Math.Abs(value - bestValue) > at.Noise ? value < bestValue && change < 0
                : endSlope <= 0 && alpha > best;
            if (lower)
            {
                (best, bestValue, bestChange) = (alpha, value, change);
                if (!(endSlope < steepness * slope) || alpha >= Math.Min(edge, longest) || alpha * length > Endless)
                {
                    break;
                }
            }
            else
            {
                (tooFar, nearest) = (alpha, value);
            }

            if (tooFar < 2 * best)
            {
                break;
            }

            double next = best == 0 ? alpha / factor : double.IsInfinity(tooFar) ? Math.Min(alpha * factor, longest) : Math.Sqrt(best) * Math.Sqrt(tooFar);
            alpha = best == 0 && alpha > edge && next < edge && edge > 0 ? edge : next;
            factor *= alpha > edge ? 1 : 2;
        }

        if (best == 0)
        {
            return bottomless ? PathOutcome.Unbounded : double.IsFinite(nearest) ? PathOutcome.NoDecrease : PathOutcome.NotFinite;
        }

        at.Aim(-best, v);
        bestValue = best == evaluated ? bestValue : at.EvaluateTrial();
        at.Accept(bestValue, -bestChange);
        return PathOutcome.Moved;
    }
}
