using System.Text.Json;
using Spectre.Console;
using SymEllip.IO;

namespace SymEllip.Samples.LogisticRegression;

/// <summary>Everything that the sample prints. Text from the file never passes through Spectre's markup.</summary>
internal static class Report
{
    private const int MostWeightsShown = 40;

    public static void PrintData(string path, Dataset data) => Console.WriteLine(Terminal.Printable(
        $"{Path.GetFileName(path)}: {data.Features.Rows} rows, {data.Features.Columns} features; '{data.Classes[1]}' is +1 and '{data.Classes[0]}' is -1"));

    /// <summary>Shows the latest iteration on standard error, if that is a terminal, and then erases it.</summary>
    public static Fit WithProgress(Func<Action<Iteration>, Fit> fit)
    {
        if (Console.IsErrorRedirected)
            return fit(_ => { });
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        return console.Status().Start("Fitting", status => fit(iteration =>
            status.Status = $"Iteration {iteration.Number}: value {iteration.Value:G10}, gradient {iteration.GradientNorm:G2}. Ctrl+C stops here."));
    }

    public static void Print(Fit fit)
    {
        PrintWeights(fit);

        MinimizeResult result = fit.Result;
        double[] labels = fit.Data.Targets;
        int right = labels.Where((label, row) => label > 0 == fit.Score(row) > 0).Count();
        Console.WriteLine($"""
            Status      {result.Status}. {result.Message}
            {(result.Converged ? "Minimum   " : "Best value")}  {result.Value:G12}
            Accuracy    {right} of {labels.Length} right ({100.0 * right / labels.Length:F1}%)
            Iterations  {result.Iterations}
            Time        {fit.Time.TotalMilliseconds:F1} ms, with JIT compilation
            """);
    }

    public static void PrintJson(Fit fit)
    {
        MinimizeResult result = fit.Result;
        Console.WriteLine(JsonSerializer.Serialize(new
        {
            status = result.Status.ToString(),
            value = double.IsFinite(result.Value) ? result.Value : (double?)null,
            iterations = result.Iterations,
            bias = fit.Bias,
            weights = fit.Weights,
        }));
    }

    private static void PrintWeights(Fit fit)
    {
        double[] weights = fit.Weights;
        var table = new Table().Border(TableBorder.Simple).AddColumn("Feature").AddColumn("Weight", column => column.RightAligned());
        foreach (int j in Enumerable.Range(0, weights.Length).OrderByDescending(j => Math.Abs(weights[j])).Take(MostWeightsShown).Order())
            table.AddRow(new Text(Terminal.Printable(fit.Data.ColumnNames[j])), new Text($"{weights[j]:G6}"));
        table.AddRow(new Text("(bias)"), new Text($"{fit.Bias:G6}"));

        if (Console.IsOutputRedirected)
            AnsiConsole.Profile.Width = 1000;   // a file has no margin to wrap names at
        AnsiConsole.Write(table);
        if (weights.Length > MostWeightsShown)
            Console.WriteLine($"These are the {MostWeightsShown} largest of {weights.Length} weights; --json prints them all.");
        if (weights.Contains(0))
            Console.WriteLine($"Non-zero    {weights.Count(weight => weight != 0)} of {weights.Length} weights");
    }
}
