using SymEllip.CompilerServices;

namespace SymEllip.Solvers.Published;

/// <summary>Minimises f on a line or plane by Newton's method, to the full accuracy that the paper's proofs assume.</summary>
internal static class SectionMinimum
{
    /// <summary>The slope to reach, relative to the gradient at the origin.</summary>
    private const double Tolerance = 1e-12;

    private const double Armijo = 1e-4;

    /// <summary>A Schur complement this small, relative to the curvatures, is rounding.</summary>
    private const double Singular = 1e-14;

    private const int MostSteps = 100;

    /// <summary>The minimiser of a quadratic, which is one Newton step from anywhere, or null if it falls without end.</summary>
    public static (double Alpha, double Beta)? OfQuadratic(in Probe start)
    {
        PlaneExpansion f = start.F;
        if (NewtonStep(f) is var (a, b))
        {
            return (start.Alpha + a, start.Beta + b);
        }

        bool isSaddle = Complement(f) < -Math.Sqrt(Singular) * Math.Max(f.CurvatureVV, Math.Abs(f.CurvatureWW));
        return f.CurvatureVV > 0 && !isSaddle ? (start.Alpha - f.SlopeV / f.CurvatureVV, start.Beta) : null;
    }

    /// <summary>The lowest point that damped steps reach from <paramref name="start"/>, or null if f falls to −∞.</summary>
    public static (double Alpha, double Beta)? Of(in Section section, Probe start)
    {
        Probe point = start;
        double enough = Tolerance * section.Origin.SlopeNorm, reach = start.Alpha == 0 ? section.Size : Math.Abs(start.Alpha);
        for (int steps = 0; steps < MostSteps && point.IsFinite && point.SlopeNorm > enough && reach < Progress.Far; steps++)
        {
            // Where f does not curve upwards, which the theory excludes, go downhill twice as far as last time.
            var (a, b) = NewtonStep(point.F) ?? (-point.F.SlopeV / point.SlopeNorm * reach, -point.F.SlopeW / point.SlopeNorm * reach);
            if (Backtrack(section, point, a, b) is not Probe next)
            {
                break;
            }

            if (double.IsNegativeInfinity(next.F.Value))
            {
                return null;
            }

            bool onlyRoundingIsLeft = point.F.Value - next.F.Value <= section.Noise && next.SlopeNorm > point.SlopeNorm / 2;
            reach = 2 * double.Hypot(next.Alpha - point.Alpha, next.Beta - point.Beta);
            point = next;
            if (onlyRoundingIsLeft)
            {
                break;
            }
        }

        return (point.Alpha, point.Beta);
    }

    /// <summary>Newton's step, or null unless the Hessian is positive definite. On a line, all that concerns w is 0.</summary>
    private static (double A, double B)? NewtonStep(in PlaneExpansion f)
    {
        bool isLine = f is { SlopeW: 0, CurvatureVW: 0, CurvatureWW: 0 };
        double b = isLine ? 0 : (f.CurvatureVW / f.CurvatureVV * f.SlopeV - f.SlopeW) / Complement(f);
        double a = -(f.SlopeV + f.CurvatureVW * b) / f.CurvatureVV;
        bool isDefinite = f.CurvatureVV is > 0 and < double.PositiveInfinity && (isLine || Complement(f) > Singular * f.CurvatureWW);
        return isDefinite && double.Hypot(a, b) < Progress.Far ? (a, b) : null;
    }

    private static double Complement(in PlaneExpansion f) => f.CurvatureWW - f.CurvatureVW / f.CurvatureVV * f.CurvatureVW;

    /// <summary>Shortens the step (a, b), ever faster, until f falls by enough. Null if it never does.</summary>
    private static Probe? Backtrack(in Section section, in Probe from, double a, double b)
    {
        for (double factor = 2; from.Alpha + a != from.Alpha || from.Beta + b != from.Beta; factor *= 1.25)
        {
            Probe trial = section.At(from.Alpha + a, from.Beta + b);
            if (section.Rise(from, trial) < Armijo * from.Slope(a, b))
            {
                return trial;
            }

            if (section.Contradicts(from, trial))
            {
                break;
            }

            (a, b) = (a / factor, b / factor);
        }

        return null;
    }
}
