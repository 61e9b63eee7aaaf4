using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SymEllip.CompilerServices;
using SymEllip.Kernels;

namespace SymEllip;

/// <summary>
/// Constant data, dense or in compressed sparse rows. In an objective, products with it are vectorised and
/// reused between evaluations. The memory it is made from must not change afterwards.
/// </summary>
public sealed class DataMatrix
{
    private readonly ReadOnlyMemory<double> dense;
    private DataMatrix? symmetricPart;

    private DataMatrix(int rows, int columns, ReadOnlyMemory<double> dense, SparseRows? sparse)
    {
        Rows = rows;
        Columns = columns;
        this.dense = dense;
        SparseRows = sparse;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The entries of a sparse matrix; null for a dense one.</summary>
    internal SparseRows? SparseRows { get; }

    /// <summary>The entries of a dense matrix, row after row.</summary>
    internal ReadOnlySpan<double> DenseValues => dense.Span;

    /// <summary>(A + Aᵀ)/2 of a square matrix, which is the matrix itself if it is symmetric.</summary>
    internal DataMatrix SymmetricPart => symmetricPart ??= Symmetry.SymmetricPart(this);

    /// <summary>The entry in <paramref name="row"/> and <paramref name="column"/>, counted from 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The matrix has no such row or column.</exception>
    public double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            CheckRow(row);
            CheckColumn(column);
            return SparseRows is null ? dense.Span[(row * Columns) + column] : SparseRows.At(row, column);
        }
    }

    /// <summary>A dense matrix over <paramref name="rowMajor"/>, which is not copied.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowMajor">The entries, row after row.</param>
    /// <exception cref="ArgumentException">A size is negative, or the sizes do not match the entries.</exception>
    public static DataMatrix Dense(int rows, int columns, ReadOnlyMemory<double> rowMajor)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        if ((long)rows * columns != rowMajor.Length)
        {
            throw new ArgumentException(
                $"A {rows} × {columns} matrix has {(long)rows * columns} entries, but {rowMajor.Length} were given.", nameof(rowMajor));
        }

        return new DataMatrix(rows, columns, rowMajor, null);
    }

    /// <summary>A dense matrix that holds a copy of <paramref name="values"/>.</summary>
    public static DataMatrix Dense(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Dense(values.GetLength(0), values.GetLength(1), Flatten(values).ToArray());
    }

    /// <summary>
    /// A matrix in compressed sparse rows. The arrays are not copied, unless some row lists its columns out of order.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowStarts">Where each row starts in the other two arrays, from 0, and then their length.</param>
    /// <param name="columnIndices">The column of each entry, counted from 0; none twice in a row.</param>
    /// <param name="values">The value of each entry.</param>
    /// <exception cref="ArgumentException">The arrays do not describe a matrix of this size.</exception>
    public static DataMatrix Sparse(
        int rows, int columns, ReadOnlyMemory<int> rowStarts, ReadOnlyMemory<int> columnIndices, ReadOnlyMemory<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        return new DataMatrix(rows, columns, default, SparseValidation.Check(rows, columns, rowStarts, columnIndices, values));
    }

    /// <summary>The inner product of a row with <paramref name="x"/>.</summary>
    /// <param name="row">The row, counted from 0.</param>
    /// <param name="x">Exactly <see cref="Columns"/> values.</param>
    /// <exception cref="ArgumentException">There is no such row, or <paramref name="x"/> has another length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dot(int row, ReadOnlySpan<double> x)
    {
        CheckRow(row);
        CheckLength(x);
        return SparseRows is null ? DenseKernels.Dot(dense.Span.Slice(row * Columns, Columns), x) : SparseRows.Dot(row, x);
    }

    /// <summary>xᵀAx. The matrix must be square, but need not be symmetric.</summary>
    /// <param name="x">Exactly <see cref="Columns"/> values.</param>
    /// <exception cref="ArgumentException"><paramref name="x"/> has another length.</exception>
    /// <exception cref="InvalidOperationException">The matrix is not square.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double QuadraticForm(ReadOnlySpan<double> x)
    {
        CheckSquare();
        CheckLength(x);
        RowView view = RowView.Of(this);
        Span<double> buffer = stackalloc double[64];
        double sum = 0;
        for (int first = 0; first < Rows; first += buffer.Length)
        {
            Span<double> products = buffer[..Math.Min(buffer.Length, Rows - first)];
            view.Multiply(first, x, products);
            sum += DenseKernels.Dot(products, x.Slice(first, products.Length));
        }

        return sum;
    }

    /// <summary>The size and the kind of storage.</summary>
    public override string ToString() =>
        SparseRows is null ? $"{Rows} × {Columns}, dense" : $"{Rows} × {Columns}, sparse with {SparseRows.Count} entries";

    internal static ReadOnlySpan<double> Flatten(double[,] values) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(values)), values.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CheckRow(int row)
    {
        if ((uint)row >= (uint)Rows)
        {
            throw Outside(nameof(row), row, Rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CheckColumn(int column)
    {
        if ((uint)column >= (uint)Columns)
        {
            throw Outside(nameof(column), column, Columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CheckLength(ReadOnlySpan<double> x)
    {
        if (x.Length != Columns)
        {
            throw WrongLength(x.Length, nameof(x));
        }
    }

    internal void CheckSquare()
    {
        if (Rows != Columns)
        {
            throw new InvalidOperationException($"A quadratic form needs a square matrix, but this one is {Rows} × {Columns}.");
        }
    }

    private static ArgumentOutOfRangeException Outside(string name, int index, int count) =>
        new(name, index, $"The matrix has {count} {name}s, counted from 0.");

    private ArgumentException WrongLength(int length, string name) =>
        new($"The matrix has {Columns} columns, but the vector has {length} values.", name);
}
