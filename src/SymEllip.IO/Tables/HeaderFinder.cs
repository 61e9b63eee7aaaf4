using SymEllip.IO.Reading;

namespace SymEllip.IO.Tables;

/// <summary>
/// Finds the row at which a table starts, below any title, and whether it is a header. A row that may be damaged data
/// is never passed over: the table starts at or above it, and the parser reports it.
/// </summary>
internal sealed class HeaderFinder(TableSample sample, CsvOptions options)
{
    public (SampleRow First, bool IsHeader) Find()
    {
        List<SampleRow> rows = sample.Rows;
        if (options.SkipLines is not null)
            return (rows[0], options.HasHeader ?? (IsText(rows[0]) || NamesNumberedColumns(rows[0])));

        int clean = rows.FindIndex(IsCleanData);
        List<SampleRow> above = rows[..(clean < 0 ? rows.Count : clean)];
        if (options.HasHeader != false && FindFullHeader(above) is { } header)
            return (header, true);

        // What is left of a title has one cell and no number. Anything wider belongs to the table.
        SampleRow first = above.Find(row => !row.IsComment && !IsTitle(row)) ?? rows[Math.Max(0, clean)];
        return (first, options.HasHeader ?? (IsText(first) || NamesNumberedColumns(first)));
    }

    /// <summary>Finds the top one of the last run of adjacent rows that have a name for every column.</summary>
    private SampleRow? FindFullHeader(List<SampleRow> above)
    {
        var full = above.FindAll(row => row.Width >= sample.Width && !row.Cells.Skip(1).Contains("") && (IsText(row) || NamesNumberedColumns(row)));
        if (full.Exists(row => !row.IsComment))
            full.RemoveAll(row => row.IsComment);
        else
            return full.FindLast(row => row == above[^1] && NamesIn(row).Length == sample.Width);

        int top = full.Count - 1;
        while (top > 0 && full[top - 1].Line == full[top].Line - 1)
            top--;
        return full[top];
    }

    /// <summary>The names in a header, without the # that NumPy puts before them.</summary>
    public static string[] NamesIn(SampleRow header) =>
        !header.IsComment ? header.Cells
        : header.Cells[0].TrimStart('#', ' ') is { Length: > 0 } name ? [name, .. header.Cells[1..]]
        : header.Cells[1..];

    /// <summary>Between spaces, a title has any number of words, but one too few may be R's header, which omits the column of row names.</summary>
    private bool IsTitle(SampleRow row) =>
        sample.Width > 1 && IsWord(row, 0) && (row.Width == 1 || (sample.Dialect.Separator == ' ' && sample.Width - row.Width is not (0 or 1)));

    private bool IsCleanData(SampleRow row) =>
        !row.IsComment && row.Width == sample.Width && row.IsNumber.AsSpan().SequenceEqual(sample.HoldsNumbers) && row.IsNumber.Contains(true);

    /// <summary>Whether a row has words, but no number and none of the labels that the data has.</summary>
    private bool IsText(SampleRow row) =>
        !row.IsNumber.Contains(true) && Enumerable.Range(0, row.Width).Any(j => IsWord(row, j)) && !SharesLabel(row);

    /// <summary>Whether a row with numbers in it is a header all the same, as in id,2023,2024,label or 0,1,2,3,4.</summary>
    private bool NamesNumberedColumns(SampleRow row)
    {
        if (!row.IsNumber.Contains(true) || row.Width != sample.Width || sample.Rows.Count == 1)
            return false;
        int[] words = [.. Enumerable.Range(0, row.Width).Where(j => IsWord(row, j))];
        if (words.Any(j => row.Cells[j].Equals(options.Label, StringComparison.OrdinalIgnoreCase)))
            return true;
        if (SharesLabel(row))
            return false;
        int wordsOverNumbers = words.Count(j => sample.HoldsNumbers[j]);
        if (wordsOverNumbers >= 2 || (wordsOverNumbers == 1 && words.Length >= 2))
            return true;

        // Years, wavelengths and default names rise in equal steps, unlike the row below them.
        return Step(row) is { } step && !sample.Body.Exists(other => other != row && Step(other) is not null)
            && (words.Length > 0 || (step == 1 && row.Cells.First(cell => cell != "") == "0"));
    }

    private static long? Step(SampleRow row)
    {
        const int FewestConvincing = 4;
        long[] numbers = [.. row.Cells.Where((_, j) => row.IsNumber[j]).Select(cell => Numbers.TryParseCount(cell, out long n) ? n : -1)];
        long[] steps = [.. numbers.Skip(1).Zip(numbers, (next, previous) => next - previous).Distinct()];
        return numbers.Length >= FewestConvincing && numbers[0] >= 0 && steps is [> 0] ? steps[0] : null;
    }

    private bool SharesLabel(SampleRow row) =>
        Enumerable.Range(0, Math.Min(row.Width, sample.Width)).Any(j => !sample.HoldsNumbers[j] && IsWord(row, j)
            && sample.Body.Exists(other => other != row && other.Cells[j].Equals(row.Cells[j], StringComparison.OrdinalIgnoreCase)));

    private static bool IsWord(SampleRow row, int j) => !row.IsNumber[j] && row.Cells[j] != "" && !Numbers.IsMissing(row.Cells[j]);
}
