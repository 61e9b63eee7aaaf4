using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>The names of one method's locals: the user's own where possible, and all different.</summary>
internal sealed class Locals
{
    private static readonly Regex Word = new(@"(?<![\w.:])[\p{L}_]\w*");

    private readonly HashSet<string> taken = ["frame", "_", "var", "nameof", "field", "scoped", "await", .. Names.Aliases.Select(alias => alias.Alias)];
    private readonly Dictionary<string, int> suffixes = [];
    private readonly Dictionary<Value, string> names = [];

    /// <summary>No local takes a name that passed-through code uses, where a lambda's parameter could hide it.</summary>
    public Locals(IEnumerable<Statement> statements)
    {
        foreach (Instruction foreign in statements.OfType<Instruction>().Where(instruction => instruction.Op.IsForeign))
        {
            taken.UnionWith(Word.Matches(foreign.Op.Code).Cast<Match>().Select(match => match.Value));
        }
    }

    public int Count => names.Count;

    public string this[Value local]
    {
        get => names.TryGetValue(local, out string name) ? name : names[local] = Fresh(local.Name);
        set => names[local] = value;
    }

    /// <summary>Spells a name so that it is not a keyword.</summary>
    public static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    /// <summary>Whether an expression is just the name of a local.</summary>
    public static bool IsName(string code) => !char.IsDigit(code[0]) && code.All(c => char.IsLetterOrDigit(c) || c is '_' or '@');

    /// <summary>Keeps a name for a parameter that the method's signature fixes.</summary>
    public void Reserve(string name) => taken.Add(name);

    public string Fresh(string? wish)
    {
        string stem = wish is not null && wish.Length <= 40 && SyntaxFacts.IsValidIdentifier(wish) ? wish : "t";
        int suffix = suffixes.TryGetValue(stem, out int last) ? last : wish is null ? 1 : 0;
        string name;
        while (!taken.Add(name = suffix == 0 ? stem : $"{stem}{(char.IsDigit(stem[^1]) ? "_" : "")}{suffix}"))
        {
            suffix++;
        }

        suffixes[stem] = suffix;
        return Escape(name);
    }
}
