using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>What a C# expression stands for, in terms of IR values. Every form but <see cref="Plain"/> exists only at build time.</summary>
internal abstract record Operand;

/// <summary>One IR value. Its type may be more exact than the expression's, or an array where that is a span.</summary>
internal sealed record Plain(Value Value, ITypeSymbol Type) : Operand
{
    /// <summary>Whether it is the caller's data, or a part of it, and so must not be written to.</summary>
    public bool IsShared { get; init; }

    /// <summary>Whether it is a delegate or a lazy sequence that is known to have no effects.</summary>
    public bool IsInert { get; init; }

    /// <summary>The variables that a delegate inside it took copies of, and what they held then.</summary>
    public (Place Place, Operand Held)[] Captures { get; init; } = [];
}

/// <summary>Null, or the default of a type that is not taken apart.</summary>
internal sealed record Blank(ITypeSymbol Type) : Operand;

/// <summary>An array or span kept in doubles, so that its elements may depend on a variable.</summary>
/// <param name="Array">The elements end to end, each as wide as <see cref="Layout.Width"/> says.</param>
/// <param name="Element">The type of the elements.</param>
/// <param name="Lengths">The dimensions if there are several; otherwise none.</param>
internal sealed record Scratch(Value Array, ITypeSymbol Element, Value[] Lengths) : Operand;

/// <summary>A span over part of some data, whose elements are read from the data itself.</summary>
internal sealed record Window(Plain Source, Value Start, Value Length) : Operand;

/// <summary>A struct, a tuple or an immutable object, field by field.</summary>
/// <param name="Type">Its type.</param>
/// <param name="Fields">In the order of <see cref="Layout.Slots"/>.</param>
/// <param name="Exists">False where it is a null reference.</param>
internal sealed record Composite(INamedTypeSymbol Type, Operand[] Fields, Value Exists) : Operand;

/// <summary>One object that the objective made, whose fields are as good as locals. A list has two: its storage and its count.</summary>
internal sealed record Instance(INamedTypeSymbol Type, Cell[] Fields, Site Site) : Operand;

/// <summary>A delegate whose target is known.</summary>
internal sealed record Closure(IDelegateCreationOperation Creation, IMethodSymbol Method, Scope Scope, Operand? Receiver) : Operand;

/// <summary>One of several known delegates: the one at <paramref name="Selector"/>.</summary>
internal sealed record Choice(Value Selector, Closure[] Options) : Operand;

/// <summary>What a method returns by reference.</summary>
internal sealed record Reference(Place Place) : Operand;

/// <summary>Writes a loop that hands each element to <paramref name="visit"/>, and ends early once <paramref name="stop"/> is true.</summary>
internal delegate void Walk(Action<Operand> visit, Func<Value>? stop);

/// <summary>A lazy sequence, which becomes a loop wherever it is consumed.</summary>
/// <param name="Element">The type of its elements.</param>
/// <param name="Each">Visits them.</param>
/// <param name="Whole">Builds the real sequence, for code that is passed through.</param>
internal sealed record Sequence(ITypeSymbol Element, Walk Each, Func<Diagnostics.Fault?, Operand> Whole) : Operand
{
    /// <summary>Writes the number of elements, if <see cref="At"/> can give any of them directly.</summary>
    public Func<Value>? Count { get; init; }

    public Func<Value, Operand>? At { get; init; }
}
