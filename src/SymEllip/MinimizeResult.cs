using System.Globalization;
using SymEllip.Solvers;

namespace SymEllip;

/// <summary>What a solve found, and why it stopped.</summary>
public sealed class MinimizeResult
{
    private const int ShownVariables = 6;

    private readonly Stop stop;

    internal MinimizeResult(Stop stop, double[] point, double value, double gradientNorm, int iterations, EvaluationCounts evaluations)
    {
        this.stop = stop;
        Point = point;
        Value = value;
        GradientNorm = gradientNorm;
        Iterations = iterations;
        Evaluations = evaluations;
    }

    /// <summary>The best point found.</summary>
    public double[] Point { get; }

    /// <summary>The objective at <see cref="Point"/>, with the L1 term.</summary>
    public double Value { get; }

    /// <summary>The Euclidean norm of the gradient at <see cref="Point"/>; projected, with bounds or L1 weights.</summary>
    public double GradientNorm { get; }

    /// <summary>How many iterations were taken.</summary>
    public int Iterations { get; }

    /// <summary>How often the objective was evaluated.</summary>
    public EvaluationCounts Evaluations { get; }

    /// <summary>Why the solve stopped.</summary>
    public MinimizeStatus Status => stop.Status;

    /// <summary>Whether <see cref="Status"/> is <see cref="MinimizeStatus.Converged"/>.</summary>
    public bool Converged => Status == MinimizeStatus.Converged;

    /// <summary>Why the solve stopped, and what to try if it did not converge.</summary>
    public string Message => stop.Message;

    /// <summary>A report of a few lines: the status, value, point and work done.</summary>
    public override string ToString()
    {
        CultureInfo culture = CultureInfo.InvariantCulture;
        string shown = string.Join(", ", Point.Take(ShownVariables).Select(x => x.ToString("G9", culture)));
        string rest = Point.Length > ShownVariables ? string.Create(culture, $", ... ({Point.Length} variables)") : "";
        return string.Create(culture, $"""
            {Status} after {Iterations} {(Iterations == 1 ? "iteration" : "iterations")}. {Message}
              value          {Value:G12}
              gradient norm  {GradientNorm:G3}
              point          {shown}{rest}
              evaluations    {Evaluations}
            """);
    }
}
