using System.ComponentModel;

namespace SymEllip.CompilerServices;

/// <summary>An objective that may have the form Σ cᵢ·rᵢ(x)² + constant, with weights cᵢ that do not depend on x.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ISumOfSquares : IObjective
{
    /// <summary>Whether the objective has that form. <see cref="GaussNewton"/> may be called only if it has.</summary>
    bool IsSumOfSquares { get; }

    /// <summary>Overwrites <paramref name="matrix"/>, n × n in row-major order, with 2·Σ cᵢ·∇rᵢ∇rᵢᵀ at <paramref name="x"/>.</summary>
    SquaresTally GaussNewton(ReadOnlySpan<double> x, Span<double> matrix);
}

/// <summary>The squares that one evaluation of an <see cref="ISumOfSquares"/> met.</summary>
/// <param name="Count">How many had a positive weight.</param>
/// <param name="NegativeCount">How many had a negative weight. With any, this is not a least-squares problem.</param>
/// <param name="Sum">Σ cᵢ·rᵢ², without the constant.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct SquaresTally(long Count, long NegativeCount, double Sum);
