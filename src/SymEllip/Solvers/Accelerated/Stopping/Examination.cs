using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>The outcome of examining a point: a reason to stop, a move to a lower point, both or neither.</summary>
internal sealed record Verdict(Stop? Stop, bool Moved = false)
{
    public static readonly Verdict GoOn = new(null, Moved: true), TryAgain = new(Stop: null);

    public static implicit operator Verdict(Stop stop) => new(stop);
}

/// <summary>Decides, with the true Hessian, whether a point where the steps have ended is a minimiser. docs/results.md lists the checks.</summary>
/// <param name="at">The position.</param>
/// <param name="v">Newton's step from the minimiser.</param>
/// <param name="trend">The course of the iterations.</param>
/// <param name="mayLeap">Whether it may start solves of its own, to look along a valley.</param>
internal sealed class Examination(Position at, double[] v, Trend trend, bool mayLeap)
{
    /// <summary>If this many short steps in single variables have not settled them, the rounding of the others keeps undoing them.</summary>
    private const int MostShortRescues = 30;

    private readonly Run run = at.Run;
    private readonly CountedObjective objective = at.Run.Objective;
    private Probes? probes;
    private int shortRescues;

    private Probes Probes => probes ??= new Probes(at);

    private Stop Converged => run.Options.GradientTolerance is null ? Stop.SmallStep : Stop.ToleranceTooTight;

    public bool HasWrongGradient() => !run.Plane.IsNative && GradientCheck.Fails(at, Probes);

    /// <summary>Whether neither the values nor any derivative show a slope that is more than rounding.</summary>
    public bool IsGradientRounding(Metric metric, double slope) =>
        Probes.IsLostInNoise(v, slope) && StepSize.IsSmall(at, Probes.StepOfCleanGradient(metric, v), tolerance: 0);

    /// <summary><paramref name="slope"/> is g·v, and <paramref name="failure"/> is how the search along v ended if it found nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Of(Metric metric, double slope, bool isSmall, PathOutcome? failure)
    {
        if (HasWrongGradient())
        {
            return Stop.WrongGradient;
        }

        if (!isSmall && Zeros.TryMove(at))
        {
            return Verdict.GoOn;
        }

        if (metric is HessianMetric { IsBeyondPrecision: true })
        {
            return trend.IsNegligible(slope) ? OfStationaryPoint(metric, slope, isSmall) : OfValley(metric, isRegular: false) ?? Stop.IllConditioned;
        }

        return (isSmall ? null : OfStall(metric, slope, failure)) ?? OfStationaryPoint(metric, slope, isSmall);
    }

    /// <summary>The step is not small, but does not help. Returns null if that is because the gradient is rounding.</summary>
    private Verdict? OfStall(Metric metric, double slope, PathOutcome? failure)
    {
        // Values that were noisier than was assumed have turned down good steps.
        if (at.Noise is var assumed && slope > assumed && Math.Max(Probes.MeasureNoise(), Probes.MeasureBias(v, slope)) > 4 * assumed)
        {
            return Verdict.TryAgain;
        }

        if (!Probes.IsLostInNoise(v, slope))
        {
            // The metric's direction may be at fault, above all once projected. The scaled gradient leads down wherever anything does.
            at.ChooseFace();
            Verdict verdict = Follow(Probes.ScaledGradient(metric), steepness: 0.5) ?? Diagnose(failure);
            return verdict.Stop is null && at.Decrease <= at.Noise ? verdict with { Stop = Diagnose() } : verdict;
        }

        // The rounding of some variables can drown the slopes of others. Step in those alone, far enough for an exponential to underflow.
        double[] step = Probes.StepOfCleanGradient(metric, v);
        bool keepsWandering = at.RelativeLength(step) <= 1e-5 && ++shortRescues > MostShortRescues;
        return StepSize.IsSmall(at, step, tolerance: 0) || keepsWandering ? null
            : Follow(step, steepness: 0, longest: 1e3) ?? (HasVanished(step) ? null : new Verdict(Diagnose()));
    }

    /// <summary>The gradient is negligible. Rules out a misleading bound, a saddle, an inflection, a plateau, a valley and a kink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Verdict OfStationaryPoint(Metric metric, double slope, bool isSmall)
    {
        if (at.Region is { } region && !objective.IsQuadratic && !objective.IsConvex && Edge.FindLowerInside(at, region, Probes) is { } inside)
        {
            return run.HasIterationsLeft ? MoveToTrial(inside) : Stop.IterationLimit;
        }

        bool isRegular = metric is HessianMetric { IsWellConditioned: true };
        if (isRegular && (objective.IsQuadratic || (isSmall && trend.IsSuperlinear(slope))))
        {
            return Converged;
        }

        if ((objective.IsConvex ? null : OfSaddle(metric, slope, isSmall)) is { } escape)
        {
            return escape;
        }

        if (!objective.IsQuadratic && !isRegular && Plateau.IsUnderflow(at, Probes, trend.Start))
        {
            return Zeros.TryMove(at) ? Verdict.GoOn : Stop.LevelsOff;
        }

        if (!objective.IsQuadratic && trend.HasRunFar && trend.HasCreptOntoPlateau(Probes.MeasureNoise()))
        {
            return Stop.LevelsOff;
        }

        // Differences across a kink make the Hessian huge and the step small.
        return OfValley(metric, isRegular) ?? ((isSmall && objective.IsSecondOrder) || Probes.GradientDipsHere(metric) ? Converged : Stop.NoProgress);
    }

    /// <summary>Leaves a saddle or an inflection. Returns null if there is no way down.</summary>
    private Verdict? OfSaddle(Metric metric, double slope, bool isSmall)
    {
        if (Descent.Find(at, Probes, metric, v, slope, out bool metNegativeCurvature) && Follow(Probes.Direction, steepness: 0.5) is { } escape)
        {
            return escape;
        }

        // A variable that nears 0 under negative curvature, as in √x or log x, is not settling there.
        return metNegativeCurvature && isSmall && !StepSize.IsSmall(at, v, vanished: 0) ? Follow(v, steepness: 0.5) : null;
    }

    /// <summary>Rounding can stop the steps in a narrow valley whose floor is still falling. Returns null if that is not the case.</summary>
    private Verdict? OfValley(Metric metric, bool isRegular)
    {
        double flatness = trend.Flatness();
        if (objective.IsQuadratic)
        {
            return !isRegular && flatness <= Valley.BelowRounding ? new Verdict(trend.NoMinimum()) : null;
        }

        // Leaps cost a few iterations with a dense metric, and many without.
        bool isSuspect = flatness <= (metric is FactoredMetric ? 1e-4 : 1e-6) || (!isRegular && !objective.IsConvex && trend.HasRunFar);
        Floor floor = Floor.Unknown;
        if (isSuspect && mayLeap)
        {
            if (!run.HasIterationsLeft)
            {
                return Stop.IterationLimit;
            }

            Probes.MeasureNoise();
            floor = Valley.Explore(at, trend.Runner);
        }

        bool runsAway = flatness <= Valley.Flat && (floor == Floor.Level || (floor == Floor.Unknown && !isRegular));
        return floor == Floor.Lower ? Verdict.GoOn : runsAway ? new Verdict(trend.NoMinimum()) : null;
    }

    /// <summary>Searches along −<paramref name="step"/>. Returns null if that leads nowhere.</summary>
    private Verdict? Follow(double[] step, double steepness, double longest = double.PositiveInfinity) =>
        !run.HasIterationsLeft ? Stop.IterationLimit : PathSearch.Run(at, step, steepness, longest) switch
        {
            PathOutcome.Moved when StepSize.IsSmall(at, at.Step, StepSize.Rounding, vanished: 0) => new Verdict(Diagnose(), Moved: true),
            PathOutcome.Moved => Verdict.GoOn,
            PathOutcome.Unbounded => Stop.Unbounded,
            PathOutcome.NotFinite => Diagnose(PathOutcome.NotFinite),
            _ => null,
        };

    /// <summary>Whether the step is below the rounding of the largest size that each variable has had.</summary>
    private bool HasVanished(double[] step) => at.RelativeLength(step) <= Vectors.Epsilon;

    private Verdict MoveToTrial(double value)
    {
        at.Accept(at.EvaluateTrial(), at.Value - value);
        return Verdict.GoOn;
    }

    /// <summary>Why steps have ceased to help at a point that is no minimiser.</summary>
    private Stop Diagnose(PathOutcome? outcome = null) =>
        trend.Flatness() <= Valley.Flat ? trend.NoMinimum()
        : Plateau.IsUnderflow(at, Probes, trend.Start) ? Stop.LevelsOff
        : outcome == PathOutcome.NotFinite ? Stop.NotFiniteAhead
        : Stop.NoProgress;
}
