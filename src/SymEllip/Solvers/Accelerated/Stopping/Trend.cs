using System.Runtime.CompilerServices;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>What the course of the iterations shows: progress, stagnation, or variables that run away.</summary>
internal sealed class Trend(Position at)
{
    /// <summary>A leg of the journey ends when some variable has grown by this share beyond any size it had.</summary>
    private const double Leg = 0.1;

    /// <summary>A leg of this many iterations has cost more than a leap along the valley does.</summary>
    private const int SlowLeg = 20;

    private readonly double[] start = at.Run.Pool.Copy(at.X), mark = at.Run.Pool.Copy(at.X);
    private readonly double startValue = at.Value;
    private double lowestValue = at.Value, leastSlope = double.PositiveInfinity, lastSlope, slopeBefore;
    private double growthSinceMark, decreaseSinceMark;
    private int markedAt, patience = SlowLeg;

    /// <summary>The variable that grew most in the latest leg, how far it went, and what the leg gained.</summary>
    private (int Runner, double Distance, double Decrease) leg;

    /// <summary>How many iterations have lowered neither the value measurably nor g·v by half.</summary>
    public int IdleIterations { get; private set; }

    /// <summary>The reason to stop, once the value or the variables have left all reasonable range.</summary>
    public Stop? Runaway { get; private set; }

    /// <summary>The variable that grew most in the latest leg.</summary>
    public int Runner => leg.Runner;

    /// <summary>Whether the runner is still going outwards, but the present leg is taking many iterations.</summary>
    public bool IsCreeping => at.Run.Iterations - markedAt >= patience && leg.Distance != 0 && at.Step[Runner] != 0 && Math.Abs(at.X[Runner]) == at.Extent[Runner];

    public bool HasRunFar => leg.Distance != 0 && Math.Abs(at.X[Runner]) > 1e4 * Math.Max(Math.Abs(start[Runner]), 1);

    public ReadOnlySpan<double> Start => start;

    public void ResetIdle() => (IdleIterations, leastSlope) = (0, double.PositiveInfinity);

    /// <summary>Whether g·v has just fallen as it does only near a minimiser with a regular Hessian.</summary>
    public bool IsSuperlinear(double slope) => slope < 1e-6 * lastSlope && lastSlope < 1e-4 * slopeBefore;

    /// <summary>Notes a move from a point where g·v was <paramref name="slope"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(double slope)
    {
        bool fell = at.Value < lowestValue - at.Noise;
        IdleIterations = fell || slope < leastSlope / 2 ? 0 : IdleIterations + 1;
        leastSlope = fell || slope < leastSlope / 2 ? slope : leastSlope;
        lowestValue = Math.Min(lowestValue, at.Value);
        (slopeBefore, lastSlope) = (lastSlope, slope);
        (growthSinceMark, decreaseSinceMark) = (growthSinceMark + at.Growth, decreaseSinceMark + at.Decrease);
        if (growthSinceMark > Leg)
        {
            EndLeg();
        }

        if (at.Value < -1e290 && at.Value < 1e10 * Math.Min(startValue, 0))
        {
            Runaway = Stop.Unbounded;
        }
    }

    /// <summary>Notes how a leap along the valley went: after a success the next may follow at once, and after a failure much later.</summary>
    public void RecordLeap(bool succeeded) => (patience, markedAt) = (succeeded ? 0 : Math.Max(4 * patience, SlowLeg), at.Run.Iterations);

    /// <summary>What the latest leg gained, as a share of what it costs to move its runner as far alone: tiny on the floor of a narrow valley.</summary>
    public double Flatness()
    {
        if (leg.Distance == 0 || Math.Abs(at.X[leg.Runner]) < (1 - Leg) * at.Extent[leg.Runner])
        {
            return double.NaN;
        }

        double wall = Math.Min(RiseAt(-leg.Distance), RiseAt(leg.Distance));

        // Rounding alone can shift a small variable by a tenth, along a direction in which the objective is constant.
        return wall > at.Noise + (1e-5 * Math.Min(Math.Abs(at.Value), startValue - at.Value)) ? leg.Decrease / wall : double.NaN;
    }

    /// <summary>Whether the latest leg gained next to nothing, and its runner now affects the value only if it is taken far back.</summary>
    public bool HasCreptOntoPlateau(double noise)
    {
        return leg.Decrease <= 1e-6 * (startValue - at.Value) && IsLevel(Leg) && IsLevel(-Leg) && !IsLevel(-0.9999);

        bool IsLevel(double share) => RiseAt(share * at.X[Runner]) <= 10 * noise;
    }

    /// <summary>The kind of runaway that the latest leg was part of.</summary>
    public Stop NoMinimum()
    {
        // A quadratic cannot level off: it falls without end, or has a minimum.
        CountedObjective objective = at.Run.Objective;
        double share = leg.Decrease / (startValue - at.Value);
        return !objective.IsQuadratic ? (share > 1e-4 ? Stop.Unbounded : Stop.LevelsOff)
            : share > Leg / 2 && !(objective.IsSumOfSquares && objective.IsConvex) ? Stop.Unbounded
            : Stop.IllConditioned;
    }

    /// <summary>Whether a decrease is to the whole decrease as the square of the rounding is to 1.</summary>
    public bool IsNegligible(double decrease) => decrease <= 1e-28 * (startValue - at.Value);

    private double RiseAt(double shift)
    {
        at.X.CopyTo(at.Trial, 0);
        at.Trial[leg.Runner] += shift;
        at.Region?.ClampToBounds(at.Trial);
        return at.TrialValue() - at.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndLeg()
    {
        double[] x = at.X, extent = at.Extent;
        (int runner, double most) = (-1, Leg / 2);
        for (int j = 0; j < x.Length; j++)
        {
            double size = Math.Abs(x[j]), gain = size - Math.Abs(mark[j]);
            if (gain > most * size && size >= (1 - Leg) * extent[j])
            {
                (runner, most) = (j, gain / size);
            }
        }

        growthSinceMark = Leg / 2;
        if (runner >= 0)
        {
            leg = (runner, x[runner] - mark[runner], decreaseSinceMark);
            (growthSinceMark, decreaseSinceMark) = (0, 0);
            markedAt = at.Run.Iterations;
            x.CopyTo(mark, 0);
            Runaway = extent[runner] > 1e100 * Math.Max(1, Math.Abs(start[runner])) ? NoMinimum() : null;
        }
    }
}
