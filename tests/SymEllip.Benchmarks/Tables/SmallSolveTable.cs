using SymEllip.Benchmarks.Peers;
using static SymEllip.Benchmarks.Measuring.Markdown;

namespace SymEllip.Benchmarks.Tables;

/// <summary>Solves so small that overheads decide, against the fastest of Math.NET's solvers that gets there.</summary>
internal static class SmallSolveTable
{
    public static void Print(Settings settings)
    {
        Table("Small solves", "Problem", "SymEllip", "Iterations", "Math.NET's best", "Its time", "Speed-up");
        (double[] t, double[] y) = Synthetic.Decay(50);
        Compare(settings, "Rosenbrock", new Models.RosenbrockObjective(), Rosenbrock(), [-1.2, 1]);
        Compare(settings, "exponential decay, 50 points", new Models.DecayObjective(t, y), Decay(t, y), [1, 1, 0]);
    }

    private static void Compare(Settings settings, string name, IObjective objective, HandWrittenFit fit, double[] start)
    {
        if (!settings.Wants(name))
        {
            return;
        }

        int iterations = 0;
        double[] Solve(double tolerance)
        {
            MinimizeResult result = Minimizer.Minimize(objective, start, new MinimizeOptions { GradientTolerance = tolerance });
            iterations = result.Iterations;
            return result.Point;
        }

        // The minimum is the lowest value that any solver finds. Where it is 0, the gap is absolute.
        var peers = MathNetSolvers.All(fit, start).ToArray();
        double Value(double[] point) => fit.Gradient(point, new double[point.Length]);
        double least = peers.Select(peer => peer.Solve(1e-9)).Append(Solve(1e-9)).OfType<double[]>().Select(Value).Where(double.IsFinite).Min();
        double Gap(double[] point) => (Value(point) - least) / (least > Contestant.Target ? least : 1);

        Contestant[] all =
        [
            Contestant.Calibrate("SymEllip", Solve, Gap),
            .. peers.Select(peer => Contestant.Calibrate(peer.Name, peer.Solve, Gap)).Where(peer => peer.Arrives),
        ];
        double[] times = settings.Time([.. all.Select(contestant => contestant.Run)]);
        int best = Enumerable.Range(1, all.Length - 1).MinBy(k => times[k]);
        Row(name, all[0].Describe(times[0]), iterations, all[best].Name, Seconds(times[best]), Ratio(times[best] / times[0]));
    }

    private static HandWrittenFit Rosenbrock() => new(
        [1, 0],
        p => [p[0], 10 * (p[1] - (p[0] * p[0]))],
        p => new[,] { { 1, 0 }, { -20 * p[0], 10 } },
        (p, gradient) =>
        {
            double valley = p[1] - (p[0] * p[0]);
            gradient[0] = (2 * (p[0] - 1)) - (400 * p[0] * valley);
            gradient[1] = 200 * valley;
            return ((1 - p[0]) * (1 - p[0])) + (100 * valley * valley);
        },
        p => new[,] { { 2 + (1200 * p[0] * p[0]) - (400 * p[1]), -400 * p[0] }, { -400 * p[0], 200 } });

    private static HandWrittenFit Decay(double[] t, double[] y) => new(
        y,
        p =>
        {
            (double height, double rate, double floor) = (p[0], p[1], p[2]);
            return Array.ConvertAll(t, time => (height * Math.Exp(-rate * time)) + floor);
        },
        p =>
        {
            (double height, double rate) = (p[0], p[1]);
            double[,] jacobian = new double[t.Length, 3];
            for (int i = 0; i < t.Length; i++)
            {
                double e = Math.Exp(-rate * t[i]);
                (jacobian[i, 0], jacobian[i, 1], jacobian[i, 2]) = (e, -height * t[i] * e, 1);
            }

            return jacobian;
        },
        (p, gradient) =>
        {
            double sum = 0, byHeight = 0, byRate = 0, byFloor = 0;
            for (int i = 0; i < t.Length; i++)
            {
                double e = Math.Exp(-p[1] * t[i]), r = (p[0] * e) + p[2] - y[i];
                (sum, byHeight, byRate, byFloor) = (sum + (r * r), byHeight + (r * e), byRate - (r * t[i] * e), byFloor + r);
            }

            (gradient[0], gradient[1], gradient[2]) = (2 * byHeight, 2 * p[0] * byRate, 2 * byFloor);
            return sum;
        },
        p =>
        {
            (double height, double rate, double floor) = (p[0], p[1], p[2]);
            double hh = 0, hr = 0, hf = 0, rr = 0, rf = 0;
            for (int i = 0; i < t.Length; i++)
            {
                double e = Math.Exp(-rate * t[i]), r = (height * e) + floor - y[i], slope = -height * t[i] * e;
                (hh, hr, hf) = (hh + (2 * e * e), hr + (2 * e * (slope - (r * t[i]))), hf + (2 * e));
                (rr, rf) = (rr + (2 * slope * (slope - (r * t[i]))), rf + (2 * slope));
            }

            return new[,] { { hh, hr, hf }, { hr, rr, rf }, { hf, rf, 2 * t.Length } };
        });
}
