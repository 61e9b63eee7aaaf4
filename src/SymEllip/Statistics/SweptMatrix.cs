using SymEllip.LinearAlgebra;

namespace SymEllip.Statistics;

/// <summary>The inverse of a symmetric matrix on as many variables as it is positive definite in, by the sweep operator.</summary>
/// <remarks>
/// The matrix is scaled to a unit diagonal, so that units decide nothing, and the largest pivot left is swept first.
/// Afterwards the swept rows hold minus the inverse and, in each other column, its regression on the swept ones.
/// </remarks>
internal sealed class SweptMatrix
{
    /// <summary>Forming the matrix costs a few times 1e-16 of each entry, so a smaller pivot has hardly a correct digit.</summary>
    private const double SmallestPivot = 1e-13;

    /// <summary>The least part that a variable must have in a flat direction to be named with it.</summary>
    private const double SmallestShare = 1e-5;

    private readonly double[] entries, roots;
    private readonly bool[] swept;
    private readonly int n;

    /// <summary>Takes over and overwrites <paramref name="matrix"/>, which is finite and n × n in row-major order.</summary>
    public SweptMatrix(double[] matrix, int n)
    {
        (entries, this.n) = (matrix, n);
        swept = new bool[n];
        roots = [.. Enumerable.Range(0, n).Select(j => Row(j)[j] == 0 ? 1 : Math.Sqrt(Math.Abs(Row(j)[j])))];
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = entries[k] / roots[k / n] / roots[k % n];
        }

        while (NextPivot() is int pivot)
        {
            Sweep(pivot);
        }
    }

    /// <summary>The square root of the size of a diagonal entry of the original matrix.</summary>
    public double Root(int j) => roots[j];

    /// <summary>An entry of the inverse, with the variables that could not be swept held fixed.</summary>
    public double Inverse(int i, int j) =>
        i > j ? Inverse(j, i) : swept[i] && swept[j] ? -Row(i)[j] / roots[i] / roots[j] : 0;

    /// <summary>The variables that have a part in some direction of zero or negative curvature.</summary>
    public int[] Undetermined()
    {
        int[] left = [.. Enumerable.Range(0, n).Where(j => !swept[j])];
        return [.. Enumerable.Range(0, n).Where(j => !swept[j] || left.Any(k => Math.Abs(Row(j)[k]) > SmallestShare))];
    }

    private Span<double> Row(int i) => entries.AsSpan(i * n, n);

    private int? NextPivot()
    {
        (int? best, double largest) = (null, SmallestPivot);
        for (int j = 0; j < n; j++)
        {
            if (!swept[j] && Row(j)[j] > largest)
            {
                (best, largest) = (j, Row(j)[j]);
            }
        }

        return best;
    }

    private void Sweep(int k)
    {
        Span<double> pivotRow = Row(k);
        double pivot = pivotRow[k];
        for (int i = 0; i < n; i++)
        {
            if (i != k)
            {
                Span<double> row = Row(i);
                double multiple = row[k] / pivot;
                Vectors.AddScaled(row, -multiple, pivotRow, row);
                row[k] = multiple;
            }
        }

        Vectors.Scale(1 / pivot, pivotRow, pivotRow);
        pivotRow[k] = -1 / pivot;
        swept[k] = true;
    }
}
