namespace SymEllip.Generator.Ir;

/// <summary>What a statement does besides computing its results.</summary>
[Flags]
internal enum Effects
{
    None = 0,
    Throws = 1,
    ReadsArray = 2,
    WritesArray = 4,
    Allocates = 8,
    ReadsData = 16,

    /// <summary>Anything at all outside the arrays: it runs once, in order, on the calling thread.</summary>
    WritesData = 32,
    Tape = 64,
    Unknown = Throws | ReadsData | WritesData,
}

/// <summary>What holds of a function on its whole domain, for the composition rules.</summary>
[Flags]
internal enum Shape
{
    None = 0,
    Convex = 1,
    Concave = 2,
    Increasing = 4,
    Decreasing = 8,
    NonNegative = 16,

    /// <summary>f(−u) = f(u), and f increases with |u|.</summary>
    Even = 32,
}

/// <summary>How tightly a C# expression binds.</summary>
internal enum Precedence
{
    Conditional,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Unary,
    Primary,
}

/// <summary>An operation. Those of <see cref="Ops"/> and <see cref="Functions"/> are compared by reference.</summary>
/// <param name="name">Identifies the operation, together with its code.</param>
/// <param name="code">C# as a format string: the arguments from {0}, and for a statement the results after them.</param>
internal sealed class Op(string name, string code)
{
    public string Name { get; } = name;

    public string Code { get; } = code;

    public int CodeHash { get; } = code.GetHashCode();

    /// <summary>The code on vectors of doubles, where <c>#</c> stands for their static class; null to run lane by lane.</summary>
    public string? LaneCode { get; init; }

    public Precedence Precedence { get; init; } = Precedence.Primary;

    /// <summary>Whether <see cref="Code"/> is whole statements that assign the results, and not an expression.</summary>
    public bool IsStatement { get; init; }

    /// <summary>The type of the result; null means that of the last argument.</summary>
    public IrType? Result { get; init; }

    public Effects Effects { get; init; }

    /// <summary>Whether it throws only if its first argument is null.</summary>
    public bool ThrowsOnlyOnNull { get; init; }

    public bool IsCommutative { get; init; }

    /// <summary>Whether all it does is add a multiple of its last argument to the array that is its first.</summary>
    public bool IsAddition { get; init; }

    /// <summary>Whether it is the user's own code, which the compiler passes through without reading.</summary>
    public bool IsForeign { get; init; }

    /// <summary>The work on one lane of a vector, in multiply-adds of a dense loop.</summary>
    public double Cost { get; init; } = 1;

    /// <summary>The partial derivatives, given the arguments and the result; null if it has none or they are all 0.</summary>
    public Func<Term[], Term, Term[]>? Partials { get; init; }

    public Shape Shape { get; init; }

    /// <summary>The function that this calls, if it is a call.</summary>
    public string? Callee { get; init; }

    /// <summary>The number that pairs a push with its pop.</summary>
    public int? TapeSite { get; init; }

    public bool Has(Effects effects) => (Effects & effects) != 0;

    public override string ToString() => Name;
}
