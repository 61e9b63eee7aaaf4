using SymEllip.Benchmarks.Peers;
using static SymEllip.Benchmarks.Measuring.Markdown;

namespace SymEllip.Benchmarks.Tables;

/// <summary>Whole solves of L2 logistic regression, on one thread.</summary>
internal static class SolveTables
{
    /// <summary>Gradient norms below this put every set within 1e-14 of its minimum.</summary>
    private const double Tight = 1e-10;

    public static void AgainstPeers(Settings settings)
    {
        Table("Logistic regression", "Data", "SymEllip", "Iterations", "LIBLINEAR", "Speed-up", "Math.NET", "Speed-up");
        List<(double LibLinear, double MathNet)> ratios = [];
        foreach (Classification data in Classification.All(settings))
        {
            int iterations = 0;
            double[] Solve(double tolerance)
            {
                // A new matrix each time, so that its validation and whatever it caches are timed too.
                var objective = new Models.LogisticObjective(data.ToMatrix(), data.Labels, data.Mu) { MaxDegreeOfParallelism = 1 };
                MinimizeResult result = Minimize(objective, data.Columns, tolerance);
                iterations = result.Iterations;
                return result.Point;
            }

            Func<double[], double> gap = data.GapAbove(Solve(Tight));
            Contestant LBfgs(int memory) =>
                Contestant.Calibrate("Math.NET", MathNetSolvers.LBfgs((x, g) => data.Gradient(x, g), new double[data.Columns], memory), gap);
            Contestant[] all =
            [
                Contestant.Calibrate("SymEllip", Solve, gap), LBfgs(10), LBfgs(30),
                .. LibLinear.IsInstalled ? new[] { Contestant.Calibrate("LIBLINEAR", new LibLinear(data).Solve, gap) } : [],
            ];
            double[] times = settings.Time([.. all.Select(contestant => contestant.Run)]);
            int mathNet = Enumerable.Range(1, 2).MinBy(k => (!all[k].Arrives, times[k]));
            ratios.Add((times[^1] / times[0], times[mathNet] / times[0]));
            Row(
                data.Name, all[0].Describe(times[0]), iterations, IfInstalled(all[^1].Describe(times[^1])), IfInstalled(Ratio(ratios[^1].LibLinear)),
                all[mathNet].Describe(times[mathNet]), Ratio(ratios[^1].MathNet));
        }

        if (ratios.Count > 0)
        {
            Row("geometric mean", "", "", "", IfInstalled(Mean(ratios.Select(r => r.LibLinear))), "", Mean(ratios.Select(r => r.MathNet)));
        }

        if (!LibLinear.IsInstalled)
        {
            Note("LIBLINEAR was left out: it needs version 2.30, Debian 12's liblinear4.");
        }

        NoteMissing(settings);
    }

    /// <summary>Apart from the others: ML.NET always fits an intercept, and its single precision may not get close enough.</summary>
    public static void AgainstMLNet(Settings settings)
    {
        Table("Logistic regression with an intercept", "Data", "SymEllip", "ML.NET", "Speed-up");
        foreach (Classification data in Classification.All(settings))
        {
            double[] Solve(double tolerance) => Minimize(
                new Models.LogisticWithBiasObjective(data.ToMatrix(), data.Labels, data.Mu) { MaxDegreeOfParallelism = 1 }, data.Columns + 1, tolerance).Point;

            Func<double[], double> gap = data.GapAbove(Solve(Tight));
            Contestant ours = Contestant.Calibrate("SymEllip", Solve, gap), theirs = Contestant.Calibrate("ML.NET", new MLNet(data).Solve, gap, tightest: -9);
            double[] times = settings.Time(ours.Run, theirs.Run);
            Row(data.Name, ours.Describe(times[0]), theirs.Describe(times[1]), Ratio(times[1] / times[0]));
        }

        NoteMissing(settings);
    }

    private static MinimizeResult Minimize(IObjective objective, int variables, double tolerance) =>
        Minimizer.Minimize(objective, new double[variables], new MinimizeOptions { GradientTolerance = tolerance });

    private static string IfInstalled(string cell) => LibLinear.IsInstalled ? cell : "";

    private static string Mean(IEnumerable<double> ratios) => Ratio(Math.Exp(ratios.Average(Math.Log)));

    private static void NoteMissing(Settings settings)
    {
        if (Classification.Missing(settings).ToArray() is [_, ..] missing)
        {
            Note($"Left out, as --data names no folder that holds them: {string.Join(", ", missing)}.");
        }
    }
}
