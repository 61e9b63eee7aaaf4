using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated;

/// <summary>The current point, what is known there, and the trial point that may replace it. Values include the L1 term.</summary>
internal sealed class Position
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>How many updates the plane's images may take before they are computed afresh.</summary>
    private const int MostImageUpdates = 64, FewImageUpdates = 8;

    private readonly double[]? reduced;
    private int imageUpdates;
    private double freshGradientNorm;

    [MethodImpl(Hot)]
    public Position(Run run)
    {
        int n = run.Dimension;
        Run = run;
        Region = Region.Of(run.Options, n);
        X = run.Pool.Copy(run.Plane.Origin);
        (FullGradient, Trial, TrialGradient, Step, Extent) = (run.Pool.Rent(), run.Pool.Rent(), run.Pool.Rent(), run.Pool.Rent(), run.Pool.Rent());
        if (Region is not null)
        {
            reduced = run.Pool.Rent();
            Region.ClampToBounds(X);
        }

        Evaluate();
        Vectors.GrowToCover(X, Extent);
    }

    public Run Run { get; }

    /// <summary>The bounds and L1 weights, or null if there are none.</summary>
    public Region? Region { get; }

    public double[] X { get; private set; }

    public double Value { get; private set; }

    /// <summary>The gradient of the objective alone, in every variable.</summary>
    public double[] FullGradient { get; private set; }

    /// <summary>The gradient that the step follows: with the L1 term, and 0 in the variables that are held.</summary>
    public double[] Gradient => reduced ?? FullGradient;

    public double GradientNorm { get; private set; }

    /// <summary>The latest move.</summary>
    public double[] Step { get; }

    /// <summary>How far the latest move lowered the value.</summary>
    public double Decrease { get; private set; }

    /// <summary>The largest magnitude that each variable has had.</summary>
    public double[] Extent { get; }

    /// <summary>The largest share of its new magnitude by which the latest move took a variable beyond its extent.</summary>
    public double Growth { get; private set; }

    /// <summary>The point under trial. Once it is accepted, this holds the previous point.</summary>
    public double[] Trial { get; private set; }

    /// <summary>The full gradient at <see cref="Trial"/>.</summary>
    public double[] TrialGradient { get; private set; }

    /// <summary>The scatter that has been measured in values near here, or 0.</summary>
    public double MeasuredNoise { get; set; }

    /// <summary>A change of value that is too small to be believed.</summary>
    public double Noise => Math.Max(16 * Vectors.Epsilon * Math.Abs(Value), MeasuredNoise);

    /// <summary>Whether the images have had too few updates, by steps too short, to be less accurate than matters to this gradient.</summary>
    public bool HasSoundImages =>
        imageUpdates <= FewImageUpdates && GradientNorm > 1e-10 * freshGradientNorm && Vectors.Norm(Extent) <= 4 * Vectors.Norm(X);

    /// <summary>The change of value over a step, from the values at its ends or, where those are rounding, from the slopes there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Change(double value, double slope, double endValue, double endSlope)
    {
        double change = endValue - value, size = Math.Abs(change);

        // On a short step the slope is monotone, so a tiny change that does not lie between the slopes is rounding too.
        bool isRounding = size <= Noise || (size <= 1e-10 * Math.Abs(value) && (change - slope) * (change - endSlope) > 0);
        return isRounding ? (slope + endSlope) / 2 : double.IsFinite(change) ? change : double.NaN;
    }

    /// <summary>The size of a variable, for a step that nothing else gives a length to.</summary>
    public double Size(int j) => Extent[j] > 0 ? Extent[j] : 1;

    /// <summary>The least curvature to credit a variable with, so that its own derivative does not fling it beyond 100 times its size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LeastCurvature(int j) => Run.Objective.IsQuadratic ? 0 : 0.01 * Math.Abs(Gradient[j]) / double.MaxNative(Extent[j], 1);

    /// <summary>The most that a vector moves any variable, as a share of that variable's size.</summary>
    public double RelativeLength(ReadOnlySpan<double> vector)
    {
        double longest = 0;
        for (int j = 0; j < vector.Length; j++)
        {
            longest = Math.Max(longest, Math.Abs(vector[j]) / Size(j));
        }

        return longest;
    }

    /// <summary>Recomputes the value and gradient if they came from updated images. Returns whether it did.</summary>
    public bool Refresh()
    {
        if (imageUpdates == 0)
        {
            return false;
        }

        Evaluate();
        return true;
    }

    /// <summary>Sets the trial point to x + α·direction, projected on the face. Returns whether that differs from x.</summary>
    [MethodImpl(Hot)]
    public bool Aim(double alpha, ReadOnlySpan<double> direction)
    {
        Vectors.AddScaled(X, alpha, direction, Trial);
        Region?.ClampToFace(Trial);
        return !Trial.AsSpan().SequenceEqual(X);
    }

    public double TrialValue() => IsTrialFinite() ? Run.Objective.Value(Trial) + Penalty(Trial) : double.NaN;

    /// <summary>The value at x + α·direction, projected on the face.</summary>
    public double ValueAt(double alpha, ReadOnlySpan<double> direction) => Aim(alpha, direction) ? TrialValue() : Value;

    /// <summary>Fills <see cref="TrialGradient"/> and returns the value.</summary>
    public double EvaluateTrial() => IsTrialFinite() ? Run.Objective.Gradient(Trial, TrialGradient) + Penalty(Trial) : double.NaN;

    /// <summary>The slope of f + L1 along the whole step to the trial point, where f has the given gradient.</summary>
    [MethodImpl(Hot)]
    public double SlopeToTrial(ReadOnlySpan<double> fullGradient)
    {
        double[] x = X, trial = Trial;
        double[]? penalty = Region?.PenaltySlope;
        double slope = 0;
        for (int j = 0; j < x.Length; j++)
        {
            slope += trial[j] == x[j] ? 0 : (fullGradient[j] + (penalty?[j] ?? 0)) * (trial[j] - x[j]);
        }

        return slope;
    }

    /// <summary>Moves to the trial point.</summary>
    public void Accept(double value, double decrease)
    {
        Run.Plane.SetOrigin(Trial);
        imageUpdates = 0;
        Arrive(value, decrease);
    }

    /// <summary>Moves to a point of the plane, whose gradient is in <see cref="TrialGradient"/>.</summary>
    [MethodImpl(Hot)]
    public void AcceptOnPlane(double alpha, double beta, double value, double decrease)
    {
        Run.Plane.Move(alpha, beta);
        Run.Plane.Origin.CopyTo(Trial);
        imageUpdates += Run.Plane.IsNative ? 1 : 0;
        Arrive(value, decrease);
        if (imageUpdates == MostImageUpdates)
        {
            Evaluate();
        }
    }

    /// <summary>Holds and frees variables as the gradient says.</summary>
    [MethodImpl(Hot)]
    public void ChooseFace()
    {
        Region?.ChooseFace(X, FullGradient);
        Region?.Reduce(FullGradient, reduced);
        GradientNorm = Vectors.Norm(Gradient);
    }

    /// <summary>Also holds the variables that cannot move along −v. Returns whether there were any.</summary>
    public bool HoldBlocked(ReadOnlySpan<double> v)
    {
        if (Region is null || !Region.HoldBlocked(X, v))
        {
            return false;
        }

        Region.ZeroHeld(reduced);
        return true;
    }

    public double Penalty(ReadOnlySpan<double> point) => Region?.Penalty(point) ?? 0;

    private bool IsTrialFinite() => double.IsFinite(Vectors.Norm(Trial));

    [MethodImpl(Hot)]
    private void Evaluate()
    {
        Run.Plane.SetOrigin(X);
        imageUpdates = 0;
        Value = Run.Plane.Gradient(0, 0, FullGradient) + Penalty(X);
        ChooseFace();
        freshGradientNorm = Math.Max(freshGradientNorm, GradientNorm);
    }

    [MethodImpl(Hot)]
    private void Arrive(double value, double decrease)
    {
        Vectors.AddScaled(Trial, -1, X, Step);
        (X, Trial, FullGradient, TrialGradient) = (Trial, X, TrialGradient, FullGradient);
        (Value, Decrease) = (value, decrease);
        Growth = Vectors.GrowToCover(X, Extent);
        if (decrease > 1e3 * MeasuredNoise)
        {
            MeasuredNoise = 0;
        }

        ChooseFace();
    }
}
