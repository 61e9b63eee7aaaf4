using System.Runtime.CompilerServices;
using static SymEllip.Kernels.DenseKernels;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>Adds a multiple of each row of a block to the target, the entries taken as <typeparamref name="TEntry"/> says.</summary>
internal readonly unsafe ref struct DenseAdd<TEntry>(ReadOnlySpan<double> scales, Span<double> target) : IDenseKernel
    where TEntry : struct, IEntry
{
    private readonly ReadOnlySpan<double> scales = scales;
    private readonly Span<double> target = target;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<TVector, TRows>(TRows rows)
        where TVector : unmanaged
        where TRows : struct, IDenseRows
    {
        fixed (double* factors = scales, sums = target)
        {
            if (HasZero(scales))
            {
                AddNonZero<TVector, TRows>(rows, sums);
            }
            else
            {
                Add<TVector, TRows>(rows, factors, scales.Length, sums, target.Length);
            }
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Add<TVector, TRows>(TRows rows, double* scales, int count, double* target, int columns)
        where TVector : unmanaged
        where TRows : struct, IDenseRows
    {
        nint whole = columns & -Width<TVector>();
        TVector mask = FirstLanes<TVector>(columns - (int)whole), rest = default;
        int r = 0;
        for (; r + Group <= count; r += Group)
        {
            ref double a0 = ref rows[r], a1 = ref rows[r + 1], a2 = ref rows[r + 2], a3 = ref rows[r + 3];
            ref double a4 = ref rows[r + 4], a5 = ref rows[r + 5], a6 = ref rows[r + 6], a7 = ref rows[r + 7];
            TVector s0 = Splat<TVector>(scales[r]), s1 = Splat<TVector>(scales[r + 1]), s2 = Splat<TVector>(scales[r + 2]), s3 = Splat<TVector>(scales[r + 3]);
            TVector s4 = Splat<TVector>(scales[r + 4]), s5 = Splat<TVector>(scales[r + 5]), s6 = Splat<TVector>(scales[r + 6]), s7 = Splat<TVector>(scales[r + 7]);
            double* ahead = rows.Guess(count + ((count + r) / 2));
            for (nint j = 0; j < whole; j += Width<TVector>())
            {
                PrefetchHalf<TVector>(ref ahead);
                TVector sum = Load<TVector>(ref *target, j);
                sum = TEntry.Add(s0, Load<TVector>(ref a0, j), sum);
                sum = TEntry.Add(s1, Load<TVector>(ref a1, j), sum);
                sum = TEntry.Add(s2, Load<TVector>(ref a2, j), sum);
                sum = TEntry.Add(s3, Load<TVector>(ref a3, j), sum);
                sum = TEntry.Add(s4, Load<TVector>(ref a4, j), sum);
                sum = TEntry.Add(s5, Load<TVector>(ref a5, j), sum);
                sum = TEntry.Add(s6, Load<TVector>(ref a6, j), sum);
                sum = TEntry.Add(s7, Load<TVector>(ref a7, j), sum);
                Store(sum, target + j);
            }

            if (whole < columns)
            {
                PrefetchHalf<TVector>(ref ahead);
                TVector sum = default;
                sum = TEntry.Add(s0, rows.LoadLast(ref a0, whole, mask), sum);
                sum = TEntry.Add(s1, rows.LoadLast(ref a1, whole, mask), sum);
                sum = TEntry.Add(s2, rows.LoadLast(ref a2, whole, mask), sum);
                sum = TEntry.Add(s3, rows.LoadLast(ref a3, whole, mask), sum);
                sum = TEntry.Add(s4, rows.LoadLast(ref a4, whole, mask), sum);
                sum = TEntry.Add(s5, rows.LoadLast(ref a5, whole, mask), sum);
                sum = TEntry.Add(s6, rows.LoadLast(ref a6, whole, mask), sum);
                sum = TEntry.Add(s7, rows.LoadLast(ref a7, whole, mask), sum);
                rest += sum;
            }
        }

        for (; r < count; r++)
        {
            ref double a = ref rows[r];
            TVector scale = Splat<TVector>(scales[r]);
            for (nint j = 0; j < whole; j += Width<TVector>())
            {
                Store(TEntry.Add(scale, Load<TVector>(ref a, j), Load<TVector>(ref *target, j)), target + j);
            }

            if (whole < columns)
            {
                rest = TEntry.Add(scale, rows.LoadLast(ref a, whole, mask), rest);
            }
        }

        if (whole < columns)
        {
            AddFirst(rest, target + whole, mask);
        }
    }

    /// <summary>Leaves out the rows with a zero scale, which may hold NaN.</summary>
    [SkipLocalsInit]
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void AddNonZero<TVector, TRows>(TRows rows, double* sums)
        where TVector : unmanaged
        where TRows : struct, IDenseRows
    {
        const int Most = 256;
        int* picks = stackalloc int[Most];
        double* factors = stackalloc double[Most];
        for (int r = 0; r < scales.Length;)
        {
            int count = 0;
            for (; r < scales.Length && count < Most; r++)
            {
                picks[count] = r;
                factors[count] = scales[r];
                count += scales[r] != 0 ? 1 : 0;
            }

            Add<TVector, PickedRows<TRows>>(new PickedRows<TRows>(rows, picks), factors, count, sums, target.Length);
        }
    }
}
