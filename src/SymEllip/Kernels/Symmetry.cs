using System.Runtime.CompilerServices;

namespace SymEllip.Kernels;

/// <summary>Forms (A + Aᵀ)/2, whose product with x is half the gradient of xᵀAx.</summary>
internal static class Symmetry
{
    /// <summary>The side of the squares in which a dense matrix meets its transpose, so that both stay in cache.</summary>
    private const int Tile = 32;

    public static DataMatrix SymmetricPart(DataMatrix matrix)
    {
        matrix.CheckSquare();
        int n = matrix.Rows;
        if (matrix.SparseRows is { } sparse)
        {
            return IsSymmetric(sparse, n) ? matrix : Average(sparse, Transpose(sparse, n), n);
        }

        return Average(matrix.DenseValues, n) is { } average ? DataMatrix.Dense(n, n, average) : matrix;
    }

    private static double Mean(double a, double b) => a == b ? a : (a / 2) + (b / 2);

    /// <summary>Null if the matrix is symmetric.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[]? Average(ReadOnlySpan<double> a, int n)
    {
        double[]? average = null;
        for (int left = 0; left < n; left += Tile)
        {
            for (int i = left; i < n; i++)
            {
                for (int j = left, end = Math.Min(left + Tile, i); j < end; j++)
                {
                    int below = (i * n) + j, above = (j * n) + i;
                    if (a[below] != a[above])
                    {
                        average ??= a.ToArray();
                        average[below] = average[above] = Mean(a[below], a[above]);
                    }
                }
            }
        }

        return average;
    }

    /// <summary>Going down the rows meets each column's entries in order, which must be those of the row of that number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsSymmetric(SparseRows a, int n)
    {
        ReadOnlySpan<int> starts = a.Starts, indices = a.Indices;
        ReadOnlySpan<double> values = a.Values;
        int[] next = starts.ToArray();
        for (int i = 0; i < n; i++)
        {
            for (int k = starts[i]; k < starts[i + 1]; k++)
            {
                int mirror = next[indices[k]]++;
                if (mirror >= starts[indices[k] + 1] || indices[mirror] != i || values[mirror] != values[k])
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static SparseRows Transpose(SparseRows a, int n)
    {
        int[] starts = new int[n + 1], indices = new int[a.Count];
        double[] values = new double[a.Count];
        foreach (int column in a.Indices)
        {
            starts[column + 1]++;
        }

        for (int i = 0; i < n; i++)
        {
            starts[i + 1] += starts[i];
        }

        int[] next = [.. starts];
        for (int i = 0; i < n; i++)
        {
            Row row = a[i];
            for (int k = 0; k < row.Indices.Length; k++)
            {
                int place = next[row.Indices[k]]++;
                indices[place] = i;
                values[place] = row.Values[k];
            }
        }

        return new SparseRows(n, starts, indices, values);
    }

    private static DataMatrix Average(SparseRows a, SparseRows b, int n)
    {
        int[] starts = new int[n + 1];
        List<int> indices = new(a.Count);
        List<double> values = new(a.Count);
        for (int i = 0; i < n; i++)
        {
            Row left = a[i], right = b[i];
            for (int p = 0, q = 0; p < left.Indices.Length || q < right.Indices.Length;)
            {
                int leftColumn = p < left.Indices.Length ? left.Indices[p] : n;
                int rightColumn = q < right.Indices.Length ? right.Indices[q] : n;
                int column = Math.Min(leftColumn, rightColumn);
                indices.Add(column);
                values.Add(Mean(leftColumn == column ? left.Values[p++] : 0, rightColumn == column ? right.Values[q++] : 0));
            }

            starts[i + 1] = indices.Count;
        }

        return DataMatrix.Sparse(n, n, starts, indices.ToArray(), values.ToArray());
    }
}
