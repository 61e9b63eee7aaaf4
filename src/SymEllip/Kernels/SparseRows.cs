namespace SymEllip.Kernels;

/// <summary>Compressed sparse rows, each with its columns in ascending order.</summary>
internal sealed class SparseRows(int columns, ReadOnlyMemory<int> starts, ReadOnlyMemory<int> indices, ReadOnlyMemory<double> values)
{
    public int Columns => columns;

    public int Count => values.Length;

    public ReadOnlySpan<int> Starts => starts.Span;

    public ReadOnlySpan<int> Indices => indices.Span;

    public ReadOnlySpan<double> Values => values.Span;

    public Row this[int row]
    {
        get
        {
            Range range = Starts[row]..Starts[row + 1];
            return new Row(Indices[range], Values[range], 0);
        }
    }

    public double At(int row, int column)
    {
        Row entries = this[row];
        int k = entries.Indices.BinarySearch(column);
        return k < 0 ? 0 : entries.Values[k];
    }

    public double Dot(int row, ReadOnlySpan<double> x) => this[row].Dot(x);
}
