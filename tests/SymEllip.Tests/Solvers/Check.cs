namespace SymEllip.Tests.Solvers;

internal static class Check
{
    public static void Status(MinimizeStatus expected, MinimizeResult result) => Assert.True(result.Status == expected, $"Expected {expected}, got {result}");

    /// <summary>Asserts convergence to a point, with a relative tolerance for each variable. A 0 is held to 1e-12.</summary>
    public static void Reaches(double[] minimiser, MinimizeResult result, double tolerance = 3e-8)
    {
        Status(MinimizeStatus.Converged, result);
        for (int j = 0; j < minimiser.Length; j++)
        {
            double allowed = minimiser[j] == 0 ? 1e-12 : tolerance * Math.Abs(minimiser[j]);
            Assert.True(Math.Abs(result.Point[j] - minimiser[j]) <= allowed, $"x[{j}] is {result.Point[j]}, not {minimiser[j]}. {result}");
        }
    }

    public static void Reaches(double minimum, MinimizeResult result, double tolerance)
    {
        Status(MinimizeStatus.Converged, result);
        Assert.True(Math.Abs(result.Value - minimum) <= (minimum == 0 ? tolerance : tolerance * Math.Abs(minimum)), $"The minimum is {minimum}. {result}");
    }
}
