using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static SymEllip.Kernels.DenseKernels;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>The inner product of each row of a block with x.</summary>
internal readonly unsafe ref struct DenseMultiply(ReadOnlySpan<double> x, Span<double> result) : IDenseKernel
{
    private readonly ReadOnlySpan<double> x = x;
    private readonly Span<double> result = result;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<TVector, TRows>(TRows rows)
        where TVector : unmanaged
        where TRows : struct, IDenseRows
    {
        int count = result.Length;
        if (count < Group)
        {
            for (int r = 0; r < count; r++)
            {
                result[r] = Dot(MemoryMarshal.CreateReadOnlySpan(ref rows[r], x.Length), x);
            }

            return;
        }

        fixed (double* vector = x, sums = result)
        {
            nint whole = x.Length & -Width<TVector>();
            bool hasRest = whole < x.Length;
            TVector mask = FirstLanes<TVector>(x.Length - (int)whole), rest = hasRest ? LoadFirst(vector + whole, mask) : default;
            for (int next = 0; next < count; next += Group)
            {
                // A last group that is short steps back over rows already done.
                int r = Math.Min(next, count - Group);
                ref double a0 = ref rows[r], a1 = ref rows[r + 1], a2 = ref rows[r + 2], a3 = ref rows[r + 3];
                ref double a4 = ref rows[r + 4], a5 = ref rows[r + 5], a6 = ref rows[r + 6], a7 = ref rows[r + 7];
                TVector s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
                double* ahead = rows.Guess(count + (r / 2));
                for (nint j = 0; j < whole; j += Width<TVector>())
                {
                    PrefetchHalf<TVector>(ref ahead);
                    TVector v = Load<TVector>(ref *vector, j);
                    s0 = MultiplyAdd(Load<TVector>(ref a0, j), v, s0);
                    s1 = MultiplyAdd(Load<TVector>(ref a1, j), v, s1);
                    s2 = MultiplyAdd(Load<TVector>(ref a2, j), v, s2);
                    s3 = MultiplyAdd(Load<TVector>(ref a3, j), v, s3);
                    s4 = MultiplyAdd(Load<TVector>(ref a4, j), v, s4);
                    s5 = MultiplyAdd(Load<TVector>(ref a5, j), v, s5);
                    s6 = MultiplyAdd(Load<TVector>(ref a6, j), v, s6);
                    s7 = MultiplyAdd(Load<TVector>(ref a7, j), v, s7);
                }

                if (hasRest)
                {
                    PrefetchHalf<TVector>(ref ahead);
                    s0 = MultiplyAdd(rows.LoadLast(ref a0, whole, mask), rest, s0);
                    s1 = MultiplyAdd(rows.LoadLast(ref a1, whole, mask), rest, s1);
                    s2 = MultiplyAdd(rows.LoadLast(ref a2, whole, mask), rest, s2);
                    s3 = MultiplyAdd(rows.LoadLast(ref a3, whole, mask), rest, s3);
                    s4 = MultiplyAdd(rows.LoadLast(ref a4, whole, mask), rest, s4);
                    s5 = MultiplyAdd(rows.LoadLast(ref a5, whole, mask), rest, s5);
                    s6 = MultiplyAdd(rows.LoadLast(ref a6, whole, mask), rest, s6);
                    s7 = MultiplyAdd(rows.LoadLast(ref a7, whole, mask), rest, s7);
                }

                StoreSums(s0, s1, s2, s3, s4, s5, s6, s7, sums + r);
            }
        }
    }
}
