using SymEllip.CompilerServices;

namespace SymEllip.Kernel.Tests;

public enum Layout
{
    Dense,
    DenseWindow,
    Rectangular,
    Jagged,
    Flat,
    Memory,
    Sparse,
    SparseOnes,
    SparseWindow,
    NearlyDense,
    NearlyDenseWindow,
    FullSparse,
}

/// <summary>A view of a random matrix, and its entries. They are small whole numbers, so that every sum is exact in any order.</summary>
internal sealed record Sample(RowView View, double[,] Entries)
{
    public static TheoryData<Layout> Layouts => [.. Enum.GetValues<Layout>()];

    public static Sample Of(Layout layout, int rows, int columns, Random random, int nanRow = -1)
    {
        bool whole = layout is Layout.Dense or Layout.Sparse or Layout.SparseOnes or Layout.NearlyDense or Layout.FullSparse;
        int first = whole ? 0 : 2, width = whole ? columns : columns + 3;
        double density = layout switch
        {
            Layout.Sparse or Layout.SparseOnes or Layout.SparseWindow => 0.2,
            Layout.NearlyDense or Layout.NearlyDenseWindow => 0.7,
            _ => 1,
        };

        // What lies beside the view is NaN, and spoils any sum that strays there.
        double[,] all = new double[rows, width], entries = new double[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < width; j++)
            {
                bool inside = j >= first && j < first + columns;
                double value = !inside || i == nanRow ? double.NaN : layout == Layout.SparseOnes ? 1 : NonZero(random);
                all[i, j] = random.NextDouble() < density ? value : 0;
                if (inside)
                {
                    entries[i, j - first] = all[i, j];
                }
            }
        }

        double[] flat = [.. all.Cast<double>()];
        RowView view = layout switch
        {
            Layout.Dense => RowView.Of(DataMatrix.Dense(all)),
            Layout.DenseWindow => RowView.Of(DataMatrix.Dense(all), first, columns),
            Layout.Rectangular => RowView.Of(all, first, columns),
            Layout.Jagged => RowView.Of(flat.Chunk(width).ToArray(), first, columns),
            Layout.Flat => RowView.Of(flat, width, first, columns),
            Layout.Memory => RowView.Of(flat.AsMemory(1), width, first - 1, columns),
            _ => whole ? RowView.Of(Compress(all)) : RowView.Of(Compress(all), first, columns),
        };
        return new Sample(view, entries);
    }

    public static DataMatrix Compress(double[,] entries)
    {
        List<int> starts = [0], indices = [];
        List<double> values = [];
        for (int i = 0; i < entries.GetLength(0); i++)
        {
            foreach (int j in Enumerable.Range(0, entries.GetLength(1)).Where(j => entries[i, j] != 0))
            {
                indices.Add(j);
                values.Add(entries[i, j]);
            }

            starts.Add(values.Count);
        }

        return DataMatrix.Sparse(entries.GetLength(0), entries.GetLength(1), starts.ToArray(), indices.ToArray(), values.ToArray());
    }

    public static double[] Numbers(Random random, int length, double zeros = 0) =>
        [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() < zeros ? 0 : NonZero(random))];

    private static double NonZero(Random random) => random.Next(1, 10) * (random.Next(2) == 0 ? 1 : -1);
}
