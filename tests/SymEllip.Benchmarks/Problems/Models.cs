using System;
using System.Numerics.Tensors;

namespace SymEllip.Benchmarks.Problems;

/// <summary>The objectives, each written as a user would write it.</summary>
internal static partial class Models
{
    [Objective]
    public static double Logistic(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            loss += Math.Log(1 + Math.Exp(-y[i] * a.Dot(i, w)));
        }

        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }

    [Objective]
    public static double LogisticWithBias(ReadOnlySpan<double> w, double bias, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            loss += Math.Log(1 + Math.Exp(-y[i] * (a.Dot(i, w) + bias)));
        }

        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }

    [Objective]
    public static double Poisson(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] counts)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            double z = a.Dot(i, w);
            loss += Math.Exp(z) - counts[i] * z;
        }

        return loss;
    }

    [Objective]
    public static double Huber(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double delta)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            double r = Math.Abs(a.Dot(i, w) - y[i]);
            loss += r <= delta ? r * r / 2 : delta * (r - delta / 2);
        }

        return loss;
    }

    [Objective]
    public static double Rosenbrock(double x, double y) => Math.Pow(1 - x, 2) + 100 * Math.Pow(y - x * x, 2);

    [Objective]
    public static double ChainedRosenbrock(double[] x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length - 1; i++)
        {
            sum += Math.Pow(1 - x[i], 2) + 100 * Math.Pow(x[i + 1] - x[i] * x[i], 2);
        }

        return sum;
    }

    [Objective]
    public static double Decay(double height, double rate, double floor, [Data] double[] t, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
        {
            double r = height * Math.Exp(-rate * t[i]) + floor - y[i];
            sum += r * r;
        }

        return sum;
    }

    [Objective]
    public static double Recurrence(double[] x)
    {
        double state = 0, sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            state = 0.9 * state + x[i] / (1 + state * state);
            sum += state * state;
        }

        return sum;
    }

    [Objective]
    public static double LogSumExp(double[] x)
    {
        double largest = x[0];
        for (int i = 1; i < x.Length; i++)
        {
            largest = Math.Max(largest, x[i]);
        }

        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += Math.Exp(x[i] - largest);
        }

        return largest + Math.Log(sum);
    }

    /// <summary>Fits a polynomial to the sign function at equally spaced points of [−1, 1].</summary>
    [Objective]
    public static double Polynomial(double[] c, int points)
    {
        double sum = 0;
        for (int i = 0; i < points; i++)
        {
            double t = -1 + i * 2.0 / (points - 1);
            double r = Math.Sign(t), power = 1;
            for (int j = 0; j < c.Length; j++)
            {
                r -= c[j] * power;
                power *= t;
            }

            sum += r * r;
        }

        return sum / 2;
    }

    /// <summary>
    /// The negative log-likelihood of a Gaussian mixture. Each component has a log weight, a mean, and a triangular
    /// factor of its precision whose diagonal is stored as logarithms.
    /// </summary>
    [Objective]
    public static double Mixture(double[] p, [Data] double[,] points, int components)
    {
        int d = points.GetLength(1), size = 1 + 2 * d + d * (d - 1) / 2;
        double[] diagonal = new double[components * d], offsets = new double[components];
        double weights = 0;
        for (int k = 0; k < components; k++)
        {
            weights += Math.Exp(p[k * size]);
            offsets[k] = p[k * size];
            for (int j = 0; j < d; j++)
            {
                offsets[k] += p[k * size + 1 + d + j];
                diagonal[k * d + j] = Math.Exp(p[k * size + 1 + d + j]);
            }
        }

        double loss = 0;
        double[] centred = new double[d], logs = new double[components];
        for (int i = 0; i < points.GetLength(0); i++)
        {
            for (int k = 0; k < components; k++)
            {
                double squares = 0;
                for (int j = 0; j < d; j++)
                {
                    centred[j] = points[i, j] - p[k * size + 1 + j];
                    double z = diagonal[k * d + j] * centred[j];
                    for (int l = 0; l < j; l++)
                    {
                        z += p[k * size + 1 + 2 * d + j * (j - 1) / 2 + l] * centred[l];
                    }

                    squares += z * z;
                }

                logs[k] = offsets[k] - squares / 2;
            }

            loss -= LogSumExp(logs);
        }

        return loss + points.GetLength(0) * Math.Log(weights);
    }

    /// <summary>The last state of y₀′ = x₀, yᵢ′ = xᵢ·yᵢ₋₁ at time 2, by the classical Runge-Kutta method.</summary>
    [Objective]
    public static double RungeKutta(double[] x, int steps)
    {
        int n = x.Length;
        double h = 2.0 / steps;
        double[] y = new double[n], trial = new double[n];
        double[] k1 = new double[n], k2 = new double[n], k3 = new double[n], k4 = new double[n];
        for (int step = 0; step < steps; step++)
        {
            Slopes(x, y, k1);
            Advance(y, h / 2, k1, trial);
            Slopes(x, trial, k2);
            Advance(y, h / 2, k2, trial);
            Slopes(x, trial, k3);
            Advance(y, h, k3, trial);
            Slopes(x, trial, k4);
            for (int i = 0; i < n; i++)
            {
                y[i] += h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6;
            }
        }

        return y[n - 1];
    }

    private static void Slopes(double[] x, double[] y, double[] slopes)
    {
        slopes[0] = x[0];
        for (int i = 1; i < x.Length; i++)
        {
            slopes[i] = x[i] * y[i - 1];
        }
    }

    private static void Advance(double[] y, double h, double[] slopes, double[] result)
    {
        for (int i = 0; i < y.Length; i++)
        {
            result[i] = y[i] + h * slopes[i];
        }
    }
}
