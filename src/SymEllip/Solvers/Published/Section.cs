using SymEllip.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Published;

/// <summary>The objective on the line or plane of one iteration, whose axes are orthogonal and about 1 long.</summary>
internal readonly struct Section
{
    /// <summary>Allows for the rounding of a long sum.</summary>
    private const double Rounding = 256 * Vectors.Epsilon;

    private readonly CountedPlane plane;

    /// <summary>The most rounding to suspect in a value that has cancelled, as eˣ − 1 − x does at 0, without a trace in <see cref="Noise"/>.</summary>
    private readonly double hiddenNoise;

    /// <param name="plane">The plane, with its origin and first axis set.</param>
    /// <param name="size">The size of the variables: their norm here or at the start, whichever is larger.</param>
    /// <param name="startValue">The value at the start of the solve.</param>
    public Section(CountedPlane plane, double size, double startValue)
    {
        this.plane = plane;
        hiddenNoise = 1e-8 * Math.Abs(startValue);
        Size = size > 0 ? size : 1;
        Origin = At(0, 0);

        // A value near 0 may be the difference of terms as large as curvature·size².
        double terms = Rounding * Math.Abs(Origin.F.CurvatureVV) * size * size;
        Noise = Rounding * Math.Abs(Origin.F.Value) + (double.IsFinite(terms) ? terms : 0);
    }

    /// <summary>The current iterate. Its derivatives are those along the first axis only.</summary>
    public Probe Origin { get; }

    /// <summary>A length to try where curvature suggests none.</summary>
    public double Size { get; }

    /// <summary>The least difference of values that rounding cannot explain.</summary>
    public double Noise { get; }

    public Probe At(double alpha, double beta) => new(alpha, beta, plane.Expand(alpha, beta));

    /// <summary>f(to) − f(from), or +∞ outside the domain. Where rounding blurs the values, derivatives give it.</summary>
    public double Rise(in Probe from, in Probe to)
    {
        if (!to.IsFinite)
        {
            return double.IsNegativeInfinity(to.F.Value) ? double.NegativeInfinity : double.PositiveInfinity;
        }

        double measured = to.F.Value - from.F.Value, integrated = IntegratedRise(from, to);
        double discrepancy = Math.Abs(measured - integrated), change = Change(from, to);
        bool isBlurred = (discrepancy <= Noise && change <= 1e4 * Noise)
            || (discrepancy <= hiddenNoise && discrepancy > 1e-7 * change + 10 * Doubt(from, to));
        return isBlurred ? integrated : measured;
    }

    /// <summary>Whether the values deny a fall that the slopes promise, on a step so short that a shorter one would hide that in the rounding.</summary>
    public bool Contradicts(in Probe from, in Probe to) =>
        to.IsFinite
        && Change(from, to) <= 100 * (double.IsFinite(Doubt(from, to)) ? Noise + hiddenNoise : Noise)
        && IntegratedRise(from, to) < Math.Min(0, Rise(from, to));

    private static double Change(in Probe from, in Probe to) => Math.Abs(from.Slope(to.Alpha - from.Alpha, to.Beta - from.Beta));

    /// <summary>How far the integrated rise may be out, judged by how the curvature varies; +∞ unless f is nearly a parabola.</summary>
    private static double Doubt(in Probe from, in Probe to)
    {
        double a = to.Alpha - from.Alpha, b = to.Beta - from.Beta, curvature = from.Curvature(a, b);
        double variation = Math.Abs(to.Curvature(a, b) - curvature) + Math.Abs(to.Slope(a, b) - from.Slope(a, b) - curvature);
        return variation < 0.01 * curvature ? variation : double.PositiveInfinity;
    }

    /// <summary>The trapezoid rule on the slopes, with its end correction where that is small enough to be trusted.</summary>
    private static double IntegratedRise(in Probe from, in Probe to)
    {
        double a = to.Alpha - from.Alpha, b = to.Beta - from.Beta;
        double first = from.Slope(a, b), correction = (from.Curvature(a, b) - to.Curvature(a, b)) / 12;
        return (first + to.Slope(a, b)) / 2 + (Math.Abs(correction) <= 0.01 * Math.Abs(first) ? correction : 0);
    }
}

/// <summary>A point (α, β) of a <see cref="Section"/>, and the expansion of f there.</summary>
internal readonly record struct Probe(double Alpha, double Beta, PlaneExpansion F)
{
    public bool IsFinite => double.IsFinite(F.Value) && double.IsFinite(F.SlopeV) && double.IsFinite(F.SlopeW);

    public double SlopeNorm => double.Hypot(F.SlopeV, F.SlopeW);

    public double Slope(double a, double b) => a * F.SlopeV + b * F.SlopeW;

    public double Curvature(double a, double b) => a * (a * F.CurvatureVV + 2 * b * F.CurvatureVW) + b * b * F.CurvatureWW;
}
