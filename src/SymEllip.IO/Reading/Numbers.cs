using System.Globalization;

namespace SymEllip.IO.Reading;

/// <summary>Parses numbers in the same way in every culture.</summary>
internal static class Numbers
{
    /// <summary>Longer than any number that is written with separators or unusual signs.</summary>
    private const int MostCharacters = 128;

    /// <summary>Parses a finite number with a decimal point and no grouping.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        TryParsePlain(text, out value) || (!text.ContainsAny(", '") && TryParse(text, '.', out value));

    /// <summary>
    /// Parses a finite number with the given decimal mark. Thousands may be grouped, in threes, by the other mark, a space
    /// or an apostrophe. The typographic minus sign and Fortran's exponent letter D are understood.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value)
    {
        if ((mark == '.' || !text.Contains('.')) && TryParsePlain(text, out value))
            return true;
        value = 0;
        if (text.Length > MostCharacters)
            return false;

        Span<char> plain = stackalloc char[text.Length];
        int length = 0;
        bool whole = true;
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (c != mark && c is '.' or ',' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019')
            {
                if (!whole || !IsGroupSeparator(text, i, plain[..length]))
                    return false;
                continue;
            }

            if (c == ',' && i == text.Length - 1)
                return false;
            whole &= c != mark && !char.IsLetter(c);
            plain[length++] = c switch { ',' => '.', '\u2212' => '-', 'd' or 'D' when text[..i].Contains(mark) => 'e', _ => c };
        }

        return TryParsePlain(plain[..length], out value);
    }

    /// <summary>Parses digits as a count or an index. One too large for any limit comes out as <see cref="long.MaxValue"/>.</summary>
    public static bool TryParseCount(ReadOnlySpan<char> text, out long value)
    {
        value = 0;
        foreach (char c in text)
        {
            if (!char.IsAsciiDigit(c))
                return false;
            value = value > int.MaxValue * 1000L ? long.MaxValue : 10 * value + (c - '0');
        }

        return !text.IsEmpty;
    }

    /// <summary>Whether the text is one of the usual ways to write that there is no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text is ['#', .., '!' or '?']
        || (text.Length <= 4 && text.ToString().ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NAN" or "NULL" or "?");

    /// <summary>Says why <paramref name="text"/> was not accepted as a number.</summary>
    public static string Explain(ReadOnlySpan<char> text) =>
        text.IsEmpty ? "a value is missing."
        : IsMissing(text) ? $"{Quote.Of(text)} is not a number. Fill in missing values or remove their rows."
        : double.TryParse(text, CultureInfo.InvariantCulture, out double value) && !double.IsFinite(value) ? $"{Quote.Of(text)} is not a finite number."
        : $"{Quote.Of(text)} is not a number.";

    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value) && text[^1] != '\0';

    /// <summary>Whether one to three digits come before position <paramref name="i"/>, not led by 0, and exactly three after.</summary>
    private static bool IsGroupSeparator(ReadOnlySpan<char> text, int i, ReadOnlySpan<char> soFar)
    {
        int before = i - 1 - text[..i].LastIndexOfAnyExceptInRange('0', '9');
        int after = text[(i + 1)..].IndexOfAnyExceptInRange('0', '9');
        return before is >= 1 and <= 3 && (after < 0 ? text.Length - i - 1 : after) == 3 && soFar.TrimStart("+-")[0] != '0';
    }
}
