using nietras.SeparatedValues;
using SymEllip.IO.Reading;

namespace SymEllip.IO.Tables;

/// <summary>The rows of a table that are not blank, as trimmed and unquoted cells. Sep does the splitting.</summary>
internal sealed class RowReader : IDisposable
{
    private readonly SepReader sep;
    private readonly int linesAbove;

    /// <summary>Which of Sep's cells count: with spaces for a separator, the empty ones do not.</summary>
    private readonly List<int>? filled;

    /// <summary>Where the next row starts. Sep's own LineNumberFrom is one too high for the first row of a table without a header.</summary>
    private int nextLine = 1;

    public RowReader(TextReader text, Dialect dialect, int linesAbove)
    {
        var options = new SepReaderOptions(new Sep(dialect.Separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !dialect.HasQuoting,
        };
        sep = options.From(text, leaveOpen: true);
        this.linesAbove = linesAbove;
        filled = dialect.Separator == ' ' ? [] : null;
    }

    public int Line { get; private set; }

    /// <summary>The number of cells, with any empty ones at the end.</summary>
    public int Count => filled?.Count ?? sep.Current.ColCount;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width { get; private set; }

    /// <summary>Whether the row starts with a # that is neither a spreadsheet's error value nor part of a name.</summary>
    public bool IsComment => Raw(0) is ['#'] ? Width == 1 || filled is not null
        : Raw(0) is ['#', var second, ..] && (second is ' ' or '#' || (Width == 1 && !Numbers.IsMissing(Raw(0))));

    public ReadOnlySpan<char> this[int index] => Raw(index) is var cell && cell is ['"', .., '"'] ? Trim(cell[1..^1]) : cell;

    public bool MoveNext()
    {
        while (sep.MoveNext())
        {
            (Line, nextLine) = (linesAbove + nextLine, sep.Current.LineNumberToExcl);
            filled?.Clear();
            for (int i = 0; filled is not null && i < sep.Current.ColCount; i++)
            {
                if (!Trim(sep.Current[i].Span).IsEmpty)
                    filled.Add(i);
            }

            Width = Count;
            while (Width > 0 && this[Width - 1].IsEmpty)
                Width--;
            if (Width > 0)
                return true;
        }

        return false;
    }

    /// <summary>Returns a cell in which a stray quotation mark has swallowed the lines below, or −1.</summary>
    public int FindRunawayCell()
    {
        bool spansLines = sep.Current.Span.ContainsAny('\r', '\n');
        for (int i = 0; spansLines && i < Count; i++)
        {
            if (Raw(i).ContainsAny('\r', '\n') && Raw(i) is not ['"', .., '"'])
                return i;
        }

        return -1;
    }

    public void Dispose() => sep.Dispose();

    private ReadOnlySpan<char> Raw(int index) => Trim(sep.Current[filled?[index] ?? index].Span);

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && Tokens.IsBlank(text[0]))
            text = text[1..];
        while (!text.IsEmpty && Tokens.IsBlank(text[^1]))
            text = text[..^1];
        return text;
    }
}

/// <summary>How a table is split into cells. Without quoting, a quotation mark is an ordinary character, as in 5" disk.</summary>
internal readonly record struct Dialect(char Separator, bool HasQuoting);
