using System.Runtime.CompilerServices;
using SymEllip.Kernels;

namespace SymEllip;

/// <summary>Functions that <see cref="Math"/> lacks, accurate over their whole range. All can be used in objectives.</summary>
public static class ScalarMath
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const double HalfLogTwoPi = 0.9189385332046728;

    /// <summary>ln(1 + eˣ), without overflow.</summary>
    [MethodImpl(Hot)]
    public static double Softplus(double x) => Math.Max(x, 0) + Log1P(Math.Exp(-Math.Abs(x)));

    /// <summary>1/(1 + e⁻ˣ), without overflow.</summary>
    [MethodImpl(Hot)]
    public static double Sigmoid(double x)
    {
        double e = Math.Exp(-Math.Abs(x));
        return (x < 0 ? e : 1) / (1 + e);
    }

    /// <summary>ln(1 + x), accurate near 0.</summary>
    [MethodImpl(Hot)]
    public static double Log1P(double x)
    {
        double u = 1 + x;
        if (u == 1)
        {
            return x;
        }

        // The second term restores, to first order, what rounding took from u.
        return u is > 0 and < double.PositiveInfinity ? Math.Log(u) + ((x - (u - 1)) / u) : Math.Log(u);
    }

    /// <summary>eˣ − 1, accurate near 0.</summary>
    [MethodImpl(Hot)]
    public static double ExpM1(double x)
    {
        double u = Math.Exp(x);
        if (u == 1)
        {
            return x;
        }

        // Kahan's method: the rounding of u cancels between u − 1 and ln u.
        return Math.Abs(x) < 1 ? (u - 1) * x / Math.Log(u) : u - 1;
    }

    /// <summary>ln |Γ(x)|, which is +∞ at 0 and the negative integers.</summary>
    [MethodImpl(Hot)]
    public static double LogGamma(double x)
    {
        if (double.IsInfinity(x))
        {
            return double.PositiveInfinity;
        }

        if (x < -0.5)
        {
            return Math.Log(Math.PI / Math.Abs(x * double.SinPi(x))) - LogGamma(-x);
        }

        if (x < 0.5)
        {
            return LogGammaOfTwoPlus(x) - Log1P(x) - Math.Log(Math.Abs(x));
        }

        if (x < 1.5)
        {
            return LogGammaOfTwoPlus(x - 1) - Math.Log(x);
        }

        if (x < Series.AsymptoticFrom)
        {
            double product = 1;
            while (x > 2.5)
            {
                product *= --x;
            }

            return LogGammaOfTwoPlus(x - 2) + Math.Log(product);
        }

        return ((x - 0.5) * (Math.Log(x) - 1)) + (HalfLogTwoPi - 0.5 + (Series.Evaluate(Series.Stirling, 1 / (x * x)) / x));
    }

    /// <summary>The error function.</summary>
    [MethodImpl(Hot)]
    public static double Erf(double x) =>
        Math.Abs(x) < 1 ? x * Series.Evaluate(Series.Erf, x * x) : Math.CopySign(1 - ErfcOfPositive(Math.Abs(x)), x);

    /// <summary>1 − erf(x), accurate where that is tiny.</summary>
    [MethodImpl(Hot)]
    public static double Erfc(double x) => Math.Abs(x) < 0.5 ? 1 - Erf(x) : x < 0 ? 2 - ErfcOfPositive(-x) : ErfcOfPositive(x);

    /// <summary>ln Σ exp(values[i]), without overflow; −∞ for no values.</summary>
    [MethodImpl(Hot)]
    public static double LogSumExp(ReadOnlySpan<double> values)
    {
        double largest = double.NegativeInfinity;
        foreach (double value in values)
        {
            largest = Math.Max(largest, value);
        }

        if (!double.IsFinite(largest))
        {
            return largest;
        }

        // The largest term, 1, stays out of the sum, where it would round the small ones away.
        double others = 0;
        int ties = 0;
        foreach (double value in values)
        {
            if (value == largest)
            {
                ties++;
            }
            else
            {
                others += Math.Exp(value - largest);
            }
        }

        return largest + Log1P(ties - 1 + others);
    }

    private static double LogGammaOfTwoPlus(double z) => z * Series.Evaluate(Series.LogGamma, z);

    [MethodImpl(Hot)]
    private static double ErfcOfPositive(double x)
    {
        x = Math.Min(x, Series.ErfcLimit);
        double scaled = Series.Evaluate(Series.Erfc, (x - 4) / (x + 4)) / (1 + (2 * x));

        // The exponential would magnify the rounding of x² up to 700 times.
        double square = x * x, rounding = Math.FusedMultiplyAdd(x, x, -square);
        return Math.Exp(-square) * (scaled - (scaled * rounding));
    }
}
