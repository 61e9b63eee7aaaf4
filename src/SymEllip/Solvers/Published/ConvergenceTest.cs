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
    private const double Tolerance = 1e-8;

    /// <summary>Shares of a variable's largest size: its rounding, that of an ill-conditioned gradient, and what values cannot resolve.</summary>
    private const double Vanished = 64 * Vectors.Epsilon, NearlyVanished = 1e-12, Wandering = 1e-6;

    private const int MostProducts = 50, RefereeIterations = 100;

    private readonly HessianProducts products = new(run.Objective, run.Dimension);
    private readonly double[] extent = new double[run.Dimension], step = new double[run.Dimension], residual = new double[run.Dimension];
    private readonly double[] direction = new double[run.Dimension], product = new double[run.Dimension], snapped = new double[run.Dimension];
    private double firstGradientNorm, nextGradientNorm = double.PositiveInfinity;

    /// <summary>The reason to stop at the finite point <paramref name="x"/>, or null to go on. Call it at every iterate.</summary>
    public Stop? Check(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double gradientNorm)
    {
        for (int j = 0; j < x.Length; j++)
        {
            extent[j] = Math.Max(extent[j], Math.Abs(x[j]));
        }

        firstGradientNorm = run.Iterations == 0 ? gradientNorm : firstGradientNorm;
        if (run.Options.GradientTolerance is double tolerance)
        {
            return gradientNorm <= tolerance ? Stop.SmallGradient : null;
        }

        if (gradientNorm > nextGradientNorm)
        {
            return null;
        }

        nextGradientNorm = gradientNorm / 10;
        return NewtonStepIsSmall(x, gradient, gradientNorm, Vanished) ? Referee(x, gradient, gradientNorm, rounding: 0) : null;
    }

    /// <summary>Why a method that can go no further stops at <paramref name="x"/>. Null if that is a fault of the method.</summary>
    public Stop? Stuck(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double gradientNorm)
    {
        double largest = 0;
        foreach (double value in x)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        // These methods mix the variables in every step, so each takes on the rounding of the largest.
        Stop? stop = Referee(x, gradient, gradientNorm, rounding: 4 * Vectors.Epsilon * largest);
        return stop == Stop.SmallStep && run.Options.GradientTolerance is not null ? Stop.ToleranceTooTight : stop;
    }

    /// <remarks>
    /// The referee cannot know that a variable has shrunk to rounding, and would take what is left of it for its unit. So it
    /// starts such variables at 0. It may still stall or wander in the rounding there: if the gradient and Newton's step have
    /// vanished too, which rules out a kink, it is asked only whether there is a way down from a saddle.
    /// </remarks>
    private Stop? Referee(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double gradientNorm, double rounding)
    {
        bool hasZeros = false;
        for (int j = 0; j < x.Length; j++)
        {
            snapped[j] = Math.Abs(x[j]) <= NearlyVanished * extent[j] ? 0 : x[j];
            hasZeros |= snapped[j] == 0;
        }

        hasZeros = hasZeros && double.IsFinite(run.Objective.Value(snapped));
        bool isRounding = hasZeros && gradientNorm <= NearlyVanished * firstGradientNorm && NewtonStepIsSmall(x, gradient, gradientNorm, NearlyVanished);
        using Run aside = run.Aside(hasZeros ? snapped : x, new() { MaxIterations = RefereeIterations });
        MinimizeResult result = AcceleratedEllipcenters.Solve(aside);
        Vectors.AddScaled(x, -1, result.Point, step);
        return result.Status switch
        {
            MinimizeStatus.Stalled when result.Message == Stop.WrongGradient.Message && (!isRounding || result.Iterations == 0) => Stop.WrongGradient,
            MinimizeStatus.Stalled when !isRounding => null,
            MinimizeStatus.Converged or MinimizeStatus.IterationLimit or MinimizeStatus.Stalled =>
                StepIsSmall(x, isRounding ? Wandering : Vanished, rounding) ? Stop.SmallStep : null,
            _ => new Stop(result.Status, result.Message),
        };
    }

    /// <summary>Each variable is held to its own size or, for a minimiser at 0, to a share of the largest size that it has had.</summary>
    private bool StepIsSmall(ReadOnlySpan<double> x, double share, double rounding = 0)
    {
        for (int j = 0; j < x.Length; j++)
        {
            if (!(Math.Abs(step[j]) <= Tolerance * Math.Abs(x[j]) + share * extent[j] + rounding))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The iteration runs on the unit gradient, whose squares cannot overflow, and ends once its step has grown too long.</summary>
    private bool NewtonStepIsSmall(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double gradientNorm, double share)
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
            if (!(length > 0 && StepIsSmall(x, share)))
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
