using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Experiments around the current point, which tell rounding from slope.</summary>
internal sealed class Probes(Position at)
{
    private readonly HessianProducts products = new(at.Run.Objective, at.X.Length);
    private readonly double[] direction = new double[at.X.Length], product = new double[at.X.Length];
    private double[]? ownSteps;
    private Scatter scatter;

    /// <summary>A buffer for a direction, which every probe overwrites.</summary>
    public double[] Direction => direction;

    public ref Scatter Scatter => ref scatter;

    /// <summary>The Hessian times <paramref name="vector"/>, in a buffer that the next call reuses.</summary>
    public double[] HessianTimes(ReadOnlySpan<double> vector)
    {
        products.Multiply(at.X, at.FullGradient, vector, product);
        return product;
    }

    /// <summary>Measures the scatter of values from third differences over tiny steps. Their median ignores one kink or jump.</summary>
    public double MeasureNoise()
    {
        for (int j = 0; j < product.Length; j++)
        {
            product[j] = 1e-11 * scatter.Next() * Math.Max(Math.Abs(at.X[j]), 1e-4 * at.Extent[j]);
        }

        at.Region?.ZeroHeld(product);
        Span<double> values = stackalloc double[13], bends = stackalloc double[10];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = at.ValueAt(k - 6, product);
        }

        for (int k = 0; k < bends.Length; k++)
        {
            double bend = Math.Abs(values[k] - values[k + 3] - (3 * (values[k + 1] - values[k + 2])));
            bends[k] = double.IsFinite(bend) ? bend : 0;
        }

        bends.Sort();
        at.MeasuredNoise = Math.Max(at.MeasuredNoise, 2 * bends[5]);
        return at.Noise;
    }

    /// <summary>Whether the decrease that the step −v promises is too small for values to show.</summary>
    public bool IsLostInNoise(double[] v, double slope)
    {
        if (!(Math.Abs(slope) > 4 * at.Noise))
        {
            return !double.IsNaN(slope);
        }

        MeasureNoise();
        if (Math.Abs(slope) <= 4 * at.Noise)
        {
            return true;
        }

        // Terms that cancel leave a staircase, whose steps can be too far apart to have been measured.
        double uphill = at.ValueAt(1, v) - at.Value;
        return uphill == 0 || (Math.Abs(uphill) > 1e3 * Math.Abs(slope) && at.ValueAt(-1, v) == at.Value);
    }

    /// <summary>Whether the gradient is far smaller here than a short way off. At a kink it is not, however short the step looks.</summary>
    public bool GradientDipsHere(Metric metric)
    {
        for (int j = 0; j < direction.Length; j++)
        {
            direction[j] = 1e-3 * scatter.Next() * (Math.Abs(at.X[j]) > 1e-6 * at.Extent[j] ? Math.Abs(at.X[j]) : 1e-3 * at.Size(j));
        }

        at.Region?.ZeroHeld(direction);
        double here = ScaledLength(at.Gradient);
        return here == 0 || IsSteeperAt(1) || IsSteeperAt(-1);

        bool IsSteeperAt(double side)
        {
            at.Aim(side, direction);
            bool finite = double.IsFinite(at.EvaluateTrial());
            at.Region?.Reduce(at.TrialGradient, at.TrialGradient);
            return !finite || !(ScaledLength(at.TrialGradient) < 30 * here);
        }

        double ScaledLength(double[] gradient)
        {
            for (int j = 0; j < product.Length; j++)
            {
                product[j] = gradient[j] == 0 ? 0 : gradient[j] * Math.Sqrt(metric.InverseDiagonal(j));
            }

            return Vectors.Norm(product);
        }
    }

    /// <summary>The step that each variable would take if it were alone.</summary>
    public double[] ScaledGradient(Metric metric)
    {
        double[] g = at.Gradient, own = ownSteps ??= new double[g.Length];
        for (int j = 0; j < g.Length; j++)
        {
            own[j] = g[j] == 0 ? 0 : g[j] * metric.InverseDiagonal(j);
        }

        return own;
    }

    /// <summary>A step in those variables whose derivatives are not rounding: the ones that respond to a short step as the Hessian says.</summary>
    public double[] StepOfCleanGradient(Metric metric, double[] v)
    {
        double[] own = ScaledGradient(metric);
        Array.Clear(direction);
        KeepResponsive(v, own);
        KeepResponsive(own, own);
        return direction;
    }

    /// <summary>Copies to the direction the steps of the variables that respond along <paramref name="probe"/>, on either side: a kink may lie on one.</summary>
    private void KeepResponsive(double[] probe, double[] steps)
    {
        const double Fraction = 1e-3;
        double[] expected = HessianTimes(probe);
        for (int side = -1; side <= 1; side += 2)
        {
            bool finite = at.Aim(side * Fraction, probe) && double.IsFinite(at.EvaluateTrial());
            for (int j = 0; finite && j < steps.Length; j++)
            {
                double surprise = at.TrialGradient[j] - at.FullGradient[j] - (side * Fraction * expected[j]), size = Math.Abs(at.Gradient[j]);
                bool responds = Math.Abs(surprise) <= 0.01 * Fraction * size && (expected[j] == 0 || Math.Abs(expected[j]) > 0.1 * size);
                direction[j] = responds && Math.Abs(steps[j]) > 1e-12 * Math.Abs(at.X[j]) ? steps[j] : direction[j];
            }
        }
    }
}
