using System.Text;

namespace SymEllip.Generator.Emission;

/// <summary>Indented lines of C#.</summary>
internal sealed class CodeWriter(Aliases aliases, int depth = 0)
{
    private readonly StringBuilder text = new();

    public Aliases Aliases { get; } = aliases;

    public int Depth { get; private set; } = depth;

    /// <summary>Writes code as it is: a line break inside it may belong to a string literal.</summary>
    public void Line(string code = "")
    {
        Aliases.Append(text.Append(' ', code.Length == 0 ? 0 : 4 * Depth), code);
        text.Append('\n');
    }

    /// <summary>Writes <paramref name="header"/> and opens braces, which the result closes.</summary>
    public Braces Open(string? header)
    {
        if (header is not null)
        {
            Line(header);
        }

        Line("{");
        Depth++;
        return new Braces(this);
    }

    public void Append(CodeWriter other) => text.Append(other);

    public override string ToString() => text.ToString();

    internal readonly struct Braces(CodeWriter writer) : IDisposable
    {
        public void Dispose()
        {
            writer.Depth--;
            writer.Line("}");
        }
    }
}
