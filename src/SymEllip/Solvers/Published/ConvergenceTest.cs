using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated;

namespace SymEllip.Solvers.Published;

/// <summary>The scale-free stopping test, for methods that have no metric with which to estimate the step to the minimiser.</summary>
/// <remarks>
/// Conjugate gradients estimate that step whenever the gradient has fallen tenfold. If it is small, the default method
/// is started from the point as a referee, so that Converged means the same for every method. Its steps are not kept.
/// </remarks>
internal sealed class ConvergenceTest(Run run)
{
    private const double Tolerance = 1e-8, Vanished = 64 * Vectors.Epsilon;
    private const int MostProducts = 50, RefereeIterations = 100;

    private readonly HessianProducts products = new(run.Objective, run.Dimension);
    private readonly double[] extent = new double[run.Dimension], step = new double[run.Dimension], residual = new double[run.Dimension];
    private readonly double[] direction = new double[run.Dimension], product = new double[run.Dimension];
    private double nextGradientNorm = double.PositiveInfinity;

    /// <summary>The reason to stop at the finite point <paramref name="x"/>, or null to go on. Call it at every iterate.</summary>
    public Stop? Check(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double gradientNorm)
    {
        for (int j = 0; j < x.Length; j++)
        {
            extent[j] = Math.Max(extent[j], Math.Abs(x[j]));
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
        return NewtonStepIsSmall(x, gradient, gradientNorm) ? Referee(x, rounding: 0) : null;
    }

    /// <summary>Why a method that can go no further stops at <paramref name="x"/>. Null if that is a fault of the method.</summary>
    public Stop? Stuck(ReadOnlySpan<double> x)
    {
        double largest = 0;
        foreach (double value in x)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        // These methods mix the variables in every step, so each takes on the rounding of the largest.
        Stop? stop = Referee(x, rounding: 4 * Vectors.Epsilon * largest);
        return stop == Stop.SmallStep && run.Options.GradientTolerance is not null ? Stop.ToleranceTooTight : stop;
    }

    private Stop? Referee(ReadOnlySpan<double> x, double rounding)
    {
        // The referee cannot know that a variable has shrunk to rounding, and would take what is left of it for its unit.
        for (int j = 0; j < x.Length; j++)
        {
            step[j] = Math.Abs(x[j]) <= Vanished * extent[j] ? 0 : x[j];
        }

        using Run aside = run.Aside(x.SequenceEqual(step) || !double.IsFinite(run.Objective.Value(step)) ? x : step, new() { MaxIterations = RefereeIterations });
        MinimizeResult result = AcceleratedEllipcenters.Solve(aside);
        Vectors.AddScaled(x, -1, result.Point, step);
        return result.Status switch
        {
            MinimizeStatus.Converged or MinimizeStatus.IterationLimit => StepIsSmall(x, rounding) ? Stop.SmallStep : null,
            MinimizeStatus.Stalled when result.Message != Stop.WrongGradient.Message => null,
            _ => new Stop(result.Status, result.Message),
        };
    }

    /// <summary>Each variable is held to its own size or, for a minimiser at 0, to the rounding of the largest size that it has had.</summary>
    private bool StepIsSmall(ReadOnlySpan<double> x, double rounding)
    {
        for (int j = 0; j < x.Length; j++)
        {
            if (!(Math.Abs(step[j]) <= Tolerance * Math.Abs(x[j]) + Vanished * extent[j] + rounding))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The iteration runs on the unit gradient, whose squares cannot overflow, and ends once its step has grown too long.</summary>
    private bool NewtonStepIsSmall(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double gradientNorm)
    {
        if (!double.IsNormal(gradientNorm))
        {
            return true;
        }

        Array.Clear(step);
        Vectors.Scale(1 / gradientNorm, gradient, residual);
        residual.CopyTo(direction, 0);
        double squares = 1;
        for (int k = 0; k < MostProducts && squares > Tolerance; k++)
        {
            products.Multiply(x, gradient, direction, product);
            double length = squares / Vectors.Dot(direction, product);
            Vectors.AddScaled(step, length * gradientNorm, direction, step);
            if (!(length > 0 && StepIsSmall(x, rounding: 0)))
            {
                return false;
            }

            Vectors.AddScaled(residual, -length, product, residual);
            (double previous, squares) = (squares, Vectors.Dot(residual, residual));
            Vectors.AddScaled(residual, squares / previous, direction, direction);
        }

        return true;
    }
}
