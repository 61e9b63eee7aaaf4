using System.Diagnostics;
using SymEllip.CompilerServices;

namespace SymEllip.Solvers;

/// <summary>What every method shares in one solve: the counted objective, the limits, the callback and the result.</summary>
internal sealed class Run : IDisposable
{
    private const int TimeVote = 1, CancelVote = 2;

    private readonly ICollectiveObjective? collective;
    private readonly CancellationToken cancellation;
    private readonly long startedAt;
    private double[]? shownPoint, bestPoint;
    private double bestValue = double.PositiveInfinity, bestGradientNorm;

    public Run(IObjective objective, ReadOnlySpan<double> start, MinimizeOptions options, CancellationToken cancellation)
    {
        startedAt = options.TimeLimit is null ? 0 : Stopwatch.GetTimestamp();
        collective = objective as ICollectiveObjective;
        this.cancellation = cancellation;
        Options = options;
        Dimension = start.Length;
        Objective = new CountedObjective(objective) { LowerBounds = options.LowerBounds, UpperBounds = options.UpperBounds };
        Pool = new VectorPool(Dimension);
        Plane = new CountedPlane(Objective, Dimension);
        Plane.SetOrigin(start);
    }

    private Run(Run outer, ReadOnlySpan<double> start, MinimizeOptions options)
    {
        (startedAt, collective, cancellation) = (outer.startedAt, outer.collective, outer.cancellation);
        (Options, Dimension, Objective) = (options, outer.Dimension, outer.Objective);
        Pool = new VectorPool(Dimension);
        Plane = new CountedPlane(Objective, Dimension);
        Plane.SetOrigin(start);
    }

    public MinimizeOptions Options { get; }

    public int Dimension { get; }

    public CountedObjective Objective { get; }

    /// <summary>The objective's plane, whose origin is at first the start.</summary>
    public CountedPlane Plane { get; }

    public VectorPool Pool { get; }

    public int Iterations { get; private set; }

    public bool HasIterationsLeft => Iterations < Options.MaxIterations;

    /// <summary>A solve within this one. It shares the counts, the clock and the token.</summary>
    public Run Aside(ReadOnlySpan<double> start, MinimizeOptions options) => new(this, start, options with { TimeLimit = Options.TimeLimit });

    /// <summary>The reason, if there is one, not to begin another iteration.</summary>
    public Stop? Limit() => Interruption() ?? (HasIterationsLeft ? null : Stop.IterationLimit);

    /// <summary>Reads the token and the clock. Processes that share an objective must all call this at the same places.</summary>
    public Stop? Interruption()
    {
        int vote = cancellation.IsCancellationRequested ? CancelVote
            : Options.TimeLimit is { Ticks: >= 0 } limit && Stopwatch.GetElapsedTime(startedAt) >= limit ? TimeVote
            : 0;
        return (collective?.Agree(vote) ?? vote) switch
        {
            0 => null,
            TimeVote => Stop.TimeLimit,
            _ => Stop.Cancelled,
        };
    }

    /// <summary>Counts an iteration and reports it to the callback.</summary>
    public void EndIteration(ReadOnlySpan<double> point, double value, double gradientNorm, double? companionStep = null, double? sinSquaredAngle = null)
    {
        Iterations++;
        if (Options.OnIteration is { } callback)
        {
            point.CopyTo(shownPoint ??= new double[Dimension]);
            callback(new Iteration
            {
                Number = Iterations,
                Point = shownPoint,
                Value = value,
                GradientNorm = gradientNorm,
                Evaluations = Objective.Counts,
                CompanionStep = companionStep,
                SinSquaredAngle = sinSquaredAngle,
            });
        }
    }

    /// <summary>Keeps the point if it is the lowest so far. Only a method whose value can rise needs this.</summary>
    public void Remember(ReadOnlySpan<double> point, double value, double gradientNorm)
    {
        if (value <= bestValue)
        {
            point.CopyTo(bestPoint ??= new double[Dimension]);
            (bestValue, bestGradientNorm) = (value, gradientNorm);
        }
    }

    /// <summary>The result: this point, unless it failed to converge and a remembered one is better.</summary>
    public MinimizeResult Finish(Stop stop, ReadOnlySpan<double> point, double value, double gradientNorm) =>
        stop.Status != MinimizeStatus.Converged && bestPoint is not null && !(value <= bestValue)
            ? new MinimizeResult(stop, bestPoint, bestValue, bestGradientNorm, Iterations, Objective.Counts)
            : new MinimizeResult(stop, point.ToArray(), value, gradientNorm, Iterations, Objective.Counts);

    public void Dispose()
    {
        Plane.Dispose();
        Pool.Dispose();
    }
}
