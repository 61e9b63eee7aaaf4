using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>The scale-free measure of a step. Each variable is held to its own size, so a large one cannot hide the others.</summary>
internal static class StepSize
{
    /// <summary>About √ε: any closer to a regular minimiser, and the value no longer changes.</summary>
    public const double Tolerance = 1e-8;

    /// <summary>A few dozen roundings.</summary>
    public const double Rounding = 1e-14;

    /// <summary>
    /// Whether the step is within <paramref name="tolerance"/> of every variable's size, except in those that it takes
    /// towards 0 and that are already below <paramref name="vanished"/> times the largest size that they have had.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsSmall(Position at, ReadOnlySpan<double> step, double tolerance = Tolerance, double vanished = Vectors.Epsilon)
    {
        double[] x = at.X, extent = at.Extent;
        for (int j = 0; j < step.Length; j++)
        {
            double size = Math.Abs(x[j]), length = Math.Abs(step[j]), trace = vanished * extent[j];
            if (!(length <= tolerance * size || (size == 0 ? length <= trace : size <= trace && Math.Abs(x[j] - step[j]) <= size)))
            {
                return false;
            }
        }

        return true;
    }
}
