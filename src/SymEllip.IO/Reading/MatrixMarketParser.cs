namespace SymEllip.IO.Reading;

/// <summary>Reads a Matrix Market file. Nothing is allocated on the header's word until the entries have been read.</summary>
internal sealed class MatrixMarketParser(TextInput input)
{
    private bool isArray, isPattern;

    /// <summary>The factor from a stored entry to its mirror image: 1, −1, or 0 in a general matrix.</summary>
    private int mirror;

    private int rows, columns;
    private (int Count, int Line, int Column) claim;

    public DataMatrix Read()
    {
        ReadBanner();
        ReadSizes();
        return isArray ? ReadArray() : ReadCoordinates();
    }

    private void ReadBanner()
    {
        if (!TryReadTokens(out var tokens, comment: '\n') || !tokens.Current.TrimStart('%').Equals("MatrixMarket", StringComparison.OrdinalIgnoreCase))
            throw input.Error(Math.Max(1, input.Line), 1, "a Matrix Market file starts with a line like '%%MatrixMarket matrix coordinate real general'.");

        ReadKeyword(ref tokens, "matrix");
        isArray = ReadKeyword(ref tokens, "coordinate", "array") == "array";
        isPattern = ReadKeyword(ref tokens, isArray ? ["real", "double", "integer"] : ["real", "double", "integer", "pattern"]) == "pattern";
        mirror = ReadKeyword(ref tokens, "general", "symmetric", "skew-symmetric", "hermitian") switch
        {
            "general" => 0,
            "skew-symmetric" => -1,
            _ => 1,
        };
    }

    private string ReadKeyword(ref Tokens tokens, params string[] allowed)
    {
        string word = tokens.MoveNext() ? tokens.Current.ToString() : "";
        return Array.Find(allowed, keyword => keyword.Equals(word, StringComparison.OrdinalIgnoreCase))
            ?? throw Error(tokens, $"the first line has {(word == "" ? "nothing" : Quote.Of(word))} where only these can be read: {Quote.List(allowed)}.");
    }

    private void ReadSizes()
    {
        if (!TryReadTokens(out var tokens))
            throw input.Error(input.Line, 1, "the file ends before the line that gives the matrix's size.");
        rows = ReadSize(ref tokens, Limits.Dimension, "rows");
        columns = ReadSize(ref tokens, Limits.Dimension, "columns");
        if (mirror != 0 && rows != columns)
            throw input.Error(input.Line, 1, $"a matrix stored as one triangle must be square, but this is {rows} by {columns}.");

        long cells = (long)rows * columns;
        if (isArray && cells > Limits.Entries)
            throw input.Error(input.Line, 1, Limits.Exceeded($"{rows} by {columns}", Limits.Entries, "values"));
        int column = isArray ? 1 : tokens.Column;
        long count = !isArray ? ReadSize(ref tokens, mirror == 0 ? Limits.Entries : Limits.Entries / 2, "entries")
            : mirror == 0 ? cells
            : (cells + (mirror * rows)) / 2;
        claim = ((int)count, input.Line, column);
        ExpectEnd(tokens);
    }

    private int ReadSize(ref Tokens tokens, int limit, string unit)
    {
        if (!Numbers.TryParseCount(tokens.Current, out long size))
            throw Error(tokens, $"expected the number of {unit}, but found {Found(tokens)}.");
        if (size > limit)
            throw Error(tokens, Limits.Exceeded(Quote.Of(tokens.Current), limit, unit));
        tokens.MoveNext();
        return (int)size;
    }

    private DataMatrix ReadArray()
    {
        var stored = new ChunkedList<double>();
        while (TryReadTokens(out var tokens))
        {
            while (!tokens.Current.IsEmpty)
            {
                ExpectRoom(tokens, stored.Count);
                stored.Add(ReadValue(ref tokens));
            }
        }

        ExpectAll(stored.Count);

        // The file runs down the columns; of a triangle it has the lower one, without a skew-symmetric matrix's diagonal.
        double[] values = new double[rows * columns];
        for (int j = 0, k = 0; k < stored.Count; j++)
        {
            for (int i = mirror == 0 ? 0 : mirror == 1 ? j : j + 1; i < rows; i++, k++)
            {
                values[(i * columns) + j] = stored[k];
                if (mirror != 0)
                    values[(j * columns) + i] = mirror * stored[k];
            }
        }

        return DataMatrix.Dense(rows, columns, values);
    }

    private DataMatrix ReadCoordinates()
    {
        var entries = new ChunkedList<Entry>();
        while (TryReadTokens(out var tokens))
        {
            ExpectRoom(tokens, entries.Count);
            int row = ReadIndex(ref tokens, rows, "row"), column = ReadIndex(ref tokens, columns, "column");
            double value = isPattern ? 1 : ReadValue(ref tokens);
            ExpectEnd(tokens);
            if (mirror == -1 && row == column && value != 0)
                throw input.Error(input.Line, 1, "a skew-symmetric matrix has only zeros on its diagonal.");
            entries.Add(new Entry(row, column, input.Line, value));
        }

        ExpectAll(entries.Count);
        return Compress(entries);
    }

    /// <summary>A counting sort by row, and then a sort of each row by column.</summary>
    private DataMatrix Compress(ChunkedList<Entry> entries)
    {
        int[] starts = new int[rows + 1];
        foreach (var entry in WithMirrors(entries))
            starts[entry.Row]++;
        for (int i = 0; i < rows; i++)
            starts[i + 1] += starts[i];

        // Each row is filled from its end, which leaves its counter at its start.
        int[] indices = new int[starts[rows]];
        double[] values = new double[indices.Length];
        foreach (var entry in WithMirrors(entries))
        {
            int k = --starts[entry.Row];
            (indices[k], values[k]) = (entry.Column, entry.Value);
        }

        for (int i = 0; i < rows; i++)
        {
            var row = indices.AsSpan(starts[i]..starts[i + 1]);
            row.Sort(values.AsSpan(starts[i], row.Length));
            for (int k = 1; k < row.Length; k++)
            {
                if (row[k] == row[k - 1])
                    throw Repeated(entries, i, row[k]);
            }
        }

        return DataMatrix.Sparse(rows, columns, starts, indices, values);
    }

    private IEnumerable<Entry> WithMirrors(ChunkedList<Entry> entries)
    {
        for (int k = 0; k < entries.Count; k++)
        {
            Entry entry = entries[k];
            yield return entry;
            if (mirror != 0 && entry.Row != entry.Column)
                yield return new Entry(entry.Column, entry.Row, entry.Line, mirror * entry.Value);
        }
    }

    private DataFormatException Repeated(ChunkedList<Entry> entries, int row, int column)
    {
        Entry[] both = [.. WithMirrors(entries).Where(entry => entry.Row == row && entry.Column == column).Take(2)];
        string note = mirror != 0 && row != column ? " Only one triangle of a symmetric matrix is stored." : "";
        return input.Error(both[1].Line, 1, $"entry ({row + 1}, {column + 1}) is given twice, here and on line {both[0].Line}.{note}");
    }

    private int ReadIndex(ref Tokens tokens, int size, string kind)
    {
        if (!Numbers.TryParseCount(tokens.Current, out long index) || index < 1 || index > size)
            throw Error(tokens, $"expected a {kind} from 1 to the header's limit of {size}, but found {Found(tokens)}.");
        tokens.MoveNext();
        return (int)index - 1;
    }

    private double ReadValue(ref Tokens tokens)
    {
        if (!Numbers.TryParse(tokens.Current, out double value))
            throw Error(tokens, Numbers.Explain(tokens.Current));
        tokens.MoveNext();
        return value;
    }

    private void ExpectRoom(Tokens tokens, int count)
    {
        if (count == claim.Count)
            throw Error(tokens, $"there are more entries than the {claim.Count} that line {claim.Line} declares.");
    }

    private void ExpectAll(int count)
    {
        if (count < claim.Count)
            throw input.Error(claim.Line, claim.Column, $"the header declares {claim.Count} entries, but the file holds only {count}. Is it cut short?");
    }

    private void ExpectEnd(Tokens tokens)
    {
        if (!tokens.Current.IsEmpty)
            throw Error(tokens, $"expected the end of the line, but found {Found(tokens)}.");
    }

    /// <summary>Moves to the first word of the next line that has one.</summary>
    private bool TryReadTokens(out Tokens tokens, char comment = '%')
    {
        while (input.TryReadLine(out var line))
        {
            tokens = new Tokens(line, comment);
            if (tokens.MoveNext())
                return true;
        }

        tokens = default;
        return false;
    }

    private static string Found(Tokens tokens) => tokens.Current.IsEmpty ? "the end of the line" : Quote.Of(tokens.Current);

    private DataFormatException Error(Tokens tokens, string cause) => input.Error(input.Line, tokens.Column, cause);

    private readonly record struct Entry(int Row, int Column, int Line, double Value);
}
