namespace SymEllip.IO.Reading;

/// <summary>Shows a file's text in a message: short, on one line, and with nothing that a terminal would obey.</summary>
internal static class Quote
{
    public const int MostListed = 12;
    private const int MostCharacters = 40;

    public static string Of(ReadOnlySpan<char> text)
    {
        char[] shown = text[..Math.Min(text.Length, MostCharacters)].ToArray();
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? '?' : c))}{(text.Length > MostCharacters ? "..." : "")}'";
    }

    public static string List(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(MostListed).Select(item => Of(item))) + (items.Count > MostListed ? ", ..." : "");
}
