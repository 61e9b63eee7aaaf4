using Microsoft.CodeAnalysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>A spot in the objective with its helpers inlined. It remembers what earlier attempts to lower it found out.</summary>
internal sealed class Site
{
    private Dictionary<object, Site>? children;

    /// <summary>Whether what is made here reaches code that is passed through, and so must be a real array or object.</summary>
    public bool IsOpaque { get; set; }

    /// <summary>Whether the loop here changes its own index or bound.</summary>
    public bool IsUncounted { get; set; }

    /// <summary>The cells that the loop here changes.</summary>
    public HashSet<Site> Carried => field ??= [];

    public Site this[object key] => (children ??= []).TryGetValue(key, out Site child) ? child : children[key] = new Site();
}

/// <summary>A variable, of the user's or of the lowering's own, and what it holds at the point being lowered.</summary>
internal sealed class Cell(int age, Site site, ITypeSymbol type, string? name)
{
    /// <summary>How many cells were made before it.</summary>
    public int Age { get; } = age;

    public Site Site { get; } = site;

    public ITypeSymbol Type { get; } = type;

    public string? Name { get; } = name;

    /// <summary>Null until it is assigned.</summary>
    public Operand? Content { get; set; }
}

/// <summary>Something that can be read and assigned.</summary>
internal sealed record Place(Func<Operand> Get, Action<Operand> Set)
{
    /// <summary>Whether C# would call a struct's methods on a copy of it.</summary>
    public bool IsReadOnly { get; init; }

    /// <summary>Whether it is a reference that was read once, and so would miss later writes.</summary>
    public bool IsSnapshot { get; init; }

    public static Place Holding(Operand operand) => new(() => operand, _ => { }) { IsReadOnly = true };
}

/// <summary>One inlined call: its variables, its type arguments, and the jumps that may be under way in it.</summary>
/// <param name="method">What was called.</param>
/// <param name="site">Where it was called.</param>
/// <param name="parent">For a lambda or local function, the call whose variables it sees.</param>
internal sealed class Scope(IMethodSymbol method, Site site, Scope? parent)
{
    public IMethodSymbol Method { get; } = method;

    public Site Site { get; } = site;

    public Scope? Parent { get; } = parent;

    public Dictionary<ISymbol, Place> Variables { get; } = new(SymbolEqualityComparer.Default);

    public Generics Generics { get; } = new(method, parent?.Generics);

    public Place? This { get; set; } = parent?.This;

    /// <summary>What an object initialiser or a <c>?.</c> applies to.</summary>
    public Place? Implicit { get; set; }

    /// <summary>Whether the call only serves to make an exception.</summary>
    public bool EndsInThrow { get; init; }

    public Cell? Result { get; set; }

    /// <summary>In an iterator, what takes each element, and what then says whether no more are wanted.</summary>
    public (Action<Operand> Visit, Func<Value>? Stop)? Consumer { get; set; }

    /// <summary>For each label in reach (null for a return), a flag that is true while a jump to it skips what is between.</summary>
    public List<(ILabelSymbol? Label, Cell Flag)> Jumps { get; } = [];

    public Place? Find(ISymbol symbol) => Variables.TryGetValue(symbol, out Place place) ? place : Parent?.Find(symbol);
}
