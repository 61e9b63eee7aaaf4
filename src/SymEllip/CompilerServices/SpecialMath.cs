using System.ComponentModel;
using System.Runtime.CompilerServices;
using SymEllip.Kernels;

namespace SymEllip.CompilerServices;

/// <summary>The derivatives of <see cref="ScalarMath.LogGamma"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SpecialMath
{
    /// <summary>The first derivative: NaN at the negative integers, where its two sides differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Digamma(double x)
    {
        if (x < 0)
        {
            return x == Math.Floor(x) ? double.NaN : Digamma(1 - x) - (Math.PI * double.CosPi(x) / double.SinPi(x));
        }

        double sum = 0;
        for (; x < Series.AsymptoticFrom; x++)
        {
            sum += 1 / x;
        }

        double s = 1 / (x * x);
        return Math.Log(x) - sum - ((0.5 / x) + (s * Series.Evaluate(Series.Digamma, s)));
    }

    /// <summary>The second derivative: +∞ at 0 and the negative integers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Trigamma(double x)
    {
        if (x < 0)
        {
            double ratio = Math.PI / double.SinPi(x);
            return (ratio * ratio) - Trigamma(1 - x);
        }

        double sum = 0;
        for (; x < Series.AsymptoticFrom; x++)
        {
            sum += 1 / (x * x);
        }

        double s = 1 / (x * x);
        return sum + ((1 + (0.5 / x) + (s * Series.Evaluate(Series.Trigamma, s))) / x);
    }
}
