namespace SymEllip.Samples.Paper;

/// <summary>One row of the paper's table.</summary>
internal sealed record PublishedRow(int Gradients, double Seconds, double Gap, double? SinSquaredAngle = null);

/// <summary>The figures in Y. Bello-Cruz, "The Method of Ellipcenters for Strongly Convex Functions", for one problem.</summary>
internal sealed record PublishedTable(int N, int Kappa, PublishedRow Ellipcenters, PublishedRow LineSearch, PublishedRow FixedStep, PublishedRow Nesterov)
{
    public static readonly PublishedTable[] All =
    [
        new(500, 100, new(684, 0.09, 2.38e-13, 0.083), new(1024, 0.10, 6.28e-14), new(1110, 0.07, 3.57e-13), new(710, 0.11, 3.37e-13)),
        new(1000, 500, new(1403, 0.36, 5.59e-13, 0.152), new(1582, 0.11, 3.15e-13), new(5003, 0.42, 8.74e-13), new(1413, 0.32, 7.80e-13)),
    ];

    /// <summary>Runs every method on the same kind of problem, and prints a Markdown table with the paper's figures in brackets.</summary>
    public void Compare(int seed)
    {
        var experiment = new Experiment(N, Kappa, seed);
        void Print(Trace trace, PublishedRow? paper)
        {
            Step last = trace.Steps[^1];
            PrintRow(
                trace.Method + (trace.Converged ? "" : " (failed)"),
                $"{trace.Steps.Count:N0}",
                Beside(last.Gradients, paper?.Gradients, "N0"),
                $"{last.PlaneEvaluations:N0}",
                $"{trace.Time.TotalMilliseconds:F1}" + (paper is null ? "" : $" ({1000 * paper.Seconds:F0})"),
                Beside(last.Value - experiment.Minimum, paper?.Gap, "0.0e0"),
                Beside(trace.Steps.Min(step => step.SinSquaredAngle), paper?.SinSquaredAngle, "F3"));
        }

        Console.WriteLine($"n = {N}, κ = {Kappa} by the paper's bound on L; the true κ is {experiment.TrueKappa():F1}. The paper's figures are in brackets.\n");
        PrintRow("Method", "Iterations", "Gradients", "On the plane", "Time, ms", "f − f*", "Least sin²θ");
        Console.WriteLine($"|{new string('-', 25)}|{string.Concat(Widths.Select(width => new string('-', width + 1) + ":|"))}");
        Print(experiment.Run(MinimizeMethod.Ellipcenters), Ellipcenters);
        Print(experiment.RunPaperSetUp(), Ellipcenters);
        Print(experiment.Run(MinimizeMethod.ExactLineSearch), LineSearch);
        Print(experiment.Run(MinimizeMethod.GradientDescent), FixedStep);
        Print(experiment.Run(MinimizeMethod.Nesterov), Nesterov);
        Print(experiment.Run(MinimizeMethod.AcceleratedEllipcenters), null);
        Console.WriteLine();
    }

    private static int[] Widths => [10, 13, 12, 12, 17, 13];

    private static string Beside(double? measured, double? published, string format) =>
        measured?.ToString(format, null) + (published is double value ? $" ({value.ToString(format, null)})" : "");

    private static void PrintRow(string method, params string[] cells) =>
        Console.WriteLine($"| {method,-23} | {string.Join(" | ", cells.Zip(Widths, (cell, width) => cell.PadLeft(width)))} |");
}
