using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace SymEllip.Tests.Solvers;

/// <summary>Models fitted to data, and seeded data for them.</summary>
internal static partial class Fits
{
    [Objective]
    public static double Logistic(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
            loss += Math.Log(1 + Math.Exp(-y[i] * a.Dot(i, w)));
        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }

    [Objective]
    public static double LogisticWithBias(ReadOnlySpan<double> w, double bias, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
            loss += Math.Log(1 + Math.Exp(-y[i] * (a.Dot(i, w) + bias)));
        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }

    [Objective]
    public static double LeastSquares(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < a.Rows; i++)
            sum += Math.Pow(a.Dot(i, w) - y[i], 2);
        return sum / a.Rows;
    }

    [Objective]
    public static double TanhUnit(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < a.Rows; i++)
            sum += Math.Pow(Math.Tanh(a.Dot(i, w)) - y[i] / 2, 2);
        for (int j = 0; j < w.Length; j++)
            sum += Math.Pow(0.1 * w[j], 2);
        return sum / a.Rows;
    }

    [Objective]
    public static double Quadratic(ReadOnlySpan<double> x, DataMatrix a, [Data] double[] b) => a.QuadraticForm(x) / 2 - TensorPrimitives.Dot(b, x);

    /// <summary>Gaussian rows with a common factor, and ±1 labels that follow the first column through the given noise.</summary>
    public static (double[,] Rows, double[] Labels) Sample(Random random, int m, int n, double noise)
    {
        var rows = new double[m, n];
        double[] labels = new double[m];
        for (int i = 0; i < m; i++)
        {
            double common = Normal.Sample(random, 0, 1);
            for (int j = 0; j < n; j++)
            {
                rows[i, j] = Normal.Sample(random, common, 1);
            }

            labels[i] = Normal.Sample(random, rows[i, 0], noise) > 0 ? 1 : -1;
        }

        return (rows, labels);
    }
}
