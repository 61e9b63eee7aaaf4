using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SymEllip.Kernels;

namespace SymEllip.CompilerServices;

/// <summary>
/// Some columns of a matrix, however it is stored, as generated code sees them. Making a view never throws; using a
/// row throws as the indexing that it stands for would. A row with a zero scale contributes nothing, not even a NaN.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct RowView : IEquatable<RowView>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly object? source;
    private readonly ReadOnlyMemory<double> memory;
    private readonly Storage storage;
    private readonly int stride;
    private readonly int firstColumn;

    private RowView(Storage storage, object? source, int firstColumn, int columns, int stride = 0, ReadOnlyMemory<double> memory = default)
    {
        this.storage = storage;
        this.source = source;
        this.firstColumn = firstColumn;
        this.stride = stride;
        this.memory = memory;
        Columns = Math.Max(columns, 0);
    }

    private enum Storage
    {
        /// <summary>A <see cref="DataMatrix"/>, with the checks of its <see cref="DataMatrix.Dot"/>.</summary>
        Matrix,

        /// <summary>A <see cref="DataMatrix"/> that is indexed.</summary>
        MatrixColumns,

        /// <summary>A <see cref="DataMatrix"/> that has no symmetric part.</summary>
        NotSquare,
        Rectangular,
        Jagged,
        Array,
        Memory,
    }

    /// <summary>The number of values in a row.</summary>
    public int Columns { get; }

    /// <summary>How many rows stay in cache between <see cref="Multiply"/> and <see cref="AddRows"/>: a multiple of 8, at most 512.</summary>
    internal int BlockRows => Math.Clamp(4096 / Math.Max(Columns, 1), 8, 512) & ~7;

    /// <summary>Whether both are the same columns of the same matrix.</summary>
    public static bool operator ==(RowView left, RowView right) => left.Equals(right);

    /// <summary>Whether the matrices or the columns differ.</summary>
    public static bool operator !=(RowView left, RowView right) => !left.Equals(right);

    /// <summary>Stands for <c>matrix.Dot(row, x)</c>.</summary>
    public static RowView Of(DataMatrix? matrix) => new(Storage.Matrix, matrix, 0, matrix?.Columns ?? 0);

    /// <summary>Stands for <c>matrix[row, firstColumn + j]</c>, j below <paramref name="columns"/>.</summary>
    public static RowView Of(DataMatrix? matrix, int firstColumn, int columns) => new(Storage.MatrixColumns, matrix, firstColumn, columns);

    /// <inheritdoc cref="Of(DataMatrix, int, int)"/>
    public static RowView Of(double[,]? matrix, int firstColumn, int columns) => new(Storage.Rectangular, matrix, firstColumn, columns);

    /// <summary>Stands for <c>matrix[row][firstColumn + j]</c>, j below <paramref name="columns"/>.</summary>
    public static RowView Of(double[][]? matrix, int firstColumn, int columns) => new(Storage.Jagged, matrix, firstColumn, columns);

    /// <summary>Stands for <c>flat[row * stride + firstColumn + j]</c>, j below <paramref name="columns"/>.</summary>
    public static RowView Of(double[]? flat, int stride, int firstColumn, int columns) => new(Storage.Array, flat, firstColumn, columns, stride);

    /// <inheritdoc cref="Of(double[], int, int, int)"/>
    public static RowView Of(ReadOnlyMemory<double> flat, int stride, int firstColumn, int columns) =>
        new(Storage.Memory, null, firstColumn, columns, stride, flat);

    /// <summary>The rows of (A + Aᵀ)/2, which stand for <see cref="DataMatrix.QuadraticForm"/>.</summary>
    public static RowView SymmetricPart(DataMatrix? matrix) =>
        matrix is null || matrix.Rows == matrix.Columns ? Of(matrix?.SymmetricPart) : new(Storage.NotSquare, matrix, 0, matrix.Columns);

    /// <summary>The inner product of a row with <paramref name="x"/>.</summary>
    [MethodImpl(Hot)]
    public double Dot(int row, ReadOnlySpan<double> x) => RowAt(row).Dot(Vector(x));

    /// <summary>Adds <paramref name="scale"/> times a row to <paramref name="target"/>.</summary>
    [MethodImpl(Hot)]
    public void AddRow(int row, double scale, Span<double> target)
    {
        Row entries = RowAt(row);
        Vector(target);
        entries.AddTo(scale, target);
    }

    /// <summary>Adds <c>scales[r]</c> times row <c>firstRow + r</c> to <paramref name="target"/>, for every r.</summary>
    [MethodImpl(Hot)]
    public void AddRows(int firstRow, ReadOnlySpan<double> scales, Span<double> target)
    {
        for (int r = 0; r < scales.Length; r++)
        {
            AddRow(firstRow + r, scales[r], target);
        }
    }

    /// <inheritdoc/>
    public bool Equals(RowView other) =>
        source == other.source && storage == other.storage && firstColumn == other.firstColumn && Columns == other.Columns
        && stride == other.stride && memory.Equals(other.memory);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is RowView other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(source, storage, firstColumn, Columns, stride, memory);

    /// <summary>Sets <c>result[r]</c> to the inner product of row <c>firstRow + r</c> with <paramref name="x"/>, for every r.</summary>
    [MethodImpl(Hot)]
    internal void Multiply(int firstRow, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int r = 0; r < result.Length; r++)
        {
            result[r] = Dot(firstRow + r, x);
        }
    }

    /// <summary>The work of one product with some rows, in multiply-adds of a dense vectorised loop.</summary>
    internal double PassCost(int from, int to) => Math.Max((double)to - from, 0) * RowCost();

    /// <summary>The work of AᵀDA over some rows, in the unit of <see cref="PassCost"/>.</summary>
    internal double GramCost(int from, int to) => PassCost(from, to) * (1 + (RowCost() / 8));

    [MethodImpl(Hot)]
    internal Row RowAt(int row)
    {
        // An empty inner loop indexes nothing, so it cannot throw.
        if (Columns == 0 && storage is not (Storage.Matrix or Storage.NotSquare))
        {
            return default;
        }

        switch (storage)
        {
            case Storage.Rectangular:
                var rectangular = (double[,])source!;
                _ = rectangular[row, firstColumn];
                return new Row(Slice(System.Runtime.InteropServices.MemoryMarshal.CreateReadOnlySpan(ref rectangular[row, firstColumn], rectangular.GetUpperBound(1) + 1 - firstColumn), 0));
            case Storage.Jagged:
                return new Row(Slice(NotNull(((double[][])source!)[row]), firstColumn));
            case Storage.Array:
                return new Row(Slice(NotNull((double[])source!), ((long)row * stride) + firstColumn));
            case Storage.Memory:
                return new Row(Slice(memory.Span, ((long)row * stride) + firstColumn));
            default:
                return MatrixRow((DataMatrix)source!, row);
        }
    }

    private static ReadOnlySpan<double> NotNull(double[] array) => array.AsSpan(0, array.Length);

    [DoesNotReturn]
    [SuppressMessage("Usage", "CA2201", Justification = "Generated code throws what the user's method throws.")]
    private static void ThrowIndex() => throw new IndexOutOfRangeException();

    private double RowCost() => source is DataMatrix { SparseRows: { } sparse, Rows: > 0 } matrix ? 4.0 * sparse.Count / matrix.Rows : Columns;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Row MatrixRow(DataMatrix matrix, int row)
    {
        if (storage == Storage.NotSquare)
        {
            matrix.CheckSquare();
        }

        matrix.CheckRow(row);
        if (Columns != matrix.Columns || firstColumn != 0)
        {
            matrix.CheckColumn(firstColumn);
            matrix.CheckColumn((int)Math.Min(firstColumn + (Columns - 1L), matrix.Columns));
            if (matrix.SparseRows is not null)
            {
                return matrix.SparseRows[row].Window(firstColumn, Columns);
            }
        }

        return matrix.SparseRows is { } sparse ? sparse[row] : new Row(matrix.DenseValues.Slice((row * matrix.Columns) + firstColumn, Columns));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Slice(ReadOnlySpan<double> values, long start)
    {
        if (start < 0 || start + Columns > values.Length)
        {
            ThrowIndex();
        }

        return values.Slice((int)start, Columns);
    }

    /// <summary>The part of <paramref name="x"/> that meets a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Vector(ReadOnlySpan<double> x)
    {
        if (x.Length == Columns)
        {
            return x;
        }

        if (storage == Storage.Matrix)
        {
            ((DataMatrix)source!).CheckLength(x);
        }

        return Slice(x, 0);
    }
}
