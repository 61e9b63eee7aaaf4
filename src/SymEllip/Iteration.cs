namespace SymEllip;

/// <summary>The state after one iteration, as passed to <see cref="MinimizeOptions.OnIteration"/>.</summary>
public readonly struct Iteration
{
    /// <summary>How many iterations are complete; 1 in the first call.</summary>
    public int Number { get; internal init; }

    /// <summary>The new point. It is valid only during the callback: copy it to keep it.</summary>
    public ReadOnlyMemory<double> Point { get; internal init; }

    /// <summary>The objective at <see cref="Point"/>, with the L1 term.</summary>
    public double Value { get; internal init; }

    /// <summary>The Euclidean norm of the gradient at <see cref="Point"/>; projected, with bounds or L1 weights.</summary>
    public double GradientNorm { get; internal init; }

    /// <summary>The evaluations so far.</summary>
    public EvaluationCounts Evaluations { get; internal init; }

    /// <summary>The step t to the companion point x − tv, or null if this iteration had none.</summary>
    public double? CompanionStep { get; internal init; }

    /// <summary>sin²θ, for the angle θ between the directions v and w that span the plane, or null if there was no w.</summary>
    public double? SinSquaredAngle { get; internal init; }
}
