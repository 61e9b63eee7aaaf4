using System.Numerics.Tensors;

namespace SymEllip.Samples.Paper;

/// <summary>
/// The method as the paper ran it: bisection for the companion and Armijo gradient descent on the plane, both to 1e-12,
/// and the midpoint when the gradients are parallel.
/// </summary>
/// <remarks>
/// The paper leaves the rest of the inner solver open. This one starts at the midpoint, tries twice the last step
/// that passed, halves it until the test (c = 1e-4) passes, and ends early when rounding hides any further fall.
/// </remarks>
internal sealed class PaperSetUp(IObjective f, double[] start)
{
    private const double InnerTolerance = 1e-12, Armijo = 1e-4;
    private const int MostIterations = 10_000;

    private readonly double[] x = [.. start], v = new double[start.Length], w = new double[start.Length];
    private readonly double[] point = new double[start.Length], gradient = new double[start.Length];
    private long planeEvaluations;

    public bool Minimize(Action<Step> report)
    {
        double value = f.Gradient(x, v);
        for (int k = 1; k <= MostIterations && TensorPrimitives.Norm<double>(v) > Experiment.Tolerance; k++)
        {
            double t = Bisect(value);
            f.Gradient(At(-t, 0), w);
            double sinSquared = 1 - Math.Pow(TensorPrimitives.CosineSimilarity<double>(v, w), 2);
            var (alpha, beta) = sinSquared > InnerTolerance ? Descend(-t / 2, 0) : (-t / 2, 0);
            At(alpha, beta).CopyTo(x, 0);
            value = f.Gradient(x, v);
            report(new Step(Gradients: 2 * k + 1, planeEvaluations, value, sinSquared));
        }

        return TensorPrimitives.Norm<double>(v) <= Experiment.Tolerance;
    }

    private double Bisect(double level)
    {
        double below = 0, above = 1;
        while (Value(-above, 0) < level)
        {
            (below, above) = (above, 2 * above);
        }

        while (true)
        {
            double t = (below + above) / 2, rise = Value(-t, 0) - level;
            if (Math.Abs(rise) <= InnerTolerance * Math.Max(1, Math.Abs(level)) || t == below || t == above)
            {
                return t;
            }

            (below, above) = rise < 0 ? (t, above) : (below, t);
        }
    }

    private (double Alpha, double Beta) Descend(double alpha, double beta)
    {
        double step = 1 / (TensorPrimitives.SumOfSquares<double>(v) + TensorPrimitives.SumOfSquares<double>(w));
        for (int k = 0; k < MostIterations; k++, step *= 2)
        {
            planeEvaluations++;
            double value = f.Gradient(At(alpha, beta), gradient);
            double slopeV = TensorPrimitives.Dot<double>(gradient, v), slopeW = TensorPrimitives.Dot<double>(gradient, w);
            double squares = slopeV * slopeV + slopeW * slopeW;
            if (Math.Sqrt(squares) <= InnerTolerance)
            {
                break;
            }

            while (Value(alpha - step * slopeV, beta - step * slopeW) >= value - Armijo * step * squares)
            {
                step /= 2;
                if (value - step * squares == value)
                {
                    return (alpha, beta);
                }
            }

            (alpha, beta) = (alpha - step * slopeV, beta - step * slopeW);
        }

        return (alpha, beta);
    }

    private double Value(double alpha, double beta)
    {
        planeEvaluations++;
        return f.Value(At(alpha, beta));
    }

    private double[] At(double alpha, double beta)
    {
        TensorPrimitives.MultiplyAdd<double>(v, alpha, x, point);
        TensorPrimitives.MultiplyAdd<double>(w, beta, point, point);
        return point;
    }
}
