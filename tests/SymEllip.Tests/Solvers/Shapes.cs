using static System.Math;

namespace SymEllip.Tests.Solvers;

/// <summary>Small functions, each with a feature that can mislead a minimiser.</summary>
internal static partial class Shapes
{
    [Objective]
    public static double Logarithm(double x) => Log(x);

    [Objective]
    public static double Tiny(double x) => 1e-14 * Pow(x - 3, 2);

    [Objective]
    public static double LargeAndSmall(double x, double y) => Pow(x - 1e9, 2) + Pow(y - 1, 2);

    [Objective]
    public static double HugeAndQuartic(double x, double y) => Pow(x - 1e20, 2) + Pow(y - 1, 4);

    [Objective]
    public static double Exponential(double x, [Data] double rate, [Data] double pull, [Data] double offset) => offset + Exp(rate * x) - pull * x;

    [Objective]
    public static double Barrier(double x) => 5 * x - Log(x);

    [Objective]
    public static double Line(double x) => -x;

    [Objective]
    public static double LineAndCap(double x, double y) => x - y * y;

    [Objective]
    public static double TiltedTrough(double x, double y) => Pow(0.3 * x - 0.7 * y, 2) + x;

    [Objective]
    public static double Product(double x, double y) => x * y;

    [Objective]
    public static double Inflection(double x, double y) => Pow(x - 1, 3) + Pow(y - 2, 2);

    [Objective]
    public static double QuarticCap(double x) => -Pow(x, 4);

    [Objective]
    public static double Decay(double x, double y) => 1 + Exp(-x) + Pow(y - 0.3, 2);

    [Objective]
    public static double DecayingValley(double x, double y) => 1 + Exp(-x - y) + Pow(0.3 * x - 0.7 * y - 1, 2);

    [Objective]
    public static double Reciprocal(double x) => 1 / x;

    [Objective]
    public static double NegativeLog(double x) => -Log(x);

    [Objective]
    public static double Hyperbola(double x, double y) => x * x + Pow(x * y - 1, 2);

    [Objective]
    public static double DoubleWell(double x, double y, [Data] double unit, [Data] double offset) => offset + x * x + Pow(Pow(y / unit, 2) - 1, 2);

    [Objective]
    public static double Factors(double x, double y, double z) => Pow(x * y * z - 1, 2);

    [Objective]
    public static double Quartic(double x) => Pow(x, 4);

    [Objective]
    public static double Trough(double x, double y) => Pow(x + y - 2, 2);

    [Objective]
    public static double QuarticValley(double x, double y) => 1 + Pow(x + y - 20, 4) + Pow(0.3 * x - 0.7 * y, 2);

    [Objective]
    public static double Ring(double x, double y) => Pow(x * x + y * y - 2, 2);

    [Objective]
    public static double Redundant(double x, double y) => Pow(x * y - 2, 2) + Pow(3 * x * y - 5, 2);

    [Objective]
    public static double SquaredHinge(double x, double y) => Pow(Max(0, 1 - x), 2) + Pow(Max(0, 3 - x - y), 2);

    [Objective]
    public static double Cancelling(double x, double y) => Exp(x + 1) - E * x - E + Pow(x + y - 1.1, 2);

    [Objective]
    public static double Well(double x) => 1 - Exp(-Pow(x - 1, 2));

    [Objective]
    public static double PseudoHuber(double x, double y) => Sqrt(1 + Pow(x - 1e4, 2)) + Sqrt(1 + Pow(y + 3, 2));

    [Objective]
    public static double InfiniteCurvature(double x) => Pow(Abs(x), 1.5) - x;

    [Objective]
    public static double Kink(double x, double y, [Data] double offset) => offset + 10 * Abs(x - y) + Pow(x + y - 2, 2);

    [Objective]
    public static double CurvedKink(double x, double y) => 8 * Abs(x * x - y) + Pow(1 - x, 2);

    [Objective]
    public static double Jump(double x) => Pow(x - 2, 2) + (x > 1 ? 5 : 0);

    [Objective]
    public static double SquareRoot(double x) => Sqrt(x);

    [Objective]
    public static double Root(double x, double y) => Sqrt(x) + Pow(y - 1, 2);

    [Objective]
    public static double Entropy(double x, double y) => x * Log(x) + y * Log(y);

    [Objective]
    public static double GuardedEntropy(double x, double y) => (x > 0 ? x * Log(x) : 0) + x + (y > 0 ? y * Log(y) : 0) + 5 * y;

    [Objective]
    public static double Cone(double x, double y) => Sqrt(x * x + y * y);

    [Objective]
    public static double RayleighQuotient(double x, double y, double z) => (x * x + 2 * y * y + 3 * z * z) / (x * x + y * y + z * z);

    [Objective]
    public static double QuarticBesideNoise(double x, double y, double z) => Sqrt(1 + Pow(x + y, 2)) + 0.1 * (Pow(x, 4) + Pow(y, 4) + Pow(z, 4));

    [Objective]
    public static double CancellingInflection(double x, double y) => Sin(y) - y + 0.1 * (Pow(x, 4) + Pow(y, 4));

    [Objective]
    public static double CancellingAsymptote(double x) => Sqrt(1 + Pow(2 * x - 1.8, 2)) + 2 * x;

    [Objective]
    public static double Cap(double x) => -x * x;

    [Objective]
    public static double Rosenbrock(double x, double y) => Pow(1 - x, 2) + 100 * Pow(y - x * x, 2);
}
