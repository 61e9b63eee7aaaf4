using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Stopping;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>The inverse of a Hessian too large to form, by conjugate gradients with L-BFGS as the preconditioner.</summary>
internal sealed class NewtonCgMetric(Position at, LbfgsMetric preconditioner) : Metric
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>The shares of the squared residual to leave: for a step to take, and for one that may end the solve.</summary>
    private const double Rough = 1e-4, Fine = 1e-8;

    /// <summary>A curvature this far below the largest met, both relative to the preconditioner, is rounding.</summary>
    private readonly double flat = at.Run.Objective.IsSecondOrder ? 1e-13 : 1e-8;

    private readonly HessianProducts products = new(at.Run.Objective, at.X.Length);
    private readonly double[] residual = new double[at.X.Length], direction = new double[at.X.Length], product = new double[at.X.Length];

    public override bool IsExact => true;

    public override bool LearnsFromPairs => true;

    public LbfgsMetric Preconditioner => preconditioner;

    public override void Update() => preconditioner.Update();

    public override void Moved(double slope) => preconditioner.Moved(slope);

    public override void Learn(double scale, ReadOnlySpan<double> direction, ReadOnlySpan<double> after, ReadOnlySpan<double> before) =>
        preconditioner.Learn(scale, direction, after, before);

    public override void ApplyRoughly(ReadOnlySpan<double> gradient, Span<double> result) => preconditioner.Apply(gradient, result);

    public override void Apply(ReadOnlySpan<double> gradient, Span<double> result) => Solve(gradient, result, (2 * result.Length) + 20, isStep: true);

    /// <summary>Conjugate gradients cannot solve a random system without meeting any negative curvature that there is.</summary>
    public override Curvature FindLeastCurvature(ref Scatter scatter, Span<double> least)
    {
        for (int j = 0; j < least.Length; j++)
        {
            least[j] = scatter.Next() / Math.Sqrt(preconditioner.Seed[j]);
        }

        at.Region?.ZeroHeld(least);
        double curvature = Solve(least, least, Math.Min(2 * least.Length, 100 + (2 * at.Run.Iterations)), isStep: false);
        direction.CopyTo(least);
        return double.IsPositiveInfinity(curvature) ? Curvature.Positive : curvature < -1e-3 ? Curvature.Negative : Curvature.Singular;
    }

    /// <summary>Returns +∞, or the relative curvature of <see cref="direction"/> if that was too low to go on.</summary>
    [MethodImpl(Hot)]
    private double Solve(ReadOnlySpan<double> right, Span<double> solution, int mostProducts, bool isStep)
    {
        right.CopyTo(residual);
        solution.Clear();
        preconditioner.Apply(residual, direction);
        double squares = Vectors.Dot(residual, direction), length = squares, largest = 0;

        // Progress is measured without the pairs, which a kink or noise can make hide a direction.
        double first = SeededSquares(residual), left = first;
        for (int k = 0; k < mostProducts && left > Fine * first; k++)
        {
            if (isStep && k > 0 && ((left <= Rough * first && !StoppingTest.IsSmall(at, solution)) || (k % 16 == 0 && at.Run.Interruption() is not null)))
            {
                break;
            }

            products.Multiply(at.X, at.FullGradient, direction, product);
            at.Region?.ZeroHeld(product);
            double curvature = Vectors.Dot(direction, product), relative = curvature / length;
            if (!(relative > flat * largest && double.IsFinite(relative)))
            {
                // The direction is downhill and nothing says how far, so the step must not look negligible.
                double reach = Math.Max(relative < -flat * largest ? squares / -curvature : 0, 1e-4 / at.RelativeLength(direction));
                Vectors.AddScaled(solution, reach, direction, solution);
                return double.IsFinite(relative) && relative != 0 ? Math.Min(relative / largest, 0) : 0;
            }

            largest = Math.Max(largest, relative);
            Vectors.AddScaled(solution, squares / curvature, direction, solution);
            Vectors.AddScaled(residual, -squares / curvature, product, residual);
            left = SeededSquares(residual);
            preconditioner.Apply(residual, product);
            (double previous, squares) = (squares, Vectors.Dot(residual, product));
            Vectors.AddScaled(product, squares / previous, direction, direction);
            length = squares + (squares / previous * (squares / previous) * length);
        }

        return double.PositiveInfinity;
    }

    private double SeededSquares(ReadOnlySpan<double> vector)
    {
        Vectors.Multiply(preconditioner.SeedScale, preconditioner.Seed, vector, product);
        return Vectors.Dot(vector, product);
    }
}
