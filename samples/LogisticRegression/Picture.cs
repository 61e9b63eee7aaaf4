using ScottPlot;

namespace SymEllip.Samples.LogisticRegression;

/// <summary>Draws how the fit converged, beside how well it separates the classes.</summary>
internal static class Picture
{
    private const int Bins = 20;

    public static void Save(Fit fit, string path)
    {
        var panels = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        panels.AddPlots(2);
        DrawConvergence(panels.GetPlot(0), fit.GradientNorms);
        DrawProbabilities(panels.GetPlot(1), fit);
        panels.SavePng(path, 1100, 450);
    }

    private static void DrawConvergence(Plot plot, List<double> norms)
    {
        Coordinates[] points = [.. norms.Select((norm, i) => new Coordinates(i + 1, Math.Log10(norm))).Where(point => double.IsFinite(point.Y))];
        plot.Add.Scatter(points).MarkerSize = points.Length <= 100 ? 6 : 0;
        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { IntegerTicksOnly = true };
        plot.XLabel("Iteration");
        plot.YLabel("log10 of the gradient's norm");
    }

    private static void DrawProbabilities(Plot plot, Fit fit)
    {
        double[][] counts = [new double[Bins], new double[Bins]];
        foreach (var (row, label) in fit.Data.Targets.Index())
            counts[label > 0 ? 1 : 0][Math.Min(Bins - 1, (int)(Bins * ScalarMath.Sigmoid(fit.Score(row))))]++;

        // The two classes share each bin, side by side.
        foreach (var (side, heights) in counts.Index())
        {
            var bars = plot.Add.Bars(Enumerable.Range(0, Bins).Select(bin => (bin + 0.25 + 0.5 * side) / Bins).ToArray(), heights);
            bars.LegendText = Terminal.Printable(fit.Data.Classes[side]);
            bars.Bars.ForEach(bar => (bar.Size, bar.LineWidth) = (0.45 / Bins, 0));
        }

        plot.Axes.Margins(bottom: 0);
        plot.ShowLegend(Alignment.UpperCenter);
        plot.XLabel($"Fitted probability of '{Terminal.Printable(fit.Data.Classes[1])}'");
        plot.YLabel("Rows");
    }
}
