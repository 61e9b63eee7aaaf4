namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Steps approach a singular minimiser at 0 only slowly, so 0 itself is worth a try.</summary>
internal static class Zeros
{
    /// <summary>Sets to 0 the variables that have all but vanished, if that makes their derivatives 0 without raising the value.</summary>
    public static bool TryMove(Position at)
    {
        for (int j = 0; j < at.X.Length; j++)
        {
            at.Trial[j] = Math.Abs(at.X[j]) <= 1e-5 * at.Extent[j] && at.Gradient[j] != 0 ? 0 : at.X[j];
        }

        at.Region?.ClampToFace(at.Trial);
        double value = at.Run.HasIterationsLeft && !at.Trial.AsSpan().SequenceEqual(at.X) ? at.EvaluateTrial() : double.NaN;
        for (int j = 0; j < at.X.Length; j++)
        {
            value = at.Trial[j] != at.X[j] && at.TrialGradient[j] + (at.Region?.PenaltySlope[j] ?? 0) != 0 ? double.NaN : value;
        }

        if (!(value <= at.Value + at.Noise && double.IsFinite(value)))
        {
            return false;
        }

        at.Accept(value, Math.Max(at.Value - value, 0));
        return true;
    }
}
