namespace SymEllip.IO.Reading;

/// <summary>The words of one line, separated by white space, up to the character that starts a comment.</summary>
internal ref struct Tokens
{
    private readonly ReadOnlySpan<char> line;
    private int end;

    public Tokens(ReadOnlySpan<char> line, char comment)
    {
        int cut = line.IndexOf(comment);
        this.line = cut < 0 ? line : line[..cut];
    }

    /// <summary>The word that <see cref="MoveNext"/> found, or empty at the end of the line.</summary>
    public ReadOnlySpan<char> Current { get; private set; }

    /// <summary>Where <see cref="Current"/> starts, counted from 1.</summary>
    public readonly int Column => end - Current.Length + 1;

    /// <summary>White space, and two marks that joining files leaves behind: a byte-order mark and DOS's end of file.</summary>
    public static bool IsBlank(char c) => c is <= ' ' or > '~' && (char.IsWhiteSpace(c) || c is '\uFEFF' or '\x1A');

    public bool MoveNext()
    {
        int start = this.end;
        while (start < line.Length && IsBlank(line[start]))
            start++;
        int end = start;
        while (end < line.Length && !IsBlank(line[end]))
            end++;
        this.end = end;
        Current = line[start..end];
        return end > start;
    }
}
