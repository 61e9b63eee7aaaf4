namespace SymEllip.Generator.Tests.Reference;

/// <summary>Stands in for <see cref="DataMatrix"/>.</summary>
public sealed class HyperMatrix(double[,] values)
{
    public int Rows => values.GetLength(0);

    public int Columns => values.GetLength(1);

    public Hyper this[int row, int column] => values[row, column];

    public Hyper Dot(int row, ReadOnlySpan<Hyper> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, Columns);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows);
        Hyper sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += values[row, j] * x[j];
        }

        return sum;
    }

    public Hyper QuadraticForm(ReadOnlySpan<Hyper> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, Rows);
        Hyper sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] * Dot(i, x);
        }

        return sum;
    }
}
