using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>
/// Elementary functions of vectors of any width. Rare arguments, and hardware without fused multiply-add, go lane by
/// lane to the scalar function.
/// </summary>
internal static unsafe class Elementary
{
    public const double Log2E = 1.4426950408889634;
    public const double Ln2 = 0.6931471805599453;

    /// <summary>What rounding took from <see cref="Ln2"/>.</summary>
    public const double Ln2Low = 2.3190468138462996e-17;

    /// <summary>Calls, since these would use up the JIT's budget for inlining in a generated loop.</summary>
    private const MethodImplOptions Call = Hot | MethodImplOptions.NoInlining;

    /// <summary>Adding 1.5·2⁵² rounds to an integer, and leaves it in the lowest bits.</summary>
    private const double Integers = 6755399441055744;

    private const double SmallestNormal = 2.2250738585072014e-308;

    private static bool IsFused
    {
        [MethodImpl(Inline)]
        get => Fma.IsSupported || AdvSimd.Arm64.IsSupported;
    }

    [MethodImpl(Call)]
    public static TVector Exp<TVector>(TVector x)
        where TVector : unmanaged => IsFused ? FusedExp(x) : ByLane(x, &Math.Exp);

    [MethodImpl(Call)]
    public static TVector Log<TVector>(TVector x)
        where TVector : unmanaged => IsFused && ArePositiveNormal(x) ? NormalLog(x) : ByLane(x, &Math.Log);

    [MethodImpl(Call)]
    public static TVector Log1P<TVector>(TVector x)
        where TVector : unmanaged
    {
        TVector one = Splat<TVector>(1), u = x + one;
        return IsFused && ArePositiveNormal(u) ? (NormalLog(u) + ((x - (u - one)) / u)) | Sign(x) : ByLane(x, &ScalarMath.Log1P);
    }

    [MethodImpl(Call)]
    public static TVector ExpM1<TVector>(TVector x)
        where TVector : unmanaged
    {
        if (!IsFused)
        {
            return ByLane(x, &ScalarMath.ExpM1);
        }

        TVector near = MultiplyAdd(x * x, Series.Evaluate(Series.ExpM1, x), x) | Sign(x);
        return Select(Less(Abs(x), Splat<TVector>(0.7)), near, FusedExp(x) - Splat<TVector>(1));
    }

    [MethodImpl(Call)]
    public static TVector Tanh<TVector>(TVector x)
        where TVector : unmanaged
    {
        if (!IsFused)
        {
            return ByLane(x, &Math.Tanh);
        }

        // Beyond 20 the result rounds to 1.
        TVector t = ExpM1(AtMost(Abs(x + x), 40));
        return (t / (t + Splat<TVector>(2))) | Sign(x);
    }

    [MethodImpl(Call)]
    public static TVector Sin<TVector>(TVector x)
        where TVector : unmanaged => CanReduce(x) ? SinAfterQuarterTurns(Abs(x), 0) ^ Sign(x) : ByLane(x, &Math.Sin);

    [MethodImpl(Call)]
    public static TVector Cos<TVector>(TVector x)
        where TVector : unmanaged => CanReduce(x) ? SinAfterQuarterTurns(x, 1) : ByLane(x, &Math.Cos);

    /// <summary>exp(y·ln x), with the exponent as a sum of two doubles, because exp magnifies its error up to 700 times.</summary>
    [MethodImpl(Call)]
    public static TVector Pow<TVector>(TVector x, TVector y)
        where TVector : unmanaged
    {
        if (IsFused && ArePositiveNormal(x))
        {
            TVector log = ExtendedLog(x, out TVector logLow), exponent = y * log;
            if (All(Less(Abs(exponent), Splat<TVector>(708))))
            {
                TVector power = FusedExp(exponent);
                return MultiplyAdd(power, MultiplyAdd(y, logLow, ProductError(y, log, exponent)), power);
            }
        }

        return PowByLane(x, y);
    }

    [MethodImpl(Call)]
    public static TVector Erf<TVector>(TVector x)
        where TVector : unmanaged
    {
        if (!IsFused)
        {
            return ByLane(x, &ScalarMath.Erf);
        }

        TVector one = Splat<TVector>(1), size = Abs(x);
        return Select(Less(size, one), x * Series.Evaluate(Series.Erf, x * x), (one - ErfcOfPositive(size)) | Sign(x));
    }

    [MethodImpl(Call)]
    public static TVector Erfc<TVector>(TVector x)
        where TVector : unmanaged
    {
        if (!IsFused)
        {
            return ByLane(x, &ScalarMath.Erfc);
        }

        TVector size = Abs(x), tail = ErfcOfPositive(size);
        return Select(
            Less(size, Splat<TVector>(0.5)),
            Splat<TVector>(1) - (x * Series.Evaluate(Series.Erf, x * x)),
            Select(Less(x, default), Splat<TVector>(2) - tail, tail));
    }

    [MethodImpl(Call)]
    private static TVector ErfcOfPositive<TVector>(TVector x)
        where TVector : unmanaged
    {
        x = AtMost(x, Series.ErfcLimit);
        TVector four = Splat<TVector>(4), square = x * x;
        TVector scaled = Series.Evaluate(Series.Erfc, (x - four) / (x + four)) / (x + x + Splat<TVector>(1));
        return FusedExp(Negate(square)) * (scaled - (scaled * ProductError(x, x, square)));
    }

    [MethodImpl(Inline)]
    private static TVector FusedExp<TVector>(TVector x)
        where TVector : unmanaged
    {
        if (IsWide<TVector>() && Avx512Math.IsSupported)
        {
            return (TVector)(object)Avx512Math.Exp((Vector512<double>)(object)x);
        }

        x = AtMost(Select(Less(x, Splat<TVector>(-746)), Splat<TVector>(-746), x), 710);
        TVector k = Round(x * Splat<TVector>(Log2E));
        TVector r = MultiplyAdd(k, Splat<TVector>(-Ln2Low), MultiplyAdd(k, Splat<TVector>(-Ln2), x));

        // 2ᵏ comes in two factors, as it may itself be too large or too small for a normal double.
        TVector half = Round(k * Splat<TVector>(0.5)), factor = TwoToThe(half);
        return MultiplyAdd(MultiplyAdd(r * r, Series.Evaluate(Series.Exp, r), r), factor, factor) * TwoToThe(k - half);
    }

    /// <summary>ln(1 + f) = 2 atanh s with s = f/(2 + f), and 2s = f − sf, so that the leading term is exact.</summary>
    [MethodImpl(Inline)]
    private static TVector NormalLog<TVector>(TVector x)
        where TVector : unmanaged
    {
        TVector f = Split(x, out TVector k), s = f / (f + Splat<TVector>(2)), square = s * s;
        TVector series = MultiplyAdd(square, Series.Evaluate(Series.Atanh, square), Splat<TVector>(2.0 / 3));
        return MultiplyAdd(k, Splat<TVector>(Ln2), MultiplyAdd(s, (square * series) - f, f));
    }

    /// <summary>ln x to about 64 bits, as the result plus <paramref name="low"/>.</summary>
    [MethodImpl(Call)]
    private static TVector ExtendedLog<TVector>(TVector x, out TVector low)
        where TVector : unmanaged
    {
        const double TwoThirdsLow = 3.700743415417188e-17;
        TVector two = Splat<TVector>(2), twoThirds = Splat<TVector>(2.0 / 3), ln2 = Splat<TVector>(Ln2);
        TVector f = Split(x, out TVector k), divisor = f + two, s = f / divisor;
        TVector sLow = MultiplyAdd(Negate(s), f, f - (s + s)) / divisor;

        TVector square = s * s, cube = square * s, third = cube * twoThirds;
        TVector cubeLow = MultiplyAdd(ProductError(s, s, square), s, ProductError(square, s, cube));
        low = MultiplyAdd(cube, MultiplyAdd(square, Series.Evaluate(Series.Atanh, square), Splat<TVector>(TwoThirdsLow)), ProductError(cube, twoThirds, third));
        low = MultiplyAdd(cubeLow, twoThirds, low);
        low = MultiplyAdd(sLow + sLow, MultiplyAdd(square, square, square) + Splat<TVector>(1), low);

        TVector whole = k * ln2, fraction = s + s + third, sum = whole + fraction;
        low += MultiplyAdd(k, Splat<TVector>(Ln2Low), ProductError(k, ln2, whole)) + (third - (fraction - (s + s))) + (fraction - (sum - whole));
        TVector result = sum + low;
        low -= result - sum;
        return result;
    }

    /// <summary>Returns f such that x = 2ᵏ(1 + f), with 1 + f between √½ and √2.</summary>
    [MethodImpl(Inline)]
    private static TVector Split<TVector>(TVector x, out TVector k)
        where TVector : unmanaged
    {
        const double FractionBits = SmallestNormal - double.Epsilon;
        TVector one = Splat<TVector>(1), mantissa = (x & Splat<TVector>(FractionBits)) | one;
        TVector above = Less(Splat<TVector>(1.4142135623730951), mantissa);
        k = (ShiftBitsRight(x, 52) | Splat<TVector>(Integers)) - Splat<TVector>(Integers + 1023) + (above & one);
        return MultiplyAdd(mantissa, Select(above, Splat<TVector>(0.5), one), Splat<TVector>(-1));
    }

    /// <summary>Below 1e9, π/2 in three doubles leaves the remainder right to rounding.</summary>
    [MethodImpl(Inline)]
    private static bool CanReduce<TVector>(TVector x)
        where TVector : unmanaged => IsFused && All(Less(Abs(x), Splat<TVector>(1e9)));

    [MethodImpl(Inline)]
    private static TVector SinAfterQuarterTurns<TVector>(TVector x, int turns)
        where TVector : unmanaged
    {
        TVector k = Round(x * Splat<TVector>(2 / Math.PI)), one = Splat<TVector>(1);
        TVector r = MultiplyAdd(k, Splat<TVector>(-Math.PI / 2), x);
        r = MultiplyAdd(k, Splat<TVector>(1.4973849048591698e-33), MultiplyAdd(k, Splat<TVector>(-6.123233995736766e-17), r));
        TVector square = r * r;
        TVector sin = MultiplyAdd(r * square, Series.Evaluate(Series.Sin, square), r);
        TVector cos = MultiplyAdd(square, MultiplyAdd(square, Series.Evaluate(Series.Cos, square), Splat<TVector>(-0.5)), one);

        // The quadrant's lowest bit picks the cosine, and its next bit is the sign.
        TVector quadrant = k + Splat<TVector>(Integers + turns);
        TVector isOdd = Less(ShiftBitsLeft(quadrant, 63) | one, default);
        return Select(isOdd, cos, sin) ^ Sign(ShiftBitsLeft(quadrant, 62));
    }

    [MethodImpl(Inline)]
    private static bool ArePositiveNormal<TVector>(TVector x)
        where TVector : unmanaged =>
        All(Less(Splat<TVector>(SmallestNormal), x) & Less(x, Splat<TVector>(double.PositiveInfinity)));

    [MethodImpl(Inline)]
    private static TVector TwoToThe<TVector>(TVector k)
        where TVector : unmanaged => ShiftBitsLeft(k + Splat<TVector>(Integers + 1023), 52);

    /// <summary>What rounding took from <paramref name="product"/> = a·b.</summary>
    [MethodImpl(Inline)]
    private static TVector ProductError<TVector>(TVector a, TVector b, TVector product)
        where TVector : unmanaged => MultiplyAdd(a, b, Negate(product));

    /// <summary>NaN stays NaN.</summary>
    [MethodImpl(Inline)]
    private static TVector AtMost<TVector>(TVector x, double limit)
        where TVector : unmanaged => Select(Less(Splat<TVector>(limit), x), Splat<TVector>(limit), x);

    [MethodImpl(Inline)]
    private static TVector Sign<TVector>(TVector x)
        where TVector : unmanaged => x & Splat<TVector>(-0.0);

    [MethodImpl(Inline)]
    private static TVector Negate<TVector>(TVector x)
        where TVector : unmanaged => x ^ Splat<TVector>(-0.0);

    [MethodImpl(Call)]
    private static TVector ByLane<TVector>(TVector x, delegate*<double, double> function)
        where TVector : unmanaged
    {
        foreach (ref double lane in new Span<double>(&x, Width<TVector>()))
        {
            lane = function(lane);
        }

        return x;
    }

    [MethodImpl(Call)]
    private static TVector PowByLane<TVector>(TVector x, TVector y)
        where TVector : unmanaged
    {
        for (int lane = 0; lane < Width<TVector>(); lane++)
        {
            ((double*)&x)[lane] = Math.Pow(((double*)&x)[lane], ((double*)&y)[lane]);
        }

        return x;
    }
}
