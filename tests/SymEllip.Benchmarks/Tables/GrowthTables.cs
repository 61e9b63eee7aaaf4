using static SymEllip.Benchmarks.Measuring.Markdown;

namespace SymEllip.Benchmarks.Tables;

/// <summary>How time and memory grow with the size of a problem.</summary>
internal static class GrowthTables
{
    public static void Variables(Settings settings)
    {
        Table("More variables", "Objective", "n", "Value", "Gradient / value", "Diagonal / value", "Gradient's memory");
        (string Name, bool IsSum, Func<int, ISecondOrderObjective> Create)[] cases =
        [
            ("chained Rosenbrock", true, _ => new Models.ChainedRosenbrockObjective { MaxDegreeOfParallelism = 1 }),
            ("sparse logistic", true, n => new Models.LogisticObjective(Synthetic.Sparse(n), Synthetic.Signs(n), 1.0 / n) { MaxDegreeOfParallelism = 1 }),
            ("recurrence", false, _ => new Models.RecurrenceObjective { MaxDegreeOfParallelism = 1 }),
        ];
        foreach (var (name, isSum, create) in cases.Where(item => settings.Wants(item.Name)))
        {
            foreach (int n in new[] { 1000, 10_000, 100_000 }.Select(settings.Size))
            {
                ISecondOrderObjective objective = create(n);
                double[] x = Synthetic.Uniform(n, -1, 1), output = new double[n];

                // The diagonal of a loop that carries state costs n sweeps, and the solver does without it.
                Action[] actions = [() => objective.Value(x), () => objective.Gradient(x, output), () => objective.HessianDiagonal(x, output)];
                double[] times = settings.Time(isSum ? actions : actions[..2]);
                Row(name, $"{n:N0}", Seconds(times[0]), Ratio(times[1] / times[0]), isSum ? Ratio(times[2] / times[0]) : "", Memory(Settings.BytesOnNewThread(actions[1])));
            }
        }
    }

    public static void Data(Settings settings)
    {
        Table("More data", "Dense logistic", "Gradient", "Growth", "Matrix and solver's memory", "Growth");
        int rows = settings.Size(20_000), columns = settings.Size(1000);
        double[] values = Synthetic.Uniform(10 * rows * columns, -1, 1);
        var cases = new[] { (rows, columns), (10 * rows, columns), (rows, 10 * columns) }.Select(((int Rows, int Columns) size) =>
        {
            var a = DataMatrix.Dense(size.Rows, size.Columns, values.AsMemory(0, size.Rows * size.Columns));
            var objective = new Models.LogisticObjective(a, Synthetic.Signs(a.Rows), 1.0 / a.Rows) { MaxDegreeOfParallelism = 1 };
            double[] w = Synthetic.Uniform(a.Columns, -0.01, 0.01), gradient = new double[a.Columns];
            double bytes = (8.0 * a.Rows * a.Columns) + Settings.BytesOnNewThread(() => Minimizer.Minimize(objective, w, new MinimizeOptions { MaxIterations = 3 }));
            return (Name: $"{a.Rows:N0} × {a.Columns:N0}", Pass: new Action(() => objective.Gradient(w, gradient)), Bytes: bytes);
        }).ToArray();

        double[] times = settings.Time([.. cases.Select(item => item.Pass)]);
        for (int k = 0; k < cases.Length; k++)
        {
            Row(cases[k].Name, Seconds(times[k]), k == 0 ? "" : Ratio(times[k] / times[0]), Memory(cases[k].Bytes), k == 0 ? "" : Ratio(cases[k].Bytes / cases[0].Bytes));
        }
    }
}
