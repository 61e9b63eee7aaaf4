using ScottPlot;
using ScottPlot.TickGenerators;

namespace SymEllip.Samples.Paper;

internal static partial class Pictures
{
    private static readonly Color Blue = Color.FromHex("#0072B2"), Orange = Color.FromHex("#D55E00");

    /// <summary>The paper's figure: f − f* against gradients, for n = 1500 and κ = 100.</summary>
    public static void Convergence(string path, int seed)
    {
        var experiment = new Experiment(n: 1500, kappa: 100, seed);
        using var plot = new Plot();
        foreach (Trace trace in Enum.GetValues<MinimizeMethod>().Select(experiment.Run))
        {
            // A gap below the rounding of f is drawn at that level.
            Coordinates At(long gradients, double value) => new(Math.Log10(gradients), Math.Log10(Math.Max(value - experiment.Minimum, 1e-16)));

            var line = plot.Add.Scatter(trace.Steps.Select(step => At(step.Gradients, step.Value)).Prepend(At(1, experiment.StartValue)).ToArray());
            (line.LegendText, line.LineWidth, line.MarkerSize) = (trace.Method, 2, trace.Steps.Count < 30 ? 7 : 0);
        }

        plot.Axes.Bottom.TickGenerator = new NumericManual([0, 1, 2, 3], ["1", "10", "100", "1,000"]);
        plot.Axes.Left.TickGenerator = new NumericFixedInterval(2) { LabelFormatter = exponent => $"1e{exponent:F0}" };
        plot.Title("Logistic regression, n = 1500, κ = 100");
        plot.XLabel("gradients");
        plot.YLabel("f − f*");
        plot.ShowLegend(Edge.Right);
        plot.SavePng(path, 960, 520);
    }

    /// <summary>One step in two variables, where the plane is the whole space and the centre is the minimiser.</summary>
    public static void Step(string path)
    {
        var f = new EggObjective();
        double[] x = [-2.3, 1], v = new double[2], w = new double[2];
        double t = 0, level = f.Gradient(x, v);
        var options = new MinimizeOptions { Method = MinimizeMethod.Ellipcenters, MaxIterations = 1, OnIteration = step => t = step.CompanionStep!.Value };
        MinimizeResult centre = Minimizer.Minimize(f, x, options);
        double[] y = [x[0] - t * v[0], x[1] - t * v[1]];
        f.Gradient(y, w);

        using var plot = new Plot();
        foreach (double radius in (double[])[0.2, 0.4, 0.6, 0.8, 1.2, 1])
        {
            var curve = plot.Add.ScatterLine(LevelCurve(centre.Point, centre.Value + radius * radius * (level - centre.Value)));
            (curve.Color, curve.LineWidth, curve.LegendText) = radius == 1 ? (Blue, 2.5f, "the level curve through x") : (Colors.LightGray, 1, "");
        }

        var chord = plot.Add.ScatterLine(new[] { At(x), At(y) });
        (chord.Color, chord.LinePattern, chord.LegendText) = (Colors.Black, LinePattern.Dashed, "the line x − tv");
        foreach (var (from, gradient, name, side) in new[] { (x, v, "v = ∇f(x)", Alignment.LowerCenter), (y, w, "w = ∇f(y)", Alignment.UpperCenter) })
        {
            double length = double.Hypot(gradient[0], gradient[1]) / 0.8;
            Coordinates tip = new(from[0] + gradient[0] / length, from[1] + gradient[1] / length);
            var arrow = plot.Add.Arrow(At(from), tip);
            (arrow.ArrowFillColor, arrow.ArrowLineWidth, arrow.ArrowWidth, arrow.ArrowheadWidth) = (Orange, 0, 2, 10);
            Label(plot, name, tip, side).LabelFontColor = Orange;
        }

        foreach (var (point, name) in new[] { (x, "x"), (y, "y"), ([(x[0] + y[0]) / 2, (x[1] + y[1]) / 2], "midpoint"), (centre.Point, "centre") })
        {
            plot.Add.Marker(At(point), MarkerShape.FilledCircle, 10, Colors.Black);
            Label(plot, name, At(point), Alignment.LowerLeft).OffsetX = 9;
        }

        plot.Title("One step of the Method of Ellipcenters");
        plot.HideGrid();
        plot.Axes.Margins(0.2, 0.15);
        plot.Axes.SquareUnits();
        plot.ShowLegend(Alignment.UpperRight);
        plot.SavePng(path, 960, 600);
    }

    [Objective]
    private static double Egg(double p, double q) => 0.15 * p * p + 0.6 * q * q + 0.2 * p * q + 0.3 * Math.Exp(0.8 * p - 0.4 * q);

    private static Coordinates At(double[] point) => new(point[0], point[1]);

    private static ScottPlot.Plottables.Text Label(Plot plot, string text, Coordinates at, Alignment alignment)
    {
        var label = plot.Add.Text(text, at);
        (label.LabelFontSize, label.LabelAlignment) = (17, alignment);
        return label;
    }

    /// <summary>Each ray from the minimiser of a convex function meets the level once.</summary>
    private static Coordinates[] LevelCurve(double[] centre, double level) => [.. Enumerable.Range(0, 361).Select(degrees =>
    {
        var (sin, cos) = double.SinCosPi(degrees / 180.0);
        double radius = 0;
        for (double step = 16; step > 1e-6; step /= 2)
        {
            radius += Egg(centre[0] + (radius + step) * cos, centre[1] + (radius + step) * sin) < level ? step : 0;
        }

        return new Coordinates(centre[0] + radius * cos, centre[1] + radius * sin);
    })];
}
