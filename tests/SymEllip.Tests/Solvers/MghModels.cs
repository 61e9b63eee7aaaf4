using static System.Math;

namespace SymEllip.Tests.Solvers;

/// <summary>Problems of Moré, Garbow and Hillstrom, "Testing Unconstrained Optimization Software" (1981), from their formulas.</summary>
internal static partial class MghModels
{
    [Objective]
    public static double ChainedRosenbrock(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length - 1; i++)
            sum += Square(10 * (x[i + 1] - x[i] * x[i])) + Square(1 - x[i]);
        return sum;
    }

    [Objective]
    public static double FreudensteinRoth(double x, double y) => Square(-13 + x + ((5 - y) * y - 2) * y) + Square(-29 + x + ((y + 1) * y - 14) * y);

    [Objective]
    public static double PowellBadlyScaled(double x, double y) => Square(1e4 * x * y - 1) + Square(Exp(-x) + Exp(-y) - 1.0001);

    [Objective]
    public static double BrownBadlyScaled(double x, double y) => Square(x - 1e6) + Square(y - 2e-6) + Square(x * y - 2);

    [Objective]
    public static double Beale(double x, double y) => Square(1.5 - x * (1 - y)) + Square(2.25 - x * (1 - y * y)) + Square(2.625 - x * (1 - y * y * y));

    [Objective]
    public static double JennrichSampson(double x, double y)
    {
        double sum = 0;
        for (int i = 1; i <= 10; i++)
            sum += Square(2 + 2 * i - Exp(i * x) - Exp(i * y));
        return sum;
    }

    [Objective]
    public static double HelicalValley(double x, double y, double z)
    {
        double turn = Atan(y / x) / (2 * PI) + (x < 0 ? 0.5 : 0);
        return Square(10 * (z - 10 * turn)) + Square(10 * (Sqrt(x * x + y * y) - 1)) + Square(z);
    }

    [Objective]
    public static double Bard(double a, double b, double c, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 1; i <= 15; i++)
            sum += Square(y[i - 1] - a - i / ((16 - i) * b + Min(i, 16 - i) * c));
        return sum;
    }

    [Objective]
    public static double Gaussian(double a, double b, double c, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 1; i <= 15; i++)
            sum += Square(a * Exp(-b * Pow((8 - i) / 2.0 - c, 2) / 2) - y[i - 1]);
        return sum;
    }

    [Objective]
    public static double Gulf(double a, double b, double c)
    {
        double sum = 0;
        for (int i = 1; i <= 99; i++)
            sum += Square(Exp(-Pow(Abs(25 + Pow(-50 * Log(i / 100.0), 2.0 / 3) - b), c) / a) - i / 100.0);
        return sum;
    }

    [Objective]
    public static double Box3(double a, double b, double c)
    {
        double sum = 0;
        for (int i = 1; i <= 10; i++)
            sum += Square(Exp(-0.1 * i * a) - Exp(-0.1 * i * b) - c * (Exp(-0.1 * i) - Exp(-i)));
        return sum;
    }

    [Objective]
    public static double ExtendedPowell(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i += 4)
        {
            sum += Square(x[i] + 10 * x[i + 1]) + Square(Sqrt(5) * (x[i + 2] - x[i + 3]));
            sum += Square(Pow(x[i + 1] - 2 * x[i + 2], 2)) + Square(Sqrt(10) * Pow(x[i] - x[i + 3], 2));
        }

        return sum;
    }

    [Objective]
    public static double Wood(double a, double b, double c, double d) =>
        Square(10 * (b - a * a)) + Square(1 - a) + Square(Sqrt(90) * (d - c * c)) + Square(1 - c) + Square(Sqrt(10) * (b + d - 2)) + Square((b - d) / Sqrt(10));

    [Objective]
    public static double BrownDennis(double a, double b, double c, double d)
    {
        double sum = 0;
        for (int i = 1; i <= 20; i++)
            sum += Square(Pow(a + i / 5.0 * b - Exp(i / 5.0), 2) + Pow(c + d * Sin(i / 5.0) - Cos(i / 5.0), 2));
        return sum;
    }

    [Objective]
    public static double Biggs(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 1; i <= 13; i++)
        {
            double t = 0.1 * i, y = Exp(-t) - 5 * Exp(-10 * t) + 3 * Exp(-4 * t);
            sum += Square(x[2] * Exp(-t * x[0]) - x[3] * Exp(-t * x[1]) + x[5] * Exp(-t * x[4]) - y);
        }

        return sum;
    }

    [Objective]
    public static double Watson(ReadOnlySpan<double> x)
    {
        double sum = Square(x[0]) + Square(x[1] - x[0] * x[0] - 1);
        for (int i = 1; i <= 29; i++)
        {
            double slope = 0, value = x[0];
            for (int j = 1; j < x.Length; j++)
            {
                slope += j * x[j] * Pow(i / 29.0, j - 1);
                value += x[j] * Pow(i / 29.0, j);
            }

            sum += Square(slope - value * value - 1);
        }

        return sum;
    }

    [Objective]
    public static double Penalty1(ReadOnlySpan<double> x)
    {
        double sum = 0, squares = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += Square(Sqrt(1e-5) * (x[j] - 1));
            squares += x[j] * x[j];
        }

        return sum + Square(squares - 0.25);
    }

    [Objective]
    public static double VariablyDimensioned(ReadOnlySpan<double> x)
    {
        double sum = 0, moment = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += Square(x[j] - 1);
            moment += (j + 1) * (x[j] - 1);
        }

        return sum + Square(moment) + Square(moment * moment);
    }

    [Objective]
    public static double Trigonometric(ReadOnlySpan<double> x)
    {
        double cosines = 0, sum = 0;
        for (int j = 0; j < x.Length; j++)
            cosines += Cos(x[j]);
        for (int i = 0; i < x.Length; i++)
            sum += Square(x.Length - cosines + (i + 1) * (1 - Cos(x[i])) - Sin(x[i]));
        return sum;
    }

    [Objective]
    public static double BrownAlmostLinear(ReadOnlySpan<double> x)
    {
        double total = 0, product = 1, sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            total += x[j];
            product *= x[j];
        }

        for (int i = 0; i < x.Length - 1; i++)
            sum += Square(x[i] + total - (x.Length + 1));
        return sum + Square(product - 1);
    }

    [Objective]
    public static double BroydenTridiagonal(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += Square((3 - 2 * x[i]) * x[i] - (i > 0 ? x[i - 1] : 0) - 2 * (i < x.Length - 1 ? x[i + 1] : 0) + 1);
        return sum;
    }

    [Objective]
    public static double LinearRankOne(ReadOnlySpan<double> x)
    {
        double moment = 0, sum = 0;
        for (int j = 0; j < x.Length; j++)
            moment += (j + 1) * x[j];
        for (int i = 1; i <= 10; i++)
            sum += Square(i * moment - 1);
        return sum;
    }

    private static double Square(double r) => r * r;
}
