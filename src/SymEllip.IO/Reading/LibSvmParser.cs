using System.Runtime.InteropServices;

namespace SymEllip.IO.Reading;

/// <summary>Reads a LIBSVM file in one pass.</summary>
internal sealed class LibSvmParser
{
    private readonly TextInput input;
    private readonly LibSvmOptions options;
    private readonly TargetColumn targets;
    private readonly ChunkedList<int> rowStarts = new(), indices = new();
    private readonly ChunkedList<double> values = new();
    private readonly List<Entry> row = [];
    private bool sawZero;
    private (int Index, int Line, int Column) largest = (-1, 0, 0);

    public LibSvmParser(TextInput input, LibSvmOptions options)
    {
        if (options.IndexBase is not (null or 0 or 1))
            throw new ArgumentException($"IndexBase is {options.IndexBase}, but must be 0 or 1.", nameof(options));
        if (options.Columns is < 0 or > Limits.Dimension)
            throw new ArgumentException($"Columns is {options.Columns}, but must be from 0 to {Limits.Dimension}.", nameof(options));
        (this.input, this.options) = (input, options);
        targets = new TargetColumn(input, options.Targets, options.Classes);
    }

    /// <summary>Whether, in at least half of the lines that have a second word, that word is an <c>index:value</c> pair.</summary>
    public static bool Recognises(string head)
    {
        int pairs = 0, others = 0;
        foreach (var line in head.AsSpan().EnumerateLines())
        {
            var tokens = new Tokens(line, '#');
            if (!tokens.MoveNext())
                continue;
            if (tokens.Current.ContainsAny(",;|"))
                others++;
            else if (tokens.MoveNext())
                _ = IsPair(tokens.Current) ? pairs++ : others++;
        }

        return pairs > 0 && pairs >= others;

        static bool IsPair(ReadOnlySpan<char> word) =>
            word.Count(':') == 1 && (word.StartsWith("qid:") || Numbers.TryParseCount(word[..word.IndexOf(':')], out _)) && !word.ContainsAny(",;|");
    }

    public Dataset Read()
    {
        rowStarts.Add(0);
        while (input.TryReadLine(out var line))
        {
            var tokens = new Tokens(line, '#');
            if (!tokens.MoveNext())
                continue;
            bool keep = options.KeepRow?.Invoke(targets.Count) ?? true;
            ReadLabel(ref tokens, keep);
            ReadPairs(ref tokens);
            if (keep)
                StoreRow();
        }

        int indexBase = options.IndexBase ?? (sawZero ? 0 : 1);
        int needed = Math.Max(0, largest.Index + 1 - indexBase);
        int columns = options.Columns ?? needed;
        if (needed > columns)
            throw input.Error(largest.Line, largest.Column, $"index {largest.Index} does not fit in {columns} columns numbered from {indexBase}.");

        int[] indices = this.indices.ToArray();
        foreach (ref int index in indices.AsSpan())
            index -= indexBase;
        var features = DataMatrix.Sparse(rowStarts.Count - 1, columns, rowStarts.ToArray(), indices, values.ToArray());
        return new Dataset(features, targets, new NumberedNames(indexBase, columns)) { IndexBase = indexBase };
    }

    private void ReadLabel(ref Tokens tokens, bool keep)
    {
        var text = tokens.Current;
        if (options.Targets == TargetKind.None)
        {
            targets.CountRow(input.Line);
            return;
        }

        if (text.Contains(':'))
            throw Error(tokens.Column, $"the line starts with {Quote.Of(text)}, where its label should be.");
        if (text.ContainsAny(',', ';'))
            throw Error(tokens.Column, $"{Quote.Of(text)} is not a single label. Is this a CSV file, or one with several labels a row?");
        targets.Add(text, Numbers.TryParse(text, out double number) ? number : null, input.Line, tokens.Column, keep);
        tokens.MoveNext();
    }

    private void ReadPairs(ref Tokens tokens)
    {
        row.Clear();
        bool ascending = true;
        for (; !tokens.Current.IsEmpty; tokens.MoveNext())
        {
            if (tokens.Current.StartsWith("qid:"))
                continue;
            Entry entry = ParsePair(tokens.Current, tokens.Column);
            ascending &= row.Count == 0 || row[^1].Index < entry.Index;
            row.Add(entry);
        }

        if (!ascending)
            SortRow();
        if (row.Count == 0)
            return;
        sawZero |= row[0].Index == 0;
        if (row[^1].Index > largest.Index)
            largest = (row[^1].Index, input.Line, row[^1].Column);
    }

    private Entry ParsePair(ReadOnlySpan<char> pair, int column)
    {
        int colon = pair.IndexOf(':');
        if (colon < 0)
            throw Error(column, $"{Quote.Of(pair)} is not of the form index:value.");
        if (!Numbers.TryParseCount(pair[..colon], out long index))
            throw Error(column, $"the index {Quote.Of(pair[..colon])} is not a whole number from 0 up.");
        if (index > Limits.Dimension)
            throw Error(column, Limits.Exceeded($"the index {Quote.Of(pair[..colon])}", Limits.Dimension, "columns"));
        if (index < options.IndexBase)
            throw Error(column, "there is an index 0, but the option IndexBase is 1.");
        if (!Numbers.TryParse(pair[(colon + 1)..], out double value))
            throw Error(column + colon + 1, Numbers.Explain(pair[(colon + 1)..]));
        return new Entry((int)index, column, value);
    }

    private void SortRow()
    {
        row.Sort((a, b) => (a.Index, a.Column).CompareTo((b.Index, b.Column)));
        for (int i = 1; i < row.Count; i++)
        {
            if (row[i].Index == row[i - 1].Index)
                throw Error(row[i].Column, $"index {row[i].Index} appears twice in this row.");
        }
    }

    private void StoreRow()
    {
        if (row.Count > Limits.Entries - values.Count)
            throw Error(1, Limits.Exceeded("the file", Limits.Entries, "values"));
        foreach (var (index, _, value) in CollectionsMarshal.AsSpan(row))
        {
            if (value == 0)
                continue;
            indices.Add(index);
            values.Add(value);
        }

        rowStarts.Add(values.Count);
    }

    private DataFormatException Error(int column, string cause) => input.Error(input.Line, column, cause);

    /// <summary>A pair, and the character of the line at which it starts.</summary>
    private readonly record struct Entry(int Index, int Column, double Value);
}
