using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Published;

/// <summary>Watches the iterates of one of the paper's methods, and says when to stop.</summary>
internal sealed class Progress(Run run)
{
    /// <summary>A distance whose square is close to overflow. An objective that is still falling there has no minimum.</summary>
    public const double Far = 1e150;

    /// <summary>Gradients zigzag and momentum overshoots, so a method gets this many iterations, or a third of its run, to improve.</summary>
    private const int Patience = 50;

    private readonly ConvergenceTest test = new(run);
    private double lowestValue = double.PositiveInfinity, lowestNorm = double.PositiveInfinity;
    private int improvedAt;

    /// <summary>The reason to stop at <paramref name="x"/>, or null to go on. Call it at the start and after each iteration.</summary>
    public Stop? Check(ReadOnlySpan<double> x, double value, ReadOnlySpan<double> gradient, double gradientNorm)
    {
        bool ranAway = run.Iterations > 0 && value < lowestValue && Vectors.Norm(x) > Far;
        if (value < lowestValue || gradientNorm < lowestNorm)
        {
            (lowestValue, lowestNorm, improvedAt) = (Math.Min(value, lowestValue), Math.Min(gradientNorm, lowestNorm), run.Iterations);
        }

        if (double.IsFinite(value) && double.IsFinite(gradientNorm))
        {
            run.Remember(x, value, gradientNorm);
        }

        return test.Check(x, value, gradient, gradientNorm)
            ?? (ranAway ? Stop.Unbounded
                : gradientNorm == 0 || run.Iterations - improvedAt > Math.Max(Patience, improvedAt / 2) ? Stuck(x, value, gradient)
                : run.Limit());
    }

    /// <inheritdoc cref="ConvergenceTest.Stuck"/>
    public Stop Stuck(ReadOnlySpan<double> x, double value, ReadOnlySpan<double> gradient) => test.Stuck(x, value, gradient);
}
