using System.Runtime.CompilerServices;

namespace SymEllip.Kernels;

/// <summary>Checks a caller's compressed sparse rows, and puts each row's columns in order.</summary>
internal static class SparseValidation
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseRows Check(
        int rows, int columns, ReadOnlyMemory<int> rowStarts, ReadOnlyMemory<int> columnIndices, ReadOnlyMemory<double> values)
    {
        ReadOnlySpan<int> starts = rowStarts.Span;
        if (values.Length != columnIndices.Length)
        {
            throw new ArgumentException($"There are {columnIndices.Length} column indices, but {values.Length} values.", nameof(values));
        }

        CheckStarts(rows, starts, values.Length);
        if (FirstUnordered(starts, columnIndices.Span) >= 0)
        {
            int[] sortedIndices = columnIndices.ToArray();
            double[] sortedValues = values.ToArray();
            for (int row = 0; row < rows; row++)
            {
                Array.Sort(sortedIndices, sortedValues, starts[row], starts[row + 1] - starts[row]);
            }

            if (FirstUnordered(starts, sortedIndices) is >= 0 and int repeat)
            {
                throw new ArgumentException(
                    $"Row {starts.LastIndexOfAnyInRange(0, repeat)} lists column {sortedIndices[repeat]} twice.", nameof(columnIndices));
            }

            columnIndices = sortedIndices;
            values = sortedValues;
        }

        ReadOnlySpan<int> indices = columnIndices.Span;
        int outside = columns == 0 ? (indices.IsEmpty ? -1 : 0) : indices.IndexOfAnyExceptInRange(0, columns - 1);
        if (outside >= 0)
        {
            throw new ArgumentException(
                $"Row {starts.LastIndexOfAnyInRange(0, outside)} lists column {indices[outside]}, but the matrix has {columns} columns, counted from 0.",
                nameof(columnIndices));
        }

        return new SparseRows(columns, rowStarts, columnIndices, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CheckStarts(int rows, ReadOnlySpan<int> rowStarts, int entries)
    {
        if (rowStarts.Length - 1 != rows)
        {
            throw new ArgumentException(
                $"{rows} rows need {rows + 1L} row starts, the last being the number of entries, but {rowStarts.Length} were given.", nameof(rowStarts));
        }

        if (rowStarts[0] != 0 || rowStarts[rows] != entries)
        {
            throw new ArgumentException(
                $"The row starts must run from 0 to the number of entries, {entries}, but they run from {rowStarts[0]} to {rowStarts[rows]}.", nameof(rowStarts));
        }

        for (int row = 0; row < rows; row++)
        {
            if (rowStarts[row + 1] < rowStarts[row])
            {
                throw new ArgumentException($"Row {row} starts at {rowStarts[row]} but ends at {rowStarts[row + 1]}.", nameof(rowStarts));
            }
        }
    }

    /// <summary>The first entry whose column is not above that of the entry before it in its row, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FirstUnordered(ReadOnlySpan<int> starts, ReadOnlySpan<int> indices)
    {
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            for (int k = starts[row] + 1, end = starts[row + 1]; k < end; k++)
            {
                if (indices[k] <= indices[k - 1])
                {
                    return k;
                }
            }
        }

        return -1;
    }
}
