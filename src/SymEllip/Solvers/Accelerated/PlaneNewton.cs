using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Solvers.Accelerated;

/// <summary>The part of the plane that a step may reach: vv·α² + 2·vw·αβ + ww·β² ≤ 1. The default is all of it.</summary>
internal readonly record struct Ellipse(double VV, double VW, double WW)
{
    public bool Contains(double alpha, double beta) => !((VV * alpha * alpha) + (2 * VW * alpha * beta) + (WW * beta * beta) > 1);
}

/// <summary>Damped Newton steps on f(x + αv + βw).</summary>
internal static class PlaneNewton
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private const int MostSteps = 3, MostBacktracks = 4;

    /// <summary>A step that promises less than this share of the decrease so far is the last, and is not checked.</summary>
    private const double MinorGain = 0.1;

    /// <summary>Returns a low point of the plane, or (0, 0). <paramref name="slope"/> is g·v.</summary>
    [MethodImpl(Hot)]
    public static (double Alpha, double Beta) Minimize(FacePlane plane, Position at, double slope, double midpoint, Ellipse trusted)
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
            (double da, double db) = Direction(here);
            for (int halving = 0; halving < 30 && !(trusted.Contains(alpha + da, beta + db) && plane.Contains(alpha + da, beta + db)); halving++)
            {
                (da, db) = halving < 29 ? (da / 2, db / 2) : (0, 0);
            }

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

    private static double Slope(in PlaneExpansion e, double da, double db) => (e.SlopeV * da) + (e.SlopeW * db);

    /// <summary>Newton's step, with the eigenvalues of the scaled 2×2 Hessian replaced by their absolute values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Alpha, double Beta) Direction(in PlaneExpansion e)
    {
        double scaleV = 1 / Math.Sqrt(Math.Abs(e.CurvatureVV)), scaleW = 1 / Math.Sqrt(Math.Abs(e.CurvatureWW));
        double a = Math.CopySign(1, e.CurvatureVV), b = e.CurvatureVW * scaleV * scaleW, c = Math.CopySign(1, e.CurvatureWW);
        double determinant = (a * c) - (b * b);
        if (!(Math.Abs(determinant) > 1e-12 && double.IsFinite(determinant)))
        {
            return (-e.SlopeV / Math.Abs(e.CurvatureVV), 0);
        }

        // |M| = (M² + |det M|·I)/s, where s, its trace, is √(trace M² + 2|det M|). Its determinant is |det M|.
        double size = Math.Abs(determinant), diagonal = 1 + (b * b) + size, cross = b * (a + c);
        double factor = -1 / (Math.Sqrt(2 * diagonal) * size), p = e.SlopeV * scaleV, q = e.SlopeW * scaleW;
        return (factor * ((diagonal * p) - (cross * q)) * scaleV, factor * ((diagonal * q) - (cross * p)) * scaleW);
    }
}
