using SymEllip.IO.Reading;

namespace SymEllip.IO.Tables;

/// <summary>The one decimal mark of a table, which the first number that can be read in only one way settles.</summary>
internal sealed class DecimalMark(char? given, char separator)
{
    private char? mark = given;
    private string reason = "the option DecimalMark";

    /// <summary>Lets a cell settle the mark, if it can.</summary>
    public void Observe(ReadOnlySpan<char> cell, int line)
    {
        if (mark is null && cell.ContainsAny('.', ',') && Numbers.TryParse(cell, '.', out _) is var point && point != Numbers.TryParse(cell, ',', out _))
            Settle(point ? '.' : ',', cell, line);
    }

    public bool TryParse(ReadOnlySpan<char> cell, int line, out double value)
    {
        Observe(cell, line);
        if (mark is null && cell.ContainsAny('.', ',') && Numbers.TryParse(cell, '.', out value))
        {
            // The cell is like 1.234 or 1,234. Semicolons separate cells where the comma is the decimal mark.
            if (cell.Contains(',') && separator != ';')
                return false;
            Settle(cell.Contains(',') ? ',' : '.', cell, line);
        }

        return Numbers.TryParse(cell, mark ?? '.', out value);
    }

    /// <summary>Says why a cell that <see cref="TryParse"/> refused is a number in doubt, or returns null if it is no number.</summary>
    public string? ExplainDoubt(ReadOnlySpan<char> cell) =>
        !Numbers.TryParse(cell, mark == '.' ? ',' : '.', out _) ? null
        : mark is null ? $"the comma in {Quote.Of(cell)} may be a decimal mark or may group thousands. Set the option DecimalMark."
        : $"{Quote.Of(cell)} does not have the decimal mark '{mark}' of {reason}.";

    private void Settle(char mark, ReadOnlySpan<char> cell, int line) => (this.mark, reason) = (mark, $"{Quote.Of(cell)} on line {line}");
}
