using System.Runtime.CompilerServices;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>A block of dense rows, whose bounds have been checked.</summary>
internal interface IDenseRows
{
    /// <summary>The first value of a row, counted from the start of the block.</summary>
    ref double this[int row] { get; }

    /// <summary>Reads the last lanes of a row, which do not fill a vector.</summary>
    TVector LoadLast<TVector>(ref double row, nint column, TVector mask)
        where TVector : unmanaged;

    /// <summary>Where a row, perhaps beyond the block, is likely to be. Only for <see cref="DenseKernels.PrefetchHalf"/>.</summary>
    unsafe double* Guess(int row);
}

/// <summary>Work on a block of dense rows, compiled for each kind of storage and width of vector that it meets.</summary>
internal interface IDenseKernel
{
    void Run<TVector, TRows>(TRows rows)
        where TVector : unmanaged
        where TRows : struct, IDenseRows;
}

/// <summary>Equally spaced rows in pinned memory.</summary>
internal readonly unsafe struct StridedRows(double* first, nint stride) : IDenseRows
{
    public ref double this[int row]
    {
        [MethodImpl(Inline)]
        get => ref first[row * stride];
    }

    [MethodImpl(Inline)]
    public TVector LoadLast<TVector>(ref double row, nint column, TVector mask)
        where TVector : unmanaged => LoadFirst((double*)Unsafe.AsPointer(ref row) + column, mask);

    [MethodImpl(Inline)]
    public double* Guess(int row) => first + (row * stride);
}

/// <summary>Rows that are arrays of their own.</summary>
internal readonly unsafe struct JaggedRows(double[][] rows, int firstRow, int firstColumn) : IDenseRows
{
    public ref double this[int row]
    {
        [MethodImpl(Inline)]
        get => ref rows[firstRow + row][firstColumn];
    }

    [MethodImpl(Inline)]
    public TVector LoadLast<TVector>(ref double row, nint column, TVector mask)
        where TVector : unmanaged
    {
        fixed (double* start = &row)
        {
            return LoadFirst(start + column, mask);
        }
    }

    /// <summary>Arrays made one after another usually lie one after another.</summary>
    [MethodImpl(Inline)]
    public double* Guess(int row) =>
        (uint)(firstRow + row) < (uint)rows.Length && rows[firstRow + row] is { Length: > 0 } values ? (double*)Unsafe.AsPointer(ref values[0]) : null;
}

/// <summary>Some rows of a block.</summary>
internal readonly unsafe struct PickedRows<TRows>(TRows rows, int* picks) : IDenseRows
    where TRows : struct, IDenseRows
{
    public ref double this[int row]
    {
        [MethodImpl(Inline)]
        get => ref rows[picks[row]];
    }

    [MethodImpl(Inline)]
    public TVector LoadLast<TVector>(ref double row, nint column, TVector mask)
        where TVector : unmanaged => rows.LoadLast(ref row, column, mask);

    [MethodImpl(Inline)]
    public double* Guess(int row) => rows.Guess(row);
}
