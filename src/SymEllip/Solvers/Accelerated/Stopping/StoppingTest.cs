using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>The outcome of examining a point: a reason to stop, a move to a lower point, both or neither.</summary>
internal readonly record struct Verdict(Stop? Stop, bool Moved = false);

/// <summary>Decides when a solve ends, and with what status. docs/results.md describes it.</summary>
/// <param name="at">The position.</param>
/// <param name="v">Hg, the estimated step from the minimiser.</param>
internal sealed class StoppingTest(Position at, double[] v)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private const double Tolerance = 1e-8;

    /// <summary>How many iterations may pass without progress: Newton's steps show it at once, and the others irregularly.</summary>
    private const int ExactPatience = 2, InexactPatience = 8;

    private readonly Run run = at.Run;
    private readonly double? gradientTolerance = at.Run.Options.GradientTolerance;
    private readonly Trend trend = new(at);
    private Probes? probes;
    private PathOutcome? failure;
    private bool isSmall;

    private Probes Probes => probes ??= new Probes(at);

    /// <summary>
    /// Whether a step is negligible for every variable: against the variable's own size or, if it leads to 0, against
    /// the rounding of the largest size that the variable has had.
    /// </summary>
    [MethodImpl(Hot)]
    public static bool IsSmall(Position at, ReadOnlySpan<double> step, double tolerance = Tolerance)
    {
        double[] x = at.X, extent = at.Extent;
        for (int j = 0; j < step.Length; j++)
        {
            double size = Math.Abs(x[j]);
            if (!(Math.Abs(step[j]) <= tolerance * size || (size <= Vectors.Epsilon * extent[j] && Math.Abs(x[j] - step[j]) <= size)))
            {
                return false;
            }
        }

        return true;
    }

    public Stop? CheckStart() =>
        !double.IsFinite(at.Value) || !double.IsFinite(at.GradientNorm) ? Stop.NotFiniteAtStart
        : HasWrongGradient() ? Stop.WrongGradient
        : null;

    /// <summary>The reasons to stop that need no metric.</summary>
    [MethodImpl(Hot)]
    public Stop? CheckPoint()
    {
        if (at.GradientNorm <= gradientTolerance && (!at.Refresh() || at.GradientNorm <= gradientTolerance))
        {
            return run.Iterations > 0 && HasWrongGradient() ? Stop.WrongGradient : Stop.SmallGradient;
        }

        return !double.IsFinite(at.Value) || !double.IsFinite(at.GradientNorm) ? Stop.NotFiniteAhead : trend.Runaway;
    }

    /// <summary>Whether the step is negligible or steps have ceased to help. <paramref name="slope"/> is g·v.</summary>
    [MethodImpl(Hot)]
    public bool IsEndNear(double slope, bool isExact)
    {
        // A step that reaches a bound or a kink is worth taking however short it is, to land there exactly.
        isSmall = gradientTolerance is null && IsSmall(at, v, isExact ? Tolerance : Tolerance / 10) && (failure is not null || !(at.Region?.Room(at.X, v) <= 1));
        return isSmall || failure is not null || !(slope > 0 && double.IsFinite(slope)) || trend.IdleIterations >= (isExact ? ExactPatience : InexactPatience);
    }

    public void RecordMove(double slope) => trend.Record(slope);

    public void RecordFailure(PathOutcome outcome) => failure = outcome;

    /// <summary>Forgets that steps have failed.</summary>
    public void Restart()
    {
        failure = null;
        trend.ResetIdle();
    }

    /// <summary>Examines a point where <see cref="IsEndNear"/> holds in an exact metric.</summary>
    [MethodImpl(Hot)]
    public Verdict Judge(Metric metric, double slope)
    {
        Verdict verdict = Examine(metric, slope);
        Restart();
        return verdict;
    }

    [MethodImpl(Hot)]
    private Verdict Examine(Metric metric, double slope)
    {
        if (failure == PathOutcome.Unbounded)
        {
            return new Verdict(Stop.Unbounded);
        }

        if (metric is NewtonCgMetric && run.Interruption() is { } interruption)
        {
            return new Verdict(interruption);
        }

        if (!isSmall && ExamineStall(metric, slope) is { } stalled)
        {
            return stalled;
        }

        return HasWrongGradient() ? new Verdict(Stop.WrongGradient) : ExamineStationaryPoint(metric, slope);
    }

    /// <summary>Steps have ceased to help. Returns null if that is because the gradient is rounding.</summary>
    private Verdict? ExamineStall(Metric metric, double slope)
    {
        if (!Probes.IsLostInNoise(v, slope))
        {
            return new Verdict(failure == PathOutcome.NotFinite ? Stop.NotFiniteAhead : HasWrongGradient() ? Stop.WrongGradient : trend.Diagnosis);
        }

        // The rounding of some variables can drown the slopes of others. Step in those alone.
        double[] step = Probes.StepOfCleanGradient(metric, v);
        if (IsSmall(at, step))
        {
            return null;
        }

        return Follow(step, steepness: 0) is { } verdict ? verdict : new Verdict(trend.Diagnosis);
    }

    /// <summary>The gradient is negligible. Rules out a saddle, an inflection and a plateau.</summary>
    [MethodImpl(Hot)]
    private Verdict ExamineStationaryPoint(Metric metric, double slope)
    {
        var converged = new Verdict(gradientTolerance is null ? Stop.SmallStep : Stop.ToleranceTooTight);
        bool wellConditioned = metric is HessianMetric { IsWellConditioned: true };
        if (wellConditioned && (run.Objective.IsQuadratic || (isSmall && trend.IsSuperlinear(slope))))
        {
            return converged;
        }

        if (!run.Objective.IsConvex && Probes.FindDescent(metric, v, slope) is { } descent && Follow(descent, steepness: 0.5) is { } escape)
        {
            return escape;
        }

        if (wellConditioned || run.Objective.IsQuadratic)
        {
            return converged;
        }

        return Plateau.IsUnderflow(at, Probes, trend.Start) || trend.RanAlongValley() ? new Verdict(Stop.LevelsOff) : converged;
    }

    /// <summary>Searches along −<paramref name="step"/>. Returns null if that leads nowhere.</summary>
    private Verdict? Follow(double[] step, double steepness)
    {
        if (run.Limit() is { } limit)
        {
            return new Verdict(limit);
        }

        return PathSearch.Run(at, step, steepness) switch
        {
            PathOutcome.Moved => new Verdict(IsSmall(at, at.Step, 1e-14) ? trend.Diagnosis : null, Moved: true),
            PathOutcome.Unbounded => new Verdict(Stop.Unbounded),
            _ => null,
        };
    }

    private bool HasWrongGradient() => !run.Plane.IsNative && GradientCheck.Fails(at, Probes);
}
