namespace SymEllip.Benchmarks.Measuring;

/// <summary>A solver set to the loosest tolerance at which it gets close enough to the minimum.</summary>
/// <param name="Name">The solver.</param>
/// <param name="Run">One solve.</param>
/// <param name="Gap">How far above the minimum it ends.</param>
internal sealed record Contestant(string Name, Action Run, double Gap)
{
    public const double Target = 1e-8;

    public bool Arrives => Gap <= Target;

    /// <summary>
    /// Tries powers of ten, and then halves the last step twice. If no tolerance is enough, keeps the loosest that
    /// comes within a factor of two of the closest.
    /// </summary>
    /// <param name="name">The solver.</param>
    /// <param name="solve">Solves to a tolerance; null if the solver gave up.</param>
    /// <param name="gap">Judges a point.</param>
    /// <param name="tightest">The exponent of the tightest tolerance to try.</param>
    public static Contestant Calibrate(string name, Func<double, double[]?> solve, Func<double[], double> gap, int tightest = -14)
    {
        Contestant At(double exponent)
        {
            double tolerance = Math.Pow(10, exponent);
            return new Contestant(name, () => solve(tolerance), solve(tolerance) is { } point ? gap(point) : double.PositiveInfinity);
        }

        double exponent = -1;
        Contestant best = At(exponent);
        while (!best.Arrives && exponent > tightest)
        {
            Contestant next = At(--exponent);
            best = next.Arrives || next.Gap < best.Gap / 2 ? next : best;
        }

        for (double step = 0.5; best.Arrives && step >= 0.25; step /= 2)
        {
            if (At(exponent + step) is { Arrives: true } looser)
            {
                (best, exponent) = (looser, exponent + step);
            }
        }

        return best;
    }

    /// <summary>A time, with the gap if the solver fell short.</summary>
    public string Describe(double seconds) => Markdown.Seconds(seconds) + (Arrives ? "" : $" (stops at {Gap:0e0})");
}
