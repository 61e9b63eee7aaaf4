using MathNet.Numerics;

namespace SymEllip.Generator.Tests.Reference;

/// <summary>Stands in for the static members of <c>Math</c>, <c>double</c>, <c>ScalarMath</c> and Math.NET's <c>SpecialFunctions</c>.</summary>
public readonly partial struct Hyper
{
    public const double PI = Math.PI, Tau = Math.Tau, E = Math.E;
    public const double NaN = double.NaN, Epsilon = double.Epsilon, MaxValue = double.MaxValue, MinValue = double.MinValue;
    public const double PositiveInfinity = double.PositiveInfinity, NegativeInfinity = double.NegativeInfinity;

    public static Hyper Exp(Hyper u) => u.Chain(Math.Exp(u.Value), Math.Exp(u.Value), Math.Exp(u.Value));
    public static Hyper Exp2(Hyper u) => Exp(u * Math.Log(2));
    public static Hyper Exp10(Hyper u) => Exp(u * Math.Log(10));
    public static Hyper ExpM1(Hyper u) => Exp(u) - 1;
    public static Hyper Exp2M1(Hyper u) => Exp2(u) - 1;
    public static Hyper Exp10M1(Hyper u) => Exp10(u) - 1;

    public static Hyper Log(Hyper u) => u.Chain(Math.Log(u.Value), 1 / u.Value, -1 / (u.Value * u.Value));
    public static Hyper Log(Hyper u, Hyper newBase) => Log(u) / Log(newBase);
    public static Hyper Log2(Hyper u) => Log(u, 2);
    public static Hyper Log10(Hyper u) => Log(u, 10);
    public static Hyper Log1P(Hyper u) => Log(1 + u);
    public static Hyper LogP1(Hyper u) => Log(1 + u);
    public static Hyper Log2P1(Hyper u) => Log2(1 + u);
    public static Hyper Log10P1(Hyper u) => Log10(1 + u);

    public static Hyper Sqrt(Hyper u) => Pow(u, 0.5).WithValue(Math.Sqrt(u.Value));
    public static Hyper Cbrt(Hyper u) => RootN(u, 3);
    public static Hyper RootN(Hyper u, int n) => u < 0 && n % 2 != 0 ? -Pow(-u, 1.0 / n) : Pow(u, 1.0 / n);
    public static Hyper Hypot(Hyper a, Hyper b) => Sqrt((a * a) + (b * b));

    public static Hyper Pow(Hyper u, Hyper exponent)
    {
        double x = u.Value, p = exponent.Value;
        if (exponent.Varies)
        {
            return Exp(exponent * Log(u));
        }

        // Near 0 the derivatives of a fractional power magnify any rounding of its argument.
        Watch.Current.Decide(u.Varies && !double.IsInteger(p) ? x : 1);
        return u.Chain(Math.Pow(x, p), p == 0 ? 0 : p * Math.Pow(x, p - 1), p is 0 or 1 ? 0 : p * (p - 1) * Math.Pow(x, p - 2));
    }

    public static Hyper Sin(Hyper u) => u.Chain(Math.Sin(u.Value), Math.Cos(u.Value), -Math.Sin(u.Value));
    public static Hyper Cos(Hyper u) => u.Chain(Math.Cos(u.Value), -Math.Sin(u.Value), -Math.Cos(u.Value));
    public static Hyper Tan(Hyper u) => Sin(u) / Cos(u);
    public static (Hyper Sin, Hyper Cos) SinCos(Hyper u) => (Sin(u), Cos(u));
    public static Hyper Asin(Hyper u) => Atan(u / Sqrt(1 - (u * u)));
    public static Hyper Acos(Hyper u) => (PI / 2) - Asin(u);

    public static Hyper Atan(Hyper u)
    {
        double slope = 1 / (1 + (u.Value * u.Value));
        return u.Chain(Math.Atan(u.Value), slope, -2 * u.Value * slope * slope);
    }

    public static Hyper Atan2(Hyper y, Hyper x)
    {
        Watch.Current.Decide(x.Value <= 0 ? y.Value : 1);
        return (Math.Abs(x.Value) > Math.Abs(y.Value) ? Atan(y / x) : -Atan(x / y)).WithValue(Math.Atan2(y.Value, x.Value));
    }

    public static Hyper SinPi(Hyper u) => Sin(PI * u);
    public static Hyper CosPi(Hyper u) => Cos(PI * u);
    public static Hyper TanPi(Hyper u) => Tan(PI * u);
    public static (Hyper SinPi, Hyper CosPi) SinCosPi(Hyper u) => SinCos(PI * u);
    public static Hyper AsinPi(Hyper u) => Asin(u) / PI;
    public static Hyper AcosPi(Hyper u) => Acos(u) / PI;
    public static Hyper AtanPi(Hyper u) => Atan(u) / PI;
    public static Hyper Atan2Pi(Hyper y, Hyper x) => Atan2(y, x) / PI;
    public static Hyper DegreesToRadians(Hyper u) => u * PI / 180;
    public static Hyper RadiansToDegrees(Hyper u) => u * 180 / PI;

    public static Hyper Sinh(Hyper u) => (Exp(u) - Exp(-u)) / 2;
    public static Hyper Cosh(Hyper u) => (Exp(u) + Exp(-u)) / 2;
    public static Hyper Asinh(Hyper u) => Log(u + Sqrt((u * u) + 1));
    public static Hyper Acosh(Hyper u) => Log(u + Sqrt((u * u) - 1));
    public static Hyper Atanh(Hyper u) => Log((1 + u) / (1 - u)) / 2;

    public static Hyper Tanh(Hyper u)
    {
        double t = Math.Tanh(u.Value);
        return u.Chain(t, 1 - (t * t), -2 * t * (1 - (t * t)));
    }

    public static Hyper Sigmoid(Hyper u) => (1 + Tanh(u / 2)) / 2;
    public static Hyper Logistic(Hyper u) => Sigmoid(u);
    public static Hyper Softplus(Hyper u) => u.Value > 0 ? u + Log(1 + Exp(-u)) : Log(1 + Exp(u));
    public static Hyper LogSumExp(ReadOnlySpan<Hyper> x) => Log(x.ToArray().Sum(Exp));
    public static Hyper Erfc(Hyper u) => 1 - Erf(u);
    public static Hyper GammaLn(Hyper u) => LogGamma(u);
    public static Hyper LogGamma(Hyper u) => u.Chain(SpecialFunctions.GammaLn(u.Value), SpecialFunctions.DiGamma(u.Value), Trigamma(u.Value));

    public static Hyper Erf(Hyper u)
    {
        double slope = 2 / Math.Sqrt(PI) * Math.Exp(-u.Value * u.Value);
        return u.Chain(SpecialFunctions.Erf(u.Value), slope, -2 * u.Value * slope);
    }

    public static Hyper Abs(Hyper u) => Max(u, -u);
    public static Hyper Max(Hyper a, Hyper b) => IsNaN(a) || Same(a, b) || a > b ? a : b;
    public static Hyper Min(Hyper a, Hyper b) => -Max(-a, -b);
    public static Hyper MaxNumber(Hyper a, Hyper b) => IsNaN(a) ? b : IsNaN(b) ? a : Max(a, b);
    public static Hyper MinNumber(Hyper a, Hyper b) => -MaxNumber(-a, -b);
    public static Hyper MaxMagnitude(Hyper a, Hyper b) => Abs(a) > Abs(b) ? a : b;
    public static Hyper MinMagnitude(Hyper a, Hyper b) => Abs(a) < Abs(b) ? a : b;
    public static Hyper Clamp(Hyper u, Hyper min, Hyper max) => Min(Max(u, min), max);
    public static Hyper CopySign(Hyper size, Hyper sign) => sign < 0 ? -Abs(size) : Abs(size);
    public static int Sign(Hyper u) => u.CompareTo(0);

    public static Hyper Floor(Hyper u)
    {
        Watch.Current.Decide(u.Varies ? u.Value - Math.Round(u.Value) : 1);
        return Math.Floor(u.Value);
    }

    public static Hyper Ceiling(Hyper u) => -Floor(-u);
    public static Hyper Truncate(Hyper u) => u.Value < 0 ? Ceiling(u) : Floor(u);
    public static Hyper Round(Hyper u) => Floor(u + 0.5).WithValue(Math.Round(u.Value));
    public static Hyper IEEERemainder(Hyper a, Hyper b) => a - (b * Round(a / b));
    public static Hyper FusedMultiplyAdd(Hyper a, Hyper b, Hyper c) => (a * b) + c;
    public static Hyper Lerp(Hyper a, Hyper b, Hyper amount) => a + ((b - a) * amount);
    public static Hyper ScaleB(Hyper u, int n) => u * Math.Pow(2, n);

    public static bool IsNaN(Hyper u) => double.IsNaN(u.Value);
    public static bool IsFinite(Hyper u) => double.IsFinite(u.Value);
    public static bool IsInfinity(Hyper u) => double.IsInfinity(u.Value);

    public static int Abs(int k) => Math.Abs(k);
    public static int Max(int j, int k) => Math.Max(j, k);
    public static int Min(int j, int k) => Math.Min(j, k);
    public static int Clamp(int k, int min, int max) => Math.Clamp(k, min, max);

    /// <summary>A tie between numbers that agree in every derivative has the same result on either side.</summary>
    private static bool Same(Hyper a, Hyper b) => (a.Value, a.First, a.Second, a.Mixed) == (b.Value, b.First, b.Second, b.Mixed);

    /// <summary>Σ 1/(x + k)², with the Euler-Maclaurin formula for the terms past the first hundred.</summary>
    private static double Trigamma(double x)
    {
        double t = 1 / (x + 100), sum = t + (t * t / 2) + (Math.Pow(t, 3) / 6) - (Math.Pow(t, 5) / 30);
        for (int k = 99; k >= 0; k--)
        {
            sum += 1 / ((x + k) * (x + k));
        }

        return sum;
    }
}
