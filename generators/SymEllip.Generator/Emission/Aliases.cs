using System.Text;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>Shortens the spellings of <see cref="Names.Aliases"/> in one file, except for the aliases that are taken.</summary>
internal sealed class Aliases(string[] taken)
{
    private const string Start = "global::S";

    private readonly (string Alias, string Full)[] free = Array.FindAll(Names.Aliases, name => !taken.Contains(name.Alias));
    private readonly bool[] used = new bool[Names.Aliases.Length];

    public IEnumerable<string> Directives => free.Where((_, k) => used[k]).Select(name => $"using {name.Alias} = {name.Full};");

    public void Append(StringBuilder text, string code)
    {
        int done = 0;
        for (int at = 0; (at = code.IndexOf(Start, at, StringComparison.Ordinal)) >= 0; at++)
        {
            if (Find(code, at) is >= 0 and var k)
            {
                text.Append(code, done, at - done).Append(free[k].Alias);
                (done, used[k]) = (at + free[k].Full.Length, true);
            }
        }

        text.Append(code, done, code.Length - done);
    }

    private int Find(string code, int at)
    {
        for (int k = 0; k < free.Length; k++)
        {
            int end = at + free[k].Full.Length;
            if (end <= code.Length && (end == code.Length || !(char.IsLetterOrDigit(code[end]) || code[end] is '_' or '<'))
                && string.CompareOrdinal(code, at, free[k].Full, 0, end - at) == 0)
            {
                return k;
            }
        }

        return -1;
    }
}
