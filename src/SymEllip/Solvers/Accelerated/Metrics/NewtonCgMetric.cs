using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Stopping;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>The inverse of a Hessian too large to form, by conjugate gradients with the diagonal D as the preconditioner.</summary>
internal sealed class NewtonCgMetric(Position at, Diagonal diagonal) : Metric
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>The shares of the squared residual to leave: for a step to take, and for one that may end the solve.</summary>
    private const double Rough = 1e-4, Fine = 1e-7;

    /// <summary>This share of D is added, to keep the rounding of the gradient from moving far along a singular direction.</summary>
    private readonly double damping = at.Run.Objective.IsSecondOrder ? 1e-11 : 1e-8;

    private readonly HessianProducts products = new(at.Run.Objective, at.X.Length);
    private readonly double[] residual = at.Run.Pool.Rent(), direction = at.Run.Pool.Rent(), product = at.Run.Pool.Rent();

    /// <summary>D·direction, which follows the same recurrence as the direction.</summary>
    private readonly double[] weighted = at.Run.Pool.Rent();
    private bool hasDiagonal;

    public override bool IsExact => true;

    public override double InverseDiagonal(int j) => diagonal.Inverse[j];

    public override void Update()
    {
        if (!hasDiagonal && !diagonal.TryRead(product))
        {
            diagonal.Estimate(products, direction, product, residual);
        }

        hasDiagonal = true;
    }

    public override void Moved(double slope) => hasDiagonal = at.Run.Objective.IsQuadratic;

    public override void ApplyRoughly(ReadOnlySpan<double> gradient, Span<double> result) => Vectors.Multiply(1, diagonal.Inverse, gradient, result);

    public override void Apply(ReadOnlySpan<double> gradient, Span<double> result) =>
        Solve(gradient, result, Math.Min((3 * result.Length) + 20, 200 + (8 * at.Run.Iterations)), isStep: true);

    /// <summary>Conjugate gradients cannot solve a random system without meeting any negative or vanishing curvature that there is.</summary>
    public override Curvature FindLeastCurvature(ref Scatter scatter, Span<double> least)
    {
        for (int j = 0; j < least.Length; j++)
        {
            least[j] = scatter.Next() / Math.Sqrt(diagonal.Inverse[j]);
        }

        at.Region?.ZeroHeld(least);
        Curvature curvature = Solve(least, least, Math.Min(3 * least.Length, 50 + at.Run.Iterations), isStep: false);
        direction.CopyTo(least);
        return curvature;
    }

    /// <summary>Unless it returns <see cref="Curvature.Positive"/>, it stopped early, at a <see cref="direction"/> with that curvature.</summary>
    [MethodImpl(Hot)]
    private Curvature Solve(ReadOnlySpan<double> right, Span<double> solution, int mostProducts, bool isStep)
    {
        right.CopyTo(residual);
        right.CopyTo(weighted);
        solution.Clear();
        ApplyRoughly(residual, direction);
        double squares = Vectors.Dot(residual, direction), first = squares;
        for (int k = 0; k < mostProducts && squares > Fine * first; k++)
        {
            bool isEnough = isStep && squares <= Rough * first && !StepSize.IsSmall(at, solution);
            if (isEnough || (k % 16 == 15 && at.Run.Interruption() is not null))
            {
                break;
            }

            products.Multiply(at.X, at.FullGradient, direction, product);
            at.Region?.ZeroHeld(product);
            Vectors.AddScaled(product, damping, weighted, product);
            double curvature = Vectors.Dot(direction, product), relative = curvature / Vectors.Dot(direction, weighted);
            if (!(relative > (isStep ? 0.5 : 2) * damping && double.IsFinite(relative)))
            {
                // The direction is downhill and nothing says how far, so the step must not look negligible.
                double reach = Math.Max(relative < -1e-3 ? squares / -curvature : 0, 1e-4 / at.RelativeLength(direction));
                Vectors.AddScaled(solution, reach, direction, solution);
                return relative is > -1e-3 and < 1 ? Curvature.Singular : Curvature.Negative;
            }

            Vectors.AddScaled(solution, squares / curvature, direction, solution);
            Vectors.AddScaled(residual, -squares / curvature, product, residual);
            ApplyRoughly(residual, product);
            (double previous, squares) = (squares, Vectors.Dot(residual, product));
            Vectors.AddScaled(product, squares / previous, direction, direction);
            Vectors.AddScaled(residual, squares / previous, weighted, weighted);
        }

        // The norm of the residual hides variables of little weight, so each gets its own correction.
        ApplyRoughly(residual, product);
        Vectors.AddScaled(solution, 1, product, solution);
        return Curvature.Positive;
    }
}
