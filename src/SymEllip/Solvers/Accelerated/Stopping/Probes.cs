using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Metrics;

namespace SymEllip.Solvers.Accelerated.Stopping;

/// <summary>Experiments around the current point, which tell rounding from slope and a minimiser from other stationary points.</summary>
internal sealed class Probes(Position at)
{
    private readonly HessianProducts products = new(at.Run.Objective, at.X.Length);
    private readonly double[] direction = new double[at.X.Length], product = new double[at.X.Length];
    private double[]? ownSteps;
    private Scatter scatter;

    /// <summary>A buffer for a direction, which every probe overwrites.</summary>
    public double[] Direction => direction;

    /// <summary>Whether the latest <see cref="FindDescent"/> met negative curvature that it could not follow.</summary>
    public bool MetNegativeCurvature { get; private set; }

    public double NextRandom() => scatter.Next();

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
            values[k] = ValueAt(k - 6, product);
        }

        for (int k = 0; k < bends.Length; k++)
        {
            double bend = Math.Abs(values[k] - values[k + 3] - (3 * (values[k + 1] - values[k + 2])));
            bends[k] = double.IsFinite(bend) ? bend : 0;
        }

        bends.Sort();
        return at.MeasuredNoise = Math.Max(at.MeasuredNoise, 2 * bends[5]);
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
        double uphill = ValueAt(1, v) - at.Value;
        return uphill == 0 || (Math.Abs(uphill) > 1e3 * Math.Abs(slope) && ValueAt(-1, v) == at.Value);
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

    /// <summary>Looks along Newton's step and the directions of least curvature for a lower point. Returns the step from it to x.</summary>
    public double[]? FindDescent(Metric metric, double[] v, double slope)
    {
        MetNegativeCurvature = false;

        // Beyond an inflection the value goes on falling, although Newton's step was short.
        v.CopyTo(direction, 0);
        if (Scan(slope, sides: 1, longest: 1e-4))
        {
            return direction;
        }

        // Where there are several flat directions, as at the origin of xyz, only some mixtures of them lead down.
        int attempts = metric is HessianMetric { IsWellConditioned: true } ? 1 : Math.Min((2 * direction.Length) - 1, 8);
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            Curvature curvature = metric.FindLeastCurvature(ref scatter, direction);
            if (curvature == Curvature.Positive)
            {
                return null;
            }

            if (Scan(slope, sides: 2, longest: 1))
            {
                return direction;
            }

            if (curvature == Curvature.Negative && ScanSlopes())
            {
                return direction;
            }

            MetNegativeCurvature |= curvature == Curvature.Negative;
        }

        return null;
    }

    /// <summary>
    /// Tries steps of growing length along −direction, and along +direction if there are two sides, until the value rises.
    /// They begin well below the present size of the variables, and end at <paramref name="longest"/> times the largest.
    /// </summary>
    private bool Scan(double slope, int sides, double longest)
    {
        double unit = at.RelativeLength(direction), shrunk = 1;
        if (!double.IsNormal(unit))
        {
            return false;
        }

        Vectors.Scale(1 / unit, direction, direction);
        for (int j = 0; j < direction.Length; j++)
        {
            // A variable at 0 may have any unit.
            shrunk = direction[j] == 0 ? shrunk : Math.Min(shrunk, at.X[j] == 0 ? 1e-15 : Math.Abs(at.X[j] / direction[j]));
        }

        for (int side = 0; side < sides; side++)
        {
            for (double length = 1e-6 * Math.Max(shrunk, 1e-30); length < 2 * longest; length = length < 1e-7 ? Math.Min(1e4 * length, 1e-6) : 10 * length)
            {
                double alpha = side == 0 ? -length : length, change = ValueAt(alpha, direction) - at.Value;
                if (IsFall(change, slope) && IsFall(change, slope + MeasureNoise()))
                {
                    Vectors.Scale(-alpha, direction, direction);
                    return true;
                }

                if (length > 1e-7 && !(change <= 1e3 * at.Noise))
                {
                    break;
                }
            }
        }

        return false;
    }

    /// <summary>Where a large constant hides the fall in the values, slopes that steepen as on a parabola still show it.</summary>
    private bool ScanSlopes()
    {
        foreach (double alpha in (ReadOnlySpan<double>)[-1e-4, 1e-4, -1e-10, 1e-10, -1e-16, 1e-16])
        {
            double near = SlopeAt(alpha), far = SlopeAt(2 * alpha);
            if (near < 0 && Math.Abs((far / near) - 4) < 0.5 && at.TrialValue() <= at.Value + at.Noise)
            {
                Vectors.Scale(-2 * alpha, direction, direction);
                return true;
            }
        }

        return false;

        double SlopeAt(double alpha) => at.Aim(alpha, direction) && double.IsFinite(at.EvaluateTrial()) ? at.SlopeToTrial(at.TrialGradient) : double.NaN;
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

    private bool IsFall(double change, double slope) => change < -4 * (at.Noise + Math.Abs(slope));

    private double ValueAt(double alpha, double[] along) => at.Aim(alpha, along) ? at.TrialValue() : at.Value;
}
