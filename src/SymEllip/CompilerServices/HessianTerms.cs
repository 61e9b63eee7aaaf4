using System.ComponentModel;
using System.Runtime.CompilerServices;
using SymEllip.Kernels;

namespace SymEllip.CompilerServices;

/// <summary>
/// Builds a symmetric n × n matrix, or its diagonal if the target has n values, from terms h·(pqᵀ + qpᵀ).
/// Until the last term is in, the target holds some T such that the matrix is T + Tᵀ, so a term may go to either
/// triangle, and targets may be added together.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class HessianTerms
{
    /// <summary>Adds the term whose p and q are the unit vectors <paramref name="i"/> and <paramref name="j"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Add(Span<double> target, int n, int i, int j, double h)
    {
        if (target.Length != n)
        {
            target[(i * n) + j] += h;
        }
        else if (i == j)
        {
            target[i] += h;
        }
    }

    /// <summary>Adds a term for each <c>h[r]</c>, whose p and q are the unit vectors <c>i + r</c> and <c>j + r</c>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(Span<double> target, int n, int i, int j, ReadOnlySpan<double> h)
    {
        if (target.Length != n)
        {
            for (int r = 0; r < h.Length; r++)
            {
                target[((i + r) * n) + j + r] += h[r];
            }
        }
        else if (i == j)
        {
            Lanes.Add(target, i, h);
        }
    }

    /// <summary>
    /// Adds a term for each <c>h[r]</c>: p is row <c>firstRow + r</c> of <paramref name="a"/>, placed at variable
    /// <paramref name="offset"/>, and q is the unit vector <paramref name="j"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(Span<double> target, int n, in RowView a, int offset, int firstRow, ReadOnlySpan<double> h, int j)
    {
        if (target.Length != n)
        {
            a.AddRows(firstRow, h, target.Slice(j * n, n).Slice(offset, a.Columns));
        }
        else if ((uint)(j - offset) < (uint)a.Columns)
        {
            for (int r = 0; r < h.Length; r++)
            {
                target[j] += h[r] == 0 ? 0 : h[r] * a.RowAt(firstRow + r).At(j - offset);
            }
        }
    }

    /// <summary>
    /// Adds a term for each <c>h[r]</c>: p is row <c>firstRowA + r</c> of <paramref name="a"/>, placed at variable
    /// <paramref name="offsetA"/>, and q comes likewise from <paramref name="b"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(
        Span<double> target, int n, in RowView a, int offsetA, int firstRowA, in RowView b, int offsetB, int firstRowB, ReadOnlySpan<double> h)
    {
        if (h.IsEmpty || a.Columns == 0 || b.Columns == 0)
        {
            return;
        }

        bool symmetric = offsetA == offsetB && firstRowA == firstRowB && a == b;
        if (target.Length == n)
        {
            if (symmetric)
            {
                a.Add<Squared>(firstRowA, h, target.Slice(offsetA, a.Columns));
            }
            else if (offsetA < offsetB + b.Columns && offsetB < offsetA + a.Columns)
            {
                AddByRow(target, n, a, offsetA, firstRowA, b, offsetB, firstRowB, h);
            }

            return;
        }

        Span<double> corner = target[((offsetA * n) + offsetB)..];
        if (a.IsDenseFor(h) && b.IsDenseFor(h))
        {
            DenseGram.Add(a, firstRowA, b, firstRowB, h, corner, n, symmetric);
        }
        else if (!symmetric || a.WholeSparseRows(firstRowA, h.Length) is not { } sparse)
        {
            AddByRow(target, n, a, offsetA, firstRowA, b, offsetB, firstRowB, h);
        }
        else if (sparse.AreAllOne)
        {
            SparseKernels.AddGram<One>(sparse, firstRowA, h, corner, n);
        }
        else
        {
            SparseKernels.AddGram<Plain>(sparse, firstRowA, h, corner, n);
        }
    }

    /// <summary>Turns the sum of the terms into the whole matrix, or its diagonal.</summary>
    [MethodImpl(Simd.Hot)]
    internal static void Finish(Span<double> target, int n)
    {
        if (target.Length == n)
        {
            DenseKernels.AddScaled(target, 1, target);
            return;
        }

        // In strips of a cache line, so that the column walked down stays in cache for the next seven.
        for (int left = 0; left < n; left += 8)
        {
            for (int i = left; i < n; i++)
            {
                for (int j = left, end = Math.Min(left + 7, i); j <= end; j++)
                {
                    ref double below = ref target[(i * n) + j], above = ref target[(j * n) + i];
                    below = above += below;
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddByRow(
        Span<double> target, int n, in RowView a, int offsetA, int firstRowA, in RowView b, int offsetB, int firstRowB, ReadOnlySpan<double> h)
    {
        for (int r = 0; r < h.Length; r++)
        {
            if (h[r] == 0)
            {
                continue;
            }

            Row p = a.RowAt(firstRowA + r), q = b.RowAt(firstRowB + r);
            for (int k = 0; k < p.Values.Length; k++)
            {
                int i = offsetA + p.Position(k);
                if (target.Length != n)
                {
                    q.AddTo(h[r] * p.Values[k], target.Slice(i * n, n).Slice(offsetB, b.Columns));
                }
                else if ((uint)(i - offsetB) < (uint)b.Columns)
                {
                    target[i] += h[r] * p.Values[k] * q.At(i - offsetB);
                }
            }
        }
    }
}
