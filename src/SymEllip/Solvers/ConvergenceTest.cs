using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers;

/// <summary>The stopping test for a method that has no metric of its own to estimate the step to the minimiser.</summary>
internal sealed class ConvergenceTest(Run run)
{
    private readonly HessianProducts products = new(run.Objective, run.Dimension);
    private readonly double[] start = run.Plane.Origin.ToArray();
    private readonly double[] step = new double[run.Dimension], residual = new double[run.Dimension];
    private readonly double[] direction = new double[run.Dimension], product = new double[run.Dimension];
    private double nextGradientNorm = double.PositiveInfinity;

    /// <summary>The reason to stop at <paramref name="x"/>, or null to go on. Call it at the start and after each iteration.</summary>
    public Stop? Check(ReadOnlySpan<double> x, double value, ReadOnlySpan<double> gradient, double gradientNorm)
    {
        if (!double.IsFinite(value) || !double.IsFinite(gradientNorm))
        {
            return run.Iterations == 0 ? Stop.NotFiniteAtStart : double.IsNegativeInfinity(value) ? Stop.Unbounded : Stop.NotFiniteAhead;
        }

        if (run.Options.GradientTolerance is double tolerance)
        {
            return gradientNorm <= tolerance ? Stop.SmallGradient : null;
        }

        if (gradientNorm > nextGradientNorm)
        {
            return null;
        }

        nextGradientNorm = gradientNorm / 10;
        return StepIsSmall(x, gradient) ? Stop.SmallStep : null;
    }

    /// <summary>The reason to stop at <paramref name="x"/> when the method can find no lower point.</summary>
    public Stop Stuck(ReadOnlySpan<double> x, double value, ReadOnlySpan<double> gradient) =>
        !double.IsFinite(value) || !StepIsSmall(x, gradient) ? Stop.NoProgress
        : run.Options.GradientTolerance is null ? Stop.SmallStep
        : Stop.ToleranceTooTight;

    private bool StepIsSmall(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        Array.Clear(step);
        gradient.CopyTo(residual);
        gradient.CopyTo(direction);
        double squares = Vectors.Dot(residual, residual), enough = 1e-8 * squares;
        for (int k = 0; k < 50 && squares > enough; k++)
        {
            products.Multiply(x, gradient, direction, product);
            double length = squares / Vectors.Dot(direction, product);
            Vectors.AddScaled(step, length, direction, step);
            for (int j = 0; j < x.Length; j++)
            {
                if (!(length > 0 && Math.Abs(step[j]) <= 1e-8 * Math.Abs(x[j]) + 1e-14 * Math.Abs(x[j] - start[j])))
                {
                    return false;
                }
            }

            Vectors.AddScaled(residual, -length, product, residual);
            (double previous, squares) = (squares, Vectors.Dot(residual, residual));
            Vectors.AddScaled(residual, squares / previous, direction, direction);
        }

        return true;
    }
}
