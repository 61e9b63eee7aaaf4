using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SymEllip.Kernels;

/// <summary>Compressed sparse rows, each with its columns in ascending order.</summary>
internal sealed class SparseRows(int columns, ReadOnlyMemory<int> starts, ReadOnlyMemory<int> indices, ReadOnlyMemory<double> values)
{
    private double[]? expanded;

    public int Columns => columns;

    public int Count => values.Length;

    public ReadOnlySpan<int> Starts => starts.Span;

    public ReadOnlySpan<int> Indices => indices.Span;

    public ReadOnlySpan<double> Values => values.Span;

    public bool AreAllOne { get; } = !MemoryMarshal.Cast<double, long>(values.Span).ContainsAnyExcept(BitConverter.DoubleToInt64Bits(1));

    /// <summary>
    /// Whether products are better taken with <see cref="Expanded"/>. From a third full, the dense kernels win even
    /// from main memory, and the copy is at most twice the size of the sparse arrays.
    /// </summary>
    public bool IsNearlyDense { get; } =
        !values.IsEmpty && (starts.Length - 1L) * columns <= Math.Min(3L * values.Length, Array.MaxLength);

    /// <summary>The matrix with its zeros written out, row after row.</summary>
    public ReadOnlySpan<double> Expanded
    {
        [MethodImpl(Simd.Inline)]
        get => (starts.Length - 1L) * columns == values.Length ? values.Span : expanded ??= Expand();
    }

    public Row this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            ReadOnlySpan<int> bounds = Starts;
            int start = bounds[row], length = bounds[row + 1] - start;
            return new Row(Indices.Slice(start, length), Values.Slice(start, length), 0);
        }
    }

    [MethodImpl(Simd.Hot)]
    public double At(int row, int column) => this[row].At(column);

    [MethodImpl(Simd.Hot)]
    public double Dot(int row, ReadOnlySpan<double> x) => this[row].Dot(x);

    [MethodImpl(Simd.Hot)]
    private double[] Expand()
    {
        ReadOnlySpan<int> bounds = Starts, positions = Indices;
        ReadOnlySpan<double> entries = Values;
        double[] dense = new double[(bounds.Length - 1) * columns];
        for (int row = 0; row + 1 < bounds.Length; row++)
        {
            for (int k = bounds[row], end = bounds[row + 1]; k < end; k++)
            {
                dense[(row * columns) + positions[k]] = entries[k];
            }
        }

        return dense;
    }
}
