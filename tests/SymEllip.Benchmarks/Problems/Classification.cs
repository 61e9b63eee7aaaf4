using System.Numerics.Tensors;
using SymEllip.CompilerServices;
using SymEllip.IO;

namespace SymEllip.Benchmarks.Problems;

/// <summary>
/// Mean logistic loss + ‖w‖²/(2m) on plain arrays: compressed sparse rows, or dense rows where there are no
/// <paramref name="Starts"/>. Each solver makes its own input from them.
/// </summary>
internal sealed record Classification(string Name, int Columns, double[] Labels, double[] Values, int[]? Starts, int[]? Indices)
{
    private static readonly string[] LibSvmSets = ["a9a", "german.numer", "mushrooms", "sofia_demo", "sonar_scale", "svmguide1"];

    public int Rows => Labels.Length;

    public double Mu => 1.0 / Rows;

    /// <summary>The LIBSVM sets that are present, the breast-cancer data, and a large dense set.</summary>
    public static IEnumerable<Classification> All(Settings settings)
    {
        foreach (string name in LibSvmSets.Where(settings.Wants))
        {
            if (Find(settings, name) is { } path)
            {
                yield return From(name, LibSvm.Read(path), sparse: true);
            }
        }

        if (settings.Wants("breast cancer"))
        {
            yield return BreastCancer();
        }

        if (settings.Wants("dense"))
        {
            yield return Synthetic.Correlated(settings.Size(20_000), settings.Size(500));
        }
    }

    public static IEnumerable<string> Missing(Settings settings) => LibSvmSets.Where(name => Find(settings, name) is null);

    public static Classification BreastCancer() =>
        From("breast cancer", Csv.Read(Path.Combine(AppContext.BaseDirectory, "breast-cancer.csv")), sparse: false);

    public DataMatrix ToMatrix() =>
        Starts is null ? DataMatrix.Dense(Rows, Columns, Values) : DataMatrix.Sparse(Rows, Columns, Starts, Indices, Values);

    public IEnumerable<(int Column, double Value)> Row(int row) => Starts is null
        ? Enumerable.Range(0, Columns).Select(j => (j, Values[(row * Columns) + j]))
        : Enumerable.Range(Starts[row], Starts[row + 1] - Starts[row]).Select(k => (Indices![k], Values[k]));

    /// <summary>
    /// The value and gradient by hand, with care: one pass over the data, vectorised where it is dense, one exponential
    /// a row. An extra variable at the end is an unpenalised intercept.
    /// </summary>
    public double Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        ReadOnlySpan<double> w = x[..Columns];
        double loss = 0, bias = x.Length > Columns ? x[Columns] : 0, biasSlope = 0;
        Span<double> g = gradient[..Columns];
        TensorPrimitives.Multiply(w, Mu, g);
        for (int i = 0; i < Rows; i++)
        {
            int start = Starts?[i] ?? i * Columns;
            ReadOnlySpan<double> values = Values.AsSpan(start, Starts?[i + 1] - start ?? Columns);
            ReadOnlySpan<int> indices = Indices is null ? default : Indices.AsSpan(start, values.Length);
            double z = bias + (Indices is null ? TensorPrimitives.Dot(values, w) : 0);
            for (int k = 0; k < indices.Length; k++)
            {
                z += values[k] * w[indices[k]];
            }

            double margin = Labels[i] * z, e = Math.Exp(-Math.Abs(margin));
            double slope = -Labels[i] * (margin > 0 ? e : 1) / ((1 + e) * Rows);
            loss += Math.Log(1 + e) - Math.Min(margin, 0);
            biasSlope += slope;
            if (Indices is null)
            {
                TensorPrimitives.MultiplyAdd(values, slope, g, g);
            }

            for (int k = 0; k < indices.Length; k++)
            {
                g[indices[k]] += slope * values[k];
            }
        }

        gradient[Columns..].Fill(biasSlope);
        return (loss / Rows) + (Mu / 2 * TensorPrimitives.SumOfSquares(w));
    }

    /// <summary>
    /// The relative height of a point above the minimum. <paramref name="minimiser"/> is not taken on trust: strong
    /// convexity bounds its own height by ‖∇f‖²/2μ, from the hand-written gradient.
    /// </summary>
    public Func<double[], double> GapAbove(double[] minimiser)
    {
        double[] gradient = new double[minimiser.Length];
        double least = Gradient(minimiser, gradient);
        if (!(TensorPrimitives.SumOfSquares<double>(gradient) / (2 * Mu) < 1e-3 * Contestant.Target * least))
        {
            throw new InvalidOperationException($"The reference solve of {Name} did not reach the minimum.");
        }

        return point => (Gradient(point, gradient) - least) / least;
    }

    private static string? Find(Settings settings, string name) => settings.DataFolder is { } folder
        ? new[] { Path.Combine(folder, name), Path.Combine(folder, "libsvm", name) }.FirstOrDefault(File.Exists)
        : null;

    private static Classification From(string name, Dataset data, bool sparse)
    {
        List<int> starts = [0], indices = [];
        List<double> values = [];
        double[] row = new double[data.Features.Columns];
        for (int i = 0; i < data.Features.Rows; i++)
        {
            Array.Clear(row);
            RowView.Of(data.Features).AddRow(i, 1, row);
            for (int j = 0; j < row.Length; j++)
            {
                if (!sparse || row[j] != 0)
                {
                    indices.Add(j);
                    values.Add(row[j]);
                }
            }

            starts.Add(values.Count);
        }

        return new Classification(name, row.Length, data.Targets, [.. values], sparse ? [.. starts] : null, sparse ? [.. indices] : null);
    }
}
