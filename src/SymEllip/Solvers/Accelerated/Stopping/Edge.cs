namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Checks the gradient on a bound, where a guard such as x &gt; 0 ? x·log x : 0 gives a slope that does not hold inside.</summary>
internal static class Edge
{
    /// <summary>If there is a lower point just inside the bounds, makes it the trial point and returns its value.</summary>
    public static double? FindLowerInside(Position at, Region region, Probes probes)
    {
        double[] inward = probes.Direction;
        for (int j = 0; j < inward.Length; j++)
        {
            inward[j] = region.Inward(j, at.X[j]) * Math.Max(1e-15 * Math.Abs(at.X[j]), 1e-100);
        }

        if (!at.Aim(1, inward) || !double.IsFinite(at.EvaluateTrial()))
        {
            return null;
        }

        for (int j = 0; j < inward.Length; j++)
        {
            bool falls = (at.TrialGradient[j] + region.PenaltySlope[j]) * Math.Sign(inward[j]) < 0;
            inward[j] = falls ? Math.CopySign(at.Size(j), inward[j]) : 0;
        }

        for (double share = 1e-2; share > 1e-30 && at.Aim(share, inward); share /= 100)
        {
            if (at.TrialValue() is var value && value < at.Value - (4 * at.Noise) && double.IsFinite(value))
            {
                return value;
            }
        }

        return null;
    }
}
