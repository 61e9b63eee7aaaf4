using System.Runtime.CompilerServices;

namespace SymEllip.Kernels;

/// <summary>
/// Polynomials behind the special functions, highest power first. Those with an interval interpolate the function at
/// that interval's Chebyshev nodes, to better than 2e-17.
/// </summary>
internal static class Series
{
    /// <summary>Beyond this, erfc underflows to 0.</summary>
    public const double ErfcLimit = 28;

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
}
