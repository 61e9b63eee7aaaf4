using System.Numerics.Tensors;

namespace SymEllip.Kernels;

/// <summary>Products with dense rows.</summary>
internal static class DenseKernels
{
    public static double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> x) => TensorPrimitives.Dot(row, x[..row.Length]);

    public static void AddScaled(ReadOnlySpan<double> row, double scale, Span<double> target) =>
        TensorPrimitives.MultiplyAdd(row, scale, target[..row.Length], target);
}
