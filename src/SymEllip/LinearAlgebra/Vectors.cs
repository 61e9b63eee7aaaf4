using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SymEllip.LinearAlgebra;

/// <summary>
/// The solver's vector operations. A result may be one of the inputs. Nothing is fused, so that a point formed here
/// has the bits of the same point formed by a plane.
/// </summary>
internal static class Vectors
{
    /// <summary>The spacing of doubles just above 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        int j = 0, width = Vector<double>.Count;
        double sum = 0;
        if (a.Length >= 2 * width)
        {
            Vector<double> even = default, odd = default;
            for (; j <= a.Length - 2 * width; j += 2 * width)
            {
                even += Load(a, j) * Load(b, j);
                odd += Load(a, j + width) * Load(b, j + width);
            }

            sum = Vector.Sum(even + odd);
        }

        for (; j < a.Length; j++)
        {
            sum += a[j] * b[j];
        }

        return sum;
    }

    /// <summary>The Euclidean norm, without overflow or underflow in the squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Norm(ReadOnlySpan<double> a)
    {
        double squares = Dot(a, a);
        return squares is (> 1e-280 and < 1e280) or double.NaN ? Math.Sqrt(squares) : RescaledNorm(a);
    }

    /// <summary>result = a + scale·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(ReadOnlySpan<double> a, double scale, ReadOnlySpan<double> b, Span<double> result)
    {
        b = b[..a.Length];
        result = result[..a.Length];
        int j = 0;
        for (; j <= a.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Store(Load(a, j) + scale * Load(b, j), result, j);
        }

        for (; j < a.Length; j++)
        {
            result[j] = a[j] + scale * b[j];
        }
    }

    /// <summary>result = a + scale·b, and returns result·c, in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AddScaledThenDot(ReadOnlySpan<double> a, double scale, ReadOnlySpan<double> b, Span<double> result, ReadOnlySpan<double> c)
    {
        b = b[..a.Length];
        c = c[..a.Length];
        result = result[..a.Length];
        int j = 0, width = Vector<double>.Count;
        Vector<double> even = default, odd = default;
        for (; j <= a.Length - 2 * width; j += 2 * width)
        {
            Vector<double> first = Load(a, j) + scale * Load(b, j), second = Load(a, j + width) + scale * Load(b, j + width);
            Store(first, result, j);
            Store(second, result, j + width);
            even += first * Load(c, j);
            odd += second * Load(c, j + width);
        }

        double sum = Vector.Sum(even + odd);
        for (; j < a.Length; j++)
        {
            result[j] = a[j] + scale * b[j];
            sum += result[j] * c[j];
        }

        return sum;
    }

    /// <summary>Σ weights[j]·a[j]².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double WeightedSquares(ReadOnlySpan<double> a, ReadOnlySpan<double> weights)
    {
        weights = weights[..a.Length];
        int j = 0;
        Vector<double> sums = default;
        for (; j <= a.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            sums += Load(a, j) * Load(weights, j) * Load(a, j);
        }

        double sum = Vector.Sum(sums);
        for (; j < a.Length; j++)
        {
            sum += a[j] * weights[j] * a[j];
        }

        return sum;
    }

    /// <summary>result = α·a + β·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(double alpha, ReadOnlySpan<double> a, double beta, ReadOnlySpan<double> b, Span<double> result)
    {
        b = b[..a.Length];
        result = result[..a.Length];
        int j = 0;
        for (; j <= a.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Store((alpha * Load(a, j)) + (beta * Load(b, j)), result, j);
        }

        for (; j < a.Length; j++)
        {
            result[j] = (alpha * a[j]) + (beta * b[j]);
        }
    }

    /// <summary>result = scale·a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(double scale, ReadOnlySpan<double> a, Span<double> result)
    {
        result = result[..a.Length];
        int j = 0;
        for (; j <= a.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Store(scale * Load(a, j), result, j);
        }

        for (; j < a.Length; j++)
        {
            result[j] = scale * a[j];
        }
    }

    /// <summary>result[j] = scale·a[j]·b[j].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(double scale, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        b = b[..a.Length];
        result = result[..a.Length];
        int j = 0;
        for (; j <= a.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Store(scale * (Load(a, j) * Load(b, j)), result, j);
        }

        for (; j < a.Length; j++)
        {
            result[j] = scale * (a[j] * b[j]);
        }
    }

    /// <summary>Raises each extent[j] to |x[j]| if it is less, and returns the largest rise as a share of |x[j]|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double GrowToCover(ReadOnlySpan<double> x, Span<double> extent)
    {
        extent = extent[..x.Length];
        int j = 0;
        double kept = 1;
        Vector<double> least = Vector<double>.One;
        for (; j <= x.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> size = Vector.Abs(Load(x, j)), old = Load(extent, j);
            Vector<long> grew = Vector.GreaterThan(size, old);
            least = Vector.ConditionalSelect(grew, Vector.MinNative(least, old / size), least);
            Store(Vector.ConditionalSelect(grew, size, old), extent, j);
        }

        for (int lane = 0; j > 0 && lane < Vector<double>.Count; lane++)
        {
            kept = Math.Min(kept, least[lane]);
        }

        for (; j < x.Length; j++)
        {
            double size = Math.Abs(x[j]);
            if (size > extent[j])
            {
                kept = Math.Min(kept, extent[j] / size);
                extent[j] = size;
            }
        }

        return 1 - kept;
    }

    /// <summary>result = x + αv + βw, leaving out a term whose coefficient is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void PointOnPlane(
        ReadOnlySpan<double> x, double alpha, ReadOnlySpan<double> v, double beta, ReadOnlySpan<double> w, Span<double> result)
    {
        if (alpha == 0)
        {
            x.CopyTo(result);
        }
        else
        {
            AddScaled(x, alpha, v, result);
        }

        if (beta != 0)
        {
            AddScaled(result, beta, w, result);
        }
    }

    /// <summary>Reads a whole vector at an index that the caller has checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> a, int index) => Vector.LoadUnsafe(ref MemoryMarshal.GetReference(a), (nuint)index);

    /// <summary>Writes a whole vector at an index that the caller has checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> value, Span<double> a, int index) => value.StoreUnsafe(ref MemoryMarshal.GetReference(a), (nuint)index);

    private static double RescaledNorm(ReadOnlySpan<double> a)
    {
        double largest = 0, squares = 0;
        foreach (double value in a)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        if (largest == 0 || double.IsInfinity(largest))
        {
            return largest;
        }

        foreach (double value in a)
        {
            squares += value / largest * (value / largest);
        }

        return largest * Math.Sqrt(squares);
    }
}
