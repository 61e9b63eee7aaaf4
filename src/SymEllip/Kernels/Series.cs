using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>
/// Polynomials behind the elementary and special functions, highest power first. Those with an interval interpolate the function at
/// that interval's Chebyshev nodes, closely enough to add under half an ulp to the result.
/// </summary>
internal static class Series
{
    /// <summary>Beyond this, erfc underflows to 0.</summary>
    public const double ErfcLimit = 28;

    /// <summary>(eˣ − 1 − x)/x², on [−ln 2/2, ln 2/2].</summary>
    public static ReadOnlySpan<double> Exp =>
    [
        2.5100472505694996e-8, 2.7620201591031547e-7, 2.7557268276905696e-6, 2.4801521057868204e-5,
        0.00019841269863171557, 0.0013888888917367081, 0.008333333333330039, 0.041666666666623824,
        0.16666666666666669, 0.5000000000000001,
    ];

    /// <summary>The same on [−0.7, 0.7].</summary>
    public static ReadOnlySpan<double> ExpM1 =>
    [
        7.695527310740403e-13, 1.1552993156883394e-11, 1.605871766363409e-10, 2.0876202229958447e-9,
        2.5052109475674446e-8, 2.7557321078365733e-7, 2.7557319222115652e-6, 2.4801587298406107e-5,
        0.0001984126984127137, 0.0013888888888891487, 0.008333333333333333, 0.04166666666666666,
        0.16666666666666666, 0.5,
    ];

    /// <summary>(2 atanh s − 2s − 2s³/3)/s⁵ in s², for |s| up to (√2 − 1)/(√2 + 1).</summary>
    public static ReadOnlySpan<double> Atanh =>
    [
        0.11724327060846747, 0.11706126464563398, 0.1333480879881234, 0.1538459488700718,
        0.18181818336099848, 0.22222222221652765, 0.2857142857142937, 0.4,
    ];

    /// <summary>(sin x − x)/x³ in x², for |x| up to π/4.</summary>
    public static ReadOnlySpan<double> Sin =>
    [
        1.5917988979397435e-10, -2.5051129896450185e-8, 2.7557316093198404e-6, -0.00019841269836740532,
        0.008333333333330936, -0.16666666666666666,
    ];

    /// <summary>(cos x − 1 + x²/2)/x⁴ in x², for |x| up to π/4.</summary>
    public static ReadOnlySpan<double> Cos =>
    [
        -1.138254464534925e-11, 2.087614504941318e-9, -2.755731726587808e-7, 2.48015872987544e-5,
        -0.0013888888888887389, 0.041666666666666664,
    ];

    /// <summary>erf(x)/x in x², on [0, 1].</summary>
    public static ReadOnlySpan<double> Erf =>
    [
        -7.795898827002142e-10, 1.3720064546777686e-8, -1.6208483801871705e-7, 1.6447424703317362e-6,
        -1.492473690741966e-5, 0.00012055294904839707, -0.0008548325975389692, 0.0052239776071164225,
        -0.02686617064323777, 0.11283791670945006, -0.37612638903183543, 1.1283791670955126,
    ];

    /// <summary>(1 + 2x)·exp(x²)·erfc(x) in (x − 4)/(x + 4), for x in [0, 28].</summary>
    public static ReadOnlySpan<double> Erfc =>
    [
        -1.8206098680308682e-9, -1.3670989863347383e-8, -7.71541861441783e-9, 1.1534943745754157e-7,
        6.270727157198311e-8, -8.351619688696847e-7, 3.0135049944875397e-7, 5.7178872846321855e-6,
        -1.1224789135154701e-5, -2.4403169244974074e-5, 0.000150622243948303, -0.00019925550755614952,
        -0.00075777334141333, 0.005031969755895426, -0.016197734059115006, 0.03716751556249286,
        -0.06633036581152939, 0.09373283499679412, -0.10103906603635213, 0.06809705425473732,
        0.01537965210262074, -0.1396211168405629, 1.2329951186255526,
    ];

    /// <summary>ln Γ(2 + z)/z in z, on [−1/2, 1/2].</summary>
    public static ReadOnlySpan<double> LogGamma =>
    [
        2.7475390051909663e-7, -5.811277768921246e-7, 9.242852225162277e-7, -1.9743106888421067e-6,
        4.3828545383846665e-6, -9.45628851510172e-6, 2.050601970174762e-5, -4.4923727564247656e-5,
        9.945761692157133e-5, -0.00022315497746292723, 0.0005096695196526673, -0.0011927539009983087,
        0.002890510330865901, -0.007385551028935545, 0.02058080842778338, -0.06735230105319563,
        0.3224670334241132, 0.42278433509846713,
    ];

    /// <summary>From here on, the three asymptotic series below are exact to rounding.</summary>
    public static double AsymptoticFrom => 12;

    /// <summary>B₂ₖ/(2k(2k − 1)), in 1/x²: Stirling's series.</summary>
    public static ReadOnlySpan<double> Stirling => [1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12];

    /// <summary>B₂ₖ/2k, in 1/x².</summary>
    public static ReadOnlySpan<double> Digamma => [1.0 / 12, -691.0 / 32760, 1.0 / 132, -1.0 / 240, 1.0 / 252, -1.0 / 120, 1.0 / 12];

    /// <summary>B₂ₖ, in 1/x².</summary>
    public static ReadOnlySpan<double> Trigamma => [-3617.0 / 510, 7.0 / 6, -691.0 / 2730, 5.0 / 66, -1.0 / 30, 1.0 / 42, -1.0 / 30, 1.0 / 6];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Evaluate(ReadOnlySpan<double> coefficients, double x)
    {
        double sum = 0;
        foreach (double coefficient in coefficients)
        {
            sum = double.MultiplyAddEstimate(sum, x, coefficient);
        }

        return sum;
    }

    /// <summary>Takes the even and the odd powers side by side, which halves the wait for each product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Evaluate<TVector>(ReadOnlySpan<double> coefficients, TVector x)
        where TVector : unmanaged
    {
        ref double first = ref MemoryMarshal.GetReference(coefficients);
        nint k = 2 - (coefficients.Length % 2);
        TVector square = x * x, odd = Splat<TVector>(k == 2 ? first : 0), even = Splat<TVector>(Unsafe.Add(ref first, k - 1));
        for (; k < coefficients.Length; k += 2)
        {
            odd = MultiplyAdd(odd, square, Splat<TVector>(Unsafe.Add(ref first, k)));
            even = MultiplyAdd(even, square, Splat<TVector>(Unsafe.Add(ref first, k + 1)));
        }

        return MultiplyAdd(odd, x, even);
    }
}
