using System.Runtime.CompilerServices;

namespace SymEllip.Kernels;

/// <summary>One row of a matrix: dense, or the values at ascending indices, of which <paramref name="origin"/> is position 0.</summary>
internal readonly ref struct Row(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, int origin)
{
    public Row(ReadOnlySpan<double> values)
        : this(default, values, 0)
    {
    }

    public ReadOnlySpan<int> Indices { get; } = indices;

    public ReadOnlySpan<double> Values { get; } = values;

    public bool IsDense => Indices.Length != Values.Length;

    /// <summary>The position of the <paramref name="k"/>th value.</summary>
    [MethodImpl(Simd.Inline)]
    public int Position(int k) => IsDense ? k : Indices[k] - origin;

    public double At(int position)
    {
        int k = IsDense ? position : Indices.BinarySearch(position + origin);
        return k < 0 ? 0 : Values[k];
    }

    /// <summary>The part of a sparse row in some columns, with positions counted from the first of them.</summary>
    public Row Window(int firstColumn, int columns)
    {
        Range range = CountBelow(firstColumn)..CountBelow(firstColumn + columns);
        return new Row(Indices[range], Values[range], firstColumn);
    }

    [MethodImpl(Simd.Hot)]
    public double Dot(ReadOnlySpan<double> x)
    {
        if (IsDense)
        {
            return DenseKernels.Dot(Values, x);
        }

        double sum = 0;
        for (int k = 0; k < Indices.Length; k++)
        {
            sum += Values[k] * x[Indices[k] - origin];
        }

        return sum;
    }

    /// <summary>Adds <paramref name="scale"/> times the row to <paramref name="target"/>; nothing at all if it is zero.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTo(double scale, Span<double> target)
    {
        if (!IsDense)
        {
            AddSparseTo<Plain>(scale, target);
        }
        else if (scale != 0)
        {
            DenseKernels.AddScaled(Values, scale, target);
        }
    }

    [MethodImpl(Simd.Inline)]
    public void AddSparseTo<TEntry>(double scale, Span<double> target)
        where TEntry : struct, IEntry
    {
        if (scale == 0)
        {
            return;
        }

        for (int k = 0; k < Indices.Length; k++)
        {
            target[Indices[k] - origin] += TEntry.Times(scale, Values[k]);
        }
    }

    private int CountBelow(int column)
    {
        int k = Indices.BinarySearch(column);
        return k < 0 ? ~k : k;
    }
}
