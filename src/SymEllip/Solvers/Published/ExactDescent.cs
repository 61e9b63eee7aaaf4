using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Published;

/// <summary>
/// The Method of Ellipcenters as published, which minimises f on the plane of two gradients, and the baseline that
/// minimises it on the line of the first.
/// </summary>
internal sealed class ExactDescent(Run run)
{
    /// <summary>Gradients count as parallel below this sin θ: what is left of w is then the rounding of its projection.</summary>
    private const double Parallel = 1e-13;

    private static readonly Stop AtRest = new(
        MinimizeStatus.Stalled,
        "The method has come to rest short of a minimiser. It is for smooth, strongly convex functions, and this may be a saddle, a kink "
        + "or a badly scaled valley. Use the default method.");

    private readonly CountedPlane plane = run.Plane;
    private readonly double[] x = run.Plane.Origin.ToArray(), gradient = new double[run.Dimension];
    private readonly double[] v = new double[run.Dimension], w = new double[run.Dimension];
    private (double Alpha, double Beta) step;
    private double? companionStep, sinSquared;

    public static MinimizeResult Ellipcenters(Run run) => new ExactDescent(run).Minimize(usesCompanion: true);

    public static MinimizeResult ExactLineSearch(Run run) => new ExactDescent(run).Minimize(usesCompanion: false);

    private MinimizeResult Minimize(bool usesCompanion)
    {
        var progress = new Progress(run, AtRest);
        double value = plane.Gradient(0, 0, gradient), norm = Vectors.Norm(gradient);
        double startSize = Vectors.Norm(x), startValue = value;

        Stop? stop;
        while ((stop = progress.Check(x, value, gradient, norm)) is null)
        {
            double scale = Normalize(gradient, v);
            plane.SetFirst(v);
            plane.SetSecond([]);
            var section = new Section(plane, Math.Max(startSize, Vectors.Norm(x)), startValue);
            stop = usesCompanion ? StepToCentre(section, scale) : StepToMinimum(section, section.Origin);
            if (stop is not null || step == (0, 0))
            {
                stop = stop == Stop.Unbounded ? stop : progress.Test.Stuck(x, gradient, norm) ?? stop ?? AtRest;
                break;
            }

            // A fresh origin, unlike a moved one, carries no rounding over from earlier images.
            Vectors.PointOnPlane(x, step.Alpha, v, step.Beta, w, x);
            plane.SetOrigin(x);
            value = plane.Gradient(0, 0, gradient);
            norm = Vectors.Norm(gradient);
            run.EndIteration(x, value, norm, companionStep, sinSquared);
        }

        return run.Finish(stop, x, value, norm);
    }

    /// <summary>One step of the method, for v = <paramref name="scale"/>·∇f(x).</summary>
    private Stop? StepToCentre(in Section section, double scale)
    {
        if (LevelCrossing.Find(section, run.Objective.IsQuadratic, out double t) is { } stop)
        {
            return stop;
        }

        companionStep = t * scale;
        plane.Gradient(-t, 0, w);
        if (MakeSecondAxis())
        {
            plane.SetSecond(w);
        }

        // The midpoint is below the level when f is convex.
        Probe midpoint = section.At(-t / 2, 0);
        return StepToMinimum(section, run.Objective.IsQuadratic || section.Rise(section.Origin, midpoint) < 0 ? midpoint : section.At(0, 0));
    }

    private Stop? StepToMinimum(in Section section, in Probe start)
    {
        var minimum = run.Objective.IsQuadratic ? SectionMinimum.OfQuadratic(start) : SectionMinimum.Of(section, start);
        step = minimum.GetValueOrDefault();
        return minimum is null ? Stop.Unbounded : null;
    }

    /// <summary>Replaces w by its part orthogonal to v, which spans the same plane. False if there is no such part.</summary>
    private bool MakeSecondAxis()
    {
        Normalize(w, w);
        double length = Vectors.Norm(w), vv = Vectors.Dot(v, v);

        // The second pass removes the rounding of the first, which is all there is of w when it is parallel to v.
        Vectors.AddScaled(w, -Vectors.Dot(v, w) / vv, v, w);
        Vectors.AddScaled(w, -Vectors.Dot(v, w) / vv, v, w);
        double sine = Vectors.Norm(w) / length;
        bool isIndependent = sine > Parallel;
        sinSquared = isIndependent ? Math.Min(sine * sine, 1) : 0;
        Normalize(w, w);
        return isIndependent;
    }

    /// <summary>Scales a vector to a length near 1, so that its curvature cannot overflow, and returns the factor: an exact power of 2.</summary>
    private static double Normalize(ReadOnlySpan<double> vector, Span<double> result)
    {
        double scale = Math.ScaleB(1, -Math.Clamp(Math.ILogB(Vectors.Norm(vector)), -1022, 1022));
        Vectors.Scale(scale, vector, result);
        return scale;
    }
}
