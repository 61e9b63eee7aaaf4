using System.Runtime.CompilerServices;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>What the course of the iterations shows: progress, stagnation, or variables that run away.</summary>
internal sealed class Trend(Position at)
{
    /// <summary>A variable that grows by this share in one step is still travelling.</summary>
    private const double Travelling = 1e-3;

    /// <summary>A run of this many steps outwards, none much shorter than the one before, is not closing in on a point.</summary>
    private const int LongRun = 4;

    private readonly double[] start = (double[])at.X.Clone();
    private readonly double startValue = at.Value;
    private double lowestValue = at.Value, leastSlope = double.PositiveInfinity, lastSlope, slopeBefore;
    private int outwardSteps, runner;
    private double runnerStep, runnerDecrease;

    /// <summary>How many iterations have lowered neither the value measurably nor g·v by half.</summary>
    public int IdleIterations { get; private set; }

    /// <summary>The reason to stop, once the value or the variables have left all reasonable range.</summary>
    public Stop? Runaway { get; private set; }

    public ReadOnlySpan<double> Start => start;

    /// <summary>Why steps have ceased to help at a point that is no minimiser.</summary>
    public Stop Diagnosis => RanAlongValley() ? Stop.LevelsOff : Stop.NoProgress;

    public void ResetIdle() => (IdleIterations, leastSlope) = (0, double.PositiveInfinity);

    /// <summary>Whether g·v has just fallen as it does only near a minimiser with a regular Hessian.</summary>
    public bool IsSuperlinear(double slope) => slope < 1e-6 * lastSlope && lastSlope < 1e-3 * slopeBefore;

    /// <summary>Notes a move from a point where g·v was <paramref name="slope"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(double slope)
    {
        bool fell = at.Value < lowestValue - at.Noise;
        IdleIterations = fell || slope < leastSlope / 2 ? 0 : IdleIterations + 1;
        leastSlope = fell || slope < leastSlope / 2 ? slope : leastSlope;
        lowestValue = Math.Min(lowestValue, at.Value);
        (slopeBefore, lastSlope) = (lastSlope, slope);
        if (at.Growth > Travelling)
        {
            RecordOutwardStep();
        }

        if (at.Value < -1e290 && at.Value < 1e10 * Math.Min(startValue, 0))
        {
            Runaway = Stop.Unbounded;
        }
    }

    /// <summary>Whether the last long steps ran outwards, without shrinking, along a valley that had become flat to rounding.</summary>
    public bool RanAlongValley()
    {
        if (outwardSteps < LongRun)
        {
            return false;
        }

        // The valley's wall: what it costs to undo the last of those steps in one variable alone.
        at.X.CopyTo(at.Trial, 0);
        at.Trial[runner] -= runnerStep;
        at.Region?.ClampToBounds(at.Trial);
        return runnerDecrease <= 1e-8 * (at.TrialValue() - at.Value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RecordOutwardStep()
    {
        double[] x = at.X, step = at.Step, extent = at.Extent;
        bool keepsGoing = Math.Abs(x[runner]) == extent[runner] && Math.Abs(step[runner]) > Travelling * extent[runner]
            && step[runner] / runnerStep > 0.7;
        outwardSteps = keepsGoing ? outwardSteps + 1 : 1;
        for (int j = 0; !keepsGoing && j < x.Length; j++)
        {
            if (Math.Abs(x[j]) == extent[j] && Math.Abs(step[j]) >= 0.99 * at.Growth * extent[j] && step[j] != 0)
            {
                runner = j;
                break;
            }
        }

        (runnerStep, runnerDecrease) = (step[runner], at.Decrease);
        if (extent[runner] > 1e100 * Math.Max(1, Math.Abs(start[runner])))
        {
            Runaway = at.Decrease > 1e-6 * (startValue - at.Value) ? Stop.Unbounded : Stop.LevelsOff;
        }
    }
}
