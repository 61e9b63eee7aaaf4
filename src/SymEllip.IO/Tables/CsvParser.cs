using SymEllip.IO.Reading;

namespace SymEllip.IO.Tables;

/// <summary>Works out a table's layout from its first lines, and then reads it in one pass.</summary>
internal sealed class CsvParser
{
    private const string Unclosed = "a quotation mark in this cell is not closed.";

    private readonly TextInput input;
    private readonly CsvOptions options;
    private readonly TargetColumn targets;
    private readonly ChunkedList<double> values = new();

    /// <summary>The line of the latest row that was read whole.</summary>
    private int line;

    public CsvParser(TextInput input, CsvOptions options)
    {
        if (options.DecimalMark is not (null or '.' or ','))
            throw new ArgumentException("DecimalMark must be '.' or ','.", nameof(options));
        if (options.Separator is { } c && (c is '"' or '#' or > '~' or (< ' ' and not '\t') || char.IsAsciiDigit(c)))
            throw new ArgumentException("Separator must be a tab or a printable ASCII character other than a digit, '\"' and '#'.", nameof(options));
        if (options.SkipLines < 0)
            throw new ArgumentException("SkipLines must not be negative.", nameof(options));
        if (options is { Targets: TargetKind.None, Label: not null })
            throw new ArgumentException("Label is set, but Targets is None.", nameof(options));
        (this.input, this.options) = (input, options);
        targets = new TargetColumn(input, options.Targets, options.Classes);
    }

    public Dataset Read()
    {
        try
        {
            return Read(Sample());
        }
        catch (NotSupportedException)   // how Sep refuses a long row
        {
            throw input.Error(line + 1, 1, Limits.Exceeded("a row", Limits.RowLength, "characters") + " Is a quotation mark not closed?");
        }
    }

    private TableSample Sample()
    {
        SkipTo(options.SkipLines ?? 0);
        string head = input.Head();
        char? separator = options.Separator;

        // Excel's own way to name the separator.
        if (head is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', ',' or ';' or '\t' or '|' or ':' or ' ', '\r' or '\n', ..])
        {
            separator ??= head[4];
            SkipTo(input.Line + 1);
            head = input.Head();
        }

        var sample = TableSample.Of(head, separator, input.Line);
        if (sample.Rows.Find(row => row.RunawayCell >= 0) is { } runaway)
            throw input.Error(runaway.Line, runaway.RunawayCell + 1, Unclosed);
        return sample.Body.Count > 0 ? sample : throw input.Error(input.Line + 1, 1, "the file has no rows of data.");
    }

    private Dataset Read(TableSample sample)
    {
        var layout = new TableLayout(input, sample, options);
        var mark = new DecimalMark(options.DecimalMark, sample.Dialect.Separator);
        int[] used = layout.Label is { } label ? [.. layout.Features, label] : layout.Features;
        foreach (var row in sample.Rows.Where(row => row.Line >= layout.FirstLine && !row.IsComment).Skip(layout.HasHeader ? 1 : 0))
        {
            foreach (int j in used.Where(j => j < row.Width))
                mark.Observe(row.Cells[j], row.Line);
        }

        SkipTo(layout.FirstLine - 1);
        using var rows = new RowReader(input, sample.Dialect, input.Line);
        if (layout.HasHeader)
            rows.MoveNext();
        while (rows.MoveNext())
        {
            line = rows.Line;
            if (rows.FindRunawayCell() is >= 0 and var runaway)
                throw Error(runaway, Unclosed);
            if (!rows.IsComment)
                ReadRow(rows, layout, mark);
        }

        var features = DataMatrix.Dense(targets.Count, layout.Features.Length, values.ToArray());
        return new Dataset(features, targets, Array.ConvertAll(layout.Features, j => layout.Names[j]));
    }

    private void ReadRow(RowReader row, TableLayout layout, DecimalMark mark)
    {
        int width = layout.Names.Length;
        if (row.Count < width || row.Width > width)
        {
            string expected = layout.HasHeader ? $"the header on line {layout.FirstLine} has" : "the other rows have";
            string hint = row.Width > width ? " Does a cell contain the separator without quotes, or a column lack a name?" : "";
            throw Error(Math.Min(row.Count, width), $"this row has {Math.Min(row.Count, Math.Max(row.Width, width))} cells, but {expected} {width}.{hint}");
        }

        foreach (int j in layout.Gaps)
        {
            if (!row[j].IsEmpty)
                throw Error(j, $"{Quote.Of(row[j])} is in a column that has no name and is empty in other rows.");
        }

        if (layout.Features.Length > Limits.Entries - values.Count)
            throw Error(0, Limits.Exceeded("the file", Limits.Entries, "values"));
        foreach (int j in layout.Features)
        {
            values.Add(mark.TryParse(row[j], line, out double value) ? value
                : bool.TryParse(row[j], out bool flag) ? (flag ? 1 : 0)
                : throw BadCell(row[j], j, layout, mark));
        }

        if (layout.Label is not { } label)
            targets.CountRow(line);
        else if (mark.TryParse(row[label], line, out double number))
            targets.Add(row[label], number, line, label + 1);
        else if (row[label].IsEmpty || mark.ExplainDoubt(row[label]) is not null)
            throw BadCell(row[label], label, layout, mark);
        else
            targets.Add(row[label], null, line, label + 1);
    }

    private DataFormatException BadCell(ReadOnlySpan<char> cell, int j, TableLayout layout, DecimalMark mark)
    {
        string place = layout.HasHeader ? $"in {Quote.Of(layout.Names[j])}, " : "";
        if (cell.IsEmpty)
            return Error(j, place + "the cell is empty. Fill in missing values or remove their rows.");
        if (mark.ExplainDoubt(cell) is { } doubt)
            return Error(j, place + doubt);

        string hint = targets.Count > 0 || Numbers.IsMissing(cell) ? ""
            : " A column of text must be the label or be ignored; if this line is not data, set the option HasHeader or SkipLines.";
        return Error(j, place + Numbers.Explain(cell) + hint);
    }

    private void SkipTo(int line)
    {
        while (input.Line < line && input.TryReadLine(out _))
            this.line = input.Line;
    }

    private DataFormatException Error(int cell, string cause) => input.Error(line, cell + 1, cause);
}
