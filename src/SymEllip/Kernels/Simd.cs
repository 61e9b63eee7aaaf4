using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SymEllip.Kernels;

/// <summary>
/// One set of operations on <c>Vector512&lt;double&gt;</c> and <c>Vector&lt;double&gt;</c>, so that a kernel is written
/// once. The JIT removes the type tests and the boxing.
/// </summary>
internal static unsafe class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised from the first call on: a solve is often over before tiered compilation would start.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    extension<TVector>(TVector)
        where TVector : unmanaged
    {
        [MethodImpl(Inline)]
        public static TVector operator +(TVector a, TVector b) => IsWide<TVector>()
            ? (TVector)(object)(W(a) + W(b))
            : (TVector)(object)(N(a) + N(b));

        [MethodImpl(Inline)]
        public static TVector operator -(TVector a, TVector b) => IsWide<TVector>()
            ? (TVector)(object)(W(a) - W(b))
            : (TVector)(object)(N(a) - N(b));

        [MethodImpl(Inline)]
        public static TVector operator *(TVector a, TVector b) => IsWide<TVector>()
            ? (TVector)(object)(W(a) * W(b))
            : (TVector)(object)(N(a) * N(b));

        [MethodImpl(Inline)]
        public static TVector operator /(TVector a, TVector b) => IsWide<TVector>()
            ? (TVector)(object)(W(a) / W(b))
            : (TVector)(object)(N(a) / N(b));

        [MethodImpl(Inline)]
        public static TVector operator &(TVector a, TVector b) => IsWide<TVector>()
            ? (TVector)(object)(W(a) & W(b))
            : (TVector)(object)(N(a) & N(b));

        [MethodImpl(Inline)]
        public static TVector operator |(TVector a, TVector b) => IsWide<TVector>()
            ? (TVector)(object)(W(a) | W(b))
            : (TVector)(object)(N(a) | N(b));

        [MethodImpl(Inline)]
        public static TVector operator ^(TVector a, TVector b) => IsWide<TVector>()
            ? (TVector)(object)(W(a) ^ W(b))
            : (TVector)(object)(N(a) ^ N(b));
    }

    [MethodImpl(Inline)]
    public static int Width<TVector>()
        where TVector : unmanaged => sizeof(TVector) / sizeof(double);

    [MethodImpl(Inline)]
    public static TVector Splat<TVector>(double value)
        where TVector : unmanaged => IsWide<TVector>()
        ? (TVector)(object)Vector512.Create(value)
        : (TVector)(object)Vector.Create(value);

    [MethodImpl(Inline)]
    public static TVector Load<TVector>(ref double source, nint offset)
        where TVector : unmanaged => IsWide<TVector>()
        ? (TVector)(object)Vector512.LoadUnsafe(ref source, (nuint)offset)
        : (TVector)(object)Vector.LoadUnsafe(ref source, (nuint)offset);

    /// <summary>a·b + c, rounded once where the hardware can.</summary>
    [MethodImpl(Inline)]
    public static TVector MultiplyAdd<TVector>(TVector a, TVector b, TVector c)
        where TVector : unmanaged => IsWide<TVector>()
        ? (TVector)(object)Vector512.MultiplyAddEstimate(W(a), W(b), W(c))
        : (TVector)(object)Vector.MultiplyAddEstimate(N(a), N(b), N(c));

    [MethodImpl(Inline)]
    public static TVector Abs<TVector>(TVector a)
        where TVector : unmanaged => IsWide<TVector>() ? (TVector)(object)Vector512.Abs(W(a)) : (TVector)(object)Vector.Abs(N(a));

    [MethodImpl(Inline)]
    public static TVector Round<TVector>(TVector a)
        where TVector : unmanaged => IsWide<TVector>() ? (TVector)(object)Vector512.Round(W(a)) : (TVector)(object)Vector.Round(N(a));

    /// <summary>A mask: all bits set in the lanes where a &lt; b, so none where either is NaN.</summary>
    [MethodImpl(Inline)]
    public static TVector Less<TVector>(TVector a, TVector b)
        where TVector : unmanaged => IsWide<TVector>()
        ? (TVector)(object)Vector512.LessThan(W(a), W(b))
        : (TVector)(object)Vector.LessThan<double>(N(a), N(b));

    [MethodImpl(Inline)]
    public static TVector Select<TVector>(TVector mask, TVector a, TVector b)
        where TVector : unmanaged => IsWide<TVector>()
        ? (TVector)(object)Vector512.ConditionalSelect(W(mask), W(a), W(b))
        : (TVector)(object)Vector.ConditionalSelect(N(mask), N(a), N(b));

    [MethodImpl(Inline)]
    public static bool All<TVector>(TVector mask)
        where TVector : unmanaged => IsWide<TVector>() ? Vector512.AllWhereAllBitsSet(W(mask)) : Vector.AllWhereAllBitsSet(N(mask));

    [MethodImpl(Inline)]
    public static double Sum<TVector>(TVector a)
        where TVector : unmanaged => IsWide<TVector>() ? Vector512.Sum(W(a)) : Vector.Sum(N(a));

    [MethodImpl(Inline)]
    public static TVector ShiftBitsLeft<TVector>(TVector a, int count)
        where TVector : unmanaged => IsWide<TVector>()
        ? (TVector)(object)(W(a).AsInt64() << count).AsDouble()
        : (TVector)(object)Vector.AsVectorDouble(Vector.AsVectorInt64(N(a)) << count);

    [MethodImpl(Inline)]
    public static TVector ShiftBitsRight<TVector>(TVector a, int count)
        where TVector : unmanaged => IsWide<TVector>()
        ? (TVector)(object)(W(a).AsInt64() >>> count).AsDouble()
        : (TVector)(object)Vector.AsVectorDouble(Vector.AsVectorInt64(N(a)) >>> count);

    /// <summary>0, 1, 2, ...</summary>
    [MethodImpl(Inline)]
    public static TVector LaneNumbers<TVector>()
        where TVector : unmanaged => IsWide<TVector>() ? (TVector)(object)Vector512<double>.Indices : (TVector)(object)Vector<double>.Indices;

    [MethodImpl(Inline)]
    public static void Store<TVector>(TVector value, double* target)
        where TVector : unmanaged => Unsafe.WriteUnaligned(target, value);

    /// <summary>The mask of the first <paramref name="count"/> lanes.</summary>
    [MethodImpl(Inline)]
    public static TVector FirstLanes<TVector>(int count)
        where TVector : unmanaged => Less(LaneNumbers<TVector>(), Splat<TVector>(count));

    /// <summary>Reads the lanes of a mask made by <see cref="FirstLanes"/>, and no memory beyond them; the others are 0.</summary>
    [MethodImpl(Inline)]
    public static TVector LoadFirst<TVector>(double* source, TVector mask)
        where TVector : unmanaged
    {
        if (IsWide<TVector>() && Avx512F.IsSupported)
        {
            return (TVector)(object)Avx512F.MaskLoad(source, W(mask), Vector512<double>.Zero);
        }

        return sizeof(TVector) == 32 && Avx.IsSupported
            ? (TVector)(object)Avx.MaskLoad(source, N(mask).AsVector256()).AsVector()
            : LoadByLane(source, mask);
    }

    /// <summary>Adds to the lanes of a mask made by <see cref="FirstLanes"/>, and touches no memory beyond them.</summary>
    [MethodImpl(Inline)]
    public static void AddFirst<TVector>(TVector value, double* target, TVector mask)
        where TVector : unmanaged
    {
        if (IsWide<TVector>() && Avx512F.IsSupported)
        {
            Avx512F.MaskStore(target, W(mask), W(LoadFirst(target, mask) + value));
        }
        else
        {
            AddByLane(value, target, mask);
        }
    }

    /// <summary>Writes the sum of each vector's lanes.</summary>
    [MethodImpl(Inline)]
    public static void StoreSums<TVector>(TVector a, TVector b, TVector c, TVector d, TVector e, TVector f, TVector g, TVector h, double* sums)
        where TVector : unmanaged
    {
        if (IsWide<TVector>() && Avx512F.IsSupported)
        {
            Fold(Fold(Pair(W(a), W(b)), Pair(W(c), W(d))), Fold(Pair(W(e), W(f)), Pair(W(g), W(h)))).Store(sums);
        }
        else
        {
            (sums[0], sums[1], sums[2], sums[3]) = (Sum(a), Sum(b), Sum(c), Sum(d));
            (sums[4], sums[5], sums[6], sums[7]) = (Sum(e), Sum(f), Sum(g), Sum(h));
        }
    }

    [MethodImpl(Inline)]
    public static bool IsWide<TVector>() => typeof(TVector) == typeof(Vector512<double>);

    [MethodImpl(Inline)]
    private static Vector512<double> W<TVector>(TVector a) => (Vector512<double>)(object)a!;

    [MethodImpl(Inline)]
    private static Vector<double> N<TVector>(TVector a) => (Vector<double>)(object)a!;

    [MethodImpl(Inline)]
    private static Vector512<double> Pair(Vector512<double> a, Vector512<double> b) => Avx512F.UnpackLow(a, b) + Avx512F.UnpackHigh(a, b);

    [MethodImpl(Inline)]
    private static Vector512<double> Fold(Vector512<double> a, Vector512<double> b) =>
        Avx512F.Shuffle4x128(a, b, 0b10_00_10_00) + Avx512F.Shuffle4x128(a, b, 0b11_01_11_01);

    [MethodImpl(Inline)]
    private static TVector LoadByLane<TVector>(double* source, TVector mask)
        where TVector : unmanaged
    {
        for (int lane = 0; lane < Width<TVector>() && ((long*)&mask)[lane] != 0; lane++)
        {
            ((double*)&mask)[lane] = source[lane];
        }

        return mask;
    }

    [MethodImpl(Inline)]
    private static void AddByLane<TVector>(TVector value, double* target, TVector mask)
        where TVector : unmanaged
    {
        for (int lane = 0; lane < Width<TVector>() && ((long*)&mask)[lane] != 0; lane++)
        {
            target[lane] += ((double*)&value)[lane];
        }
    }
}
