using System.Runtime.CompilerServices;
using SymEllip.Solvers.Accelerated.Stopping;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>The inverse of the Hessian's diagonal, as far as it is known: it gives the matrix-free metrics the variables' units.</summary>
internal sealed class Diagonal
{
    private readonly Position at;
    private readonly bool isAffordable;
    private bool wasRead;

    public Diagonal(Position at, bool isAffordable)
    {
        (this.at, this.isAffordable) = (at, isAffordable);
        Inverse = at.Run.Pool.Rent();
        Array.Fill(Inverse, 1);
    }

    public double[] Inverse { get; }

    /// <summary>The largest factor by which the latest <see cref="TryRead"/> raised an entry of the inverse.</summary>
    public double Softening { get; private set; }

    /// <summary>Takes the exact diagonal, if that is cheap. A variable without curvature keeps its entry, or at first takes the least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(Span<double> scratch)
    {
        if (!isAffordable)
        {
            return false;
        }

        at.Run.Objective.HessianDiagonal(at.X, scratch);
        Span<double> inverse = Inverse;
        double[] gradient = at.Gradient;
        double largest = 0, kept = 1;
        for (int j = 0; !wasRead && j < inverse.Length; j++)
        {
            largest = Math.Abs(scratch[j]) is < double.PositiveInfinity and var curvature && curvature > largest ? curvature : largest;
        }

        if (largest > Plateau.Underflow)
        {
            inverse.Fill(1 / largest);
            wasRead = true;
        }

        for (int j = 0; j < inverse.Length; j++)
        {
            double curvature = Math.Abs(scratch[j]);
            curvature = curvature < Math.Abs(gradient[j]) ? Math.Max(curvature, at.LeastCurvature(j)) : curvature;
            if (curvature is > Plateau.Underflow and < double.PositiveInfinity)
            {
                kept = double.MinNative(kept, curvature * inverse[j]);
                inverse[j] = 1 / curvature;
            }
        }

        Softening = 1 / kept;
        return wasRead;
    }

    /// <summary>
    /// If most variables have about the least curvature, as under a ridge penalty with more variables than data, the Hessian has
    /// one eigenvalue many times over, which unequal entries would spread. Then makes equal all entries within reach of theirs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LevelRidge()
    {
        const double Reach = 200;
        double largest = 0;
        int near = 0;
        foreach (double entry in Inverse)
        {
            largest = double.MaxNative(largest, entry);
        }

        foreach (double entry in Inverse)
        {
            near += entry > largest / 2 ? 1 : 0;
        }

        if (2 * near <= Inverse.Length)
        {
            return;
        }

        foreach (ref double entry in Inverse.AsSpan())
        {
            entry = double.MinNative(entry * Reach, largest);
        }
    }

    /// <summary>Rescales the entries until random products show rows of about unit length in the scaled Hessian.</summary>
    public void Estimate(HessianProducts products, Span<double> direction, Span<double> product, Span<double> rows)
    {
        const int Samples = 3;
        Span<double> inverse = Inverse;
        var scatter = default(Scatter);
        bool isFarOff = true;
        for (int round = 0; round < 8 && isFarOff; round++)
        {
            rows.Clear();
            for (int sample = 0; sample < Samples; sample++)
            {
                for (int j = 0; j < inverse.Length; j++)
                {
                    direction[j] = scatter.Next() * Math.Sqrt(inverse[j]);
                }

                at.Region?.ZeroHeld(direction);
                products.Multiply(at.X, at.FullGradient, direction, product);
                for (int j = 0; j < inverse.Length; j++)
                {
                    rows[j] += direction[j] == 0 ? 0 : Math.Abs(product[j]) * Math.Sqrt(inverse[j]) / Samples;
                }
            }

            isFarOff = false;
            for (int j = 0; j < inverse.Length; j++)
            {
                // The estimate is rough, so an entry that is about right is left as it is.
                if (rows[j] is < 0.1 or > 10 && double.IsNormal(inverse[j] / rows[j]))
                {
                    inverse[j] /= rows[j];
                    isFarOff |= rows[j] is < 1e-3 or > 1e3;
                }
            }
        }
    }
}
