using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers;

/// <summary>Products with the Hessian: exact where the objective has them, and otherwise differences of gradients.</summary>
internal sealed class HessianProducts(CountedObjective objective, int n)
{
    /// <summary>A few times √ε, which balances the truncation and the rounding of a forward difference.</summary>
    private const double RelativeStep = 1e-7;

    private readonly double[] probe = objective.IsSecondOrder ? [] : new double[n];

    public void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, ReadOnlySpan<double> direction, Span<double> product)
    {
        if (objective.IsSecondOrder)
        {
            objective.HessianVector(x, direction, product);
            return;
        }

        double length = Vectors.Norm(direction), size = Vectors.Norm(x);
        if (length == 0)
        {
            product.Clear();
            return;
        }

        double h = RelativeStep * (size > 0 ? size : 1) / length;
        Vectors.AddScaled(x, h, direction, probe);
        objective.Gradient(probe, product);
        Vectors.AddScaled(product, -1, gradient, product);
        Vectors.Scale(1 / h, product, product);
    }
}
