using System.Runtime.CompilerServices;

namespace SymEllip.Kernels;

/// <summary>
/// Products with a block of sparse rows. They are scalar: gather and scatter instructions are no faster on rows this
/// short. The caller's arrays are not copied, so every index is checked again before it is used.
/// </summary>
internal static unsafe class SparseKernels
{
    /// <summary>Sets <c>result[r]</c> to the inner product of row <c>firstRow + r</c> with <paramref name="x"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Multiply<TEntry>(SparseRows matrix, int firstRow, ReadOnlySpan<double> x, Span<double> result)
        where TEntry : struct, IEntry
    {
        ReadOnlySpan<int> ends = matrix.Starts.Slice(firstRow + 1, result.Length);
        fixed (int* indices = matrix.Indices)
        fixed (double* values = matrix.Values)
        {
            uint count = (uint)matrix.Count;
            nint k = Bounded(matrix.Starts[firstRow], count);
            for (int r = 0; r < ends.Length; r++)
            {
                nint end = Bounded(ends[r], count);
                double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
                for (; k < end - 3; k += 4)
                {
                    s0 += TEntry.Times(x[indices[k]], values[k]);
                    s1 += TEntry.Times(x[indices[k + 1]], values[k + 1]);
                    s2 += TEntry.Times(x[indices[k + 2]], values[k + 2]);
                    s3 += TEntry.Times(x[indices[k + 3]], values[k + 3]);
                }

                for (; k < end; k++)
                {
                    s0 += TEntry.Times(x[indices[k]], values[k]);
                }

                result[r] = s0 + s1 + (s2 + s3);
            }
        }
    }

    /// <summary>Adds <c>scales[r]</c> times row <c>firstRow + r</c> to <paramref name="target"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add<TEntry>(SparseRows matrix, int firstRow, ReadOnlySpan<double> scales, Span<double> target)
        where TEntry : struct, IEntry
    {
        ReadOnlySpan<int> ends = matrix.Starts.Slice(firstRow + 1, scales.Length);
        fixed (int* indices = matrix.Indices)
        fixed (double* values = matrix.Values)
        {
            uint count = (uint)matrix.Count;
            nint k = Bounded(matrix.Starts[firstRow], count);
            for (int r = 0; r < ends.Length; r++)
            {
                nint end = Bounded(ends[r], count);
                double scale = scales[r];
                if (scale == 0)
                {
                    k = end;
                    continue;
                }

                for (; k < end - 3; k += 4)
                {
                    target[indices[k]] += TEntry.Times(scale, values[k]);
                    target[indices[k + 1]] += TEntry.Times(scale, values[k + 1]);
                    target[indices[k + 2]] += TEntry.Times(scale, values[k + 2]);
                    target[indices[k + 3]] += TEntry.Times(scale, values[k + 3]);
                }

                for (; k < end; k++)
                {
                    target[indices[k]] += TEntry.Times(scale, values[k]);
                }
            }
        }
    }

    /// <summary>
    /// Adds the upper triangle of 2·h[r]·aaᵀ, with the diagonal halved, for each row a. Four rows of the target are
    /// updated together, so that each index is loaded once for all of them.
    /// </summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="firstRow">The row that <c>h[0]</c> belongs to.</param>
    /// <param name="h">The weights.</param>
    /// <param name="target">From the entry for column 0 with itself on.</param>
    /// <param name="n">The distance between the target's rows.</param>
    [MethodImpl(Simd.Hot)]
    public static void AddGram<TEntry>(SparseRows matrix, int firstRow, ReadOnlySpan<double> h, Span<double> target, int n)
        where TEntry : struct, IEntry
    {
        ReadOnlySpan<int> ends = matrix.Starts.Slice(firstRow + 1, h.Length);
        fixed (int* indices = matrix.Indices)
        fixed (double* values = matrix.Values, corner = target[..(((matrix.Columns - 1) * n) + matrix.Columns)])
        {
            uint count = (uint)matrix.Count, last = (uint)matrix.Columns - 1;
            nint k = Bounded(matrix.Starts[firstRow], count);
            for (int r = 0; r < ends.Length; r++)
            {
                nint end = Bounded(ends[r], count);
                double once = h[r], twice = once + once;
                if (once == 0)
                {
                    k = end;
                    continue;
                }

                for (; k < end - 3; k += 4)
                {
                    nint i0 = Bounded(indices[k], last), i1 = Bounded(indices[k + 1], last);
                    nint i2 = Bounded(indices[k + 2], last), i3 = Bounded(indices[k + 3], last);
                    double* t0 = corner + (i0 * n), t1 = corner + (i1 * n), t2 = corner + (i2 * n), t3 = corner + (i3 * n);
                    double s0 = TEntry.Times(twice, values[k]), s1 = TEntry.Times(twice, values[k + 1]);
                    double s2 = TEntry.Times(twice, values[k + 2]), s3 = TEntry.Times(twice, values[k + 3]);
                    t0[i0] += Square<TEntry>(once, values[k]);
                    t0[i1] += TEntry.Times(s0, values[k + 1]);
                    t0[i2] += TEntry.Times(s0, values[k + 2]);
                    t0[i3] += TEntry.Times(s0, values[k + 3]);
                    t1[i1] += Square<TEntry>(once, values[k + 1]);
                    t1[i2] += TEntry.Times(s1, values[k + 2]);
                    t1[i3] += TEntry.Times(s1, values[k + 3]);
                    t2[i2] += Square<TEntry>(once, values[k + 2]);
                    t2[i3] += TEntry.Times(s2, values[k + 3]);
                    t3[i3] += Square<TEntry>(once, values[k + 3]);
                    for (nint l = k + 4; l < end; l++)
                    {
                        nint j = Bounded(indices[l], last);
                        double value = values[l];
                        t0[j] += TEntry.Times(s0, value);
                        t1[j] += TEntry.Times(s1, value);
                        t2[j] += TEntry.Times(s2, value);
                        t3[j] += TEntry.Times(s3, value);
                    }
                }

                for (; k < end; k++)
                {
                    nint i = Bounded(indices[k], last);
                    double* t = corner + (i * n);
                    double scale = TEntry.Times(twice, values[k]);
                    t[i] += Square<TEntry>(once, values[k]);
                    for (nint l = k + 1; l < end; l++)
                    {
                        t[Bounded(indices[l], last)] += TEntry.Times(scale, values[l]);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Square<TEntry>(double scale, in double value)
        where TEntry : struct, IEntry => TEntry.Times(TEntry.Times(scale, value), value);

    [MethodImpl(Simd.Inline)]
    private static nint Bounded(int index, uint most)
    {
        if ((uint)index > most)
        {
            ThrowChanged();
        }

        return (nint)(uint)index;
    }

    private static void ThrowChanged() => throw new InvalidOperationException("The arrays of a DataMatrix were changed after it was made.");
}
