using System.Globalization;
using System.Numerics;

namespace SymEllip.Kernel.Tests;

/// <summary>Functions that .NET lacks, from their Taylor series in 1,400-bit fixed point.</summary>
internal static class Exact
{
    private const int Bits = 1400;
    private static readonly BigInteger One = BigInteger.One << Bits;

    /// <summary>√π, by Machin's formula and Newton's iteration.</summary>
    private static readonly BigInteger RootPi = Root((16 * OddSeries(One / 5, -1)) - (4 * OddSeries(One / 239, -1)));

    /// <summary>For x between −1 and 1.</summary>
    public static double ExpM1(double x)
    {
        BigInteger sum = 0, term = From(x), step = term;
        for (int k = 2; BigInteger.Abs(term) > 1; term = Times(term, step) / k++)
        {
            sum += term;
        }

        return ToDouble(sum);
    }

    /// <summary>2 atanh(x/(2 + x)), for x between −1/2 and 1.</summary>
    public static double Log1P(double x) => ToDouble(2 * OddSeries((From(x) << Bits) / ((2 * One) + From(x)), 1));

    public static double Erf(double x) => ToDouble(ErfOf(From(x)));

    public static double Erfc(double x) => ToDouble(One - ErfOf(From(x)));

    private static BigInteger ErfOf(BigInteger x)
    {
        BigInteger sum = 0, square = Times(x, x);
        for (int k = 0; BigInteger.Abs(x) > 1; x = -Times(x, square) / ++k)
        {
            sum += x / ((2 * k) + 1);
        }

        return (sum << (Bits + 1)) / RootPi;
    }

    /// <summary>atanh x for a sign of 1, and atan x for −1.</summary>
    private static BigInteger OddSeries(BigInteger x, int sign)
    {
        BigInteger sum = 0, square = sign * Times(x, x);
        for (int k = 1; BigInteger.Abs(x) > 1; k += 2, x = Times(x, square))
        {
            sum += x / k;
        }

        return sum;
    }

    private static BigInteger Root(BigInteger x)
    {
        BigInteger root = x;
        for (int step = 0; step < 20; step++)
        {
            root = (root + ((x << Bits) / root)) / 2;
        }

        return root;
    }

    private static BigInteger Times(BigInteger a, BigInteger b) => (a * b) >> Bits;

    private static BigInteger From(double x) => new BigInteger(Math.ScaleB(x, 200)) << (Bits - 200);

    private static double ToDouble(BigInteger x) =>
        double.Parse($"{(x * BigInteger.Pow(10, 400)) >> Bits}e-400", CultureInfo.InvariantCulture);
}
