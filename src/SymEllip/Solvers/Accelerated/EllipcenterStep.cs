using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated;

/// <summary>One iteration of the Method of Ellipcenters in a metric H.</summary>
internal sealed class EllipcenterStep
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Below this sin²θ, what is left of the second direction is rounding.</summary>
    private const double Parallel = 1e-26;

    private const int MostCompanionTrials = 5;

    private readonly Position at;
    private readonly FacePlane plane;
    private readonly HessianProducts? products;
    private readonly double[] v, w, companionGradient, scratch;

    public EllipcenterStep(Position at, double[] v)
    {
        (this.at, this.v) = (at, v);
        (w, companionGradient, scratch) = (at.Run.Pool.Rent(), at.Run.Pool.Rent(), at.Run.Pool.Rent());
        plane = new FacePlane(at, v, w);
        products = at.Run.Plane.IsNative ? null : new HessianProducts(at.Run.Objective, v.Length);
    }

    /// <summary>The t of the latest step.</summary>
    public double CompanionStep { get; private set; }

    /// <summary>sin²θ between v and w in the metric, or null if the latest step was on a line.</summary>
    public double? SinSquaredAngle { get; private set; }

    /// <summary>Takes the step, given v = Hg and its slope g·v. Returns false, without moving, if it finds no lower point.</summary>
    [MethodImpl(Hot)]
    public bool TryTake(Metric metric, double slope)
    {
        plane.SetFirst();
        if (FindCompanion(metric, slope) is not (double t, double companionSlope, bool isParabola))
        {
            return false;
        }

        metric.Learn(-t, v, companionGradient, at.Gradient);
        double across = FindSecondDirection(metric, slope, companionSlope);
        plane.SetSecond(exists: across > 0);
        var model = new PlaneModel(2 * slope / t, across, 1 / metric.MostStretch, metric.TrustRegion(v, across > 0 ? w : []));
        (double alpha, double beta) = isParabola && products is not null && metric.LearnsFromPairs
            ? StepBySecants(t, slope, companionSlope, model)
            : PlaneNewton.Minimize(plane, at, slope, midpoint: -t / 2, model);
        CompanionStep = t;
        return TryMove(metric, slope, alpha, beta);
    }

    /// <summary>Finds y = x − tv at about the level of x, and leaves its gradient in <see cref="companionGradient"/>.</summary>
    [MethodImpl(Hot)]
    private (double T, double Slope, bool IsParabola)? FindCompanion(Metric metric, double slope)
    {
        // A metric that is right along v gives t = 2(g·v)/(vᵀ∇²f v) = 2, so that is the first guess. For a quadratic the formula is exact.
        double t = 2, room = at.Region?.Room(at.X, v) ?? double.PositiveInfinity;
        if (at.Run.Objective.IsQuadratic || !metric.KnowsLength)
        {
            plane.SetSecond(exists: false);
            t = 2 * slope / plane.Expand(0, 0).CurvatureVV;
            t = t > 0 && double.IsFinite(t) ? t : 2;
        }

        // A trust region has already limited v, so y may be far higher: it then shows all the better how a valley bends.
        double leastRatio = metric.HasTrustRegion ? 0.03 : 0.25;
        bool mayGrow = !metric.HasTrustRegion;
        for (int trial = 0; trial < MostCompanionTrials && t > 0 && t < Math.Min(room, 2 * metric.MostStretch); trial++)
        {
            double value = plane.Gradient(-t, 0);
            double companionSlope = double.IsFinite(value) ? Vectors.Dot(Reduced(at.TrialGradient), v) : double.NaN;
            double rise = at.Change(at.Value, -t * slope, value, -t * companionSlope);

            // Where the parabola through these values returns to f(x), as a multiple of t.
            double ratio = rise > -t * slope ? t * slope / (rise + (t * slope)) : double.PositiveInfinity;
            if (!double.IsFinite(rise + companionSlope) || ratio < leastRatio)
            {
                (mayGrow, t) = (false, t * (double.IsFinite(rise + companionSlope) ? Math.Max(ratio, 0.25) : 0.25));
            }
            else if (ratio > 16 && mayGrow && 8 * t < room)
            {
                t *= 8;
            }
            else
            {
                Reduced(at.TrialGradient).CopyTo(companionGradient);
                return (t, companionSlope, Math.Abs(rise + (t * (slope + companionSlope) / 2)) <= 0.1 * t * slope);
            }
        }

        return null;
    }

    /// <summary>w = H·g_y, less its part along v. Returns its squared length in the metric, or 0 if only rounding is left.</summary>
    [MethodImpl(Hot)]
    private double FindSecondDirection(Metric metric, double slope, double companionSlope)
    {
        double along = companionSlope / slope;
        Vectors.AddScaled(companionGradient, -along, at.Gradient, scratch);
        metric.ApplyRoughly(scratch, w);
        double across = Vectors.Dot(scratch, w), sinSquared = across / (across + (along * companionSlope));
        SinSquaredAngle = v.Length > 1 && across > Parallel * slope && double.IsFinite(across) ? sinSquared : null;
        return SinSquaredAngle is null ? 0 : across;
    }

    /// <summary>Where expanding on the plane would cost three gradients, those at x and y give all of the expansion but one curvature.</summary>
    [MethodImpl(Hot)]
    private (double Alpha, double Beta) StepBySecants(double t, double slope, double companionSlope, in PlaneModel model)
    {
        var middle = new PlaneExpansion(double.NaN, (slope + companionSlope) / 2, 0, (slope - companionSlope) / t, 0, 0);
        if (model.WW > 0)
        {
            double atX = Vectors.Dot(at.Gradient, w), atY = Vectors.Dot(companionGradient, w);
            products!.Multiply(at.X, at.FullGradient, w, scratch);
            at.Region?.ZeroHeld(scratch);
            middle = middle with { SlopeW = (atX + atY) / 2, CurvatureVW = (atX - atY) / t, CurvatureWW = Vectors.Dot(w, scratch) };
        }

        (double alpha, double beta) = PlaneNewton.Step(plane, -t / 2, 0, middle, model);
        return (alpha - (t / 2), beta);
    }

    /// <summary>Moves to x + αv + βw if that is lower, and gives the metric the secant pair from the midpoint.</summary>
    [MethodImpl(Hot)]
    private bool TryMove(Metric metric, double slope, double alpha, double beta)
    {
        double value = alpha == 0 && beta == 0 ? double.NaN : plane.Gradient(alpha, beta);
        if (!double.IsFinite(value))
        {
            return false;
        }

        ReadOnlySpan<double> gradient = Reduced(at.TrialGradient);
        double startSlope = (alpha * slope) + (beta == 0 ? 0 : beta * Vectors.Dot(at.Gradient, w));
        double endSlope = (alpha * Vectors.Dot(gradient, v)) + (beta == 0 ? 0 : beta * Vectors.Dot(gradient, w));
        double change = at.Change(at.Value, startSlope, value, endSlope);
        if (!(change < 0 && double.IsFinite(endSlope)))
        {
            return false;
        }

        if (metric.LearnsFromPairs)
        {
            Vectors.Combine(0.5, at.Gradient, 0.5, companionGradient, companionGradient);
            Vectors.Combine(alpha + (CompanionStep / 2), v, beta, beta == 0 ? v : w, w);
            metric.Learn(1, w, gradient, companionGradient);
        }

        at.AcceptOnPlane(alpha, beta, value, -change);
        return true;
    }

    private ReadOnlySpan<double> Reduced(double[] fullGradient)
    {
        at.Region?.Reduce(fullGradient, scratch);
        return at.Region is null ? fullGradient : scratch;
    }
}
