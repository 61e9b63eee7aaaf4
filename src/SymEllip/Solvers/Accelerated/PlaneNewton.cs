using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Solvers.Accelerated;

/// <summary>The part of the plane that a step may reach: vv·α² + 2·vw·αβ + ww·β² ≤ 1. The default is all of it.</summary>
internal readonly record struct Ellipse(double VV, double VW, double WW)
{
    public bool Contains(double alpha, double beta) => !((VV * alpha * alpha) + (2 * VW * alpha * beta) + (WW * beta * beta) > 1);
}

/// <summary>What the metric says of the plane.</summary>
/// <param name="VV">The curvature that it expects along v.</param>
/// <param name="WW">The same along w, which is orthogonal to v in the metric; 0 on a line.</param>
/// <param name="LeastShare">The least share of the expected curvature to believe in any direction.</param>
/// <param name="Trusted">The trust region.</param>
internal readonly record struct PlaneModel(double VV, double WW, double LeastShare, Ellipse Trusted);

/// <summary>Damped Newton steps on f(x + αv + βw).</summary>
internal static class PlaneNewton
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private const int MostSteps = 3, MostBacktracks = 4;

    /// <summary>A step that promises less than this share of the decrease so far is the last, and is not checked.</summary>
    private const double MinorGain = 0.1;

    /// <summary>Returns a low point of the plane, or (0, 0). <paramref name="slope"/> is g·v.</summary>
    [MethodImpl(Hot)]
    public static (double Alpha, double Beta) Minimize(FacePlane plane, Position at, double slope, double midpoint, in PlaneModel model)
    {
        double alpha = midpoint, beta = 0;
        PlaneExpansion here = plane.Expand(alpha, beta);
        double gained = -at.Change(at.Value, alpha * slope, here.Value, alpha * here.SlopeV);
        if (!double.IsFinite(gained))
        {
            return (0, 0);
        }

        for (int step = 0; step < MostSteps; step++)
        {
            (double da, double db) = Step(plane, alpha, beta, here, model);
            double promised = -Slope(here, da, db) / 2;
            if (!(promised > 0))
            {
                break;
            }

            if (at.Run.Objective.IsQuadratic || promised < MinorGain * gained)
            {
                return (alpha + da, beta + db);
            }

            double change = double.NaN;
            PlaneExpansion next = default;
            for (int backtrack = 0; backtrack < MostBacktracks && !(change < 0); backtrack++)
            {
                (da, db) = backtrack == 0 ? (da, db) : (da / 4, db / 4);
                next = plane.Expand(alpha + da, beta + db);
                change = at.Change(here.Value, Slope(here, da, db), next.Value, Slope(next, da, db));
            }

            if (!(change < 0))
            {
                break;
            }

            (alpha, beta, here, gained) = (alpha + da, beta + db, next, gained - change);
        }

        return gained > 0 ? (alpha, beta) : (0, 0);
    }

    /// <summary>Newton's step from (α, β), shortened to stay in the trust region and on the face.</summary>
    [MethodImpl(Hot)]
    public static (double Alpha, double Beta) Step(FacePlane plane, double alpha, double beta, in PlaneExpansion here, in PlaneModel model)
    {
        (double da, double db) = Direction(here, model);
        for (int halving = 0; halving < 30; halving++, da /= 2, db /= 2)
        {
            if (model.Trusted.Contains(alpha + da, beta + db) && plane.Contains(alpha + da, beta + db))
            {
                return (da, db);
            }
        }

        return (0, 0);
    }

    private static double Slope(in PlaneExpansion e, double da, double db) => (e.SlopeV * da) + (e.SlopeW * db);

    /// <summary>Newton's step in the metric's units, with each eigenvalue of the 2×2 Hessian replaced by its magnitude or the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Alpha, double Beta) Direction(in PlaneExpansion e, in PlaneModel model)
    {
        double a = e.CurvatureVV / model.VV, c = e.CurvatureWW / model.WW, least = model.LeastShare;
        double ab = e.CurvatureVW / model.VV, cb = e.CurvatureVW / model.WW, p = e.SlopeV / model.VV, q = e.SlopeW / model.WW;
        double determinant = (a * c) - (ab * cb);
        if (!double.IsFinite(determinant))
        {
            return (-p / Math.Max(Math.Abs(a), least), 0);
        }

        if (a > 0 && determinant > least * (a + c))
        {
            return (((ab * q) - (c * p)) / determinant, ((cb * p) - (a * q)) / determinant);
        }

        // Split (p, q) between the eigenvectors of M = [a ab; cb c]: (M − λ₂I)/(λ₁ − λ₂) projects on the first.
        double mean = (a + c) / 2, spread = Math.CopySign(Math.Sqrt(((a - c) * (a - c) / 4) + (ab * cb)), mean);
        double first = mean + spread, second = first == 0 ? 0 : determinant / first;
        double p1 = spread == 0 ? p : (((a - second) * p) + (ab * q)) / (2 * spread), q1 = spread == 0 ? q : ((cb * p) + ((c - second) * q)) / (2 * spread);
        (first, second) = (Math.Max(Math.Abs(first), least), Math.Max(Math.Abs(second), least));
        return (-(p1 / first) - ((p - p1) / second), -(q1 / first) - ((q - q1) / second));
    }
}
