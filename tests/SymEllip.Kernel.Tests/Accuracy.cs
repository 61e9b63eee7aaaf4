namespace SymEllip.Kernel.Tests;

internal static class Accuracy
{
    public static readonly double[] SpecialValues =
    [
        0, -0.0, 1, -1, 2, -2, 0.5, -0.5, 3, -3, double.NaN, double.PositiveInfinity, double.NegativeInfinity,
        double.Epsilon, -double.Epsilon, 1e-310, 2.2250738585072014e-308, 1e-300, -1e-300, 1e-17, double.MaxValue, double.MinValue,
        709.78, 709.79, -708.4, -745.1, -745.2, 26.5, 27.3, 1e9, 1e22, Math.PI, Math.PI / 2, 1 - 1e-16, -1 + 1e-16,
    ];

    /// <summary>NaN, infinities and the sign of a zero must be the same; anything else may be off by some ulp.</summary>
    public static void AssertClose(double expected, double actual, double ulps, string what)
    {
        double size = Math.Abs(expected);
        bool close = !double.IsFinite(expected) ? expected.Equals(actual)
            : double.IsNegative(expected) == double.IsNegative(actual) && Math.Abs(actual - expected) <= ulps * (size - Math.BitDecrement(size));
        if (!close)
        {
            Assert.Fail($"{what} should be {expected:R}, but is {actual:R}.");
        }
    }

    /// <summary>Spread evenly over the range, and over the magnitudes close to 0 and to 1.</summary>
    public static double Draw(Random random, double from, double to)
    {
        double tiny = (random.NextDouble() - 0.5) * Math.Pow(2, random.Next(-60, 4));
        double x = random.Next(3) switch { 0 => tiny, 1 => 1 + tiny, _ => double.Lerp(from, to, random.NextDouble()) };
        return Math.Clamp(x, from, to);
    }
}
