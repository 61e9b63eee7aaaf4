using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SymEllip.Kernels;

namespace SymEllip.CompilerServices;

/// <summary>
/// Some columns of a matrix, however it is stored, as generated code sees them. Making a view never throws; using a
/// row throws as the indexing that it stands for would. A row with a zero scale contributes nothing, not even a NaN.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct RowView : IEquatable<RowView>
{
    /// <summary>32 KB, for the first-level cache: on 500 columns, twice as much makes a gradient 5% slower.</summary>
    private const int BlockEntries = 4096;

    /// <summary>32 MB: a larger matrix comes from main memory at each pass.</summary>
    private const int CachedEntries = 1 << 22;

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
    internal int BlockRows
    {
        [MethodImpl(Simd.Inline)]
        get => Math.Clamp(BlockEntries / Math.Max((int)Entries, 1), 8, 512) & ~7;
    }

    /// <summary>Whether <see cref="RunDense"/> is the way to multiply finite numbers by these rows.</summary>
    internal bool IsDense => Columns > 0 && Sparse is null or { IsNearlyDense: true };

    /// <summary>The matrix, if it is sparse.</summary>
    internal SparseRows? Sparse => (source as DataMatrix)?.SparseRows;

    /// <summary>The mean number of values that a product reads from a row.</summary>
    private double Entries => Sparse is { IsNearlyDense: false } sparse ? sparse.Count / Math.Max(sparse.Starts.Length - 1.0, 1) : Columns;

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
    [MethodImpl(Simd.Hot)]
    public double Dot(int row, ReadOnlySpan<double> x) => RowAt(row).Dot(Operand(x));

    /// <summary>Adds <paramref name="scale"/> times a row to <paramref name="target"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddRow(int row, double scale, Span<double> target)
    {
        Row entries = RowAt(row);
        Operand(target);
        entries.AddTo(scale, target);
    }

    /// <summary>Adds <c>scales[r]</c> times row <c>firstRow + r</c> to <paramref name="target"/>, for every r.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddRows(int firstRow, ReadOnlySpan<double> scales, Span<double> target) => Add<Plain>(firstRow, scales, target);

    /// <inheritdoc/>
    public bool Equals(RowView other) =>
        source == other.source && storage == other.storage && firstColumn == other.firstColumn && Columns == other.Columns
        && stride == other.stride && memory.Equals(other.memory);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is RowView other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(source, storage, firstColumn, Columns, stride, memory);

    /// <summary>Sets <c>result[r]</c> to the inner product of row <c>firstRow + r</c> with <paramref name="x"/>, for every r.</summary>
    [MethodImpl(Simd.Hot)]
    internal void Multiply(int firstRow, ReadOnlySpan<double> x, Span<double> result)
    {
        if (result.IsEmpty)
        {
            return;
        }

        x = Operand(x);
        if (IsDense)
        {
            RunDense(firstRow, result.Length, new DenseMultiply(x, result));

            // The zeros written out in a sparse matrix must not turn an infinite x into NaN.
            if (Sparse is null || DenseKernels.AreFinite(result))
            {
                return;
            }
        }

        switch (WholeSparseRows(firstRow, result.Length))
        {
            case { AreAllOne: true } ones:
                SparseKernels.Multiply<One>(ones, firstRow, x, result);
                break;
            case { } sparse:
                SparseKernels.Multiply<Plain>(sparse, firstRow, x, result);
                break;
            default:
                for (int r = 0; r < result.Length; r++)
                {
                    result[r] = RowAt(firstRow + r).Dot(x);
                }

                break;
        }
    }

    /// <summary><see cref="AddRows"/>, with the entries taken as <typeparamref name="TEntry"/> says.</summary>
    [MethodImpl(Simd.Hot)]
    internal void Add<TEntry>(int firstRow, ReadOnlySpan<double> scales, Span<double> target)
        where TEntry : struct, IEntry
    {
        if (scales.IsEmpty)
        {
            return;
        }

        target = target[..Operand(target).Length];
        if (IsDenseFor(scales))
        {
            RunDense(firstRow, scales.Length, new DenseAdd<TEntry>(scales, target));
            return;
        }

        switch (WholeSparseRows(firstRow, scales.Length))
        {
            case { AreAllOne: true } ones:
                SparseKernels.Add<One>(ones, firstRow, scales, target);
                break;
            case { } sparse:
                SparseKernels.Add<TEntry>(sparse, firstRow, scales, target);
                break;
            default:
                for (int r = 0; r < scales.Length; r++)
                {
                    RowAt(firstRow + r).AddSparseTo<TEntry>(scales[r], target);
                }

                break;
        }
    }

    /// <summary>Whether the rows can be multiplied by a vector of this length.</summary>
    internal bool Fits(int length) => storage == Storage.Matrix ? length == Columns : length >= Columns;

    /// <summary>Whether to use <see cref="RunDense"/>: an infinite scale must not meet the zeros written out in a sparse matrix.</summary>
    [MethodImpl(Simd.Inline)]
    internal bool IsDenseFor(ReadOnlySpan<double> scales) => IsDense && (Sparse is null || DenseKernels.AreFinite(scales));

    /// <summary>Checks that the rows exist, of which there must be some, and hands them to <paramref name="kernel"/>.</summary>
    [MethodImpl(Simd.Hot)]
    internal unsafe void RunDense<TKernel>(int firstRow, int count, scoped in TKernel kernel)
        where TKernel : struct, IDenseKernel, allows ref struct
    {
        if (storage == Storage.Jagged)
        {
            foreach (double[] row in Slice(NotNull((double[][])source!), firstRow, count))
            {
                Slice(NotNull(row), firstColumn, Columns);
            }

            Run(kernel, new JaggedRows((double[][])source!, firstRow, firstColumn));
            return;
        }

        // The rows are equally spaced, so those between the first and the last exist.
        int step;
        ReadOnlySpan<double> first;
        if (source is DataMatrix matrix)
        {
            CheckMatrixRow(matrix, firstRow);
            matrix.CheckRow(checked(firstRow + (count - 1)));
            step = matrix.Columns;
            first = (matrix.SparseRows is { } sparse ? sparse.Expanded : matrix.DenseValues)[((firstRow * step) + firstColumn)..];
        }
        else
        {
            first = RowAt(firstRow).Values;
            RowAt(checked(firstRow + (count - 1)));
            step = storage == Storage.Rectangular ? ((double[,])source!).GetLength(1) : stride;
        }

        fixed (double* start = first)
        {
            Run(kernel, new StridedRows(start, step));
        }
    }

    /// <summary>The matrix, once the rows are known to exist, if it is sparse and the view has all its columns.</summary>
    [MethodImpl(Simd.Hot)]
    internal SparseRows? WholeSparseRows(int firstRow, int count)
    {
        if (Sparse is not { } sparse || sparse.Columns != Columns || Columns == 0)
        {
            return null;
        }

        CheckMatrixRow((DataMatrix)source!, firstRow);
        ((DataMatrix)source!).CheckRow(checked(firstRow + (count - 1)));
        return sparse;
    }

    /// <summary>
    /// The work of one product with some rows, in multiply-adds of a dense vectorised loop that runs in cache. The
    /// factors here and in <see cref="GramCost"/> are fitted to timings on 4 to 500 columns, and are right within a half.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    internal double PassCost(int from, int to)
    {
        double stored = source switch
        {
            DataMatrix matrix => (double)matrix.Rows * matrix.Columns,
            Array array => storage == Storage.Jagged ? (double)array.Length * Columns : array.LongLength,
            _ => memory.Length,
        };
        return Math.Max((double)to - from, 0) * (IsDense ? (Columns * (stored > CachedEntries ? 3.0 : 1)) + 8 : (Entries * 4) + 16);
    }

    /// <summary>The work of AᵀDA over some rows, in the unit of <see cref="PassCost"/>.</summary>
    [MethodImpl(Simd.Hot)]
    internal double GramCost(int from, int to) =>
        Math.Max((double)to - from, 0) * (IsDense ? (Entries + 8) * (6 + (Entries / 4.5)) : ((Entries * 4) + 16) * (2 + (Entries / 2)));

    [MethodImpl(Simd.Hot)]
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
                int available = rectangular.GetUpperBound(1) + 1 - firstColumn;
                return new Row(Slice(MemoryMarshal.CreateReadOnlySpan(ref rectangular[row, firstColumn], available), 0, Columns));
            case Storage.Jagged:
                return new Row(Slice(NotNull(((double[][])source!)[row]), firstColumn, Columns));
            case Storage.Array:
                return new Row(Slice(NotNull((double[])source!), ((long)row * stride) + firstColumn, Columns));
            case Storage.Memory:
                return new Row(Slice(memory.Span, ((long)row * stride) + firstColumn, Columns));
            default:
                return MatrixRow((DataMatrix)source!, row);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<T> NotNull<T>(T[] array) => new(array, 0, array.Length);

    [DoesNotReturn]
    [SuppressMessage("Usage", "CA2201", Justification = "Generated code throws what the user's method throws.")]
    private static void ThrowIndex() => throw new IndexOutOfRangeException();

    [MethodImpl(Simd.Inline)]
    private static void Run<TKernel, TRows>(TKernel kernel, TRows rows)
        where TKernel : struct, IDenseKernel, allows ref struct
        where TRows : struct, IDenseRows
    {
        if (Vector512.IsHardwareAccelerated)
        {
            kernel.Run<Vector512<double>, TRows>(rows);
        }
        else
        {
            kernel.Run<Vector<double>, TRows>(rows);
        }
    }

    [MethodImpl(Simd.Inline)]
    private Row MatrixRow(DataMatrix matrix, int row)
    {
        CheckMatrixRow(matrix, row);
        return matrix.SparseRows is not { } sparse ? new Row(matrix.DenseValues.Slice((row * matrix.Columns) + firstColumn, Columns))
            : Columns == matrix.Columns ? sparse[row]
            : sparse[row].Window(firstColumn, Columns);
    }

    [MethodImpl(Simd.Inline)]
    private void CheckMatrixRow(DataMatrix matrix, int row)
    {
        if (storage == Storage.NotSquare)
        {
            matrix.CheckSquare();
        }

        matrix.CheckRow(row);
        if (storage == Storage.MatrixColumns)
        {
            matrix.CheckColumn(firstColumn);
            matrix.CheckColumn((int)Math.Min(firstColumn + (Columns - 1L), matrix.Columns));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<T> Slice<T>(ReadOnlySpan<T> values, long start, int length)
    {
        if (start < 0 || start + length > values.Length)
        {
            ThrowIndex();
        }

        return values.Slice((int)start, length);
    }

    /// <summary>The part of <paramref name="x"/> that meets a row.</summary>
    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<double> Operand(ReadOnlySpan<double> x)
    {
        if (x.Length == Columns)
        {
            return x;
        }

        if (storage == Storage.Matrix)
        {
            ((DataMatrix)source!).CheckLength(x);
        }

        return Slice(x, 0, Columns);
    }
}
