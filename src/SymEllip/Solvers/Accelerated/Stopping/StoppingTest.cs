using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>The cheap tests of every iteration, which say when a point deserves an <see cref="Examination"/>.</summary>
/// <param name="at">The position.</param>
/// <param name="v">Hg, the estimated step from the minimiser.</param>
/// <param name="isLeap">Whether this solve is a <see cref="Valley"/> leap: it then needs every digit of the value, and makes no leaps itself.</param>
internal sealed class StoppingTest(Position at, double[] v, bool isLeap)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Newton's steps reach rounding within this many from the tolerance, unless the Hessian is singular.</summary>
    private const int MostSmallSteps = 3;

    /// <summary>How many iterations may pass without progress: Newton's steps show it at once, and the others irregularly.</summary>
    private const int ExactPatience = 2, InexactPatience = 8;

    private readonly Run run = at.Run;
    private readonly double? gradientTolerance = at.Run.Options.GradientTolerance;
    private readonly Trend trend = new(at);
    private Examination? examination;
    private PathOutcome? failure;
    private bool isSmall;
    private int smallSteps;

    private Examination Examination => examination ??= new Examination(at, v, trend, mayLeap: !isLeap);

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

        if (double.IsFinite(at.Value) && double.IsFinite(at.GradientNorm))
        {
            return trend.Runaway ?? run.Interruption();
        }

        // Only the gradient is singular at the tip of a cone; at the edge of the domain, so are the values beyond.
        return trend.Runaway ?? (double.IsFinite(at.ValueAt(1, at.Step)) ? Stop.NoProgress : Stop.NotFiniteAhead);
    }

    /// <summary>Whether the step is negligible or steps have ceased to help. <paramref name="slope"/> is g·v.</summary>
    [MethodImpl(Hot)]
    public bool IsEndNear(Metric metric, double slope)
    {
        // An inexact metric aims lower, so that the exact one seldom has to take over the iterations.
        isSmall = StepSize.IsSmall(at, v, metric.IsExact ? StepSize.Tolerance : StepSize.Tolerance / 10)
            || (run.Iterations == 0 && MayStartAtMinimiser() && (!metric.IsExact || Examination.IsGradientRounding(metric, slope)));
        return (isSmall && gradientTolerance is null && !IsWorthTaking(metric, slope))
            || failure is not null
            || !(slope > 0 && double.IsFinite(slope))
            || trend.IdleIterations >= (metric.IsExact ? ExactPatience : InexactPatience)
            || metric is HessianMetric { IsBeyondPrecision: true };
    }

    /// <summary>Examines a point where <see cref="IsEndNear"/> holds in an exact metric.</summary>
    [MethodImpl(Hot)]
    public Verdict Judge(Metric metric, double slope)
    {
        Verdict verdict = failure == PathOutcome.Unbounded ? Stop.Unbounded : Examination.Of(metric, slope, isSmall, failure);
        Restart();

        // An interruption cuts searches short, which could pass for finding nothing.
        return run.Interruption() is { } interruption ? verdict with { Stop = interruption } : verdict;
    }

    /// <summary>Where steps only creep, tries to finish an approach to 0, or to go twice as far along a valley at once.</summary>
    [MethodImpl(Hot)]
    public bool TryShortcut()
    {
        if (run.Iterations % 32 == 31 && Zeros.TryMove(at))
        {
            return true;
        }

        if (isLeap || !trend.IsCreeping)
        {
            return false;
        }

        bool succeeded = Valley.Leap(at, trend.Runner, 2, Valley.FewIterations) == Floor.Lower;
        trend.RecordLeap(succeeded);
        return succeeded;
    }

    [MethodImpl(Hot)]
    public void RecordMove(double slope)
    {
        smallSteps = isSmall ? smallSteps + 1 : 0;
        trend.Record(slope);
    }

    public void RecordFailure(PathOutcome outcome) => failure = outcome;

    /// <summary>Forgets that steps have failed.</summary>
    public void Restart()
    {
        failure = null;
        trend.ResetIdle();
    }

    /// <summary>A negligible step is still taken if it lands on a bound or kink, or is cheap and improves the digits of the value.</summary>
    [MethodImpl(Hot)]
    private bool IsWorthTaking(Metric metric, double slope)
    {
        bool mayPolish = isLeap || (metric is FactoredMetric && smallSteps < MostSmallSteps && run.Iterations > 0 && run.HasIterationsLeft);
        return at.Region?.Room(at.X, v) <= 1 || (mayPolish && slope > at.Noise && !StepSize.IsSmall(at, v, isLeap ? 0 : StepSize.Rounding));
    }

    /// <summary>A variable that starts at a minimiser of 0 has no size to measure its step against, so a tiny step needs a closer look.</summary>
    [MethodImpl(Hot)]
    private bool MayStartAtMinimiser()
    {
        double tiny = 1e-12 * Math.Max(Vectors.Norm(at.X), 1);
        for (int j = 0; j < v.Length; j++)
        {
            if (!(Math.Abs(v[j]) <= (StepSize.Tolerance * Math.Abs(at.X[j])) + tiny))
            {
                return false;
            }
        }

        return true;
    }

    private bool HasWrongGradient() => !run.Plane.IsNative && Examination.HasWrongGradient();
}
