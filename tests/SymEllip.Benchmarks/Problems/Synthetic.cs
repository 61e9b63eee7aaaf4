namespace SymEllip.Benchmarks.Problems;

/// <summary>Seeded random data.</summary>
internal static class Synthetic
{
    public static double[] Uniform(int length, double from, double to, int seed = 1)
    {
        var random = new Random(seed);
        double[] values = new double[length];
        foreach (ref double value in values.AsSpan())
        {
            value = double.Lerp(from, to, random.NextDouble());
        }

        return values;
    }

    public static double[] Signs(int length) => [.. Uniform(length, -1, 1, seed: 2).Select(value => Math.CopySign(1, value))];

    /// <summary>Columns of variance 1 in which neighbours have correlation 0.9, and labels drawn from a logistic model.</summary>
    public static Classification Correlated(int rows, int columns)
    {
        const double Correlation = 0.9;
        double[] values = Uniform(rows * columns, -Math.Sqrt(3), Math.Sqrt(3));
        double[] truth = Uniform(columns, -3 / Math.Sqrt(columns), 3 / Math.Sqrt(columns), seed: 2), labels = Uniform(rows, 0, 1, seed: 3);
        for (int i = 0; i < rows; i++)
        {
            Span<double> row = values.AsSpan(i * columns, columns);
            double margin = row[0] * truth[0];
            for (int j = 1; j < columns; j++)
            {
                row[j] = (Correlation * row[j - 1]) + (Math.Sqrt(1 - (Correlation * Correlation)) * row[j]);
                margin += row[j] * truth[j];
            }

            labels[i] = labels[i] * (1 + Math.Exp(-margin)) < 1 ? 1 : -1;
        }

        return new Classification($"dense {rows:N0} × {columns}", columns, labels, values, null, null);
    }

    /// <summary>A square matrix with one entry in each tenth of each row.</summary>
    public static DataMatrix Sparse(int n)
    {
        int[] indices = [.. Uniform(10 * n, 0, n / 10).Select((place, k) => (k % 10 * (n / 10)) + (int)place)];
        return DataMatrix.Sparse(n, n, Enumerable.Range(0, n + 1).Select(row => 10 * row).ToArray(), indices, Uniform(10 * n, -1, 1, seed: 2));
    }

    /// <summary>Noisy samples of 5·exp(−0.7t) + 1, for t from 0 to 10.</summary>
    public static (double[] T, double[] Y) Decay(int points)
    {
        double[] t = [.. Enumerable.Range(0, points).Select(i => 10.0 * i / points)];
        return (t, [.. t.Zip(Uniform(points, -0.1, 0.1), (time, noise) => (5 * Math.Exp(-0.7 * time)) + 1 + noise)]);
    }
}
