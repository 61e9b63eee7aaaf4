using SymEllip.IO.Reading;

namespace SymEllip.IO.Tables;

/// <summary>The first rows of a table under one guess at its separator, and what is typical of them.</summary>
internal sealed class TableSample
{
    /// <summary>In order of preference: a comma or a space is the more likely to be part of a cell.</summary>
    private const string Separators = "\t;|, ";

    private TableSample(string head, char separator, int linesAbove)
    {
        Dialect = new Dialect(separator, HasQuoting: !head.Contains('"') || OpensQuote(head, separator));
        using var reader = new RowReader(new StringReader(head), Dialect, linesAbove);
        while (reader.MoveNext())
        {
            string[] cells = new string[reader.Width];
            for (int i = 0; i < cells.Length; i++)
                cells[i] = reader[i].ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
            Rows.Add(new SampleRow(reader.Line, cells, reader.Count, reader.IsComment, reader.FindRunawayCell()));
        }

        // Titles and export details are at the top, so the lower half shows what a row of data is like.
        List<SampleRow> filled = Rows.FindAll(row => !row.IsComment), numeric = filled.FindAll(row => row.IsNumber.Contains(true));
        var candidates = numeric.Count > 0 ? numeric : filled;
        var lower = candidates[(Math.Max(0, candidates.Count - 1) / 2)..];
        Body = [.. lower.GroupBy(row => row.Width).MaxBy(group => group.Count()) ?? Enumerable.Empty<SampleRow>()];
        Width = Body.Count > 0 ? Body[0].Width : 0;
        HoldsNumbers = [.. Enumerable.Range(0, Width).Select(j => 2 * Body.Count(row => row.IsNumber[j]) >= Body.Count)];
    }

    public Dialect Dialect { get; }

    public List<SampleRow> Rows { get; } = [];

    /// <summary>Rows that are taken to be data.</summary>
    public List<SampleRow> Body { get; }

    /// <summary>The usual number of cells in a row of data.</summary>
    public int Width { get; }

    /// <summary>Whether each column is mostly numbers.</summary>
    public bool[] HoldsNumbers { get; }

    /// <summary>Splits at the separator that puts the most characters into numbers: 1,5;2,5 has six by ';' and two by ','.</summary>
    public static TableSample Of(string head, char? separator, int linesAbove)
    {
        var samples = (separator is { } given ? [given] : Separators.Where(head.Contains).DefaultIfEmpty(','))
            .Select(candidate => new TableSample(head, candidate, linesAbove))
            .ToList();
        return samples.Where(sample => sample.Width > 1).MaxBy(sample => sample.NumericCharacters())
            ?? (separator is null ? new TableSample(head, ';', linesAbove) : samples[0]);
    }

    private int NumericCharacters() =>
        Rows.Where(row => row.Width > 1).Sum(row => row.Cells.Where((_, j) => row.IsNumber[j]).Sum(cell => cell.Length));

    private static bool OpensQuote(string head, char separator)
    {
        for (int i = head.IndexOf('"'); i >= 0; i = head.IndexOf('"', i + 1))
        {
            var before = separator == ' ' ? head.AsSpan(0, i) : head.AsSpan(0, i).TrimEnd(' ');
            if (before.IsEmpty || before[^1] == separator || before[^1] is '\r' or '\n')
                return true;
        }

        return false;
    }
}

/// <summary>A row near the top of a table, with its cells up to the last that is not empty. See <see cref="RowReader"/>.</summary>
internal sealed record SampleRow(int Line, string[] Cells, int Count, bool IsComment, int RunawayCell)
{
    public int Width => Cells.Length;

    /// <summary>Whether each cell is a number with either decimal mark.</summary>
    public bool[] IsNumber { get; } = Array.ConvertAll(Cells, cell => Numbers.TryParse(cell, '.', out _) || Numbers.TryParse(cell, ',', out _));
}
