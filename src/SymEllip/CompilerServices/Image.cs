using System.ComponentModel;
using System.Runtime.CompilerServices;
using SymEllip.Evaluation;
using SymEllip.Kernels;

namespace SymEllip.CompilerServices;

/// <summary>
/// A matrix times a vector, delivered a block of rows at a time, so that the loop that uses it can multiply by the
/// transpose while the block is still in cache. On a plane, it comes from the kept images of x, v and w.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Image
{
    private readonly RowView matrix;
    private readonly Reals vector;
    private readonly CachedImage? cached;
    private readonly Combination wanted;
    private readonly Parts missing;

    internal Image(RowView matrix, Reals vector)
    {
        this.matrix = matrix;
        this.vector = vector;
    }

    internal Image(CachedImage cached, Combination wanted, Parts missing)
    {
        this.cached = cached;
        this.wanted = wanted;
        this.missing = missing;
    }

    /// <summary>How many rows of <paramref name="matrix"/> to take at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int BlockRows(RowView matrix) => matrix.BlockRows;

    /// <summary>How many rows to take at a time in a loop that forms AᵀDA, which reads and writes the whole product once a block.</summary>
    public static int GramRows(RowView matrix) => Math.Max(matrix.BlockRows, DenseGram.PanelRows);

    /// <summary>The work of a product with one row of <paramref name="matrix"/>, in the unit of <see cref="ObjectiveCosts"/>.</summary>
    public static double RowWork(RowView matrix) => matrix.PassCost(0, 1);

    /// <summary>The work of adding one row's outer product to a matrix, in the unit of <see cref="ObjectiveCosts"/>.</summary>
    public static double GramWork(RowView matrix) => matrix.GramCost(0, 1);

    /// <summary>The product's <paramref name="count"/> entries from row <paramref name="first"/> on, for reading only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Reals Rows(Frame frame, int first, int count)
    {
        if (cached is not null)
        {
            return cached.Rows(frame, first, count, wanted, missing);
        }

        Reals rows = frame.Take(count);
        matrix.Multiply(first, vector.Span, rows.Span);
        return rows;
    }
}
