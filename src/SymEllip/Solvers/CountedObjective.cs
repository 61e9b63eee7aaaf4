using SymEllip.CompilerServices;

namespace SymEllip.Solvers;

/// <summary>The user's objective, with what it can do and a count of each call.</summary>
internal sealed class CountedObjective(IObjective inner)
{
    private readonly ISecondOrderObjective? secondOrder = inner as ISecondOrderObjective;
    private long values, gradients, hessians, planeEvaluations;
    private bool? isConvex;

    public IObjective Inner => inner;

    /// <summary>The box outside which it must not be evaluated.</summary>
    public double[]? LowerBounds { get; init; }

    /// <inheritdoc cref="LowerBounds"/>
    public double[]? UpperBounds { get; init; }

    /// <summary>Whether the three Hessian members may be called.</summary>
    public bool IsSecondOrder => secondOrder is not null;

    public bool IsQuadratic { get; } = inner is ISecondOrderObjective { IsQuadratic: true };

    /// <summary>Whether it is proved convex. The proof may scan the data, so it is asked for once at most.</summary>
    public bool IsConvex => isConvex ??= secondOrder is { IsConvex: true };

    public bool IsSumOfSquares => inner is ISumOfSquares { IsSumOfSquares: true };

    public EvaluationCounts Counts => new() { Values = values, Gradients = gradients, Hessians = hessians, PlaneEvaluations = planeEvaluations };

    public void CountGradient() => gradients++;

    public void CountPlaneEvaluation() => planeEvaluations++;

    public double Value(ReadOnlySpan<double> x)
    {
        values++;
        return inner.Value(x);
    }

    public double Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradients++;
        return inner.Gradient(x, gradient);
    }

    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product)
    {
        hessians++;
        secondOrder!.HessianVector(x, direction, product);
    }

    public void HessianDiagonal(ReadOnlySpan<double> x, Span<double> diagonal)
    {
        hessians++;
        secondOrder!.HessianDiagonal(x, diagonal);
    }

    public void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
    {
        hessians++;
        secondOrder!.Hessian(x, hessian);
    }

    public SquaresTally GaussNewton(ReadOnlySpan<double> x, Span<double> matrix)
    {
        hessians++;
        return ((ISumOfSquares)inner).GaussNewton(x, matrix);
    }
}
