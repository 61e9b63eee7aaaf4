using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.Intrinsics.Vector512;

namespace SymEllip.Kernels;

/// <summary>
/// Exp and log from 16-entry tables held in registers. They have no branch and no division, and are small enough to be
/// inlined into a generated loop; the instructions that split and scale a double deal with the special values.
/// </summary>
internal static class Avx512Math
{
    /// <summary>Adding 1.5·2⁴⁸ rounds to a multiple of 1/16, and leaves the sixteenths in the lowest four bits.</summary>
    private const double Sixteenths = 422212465065984;

    /// <summary>For <see cref="Avx512F.GetMantissa(Vector512{double}, byte)"/>: in [3/4, 3/2), and NaN below zero.</summary>
    private const byte AroundOne = 0b1111;

    public static bool IsSupported
    {
        [MethodImpl(Simd.Inline)]
        get => Avx512F.IsSupported;
    }

    /// <summary>eˣ = 2ᵏ·eʳ, with k a multiple of 1/16 and |r| ≤ ln 2/32.</summary>
    [MethodImpl(Simd.Inline | Simd.Hot)]
    public static Vector512<double> Exp(Vector512<double> x)
    {
        // These instructions return their second operand if it is NaN.
        x = Avx512F.Min(Create(710.0), Avx512F.Max(Create(-746.0), x));
        Vector512<double> shifted = FusedMultiplyAdd(x, Create(Elementary.Log2E), Create(Sixteenths));
        Vector512<double> k = shifted - Create(Sixteenths);
        Vector512<double> r = FusedMultiplyAdd(k, Create(-Elementary.Ln2Low), FusedMultiplyAdd(k, Create(-Elementary.Ln2), x));
        Vector512<double> power = Avx512F.PermuteVar8x64x2(
            Create(1.0, 1.0442737824274138, 1.0905077326652577, 1.1387886347566916, 1.189207115002721, 1.241857812073484, 1.2968395546510096, 1.3542555469368927),
            shifted.AsInt64(),
            Create(1.4142135623730951, 1.4768261459394993, 1.5422108254079407, 1.6104903319492543, 1.681792830507429, 1.7562521603732995, 1.8340080864093424, 1.9152065613971474));

        // (eʳ − 1 − r)/r², interpolated at Chebyshev nodes.
        Vector512<double> square = r * r;
        Vector512<double> series = FusedMultiplyAdd(
            FusedMultiplyAdd(square, Create(0.0013889034639665864), FusedMultiplyAdd(r, Create(0.008333449934107185), Create(0.04166666666495362))),
            square,
            FusedMultiplyAdd(r, Create(0.16666666665296223), Create(0.5)));
        return Avx512F.Scale(FusedMultiplyAdd(FusedMultiplyAdd(series, square, r), power, power), k);
    }

    /// <summary>ln x = k·ln 2 + ln c + ln(1 + r), where c is the mantissa rounded to sixteenths.</summary>
    [MethodImpl(Simd.Inline | Simd.Hot)]
    public static Vector512<double> Log(Vector512<double> x)
    {
        Vector512<double> mantissa = Avx512F.GetMantissa(x, AroundOne);
        Vector512<long> index = (mantissa + Create(Sixteenths)).AsInt64();
        return Assemble(Avx512F.GetExponent(x) - Avx512F.GetExponent(mantissa), index, FusedMultiplyAdd(mantissa, Reciprocal(index), Create(-1.0)));
    }

    /// <summary>Like <see cref="Log"/> of 1 + x, with the rounding of that sum put back into r.</summary>
    [MethodImpl(Simd.Inline | Simd.Hot)]
    public static Vector512<double> Log1P(Vector512<double> x)
    {
        Vector512<double> u = x + Create(1.0);
        Vector512<double> mantissa = Avx512F.GetMantissa(u, AroundOne);
        Vector512<long> index = (mantissa + Create(Sixteenths)).AsInt64();
        Vector512<double> k = Avx512F.GetExponent(u) - Avx512F.GetExponent(mantissa), reciprocal = Reciprocal(index);

        // The minimum replaces the NaN that arises where the result is infinite.
        Vector512<double> rounding = Avx512F.Min(Avx512F.Scale(x - (u - Create(1.0)), -k), Create(1.0));
        Vector512<double> r = FusedMultiplyAdd(rounding, reciprocal, FusedMultiplyAdd(mantissa, reciprocal, Create(-1.0)));
        return Assemble(k, index, r) | (x & Create(-0.0));
    }

    /// <summary>1/c, for c = 16/16 to 27/16 and then 12/16 to 15/16.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Reciprocal(Vector512<long> index) => Avx512F.PermuteVar8x64x2(
        Create(1.0, 16.0 / 17, 16.0 / 18, 16.0 / 19, 16.0 / 20, 16.0 / 21, 16.0 / 22, 16.0 / 23),
        index,
        Create(16.0 / 24, 16.0 / 25, 16.0 / 26, 16.0 / 27, 16.0 / 12, 16.0 / 13, 16.0 / 14, 16.0 / 15));

    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Assemble(Vector512<double> k, Vector512<long> index, Vector512<double> r)
    {
        // Minus the logarithms of the reciprocals as rounded, so that their rounding cancels.
        Vector512<double> logarithm = Avx512F.PermuteVar8x64x2(
            Create(0.0, 0.060624621816434854, 0.11778303565638351, 0.17185025692665928, 0.2231435513142097, 0.2719337154836418, 0.3184537311185346, 0.3629054936893685),
            index,
            Create(0.40546510810816444, 0.4462871026284195, 0.48550781578170077, 0.5232481437645479, -0.28768207245178085, -0.20763936477824455, -0.13353139262452257, -0.06453852113757116));

        // (ln(1 + r) − r)/r², interpolated at the Chebyshev nodes of [−1/26, 1/24].
        Vector512<double> square = r * r;
        Vector512<double> series = FusedMultiplyAdd(square, Create(-0.09899440670540646), FusedMultiplyAdd(r, Create(0.11143142865588718), Create(-0.12500327908388398)));
        series = FusedMultiplyAdd(series, square, FusedMultiplyAdd(r, Create(0.1428567648570745), Create(-0.16666666371521438)));
        series = FusedMultiplyAdd(series, square, FusedMultiplyAdd(r, Create(0.20000000016620595), Create(-0.25000000000081024)));
        series = FusedMultiplyAdd(series, square, FusedMultiplyAdd(r, Create(0.3333333333333135), Create(-0.49999999999999994)));
        return FusedMultiplyAdd(k, Create(Elementary.Ln2), logarithm) + FusedMultiplyAdd(series, square, r);
    }
}
