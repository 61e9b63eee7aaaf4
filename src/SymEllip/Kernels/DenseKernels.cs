using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>Products with one dense row, and what the kernels for blocks of rows share.</summary>
internal static unsafe class DenseKernels
{
    /// <summary>The rows that a kernel reads side by side, so that each load of the vector serves all of them.</summary>
    public const int Group = 8;

    [MethodImpl(Inline)]
    public static double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> x) =>
        Vector512.IsHardwareAccelerated ? Dot<Vector512<double>>(row, x[..row.Length]) : Dot<Vector<double>>(row, x[..row.Length]);

    [MethodImpl(Inline)]
    public static void AddScaled(ReadOnlySpan<double> row, double scale, Span<double> target)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            AddScaled<Vector512<double>>(row, scale, target[..row.Length]);
        }
        else
        {
            AddScaled<Vector<double>>(row, scale, target[..row.Length]);
        }
    }

    /// <summary>Zero times a value is zero if the value is finite, and otherwise NaN.</summary>
    [MethodImpl(Hot)]
    public static bool AreFinite(ReadOnlySpan<double> values)
    {
        Vector<double> seen = default;
        int k = 0;
        for (; k <= values.Length - Vector<double>.Count; k += Vector<double>.Count)
        {
            seen |= Vector.Create(values[k..]) * Vector<double>.Zero;
        }

        double sum = Vector.Sum(seen);
        for (; k < values.Length; k++)
        {
            sum += values[k] * 0;
        }

        return sum == 0;
    }

    [MethodImpl(Hot)]
    public static bool HasZero(ReadOnlySpan<double> values)
    {
        Vector<long> seen = default;
        int k = 0;
        for (; k <= values.Length - Vector<double>.Count; k += Vector<double>.Count)
        {
            seen |= Vector.Equals(Vector.Create(values[k..]), Vector<double>.Zero);
        }

        bool found = seen != Vector<long>.Zero;
        for (; k < values.Length; k++)
        {
            found |= values[k] == 0;
        }

        return found;
    }

    /// <summary>
    /// Starts to fetch half as many values as one step along a group of rows reads. The product with a block fetches
    /// the first half of the next block, and the product with its transpose the second, so that memory is never idle.
    /// </summary>
    /// <param name="address">Any address is safe. It is moved past those values.</param>
    [MethodImpl(Inline)]
    public static void PrefetchHalf<TVector>(ref double* address)
        where TVector : unmanaged
    {
        if (!Sse.IsSupported)
        {
            return;
        }

        Sse.Prefetch0(address);
        if (Width<TVector>() >= 4)
        {
            Sse.Prefetch0(address + 8);
        }

        if (Width<TVector>() >= 8)
        {
            Sse.Prefetch0(address + 16);
            Sse.Prefetch0(address + 24);
        }

        address += Group / 2 * Width<TVector>();
    }

    [MethodImpl(Hot)]
    private static double Dot<TVector>(ReadOnlySpan<double> row, ReadOnlySpan<double> x)
        where TVector : unmanaged
    {
        fixed (double* a = row, b = x)
        {
            nint width = Width<TVector>(), j = 0;
            TVector s0 = default, s1 = default, s2 = default, s3 = default;
            for (; j + (4 * width) <= row.Length; j += 4 * width)
            {
                s0 = MultiplyAdd(Load<TVector>(ref *a, j), Load<TVector>(ref *b, j), s0);
                s1 = MultiplyAdd(Load<TVector>(ref *a, j + width), Load<TVector>(ref *b, j + width), s1);
                s2 = MultiplyAdd(Load<TVector>(ref *a, j + (2 * width)), Load<TVector>(ref *b, j + (2 * width)), s2);
                s3 = MultiplyAdd(Load<TVector>(ref *a, j + (3 * width)), Load<TVector>(ref *b, j + (3 * width)), s3);
            }

            for (; j + width <= row.Length; j += width)
            {
                s0 = MultiplyAdd(Load<TVector>(ref *a, j), Load<TVector>(ref *b, j), s0);
            }

            if (j < row.Length)
            {
                TVector mask = FirstLanes<TVector>(row.Length - (int)j);
                s1 = MultiplyAdd(LoadFirst(a + j, mask), LoadFirst(b + j, mask), s1);
            }

            return Sum(s0 + s1 + (s2 + s3));
        }
    }

    [MethodImpl(Hot)]
    private static void AddScaled<TVector>(ReadOnlySpan<double> row, double scale, Span<double> target)
        where TVector : unmanaged
    {
        fixed (double* a = row, t = target)
        {
            TVector factor = Splat<TVector>(scale);
            nint j = 0;
            for (; j + Width<TVector>() <= row.Length; j += Width<TVector>())
            {
                Store(MultiplyAdd(factor, Load<TVector>(ref *a, j), Load<TVector>(ref *t, j)), t + j);
            }

            // Not a masked store, which the next row's load would have to wait for.
            for (; j < row.Length; j++)
            {
                t[j] = double.MultiplyAddEstimate(scale, a[j], t[j]);
            }
        }
    }
}
