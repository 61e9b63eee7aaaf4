using System.CommandLine;
using SymEllip;
using SymEllip.IO;
using SymEllip.Samples;
using SymEllip.Samples.CurveFit;

var file = Terminal.FileArgument("A table with two columns, time and signal. The default is simulated data.");
var plot = Terminal.PlotOption("Where to draw the data and the curve. The default is curve-fit.png.");
var command = new RootCommand("Fits amplitude * exp(-rate * (t - first t)) + background, with no parameter below 0.") { file, plot };
command.SetAction(given => Run(
    given.GetValue(file) ?? Path.Combine(AppContext.BaseDirectory, "decay.csv"),
    given.GetValue(plot)?.FullName ?? Path.GetFullPath("curve-fit.png")));
return Terminal.Run(command, args);

static int Run(string path, string picture)
{
    Dataset data = Csv.Read(path, new CsvOptions { Targets = TargetKind.Numbers });
    if (data.Features.Columns != 1)
        throw new ArgumentException($"{path} must have two columns, time and signal, but has {data.Features.Columns + 1}.");
    double[] times = [.. Enumerable.Range(0, data.Features.Rows).Select(row => data.Features[row, 0])], y = data.Targets;
    if (y.Length < 4 || times.Distinct().Count() < 3)
        throw new ArgumentException($"{path} needs at least 4 rows at 3 different times to give 3 parameters and their errors.");

    double first = times.Min();
    double[] t = [.. times.Select(time => time - first)];
    var objective = new Models.SquaredErrorObjective(t, y);
    double[] start = objective.Pack(amplitude: y.Max() - y.Min(), rate: 3 / t.Max(), background: y.Min());
    MinimizeResult result = Minimizer.Minimize(objective, start, new() { LowerBounds = objective.Pack(amplitude: 0, rate: 0, background: 0) });

    Console.WriteLine($"{result.Status} after {result.Iterations} iterations. {result.Message}");
    Console.WriteLine($"Sum of squares {result.Value:G9} over {y.Length} points");
    double[]? errors = StandardErrors(objective, result);
    foreach (var (j, name) in ((string[])["amplitude", "rate", "background"]).Index())
        Console.WriteLine($"  {name,-10} {result.Point[j],12:G6}{(errors is null ? "" : $" +/- {errors[j]:G3}")}");

    var (amplitude, rate, background) = objective.Unpack(result.Point);
    Draw(times, y, time => Models.Decay(time - first, amplitude, rate, background), data.ColumnNames[0], picture);
    Console.WriteLine($"Drew {picture}");
    return 0;
}

static double[]? StandardErrors(ISecondOrderObjective objective, MinimizeResult result)
{
    try
    {
        return Covariance.OfLeastSquares(objective, result.Point).StandardErrors;
    }
    catch (ArgumentException error)
    {
        Console.WriteLine("No standard errors. " + (result.Point.Contains(0) ? "They do not apply with a parameter at its bound." : error.Message));
        return null;
    }
}

static void Draw(double[] times, double[] signal, Func<double, double> curve, string timeName, string path)
{
    using var plot = new ScottPlot.Plot();
    plot.Add.ScatterPoints(times, signal).LegendText = "data";
    double first = times.Min(), last = times.Max();
    double[] grid = [.. Enumerable.Range(0, 201).Select(i => double.Lerp(first, last, i / 200.0))];
    var line = plot.Add.ScatterLine(grid, grid.Select(curve).ToArray());
    (line.LegendText, line.LineWidth) = ("fit", 2);
    plot.ShowLegend(ScottPlot.Alignment.UpperRight);
    plot.XLabel(Terminal.Printable(timeName));
    plot.YLabel("signal");
    plot.SavePng(path, 700, 450);
}
