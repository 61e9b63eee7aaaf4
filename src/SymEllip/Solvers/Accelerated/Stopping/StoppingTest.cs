using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>The outcome of examining a point: a reason to stop, a move to a lower point, both or neither.</summary>
internal readonly record struct Verdict(Stop? Stop, bool Moved = false);

/// <summary>Decides when a solve ends, and with what status. docs/results.md describes it.</summary>
/// <param name="at">The position.</param>
/// <param name="v">Hg, the estimated step from the minimiser.</param>
/// <param name="mayLeap">Whether it may start a solve of its own, to look along a valley.</param>
internal sealed class StoppingTest(Position at, double[] v, bool mayLeap)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private const double Tolerance = 1e-8;

    /// <summary>Newton's steps reach rounding within this many from the tolerance, unless the Hessian is singular.</summary>
    private const int MostSmallSteps = 3;

    /// <summary>How many iterations may pass without progress: Newton's steps show it at once, and the others irregularly.</summary>
    private const int ExactPatience = 2, InexactPatience = 8;

    private readonly Run run = at.Run;
    private readonly double? gradientTolerance = at.Run.Options.GradientTolerance;
    private readonly Trend trend = new(at);
    private Probes? probes;
    private PathOutcome? failure;
    private bool isSmall, isBeyondPrecision;
    private int smallSteps;

    private Verdict Converged => new(gradientTolerance is null ? Stop.SmallStep : Stop.ToleranceTooTight);

    private Probes Probes => probes ??= new Probes(at);

    /// <summary>
    /// Whether a step is negligible for every variable: against the variable's own size or, if it leads to 0, against
    /// the rounding of the largest size that the variable has had.
    /// </summary>
    [MethodImpl(Hot)]
    public static bool IsSmall(Position at, ReadOnlySpan<double> step, double tolerance = Tolerance, double vanished = Vectors.Epsilon)
    {
        double[] x = at.X, extent = at.Extent;
        for (int j = 0; j < step.Length; j++)
        {
            double size = Math.Abs(x[j]);
            if (!(Math.Abs(step[j]) <= tolerance * size || (size <= vanished * extent[j] && Math.Abs(x[j] - step[j]) <= size)))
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
        if (at.GradientNorm <= gradientTolerance && (at.HasSoundImages || !at.Refresh() || at.GradientNorm <= gradientTolerance))
        {
            return run.Iterations > 0 && HasWrongGradient() ? Stop.WrongGradient : Stop.SmallGradient;
        }

        return !double.IsFinite(at.Value) ? Stop.NotFiniteAhead : trend.Runaway ?? (double.IsFinite(at.GradientNorm) ? null : Stop.NoProgress);
    }

    /// <summary>Whether the step is negligible or steps have ceased to help. <paramref name="slope"/> is g·v.</summary>
    [MethodImpl(Hot)]
    public bool IsEndNear(Metric metric, double slope)
    {
        isSmall = IsSmall(at, v, metric.IsExact ? Tolerance : Tolerance / 10);
        smallSteps = isSmall ? smallSteps + 1 : 0;
        isBeyondPrecision = metric is HessianMetric hessian && hessian.IsBeyondPrecision();
        bool isStuck = failure is not null || !(slope > 0 && double.IsFinite(slope)) || trend.IdleIterations >= (metric.IsExact ? ExactPatience : InexactPatience);
        return isStuck || isBeyondPrecision || (isSmall && gradientTolerance is null && !IsWorthTaking(metric, slope));
    }

    public void RecordMove(double slope) => trend.Record(slope);

    public void RecordFailure(PathOutcome outcome) => failure = outcome;

    /// <summary>Where steps only creep along a curved valley, tries to go twice as far out at once.</summary>
    [MethodImpl(Hot)]
    public bool TryLeapAlongValley()
    {
        if (!mayLeap || !trend.IsCreeping)
        {
            return false;
        }

        bool succeeded = Valley.Leap(at, trend.Runner, 2, Valley.FewIterations) < 0;
        trend.RecordLeap(succeeded);
        return succeeded;
    }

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

    /// <summary>A negligible step is still taken if it lands on a bound or kink, or is cheap and improves the digits of the value.</summary>
    [MethodImpl(Hot)]
    private bool IsWorthTaking(Metric metric, double slope)
    {
        bool mayPolish = metric is FactoredMetric && smallSteps <= MostSmallSteps && (run.Iterations > 0 || !mayLeap) && run.Iterations < run.Options.MaxIterations;
        return at.Region?.Room(at.X, v) <= 1 || (mayPolish && slope > 1e-13 * Math.Abs(at.Value) && !IsSmall(at, v, 1e-14));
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

        if (isBeyondPrecision && !trend.IsNegligible(slope))
        {
            return ExamineValley(metric, regular: false) ?? new Verdict(Stop.IllConditioned);
        }

        if (!isSmall && !isBeyondPrecision && ExamineStall(metric, slope) is { } stalled)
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
            // The metric's direction may be at fault, above all once projected. The scaled gradient's leads down wherever anything does.
            at.ChooseFace();
            return HasWrongGradient() ? new Verdict(Stop.WrongGradient)
                : Follow(Probes.ScaledGradient(metric), steepness: 0.5) ?? new Verdict(failure == PathOutcome.NotFinite ? Stop.NotFiniteAhead : Diagnose());
        }

        // The rounding of some variables can drown the slopes of others. Step in those alone, far enough for an exponential to underflow.
        double[] step = Probes.StepOfCleanGradient(metric, v);
        if (IsSmall(at, step, tolerance: 0))
        {
            return null;
        }

        return Follow(step, steepness: 0, longest: 1e3) is { } verdict ? verdict : new Verdict(Diagnose());
    }

    /// <summary>The gradient is negligible. Rules out a saddle, an inflection and a plateau.</summary>
    [MethodImpl(Hot)]
    private Verdict ExamineStationaryPoint(Metric metric, double slope)
    {
        if (at.Region is { } region && !run.Objective.IsQuadratic && !run.Objective.IsConvex && Edge.FindLowerInside(at, region, Probes) is { } inside)
        {
            return run.Limit() is { } limit ? new Verdict(limit) : Move(inside);
        }

        bool regular = metric is HessianMetric { IsWellConditioned: true };
        if (regular && (run.Objective.IsQuadratic || (isSmall && trend.IsSuperlinear(slope))))
        {
            return Converged;
        }

        if (!run.Objective.IsConvex && Probes.FindDescent(metric, v, slope) is { } descent && Follow(descent, steepness: 0.5) is { } escape)
        {
            return escape;
        }

        // A variable that nears 0 under negative curvature, as in √x or log x, is not settling there.
        if (probes is { MetNegativeCurvature: true } && isSmall && !IsSmall(at, v, vanished: 0) && Follow(v, steepness: 0.5) is { } onwards)
        {
            return onwards;
        }

        if (!run.Objective.IsQuadratic && !regular && Plateau.IsUnderflow(at, Probes, trend.Start))
        {
            return new Verdict(Stop.LevelsOff);
        }

        if (ExamineValley(metric, regular) is { } valley)
        {
            return valley;
        }

        // Differences across a kink make the Hessian huge and the step small.
        return (isSmall && run.Objective.IsSecondOrder) || Probes.GradientDipsHere(metric) ? Converged : new Verdict(Stop.NoProgress);
    }

    /// <summary>Rounding can stop the steps in a narrow valley whose floor is still falling. Returns null if that is not the case.</summary>
    private Verdict? ExamineValley(Metric metric, bool regular)
    {
        double flatness = trend.Flatness();
        if (run.Objective.IsQuadratic)
        {
            return !regular && flatness <= 1e-14 ? new Verdict(trend.NoMinimum()) : null;
        }

        bool isSuspect = flatness <= (metric is FactoredMetric ? 1e-4 : 1e-6) || (!regular && !run.Objective.IsConvex && trend.HasRunFar);
        if (isSuspect && mayLeap)
        {
            if (run.Limit() is { } limit)
            {
                return new Verdict(limit);
            }

            Probes.MeasureNoise();
            int iterations = Valley.FewIterations + Math.Min(run.Iterations, 200);
            double change = Valley.Leap(at, trend.Runner, 2, iterations);
            change = change <= 0 ? change : Valley.Leap(at, trend.Runner, 1.1, iterations);
            change = !(change <= 0) && Valley.Leap(at, trend.Runner, 0.9, iterations) < 0 ? -1 : change;
            if (change is < 0 or > 0)
            {
                return change < 0 ? new Verdict(null, Moved: true) : null;
            }
        }

        return !regular && flatness <= 1e-8 ? new Verdict(trend.NoMinimum()) : null;
    }

    private Verdict Move(double trialValue)
    {
        at.Accept(at.EvaluateTrial(), at.Value - trialValue);
        return new Verdict(null, Moved: true);
    }

    /// <summary>Why steps have ceased to help at a point that is no minimiser.</summary>
    private Stop Diagnose() =>
        trend.Flatness() <= 1e-8 ? trend.NoMinimum() : Plateau.IsUnderflow(at, Probes, trend.Start) ? Stop.LevelsOff : Stop.NoProgress;

    /// <summary>Searches along −<paramref name="step"/>. Returns null if that leads nowhere.</summary>
    private Verdict? Follow(double[] step, double steepness, double longest = double.PositiveInfinity)
    {
        if (run.Limit() is { } limit)
        {
            return new Verdict(limit);
        }

        return PathSearch.Run(at, step, steepness, longest) switch
        {
            PathOutcome.Moved => new Verdict(IsSmall(at, at.Step, 1e-14, vanished: 0) ? Diagnose() : null, Moved: true),
            PathOutcome.Unbounded => new Verdict(Stop.Unbounded),
            PathOutcome.NotFinite => new Verdict(Stop.NotFiniteAhead),
            _ => null,
        };
    }

    private bool HasWrongGradient() => !run.Plane.IsNative && GradientCheck.Fails(at, Probes);
}
