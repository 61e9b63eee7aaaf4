using static System.Math;

namespace SymEllip.Tests.Solvers;

/// <summary>The models of NIST's nonlinear regression problems, each as a plain sum of squares.</summary>
internal static partial class NistModels
{
    [Objective]
    public static double Bennett5(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * Pow(b[1] + x[i], -1 / b[2]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Saturation(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * (1 - Exp(-b[1] * x[i])) - y[i]);
        return sum;
    }

    [Objective]
    public static double Chwirut(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(Exp(-b[0] * x[i]) / (b[1] + b[2] * x[i]) - y[i]);
        return sum;
    }

    [Objective]
    public static double DanWood(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * Pow(x[i], b[1]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Enso(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] + Wave(b[1], b[2], x[i] / 12) + Wave(b[4], b[5], x[i] / b[3]) + Wave(b[7], b[8], x[i] / b[6]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Eckerle4(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] / b[1] * Exp(-0.5 * Pow((x[i] - b[2]) / b[1], 2)) - y[i]);
        return sum;
    }

    [Objective]
    public static double Gauss(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * Exp(-b[1] * x[i]) + Peak(b[2], x[i] - b[3], b[4]) + Peak(b[5], x[i] - b[6], b[7]) - y[i]);
        return sum;
    }

    [Objective]
    public static double CubicRatio(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(Cubic(b[0], b[1], b[2], b[3], x[i]) / Cubic(1, b[4], b[5], b[6], x[i]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Kirby2(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square((b[0] + b[1] * x[i] + b[2] * x[i] * x[i]) / (1 + b[3] * x[i] + b[4] * x[i] * x[i]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Lanczos(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * Exp(-b[1] * x[i]) + b[2] * Exp(-b[3] * x[i]) + b[4] * Exp(-b[5] * x[i]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Mgh09(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * (x[i] * x[i] + x[i] * b[1]) / (x[i] * x[i] + x[i] * b[2] + b[3]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Mgh10(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * Exp(b[1] / (x[i] + b[2])) - y[i]);
        return sum;
    }

    [Objective]
    public static double Mgh17(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] + b[1] * Exp(-x[i] * b[3]) + b[2] * Exp(-x[i] * b[4]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Misra1b(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * (1 - Pow(1 + b[1] * x[i] / 2, -2)) - y[i]);
        return sum;
    }

    [Objective]
    public static double Misra1c(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * (1 - Pow(1 + 2 * b[1] * x[i], -0.5)) - y[i]);
        return sum;
    }

    [Objective]
    public static double Misra1d(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] * b[1] * x[i] / (1 + b[1] * x[i]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Nelson(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] z, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] - b[1] * x[i] * Exp(-b[2] * z[i]) - Log(y[i]));
        return sum;
    }

    [Objective]
    public static double Rat42(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] / (1 + Exp(b[1] - b[2] * x[i])) - y[i]);
        return sum;
    }

    [Objective]
    public static double Rat43(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] / Pow(1 + Exp(b[1] - b[2] * x[i]), 1 / b[3]) - y[i]);
        return sum;
    }

    [Objective]
    public static double Roszman1(ReadOnlySpan<double> b, [Data] double[] x, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += Square(b[0] - b[1] * x[i] - Atan(b[2] / (x[i] - b[3])) / PI - y[i]);
        return sum;
    }

    private static double Square(double r) => r * r;

    private static double Wave(double a, double b, double turns) => a * Cos(2 * PI * turns) + b * Sin(2 * PI * turns);

    private static double Peak(double height, double offset, double width) => height * Exp(-offset * offset / (width * width));

    private static double Cubic(double a, double b, double c, double d, double x) => a + x * (b + x * (c + x * d));
}
