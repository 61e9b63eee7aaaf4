using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SymEllip.CompilerServices;

/// <summary>
/// Checked memory access and small operations for generated loops. <c>TVector</c> is a vector of doubles, and a
/// mask is such a vector with all bits set in the lanes that take part.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Lanes
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The chain rule's product: 0 when either factor is 0, even if the other is infinite or NaN.</summary>
    [MethodImpl(Inline)]
    public static double Times(double a, double b)
    {
        double product = a * b;
        return double.IsNaN(product) && (a == 0 || b == 0) ? 0 : product;
    }

    /// <inheritdoc cref="Times(double, double)"/>
    [MethodImpl(Inline)]
    public static Vector512<double> Times(Vector512<double> a, Vector512<double> b) =>
        Vector512.AndNot(a * b, Vector512.Equals(a, Vector512<double>.Zero) | Vector512.Equals(b, Vector512<double>.Zero));

    /// <inheritdoc cref="Times(double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Times(Vector<double> a, Vector<double> b) =>
        Vector.AndNot(a * b, Vector.Equals<double>(a, Vector<double>.Zero) | Vector.Equals<double>(b, Vector<double>.Zero));

    /// <summary>The square root of each lane.</summary>
    [MethodImpl(Inline)]
    public static Vector512<double> Sqrt(Vector512<double> a) => Vector512.Sqrt(a);

    /// <inheritdoc cref="Sqrt(Vector512{double})"/>
    [MethodImpl(Inline)]
    public static Vector<double> Sqrt(Vector<double> a) => Vector.SquareRoot(a);

    /// <summary>Replaces one lane, in registers: a vector read back from scalar stores would stall.</summary>
    [MethodImpl(Inline)]
    public static Vector512<double> With(Vector512<double> vector, int lane, double value) =>
        Vector512.ConditionalSelect(Vector512.Equals(Vector512<long>.Indices, Vector512.Create((long)lane)).AsDouble(), Vector512.Create(value), vector);

    /// <inheritdoc cref="With(Vector512{double}, int, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> With(Vector<double> vector, int lane, double value) =>
        Vector.ConditionalSelect(Vector.Equals(Vector<long>.Indices, Vector.Create((long)lane)), Vector.Create(value), vector);

    /// <summary>What a lane of a mask holds.</summary>
    [MethodImpl(Inline)]
    public static double Mask(bool takesPart) => BitConverter.Int64BitsToDouble(takesPart ? -1 : 0);

    /// <summary>The ints first, first + stride, and so on, which wrap round as ints do.</summary>
    [MethodImpl(Inline)]
    public static Vector512<double> WideRamp(int first, int stride) =>
        Vector512.ConvertToDouble(((Vector512.Create((long)first) + (Vector512<long>.Indices * stride)) << 32) >> 32);

    /// <inheritdoc cref="WideRamp"/>
    [MethodImpl(Inline)]
    public static Vector<double> NarrowRamp(int first, int stride) =>
        Vector.ConvertToDouble(((Vector.Create((long)first) + (Vector<long>.Indices * stride)) << 32) >> 32);

    /// <summary>Whether any lane of <paramref name="mask"/> takes part.</summary>
    [MethodImpl(Inline)]
    public static bool Any(Vector512<double> mask) => mask.ExtractMostSignificantBits() != 0;

    /// <inheritdoc cref="Any(Vector512{double})"/>
    [MethodImpl(Inline)]
    public static bool Any(Vector<double> mask) => Vector.AsVectorInt64(mask) != Vector<long>.Zero;

    /// <summary>Adds <paramref name="terms"/> to the values from <paramref name="index"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> values, int index, ReadOnlySpan<double> terms)
    {
        if ((ulong)(uint)index + (uint)terms.Length > (uint)values.Length)
        {
            Reals.ThrowIndex();
        }

        Kernels.DenseKernels.AddScaled(terms, 1, values.Slice(index, terms.Length));
    }

    /// <summary>The row of a two-dimensional array.</summary>
    [MethodImpl(Inline)]
    public static ReadOnlySpan<double> Row(double[,] matrix, int row) =>
        matrix.GetLength(1) == 0 ? default : MemoryMarshal.CreateReadOnlySpan(ref matrix[row, 0], matrix.GetLength(1));

    /// <summary>Reads one vector from <paramref name="index"/> on.</summary>
    [MethodImpl(Inline)]
    public static TVector Load<TVector>(ReadOnlySpan<double> values, int index)
        where TVector : unmanaged
    {
        if (!Covers<TVector>(values.Length, index))
        {
            Reals.ThrowIndex();
        }

        return Unsafe.ReadUnaligned<TVector>(ref Unsafe.As<double, byte>(ref Unsafe.Add(ref MemoryMarshal.GetReference(values), (uint)index)));
    }

    /// <summary>Reads one vector, of which only the lanes in <paramref name="mask"/> need to exist.</summary>
    [MethodImpl(Inline)]
    public static TVector LoadWhere<TVector>(ReadOnlySpan<double> values, int index, TVector mask)
        where TVector : unmanaged =>
        Covers<TVector>(values.Length, index) ? Load<TVector>(values, index) : LoadAtEdge(values, index, mask);

    /// <summary>Writes one vector from <paramref name="index"/> on.</summary>
    [MethodImpl(Inline)]
    public static void Store<TVector>(Span<double> values, int index, TVector vector)
        where TVector : unmanaged
    {
        if (!Covers<TVector>(values.Length, index))
        {
            Reals.ThrowIndex();
        }

        Unsafe.WriteUnaligned(ref Unsafe.As<double, byte>(ref Unsafe.Add(ref MemoryMarshal.GetReference(values), (uint)index)), vector);
    }

    /// <summary>Writes one vector, of which only the lanes in <paramref name="mask"/> need to exist; the others hold what was there.</summary>
    [MethodImpl(Inline)]
    public static void StoreWhere<TVector>(Span<double> values, int index, TVector vector, TVector mask)
        where TVector : unmanaged
    {
        if (Covers<TVector>(values.Length, index))
        {
            Store(values, index, vector);
        }
        else
        {
            StoreAtEdge(values, index, vector, mask);
        }
    }

    [MethodImpl(Inline)]
    private static bool Covers<TVector>(int length, int index) =>
        (ulong)(uint)index + (uint)(Unsafe.SizeOf<TVector>() / sizeof(double)) <= (uint)length;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static TVector LoadAtEdge<TVector>(ReadOnlySpan<double> values, int index, TVector mask)
        where TVector : unmanaged
    {
        Span<double> lanes = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref mask));
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = double.IsNegative(lanes[lane]) ? values[index + lane] : 0;
        }

        return mask;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void StoreAtEdge<TVector>(Span<double> values, int index, TVector vector, TVector mask)
        where TVector : unmanaged
    {
        Span<double> lanes = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref vector));
        Span<double> active = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref mask));
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            if (double.IsNegative(active[lane]))
            {
                values[index + lane] = lanes[lane];
            }
        }
    }
}
