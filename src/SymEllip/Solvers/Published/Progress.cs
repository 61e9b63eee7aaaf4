using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Published;

/// <summary>Watches the iterates of one of the paper's methods, and says when to stop.</summary>
/// <param name="run">The solve.</param>
/// <param name="stalled">What to report if the method comes to rest short of a minimiser.</param>
internal sealed class Progress(Run run, Stop stalled)
{
    /// <summary>A distance whose square is close to overflow. An objective that is still falling there has no minimum.</summary>
    public const double Far = 1e150;

    /// <summary>Gradients zigzag and momentum overshoots, so a method gets this many iterations, or a third of its run, to improve.</summary>
    private const int Patience = 50;

    private double lowestValue = double.PositiveInfinity, lowestNorm = double.PositiveInfinity;
    private int improvedAt;

    public ConvergenceTest Test { get; } = new(run);

    /// <summary>The reason to stop at <paramref name="x"/>, or null to go on. Call it at the start and after each iteration.</summary>
    public Stop? Check(ReadOnlySpan<double> x, double value, ReadOnlySpan<double> gradient, double gradientNorm)
    {
        if (!double.IsFinite(value) || !double.IsFinite(gradientNorm))
        {
            return run.Iterations == 0 ? Stop.NotFiniteAtStart : double.IsNegativeInfinity(value) ? Stop.Unbounded : Stop.NotFiniteAhead;
        }

        run.Remember(x, value, gradientNorm);
        bool ranAway = run.Iterations > 0 && value < lowestValue && Vectors.Norm(x) > Far;
        if (value < lowestValue || gradientNorm < lowestNorm)
        {
            (lowestValue, lowestNorm, improvedAt) = (Math.Min(value, lowestValue), Math.Min(gradientNorm, lowestNorm), run.Iterations);
        }

        bool isAtRest = gradientNorm == 0 || run.Iterations - improvedAt > Math.Max(Patience, improvedAt / 2);
        return Test.Check(x, gradient, gradientNorm) ?? (ranAway ? Stop.Unbounded : isAtRest ? Test.Stuck(x, gradient, gradientNorm) ?? stalled : run.Limit());
    }
}
