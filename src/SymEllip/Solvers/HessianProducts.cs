using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers;

/// <summary>Products with the Hessian: exact where the objective has them, and otherwise differences of gradients inside the bounds.</summary>
internal sealed class HessianProducts(CountedObjective objective, int n)
{
    /// <summary>A few times √ε, which balances the truncation and the rounding of a forward difference.</summary>
    private const double RelativeStep = 1e-7;

    /// <summary>A variable below this may have small units or may merely be near 0, so its size says nothing of the step it needs.</summary>
    private const double Small = 1e-3;

    private readonly double[] probe = objective.IsSecondOrder ? [] : new double[n];
    private readonly double[] probeGradient = objective.IsSecondOrder ? [] : new double[n];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, ReadOnlySpan<double> direction, Span<double> product)
    {
        if (objective.IsSecondOrder)
        {
            objective.HessianVector(x, direction, product);
            return;
        }

        double longest = 0, overlap = 0, squares = 0;
        foreach (double component in direction)
        {
            longest = Math.Max(longest, Math.Abs(component));
        }

        if (!(longest > 0 && double.IsFinite(longest)))
        {
            product.Fill(longest);
            return;
        }

        for (int j = 0; j < x.Length; j++)
        {
            double share = direction[j] / longest;
            overlap += Math.Abs(x[j] * share);
            squares += share * share;
        }

        // The size of the variables that move. If it is small, lengthen the step until two lengths give one curvature.
        double previous = double.NaN;
        for (double size = overlap > 0 ? Math.Max(overlap / squares, 1e-30) : 1e-9; ; size *= 1 / Small)
        {
            Difference(x, gradient, direction, RelativeStep * size / longest, product);
            double curvature = Vectors.Dot(direction, product);
            if (size >= Small || Math.Abs(curvature - previous) < 0.01 * Math.Abs(curvature))
            {
                return;
            }

            previous = curvature;
        }
    }

    /// <summary>Variables with room ahead take a forward difference, and the others a backward one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Difference(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, ReadOnlySpan<double> direction, double h, Span<double> product)
    {
        bool bounded = objective.LowerBounds is not null || objective.UpperBounds is not null;
        for (int j = 0; bounded && j < x.Length; j++)
        {
            if (direction[j] != 0)
            {
                h = Math.Min(h, 0.5 * Math.Max(Upper(j) - x[j], x[j] - Lower(j)) / Math.Abs(direction[j]));
            }
        }

        product.Clear();
        for (int side = 1; side >= (bounded ? -1 : 1); side -= 2)
        {
            bool moves = false;
            for (int j = 0; j < x.Length; j++)
            {
                double ahead = x[j] + (h * direction[j]);
                bool fits = !bounded || (Lower(j) < ahead && ahead < Upper(j));
                bool takesPart = direction[j] != 0 && fits == side > 0;
                probe[j] = !takesPart ? x[j] : fits ? ahead : Math.Clamp(x[j] - (h * direction[j]), Lower(j), Upper(j));
                moves |= takesPart;
            }

            if (moves && h > 0)
            {
                objective.Gradient(probe, probeGradient);
                Vectors.AddScaled(probeGradient, -1, gradient, probeGradient);
                Vectors.AddScaled(product, side / h, probeGradient, product);
            }
        }
    }

    private double Lower(int j) => objective.LowerBounds?[j] ?? double.NegativeInfinity;

    private double Upper(int j) => objective.UpperBounds?[j] ?? double.PositiveInfinity;
}
