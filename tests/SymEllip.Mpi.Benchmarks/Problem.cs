using System.Numerics.Tensors;

namespace SymEllip.Mpi.Benchmarks;

/// <summary>A mean over seeded rows, of which any subset can be built.</summary>
internal sealed partial record Problem(string Name, int Rows, double[] Start, Func<int[], ISecondOrderObjective> OnRows)
{
    public static Problem CurveFit(int rows) => new($"damped wave, {rows:N0} points", rows, [1, 0.5, 2.9, 0], own =>
    {
        double[] t = [.. own.Select(i => 5.0 * i / rows)];
        double[] y = [.. own.Select((i, k) => 2 * Math.Exp(-0.3 * t[k]) * Math.Cos(3 * t[k] + 0.2) + 0.1 * Math.Sin((double)i * i))];
        return new WaveObjective(t, y) { MaxDegreeOfParallelism = 1 };
    });

    /// <summary>Logistic regression with <paramref name="filled"/> entries in a row.</summary>
    public static Problem Classifier(int rows, int columns, int filled) => new(
        $"logistic, {(filled == columns ? "dense" : "sparse")} {rows:N0} × {columns:N0}", rows, new double[columns], own =>
    {
        var (values, indices, y) = (new double[own.Length * filled], new int[own.Length * filled], new double[own.Length]);
        for (int i = 0; i < own.Length; i++)
        {
            var random = new Random(unchecked(own[i] * own[i] * 7919 + own[i]));
            double margin = 0;
            for (int k = i * filled; k < (i + 1) * filled; k++)
            {
                indices[k] = k % filled * (columns / filled) + random.Next(columns / filled);
                values[k] = 2 * random.NextDouble() - 1;
                margin += values[k] * Math.Cos(indices[k]);
            }

            y[i] = random.NextDouble() < ScalarMath.Sigmoid(margin) ? 1 : -1;
        }

        DataMatrix a = filled == columns
            ? DataMatrix.Dense(own.Length, columns, values)
            : DataMatrix.Sparse(own.Length, columns, Enumerable.Range(0, own.Length + 1).Select(i => i * filled).ToArray(), indices, values);
        return new LogisticObjective(a, y, mu: 1.0 / rows) { MaxDegreeOfParallelism = 1 };
    });

    [Objective]
    private static double Wave(double height, double decay, double frequency, double phase, [Data] double[] t, [Data] double[] y)
    {
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
        {
            sum += Math.Pow(height * Math.Exp(-decay * t[i]) * Math.Cos(frequency * t[i] + phase) - y[i], 2);
        }

        return sum / t.Length;
    }

    [Objective]
    private static double Logistic(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            loss += Math.Log(1 + Math.Exp(-y[i] * a.Dot(i, w)));
        }

        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }
}
