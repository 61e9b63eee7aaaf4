using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SymEllip.CompilerServices;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>
/// Adds AᵀDB for dense rows. A few dozen rows of A and of DB are copied to aligned panels, and each tile of the
/// target, 4 rows by up to 3 vectors, is then summed over the panels in registers.
/// </summary>
internal static unsafe class DenseGram
{
    /// <summary>A strip of 3 vectors from this many rows takes 12 KB, and stays in the first-level cache.</summary>
    public const int PanelRows = 64;

    private const int TileRows = 4;
    private const int TileVectors = 3;

    /// <summary>A cache line of doubles.</summary>
    private const int Line = 8;

    [ThreadStatic]
    private static double[]? panels;

    /// <summary>Adds h[r]·aᵣbᵣᵀ for each r, or with <paramref name="symmetric"/> a triangle that has the same sum with its transpose.</summary>
    /// <param name="a">The rows that index the target's rows.</param>
    /// <param name="firstRowA">The row of <paramref name="a"/> for <c>h[0]</c>.</param>
    /// <param name="b">The rows that index the target's columns.</param>
    /// <param name="firstRowB">The row of <paramref name="b"/> for <c>h[0]</c>.</param>
    /// <param name="h">The weights.</param>
    /// <param name="target">From the entry for the first columns on.</param>
    /// <param name="n">The distance between the target's rows.</param>
    /// <param name="symmetric">Whether both sides are the same rows at the same variables.</param>
    [MethodImpl(Hot)]
    public static void Add(
        in RowView a, int firstRowA, in RowView b, int firstRowB, ReadOnlySpan<double> h, Span<double> target, int n, bool symmetric)
    {
        int strideA = Stride(a.Columns), strideB = Stride(b.Columns), size = Line + (PanelRows * (strideA + strideB));
        if (panels is null || panels.Length < size)
        {
            panels = new double[size];
        }

        fixed (double* memory = panels, corner = target[..(((a.Columns - 1) * n) + b.Columns)])
        {
            double* left = (double*)(((nint)memory + 63) & -64), right = left + (PanelRows * strideA);
            for (int first = 0; first < h.Length; first += PanelRows)
            {
                ReadOnlySpan<double> weights = h.Slice(first, Math.Min(PanelRows, h.Length - first));
                int count = 0;
                a.RunDense(firstRowA + first, weights.Length, new Pack(weights, scaled: false, a.Columns, left, strideA, &count));
                b.RunDense(firstRowB + first, weights.Length, new Pack(weights, scaled: true, b.Columns, right, strideB, &count));
                var product = new Product(left, strideA, a.Columns, right, strideB, b.Columns, count, corner, n, symmetric);
                if (Vector512.IsHardwareAccelerated)
                {
                    product.Add<Vector512<double>>();
                }
                else
                {
                    product.Add<Vector<double>>();
                }
            }
        }
    }

    /// <summary>An odd number of cache lines, so that a panel's rows fall into different sets of the cache.</summary>
    private static int Stride(int columns) => (((columns + Line - 1) / Line) | 1) * Line;

    /// <summary>Copies the rows whose weight is not zero, padded with zeros to whole vectors, and counts them.</summary>
    private readonly ref struct Pack(ReadOnlySpan<double> weights, bool scaled, int columns, double* panel, int stride, int* count) : IDenseKernel
    {
        private readonly ReadOnlySpan<double> weights = weights;

        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public void Run<TVector, TRows>(TRows rows)
            where TVector : unmanaged
            where TRows : struct, IDenseRows
        {
            nint whole = columns & -Width<TVector>();
            TVector mask = FirstLanes<TVector>(columns - (int)whole);
            double* next = panel;
            int kept = 0;
            for (int r = 0; r < weights.Length; r++)
            {
                if (weights[r] == 0)
                {
                    continue;
                }

                ref double row = ref rows[r];
                TVector factor = Splat<TVector>(scaled ? weights[r] : 1);
                for (nint j = 0; j < whole; j += Width<TVector>())
                {
                    Store(factor * Load<TVector>(ref row, j), next + j);
                }

                if (whole < columns)
                {
                    Store(factor * rows.LoadLast(ref row, whole, mask), next + whole);
                }

                next += stride;
                kept++;
            }

            *count = kept;
        }
    }

    /// <summary>The product of two panels.</summary>
    private readonly struct Product(
        double* left, nint leftStride, int height, double* right, nint rightStride, int width, int count, double* target, nint n, bool symmetric)
    {
        [SkipLocalsInit]
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public void Add<TVector>()
            where TVector : unmanaged
        {
            TVector* tile = stackalloc TVector[TileRows * TileVectors];
            for (int strip = 0; strip < width; strip += TileVectors * Width<TVector>())
            {
                int end = Math.Min(width, strip + (TileVectors * Width<TVector>()));
                for (int i = 0; i < (symmetric ? end : height); i += TileRows)
                {
                    int j = symmetric ? Math.Max(strip, i & -Width<TVector>()) : strip;
                    PrefetchTile<TVector>(target + (i * n) + j);
                    if (end - j > 2 * Width<TVector>())
                    {
                        SumTile<TVector, Three>(left + i, right + j, tile);
                    }
                    else if (end - j > Width<TVector>())
                    {
                        SumTile<TVector, Two>(left + i, right + j, tile);
                    }
                    else
                    {
                        SumTile<TVector, Single>(left + i, right + j, tile);
                    }

                    AddTile(tile, i, j, end);
                }
            }
        }

        /// <summary>A tile's rows lie far apart in a target that may be out of cache; they arrive while it is summed.</summary>
        [MethodImpl(Inline)]
        private void PrefetchTile<TVector>(double* corner)
            where TVector : unmanaged
        {
            for (int row = 0; row < TileRows; row++)
            {
                double* line = corner + (row * n);
                DenseKernels.PrefetchHalf<TVector>(ref line);
            }
        }

        [MethodImpl(Inline)]
        private void AddTile<TVector>(TVector* tile, int top, int start, int end)
            where TVector : unmanaged
        {
            for (int i = top; i < Math.Min(height, top + TileRows); i++, tile += TileVectors)
            {
                for (int j = start, v = 0; j < end; j += Width<TVector>(), v++)
                {
                    TVector sum = tile[v];
                    if (symmetric)
                    {
                        // Twice above the diagonal, once on it, and not at all below.
                        TVector lanes = LaneNumbers<TVector>(), diagonal = Splat<TVector>(i - j);
                        sum = j > i ? sum + sum : Select(Less(lanes, diagonal), default, sum) + (sum & Less(diagonal, lanes));
                    }

                    double* place = target + (i * n) + j;
                    if (j + Width<TVector>() <= end)
                    {
                        Store(sum + Load<TVector>(ref *place, 0), place);
                    }
                    else
                    {
                        AddFirst(sum, place, FirstLanes<TVector>(end - j));
                    }
                }
            }
        }

        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        private void SumTile<TVector, TCount>(double* a, double* b, TVector* tile)
            where TVector : unmanaged
            where TCount : struct, ICount
        {
            TVector s00 = default, s10 = default, s20 = default, s30 = default;
            TVector s01 = default, s11 = default, s21 = default, s31 = default;
            TVector s02 = default, s12 = default, s22 = default, s32 = default;
            nint stepA = leftStride, stepB = rightStride;
            for (int r = count; r > 0; r--, a += stepA, b += stepB)
            {
                TVector b0 = Load<TVector>(ref *b, 0);
                TVector b1 = TCount.Value > 1 ? Load<TVector>(ref *b, Width<TVector>()) : default;
                TVector b2 = TCount.Value > 2 ? Load<TVector>(ref *b, 2 * Width<TVector>()) : default;
                AddRow<TVector, TCount>(Splat<TVector>(a[0]), b0, b1, b2, ref s00, ref s01, ref s02);
                AddRow<TVector, TCount>(Splat<TVector>(a[1]), b0, b1, b2, ref s10, ref s11, ref s12);
                AddRow<TVector, TCount>(Splat<TVector>(a[2]), b0, b1, b2, ref s20, ref s21, ref s22);
                AddRow<TVector, TCount>(Splat<TVector>(a[3]), b0, b1, b2, ref s30, ref s31, ref s32);
            }

            (tile[0], tile[1], tile[2], tile[3], tile[4], tile[5]) = (s00, s01, s02, s10, s11, s12);
            (tile[6], tile[7], tile[8], tile[9], tile[10], tile[11]) = (s20, s21, s22, s30, s31, s32);
        }

        [MethodImpl(Inline)]
        private static void AddRow<TVector, TCount>(TVector a, TVector b0, TVector b1, TVector b2, ref TVector s0, ref TVector s1, ref TVector s2)
            where TVector : unmanaged
            where TCount : struct, ICount
        {
            s0 = MultiplyAdd(a, b0, s0);
            s1 = TCount.Value > 1 ? MultiplyAdd(a, b1, s1) : s1;
            s2 = TCount.Value > 2 ? MultiplyAdd(a, b2, s2) : s2;
        }
    }

    /// <summary>The vectors across a tile, as a type, so that each number gets its own code.</summary>
    private interface ICount
    {
        static abstract int Value { get; }
    }

    private readonly struct Single : ICount
    {
        public static int Value => 1;
    }

    private readonly struct Two : ICount
    {
        public static int Value => 2;
    }

    private readonly struct Three : ICount
    {
        public static int Value => 3;
    }
}
