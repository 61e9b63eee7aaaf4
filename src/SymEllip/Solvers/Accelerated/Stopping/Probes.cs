using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Experiments around the current point, which tell rounding from slope.</summary>
internal sealed class Probes(Position at)
{
    private readonly HessianProducts products = new(at.Run.Objective, at.X.Length);
    private readonly double[] direction = at.Run.Pool.Rent(), product = at.Run.Pool.Rent();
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

    /// <summary>Measures the scatter of values near the point, and returns the position's updated noise.</summary>
    public double MeasureNoise()
    {
        double noise = Roughness(leastSize: 0);

        // Near 0 the variables can be too small to stir terms that cancel. Longer steps that find the same roughness show those.
        if (at.X.Any(x => Math.Abs(x) < 1e-4) && Roughness(leastSize: 0.1) is var rough && rough > noise && Roughness(leastSize: 10) < 10 * rough)
        {
            noise = rough;
        }

        at.MeasuredNoise = Math.Max(at.MeasuredNoise, 2 * noise);
        return at.Noise;
    }

    /// <summary>
    /// Rounding can bend values smoothly, which no roughness shows. So if the step −v is tiny and the slope vanishes at
    /// its end as promised, a small disagreement of the value is taken for noise. Returns the position's updated noise.
    /// </summary>
    public double MeasureBias(double[] v, double slope)
    {
        for (int j = 0; j < v.Length; j++)
        {
            if (!(Math.Abs(v[j]) <= 1e-6 * Math.Max(at.Extent[j], 0.1)))
            {
                return at.Noise;
            }
        }

        double error = at.Aim(-1, v) ? Math.Abs(at.EvaluateTrial() - at.Value + (slope / 2)) : double.NaN;
        if (error <= 10 * slope && Math.Abs(at.SlopeToTrial(at.TrialGradient)) <= 0.01 * slope)
        {
            at.MeasuredNoise = Math.Max(at.MeasuredNoise, 2 * error);
        }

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
            double size = Math.Abs(at.X[j]) > 1e-6 * at.Extent[j] ? Math.Abs(at.X[j]) : 1e-3 * at.Extent[j];
            direction[j] = 1e-3 * scatter.Next() * Math.Max(size, 1e-3);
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

    /// <summary>The median third difference of values over tiny steps. The median ignores one kink or jump.</summary>
    private double Roughness(double leastSize)
    {
        for (int j = 0; j < product.Length; j++)
        {
            product[j] = 1e-11 * scatter.Next() * Math.Max(Math.Abs(at.X[j]), Math.Max(1e-4 * at.Extent[j], leastSize));
        }

        at.Region?.ZeroHeld(product);

        // Even spacing could fall in step with the teeth that rounding leaves.
        Span<double> places = stackalloc double[13], table = stackalloc double[13];
        for (int k = 0; k < places.Length; k++)
        {
            places[k] = k - 6 + (0.3 * scatter.Next());
            table[k] = at.ValueAt(places[k], product);
        }

        for (int order = 1; order <= 3; order++)
        {
            for (int k = 0; k + 1 < table.Length; k++)
            {
                table[k] = order * (table[k + 1] - table[k]) / (places[k + order] - places[k]);
            }

            table = table[..^1];
        }

        foreach (ref double entry in table)
        {
            entry = double.IsFinite(entry) ? Math.Abs(entry) : 0;
        }

        table.Sort();
        return table[table.Length / 2];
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
