using SymEllip.IO.Reading;

namespace SymEllip.IO.Tables;

/// <summary>Where a table starts, what its columns are called, and which of them are features and the label.</summary>
internal sealed class TableLayout
{
    private readonly TextInput input;

    public TableLayout(TextInput input, TableSample sample, CsvOptions options)
    {
        this.input = input;
        (SampleRow first, HasHeader) = new HeaderFinder(sample, options).Find();
        FirstLine = first.Line;

        string[] header = HasHeader ? HeaderFinder.NamesIn(first) : [];
        int width = HasHeader ? Math.Max(header.Length, Math.Min(first.Count, sample.Width)) : Math.Max(first.Width, sample.Width);
        Names = [.. new NumberedNames(1, width).Select((number, j) => j < header.Length && header[j] != "" ? header[j] : number)];

        HashSet<int> ignored = [.. (options.IgnoredColumns ?? []).Select(Find)];
        if (header is ["", _, ..] && sample.Body.TrueForAll(row => !row.IsNumber[0] || Numbers.TryParseCount(row.Cells[0], out _)))
            ignored.Add(0);   // pandas and R write the names of rows in a first column without a name
        Gaps = [.. Enumerable.Range(0, Math.Min(header.Length, sample.Width)).Where(j => header[j] == "" && sample.Body.TrueForAll(row => row.Cells[j] == "")).Except(ignored)];
        int[] used = [.. Enumerable.Range(0, width).Except(ignored).Except(Gaps)];
        if (used.Length == 0)
            throw input.Error(FirstLine, 1, "every column is ignored.");

        Label = options.Targets == TargetKind.None ? null : options.Label is { } name ? Find(name) : used[^1];
        Features = Array.FindAll(used, j => j != Label);
    }

    /// <summary>The line of the header, or without one, of the first row.</summary>
    public int FirstLine { get; }

    public bool HasHeader { get; }

    /// <summary>The name of every column, used or not.</summary>
    public string[] Names { get; }

    public int[] Features { get; }

    /// <summary>Columns without a name or a value, which only space the others out.</summary>
    public int[] Gaps { get; }

    public int? Label { get; }

    private int Find(string name)
    {
        foreach (var comparison in (StringComparison[])[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
        {
            bool Matches(string candidate) => candidate.Equals(name.Trim(), comparison);
            int first = Array.FindIndex(Names, Matches), last = Array.FindLastIndex(Names, Matches);
            if (first != last)
                throw input.Error(FirstLine, last + 1, $"columns {first + 1} and {last + 1} are both named {Quote.Of(name)}. Give the column's number.");
            if (first >= 0)
                return first;
        }

        if (Numbers.TryParseCount(name, out long number) && number >= 1 && number <= Names.Length)
            return (int)number - 1;
        string choices = HasHeader ? $"The columns are {Quote.List(Names)}." : $"The table has no header; give a number from 1 to {Names.Length}.";
        throw input.Error(FirstLine, 1, $"there is no column {Quote.Of(name)}. {choices}");
    }
}
