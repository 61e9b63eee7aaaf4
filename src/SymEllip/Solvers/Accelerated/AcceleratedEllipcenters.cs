using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;
using SymEllip.Solvers.Accelerated.Stopping;

namespace SymEllip.Solvers.Accelerated;

/// <summary>The default method: ellipcenter steps in a metric H ≈ (∇²f)⁻¹. docs/method.md describes it.</summary>
internal sealed class AcceleratedEllipcenters
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly Run run;
    private readonly Position at;
    private readonly EllipcenterStep ellipcenter;
    private readonly StoppingTest test;
    private readonly double[] v;
    private Metric metric;

    [MethodImpl(Hot)]
    private AcceleratedEllipcenters(Run run, bool isLeap)
    {
        this.run = run;
        at = new Position(run);
        v = run.Pool.Rent();
        ellipcenter = new EllipcenterStep(at, v);
        test = new StoppingTest(at, v, isLeap);
        metric = MetricChoice.First(at);
    }

    [MethodImpl(Hot)]
    public static MinimizeResult Solve(Run run, bool isLeap = false)
    {
        var solver = new AcceleratedEllipcenters(run, isLeap);
        Stop? stop = solver.test.CheckStart();
        while (stop is null)
        {
            stop = solver.test.CheckPoint() ?? solver.Iterate();
        }

        if (!solver.at.HasSoundImages)
        {
            solver.at.Refresh();
        }

        return run.Finish(stop, solver.at.X, solver.at.Value, solver.at.GradientNorm);
    }

    /// <summary>Moves to a lower point, or sharpens what is known at this one, or returns the reason to stop.</summary>
    [MethodImpl(Hot)]
    private Stop? Iterate()
    {
        double slope = FindDirection();
        if (test.IsEndNear(metric, slope))
        {
            return Conclude(slope);
        }

        if (!run.HasIterationsLeft)
        {
            return Stop.IterationLimit;
        }

        if (metric is FactoredMetric && test.TryShortcut())
        {
            EndIteration(slope, null, null);
        }
        else if (ellipcenter.TryTake(metric, slope))
        {
            EndIteration(slope, ellipcenter.CompanionStep, ellipcenter.SinSquaredAngle);
        }
        else if (SearchPath(slope))
        {
            EndIteration(slope, null, null);
        }

        return null;
    }

    /// <summary>Sets v = Hg in the variables that are free to follow it, and returns g·v.</summary>
    [MethodImpl(Hot)]
    private double FindDirection()
    {
        metric.Update();
        metric.Apply(at.Gradient, v);
        while (at.HoldBlocked(v))
        {
            metric.Update();
            metric.Apply(at.Gradient, v);
        }

        return Vectors.Dot(at.Gradient, v);
    }

    [MethodImpl(Hot)]
    private bool SearchPath(double slope)
    {
        double longest = metric.HasTrustRegion ? 1 : slope <= at.Noise ? metric.MostStretch : double.PositiveInfinity;
        PathOutcome outcome = PathSearch.Run(at, v, steepness: 0.5, longest);
        if (outcome != PathOutcome.Moved)
        {
            test.RecordFailure(outcome);
            return false;
        }

        metric.Learn(1, at.Step, at.FullGradient, at.TrialGradient);
        return true;
    }

    /// <summary>Only fresh images and the true Hessian may end a solve. Even then, the test may find a lower point.</summary>
    [MethodImpl(Hot)]
    private Stop? Conclude(double slope)
    {
        if (!metric.IsExact)
        {
            metric = MetricChoice.Exact(at, metric);
            test.Restart();
            at.Refresh();
            at.ChooseFace();
            return null;
        }

        if (at.Refresh())
        {
            return null;
        }

        Verdict verdict = test.Judge(metric, slope);
        if (verdict.Moved)
        {
            EndIteration(slope, null, null);
        }

        return verdict.Stop;
    }

    [MethodImpl(Hot)]
    private void EndIteration(double slope, double? companionStep, double? sinSquaredAngle)
    {
        run.EndIteration(at.X, at.Value, at.GradientNorm, companionStep, sinSquaredAngle);
        test.RecordMove(slope);
        metric.Moved(slope);
        metric = MetricChoice.Reconsider(at, metric);
    }
}
