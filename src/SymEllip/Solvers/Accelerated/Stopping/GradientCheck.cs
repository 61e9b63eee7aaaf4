using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Compares a hand-written gradient with differences of values, along one scattered direction.</summary>
internal static class GradientCheck
{
    /// <summary>True only on firm evidence: three lengths of step agree on an error in the slope, and it is there at both ends.</summary>
    public static bool Fails(Position at, Probes probes)
    {
        double[] direction = probes.Direction;
        for (int j = 0; j < direction.Length; j++)
        {
            direction[j] = probes.Scatter.Next() * (at.X[j] != 0 ? Math.Abs(at.X[j]) : at.Size(j));
        }

        at.Region?.TurnInward(at.X, direction);
        double previous = double.NaN;
        int agreements = 0;
        for (double h = 1e-3; h > 5e-10; h /= 10)
        {
            Vectors.AddScaled(at.X, h, direction, at.Trial);
            at.Region?.ClampToBounds(at.Trial);
            double change = at.TrialValue() - at.Value - (at.Penalty(at.Trial) - at.Penalty(at.X));
            double claimed = Claimed(at, at.FullGradient), error = (change - claimed) / h;
            if (Math.Abs(change) <= 100 * at.Noise || Agree(change, claimed))
            {
                return false;
            }

            agreements = Agree(error, previous) ? agreements + 1 : 0;
            if (agreements == 2)
            {
                bool atBothEnds = double.IsFinite(at.EvaluateTrial()) && Agree(error, (change - Claimed(at, at.TrialGradient)) / h);
                return atBothEnds && Math.Abs(error * h) > probes.MeasureNoise() / 10;
            }

            previous = error;
        }

        return false;
    }

    private static bool Agree(double a, double b) => Math.Abs(a - b) <= 0.02 * Math.Abs(a);

    private static double Claimed(Position at, double[] gradient)
    {
        double change = 0;
        for (int j = 0; j < gradient.Length; j++)
        {
            change += at.Trial[j] == at.X[j] ? 0 : gradient[j] * (at.Trial[j] - at.X[j]);
        }

        return change;
    }
}
