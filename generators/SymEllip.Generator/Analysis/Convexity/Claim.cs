using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis.Convexity;

/// <summary>What may hold of a value as a function of the point, wherever it is not NaN.</summary>
internal enum Property
{
    /// <summary>Convex, on a convex domain.</summary>
    Convex,
    Concave,
    NonNegative,
    NonPositive,

    /// <summary>Not negative, with a convex logarithm.</summary>
    LogConvex,
    LogConcave,

    /// <summary>Not negative, with a convex square root.</summary>
    RootConvex,

    /// <summary>With a convex absolute value.</summary>
    AbsConvex,

    /// <summary>Its domain is the whole space.</summary>
    Defined,
}

/// <summary>That a value, or everything in a class of arrays, has a property.</summary>
internal sealed record Claim(Value Value, Property Property);

/// <summary>One way to prove a claim: from others, and perhaps from a test of the data.</summary>
internal sealed record Rule(Claim[] Premises, DataCheck? Check = null);

/// <summary>A test of values that the data alone determines, to be run whenever they have all been computed.</summary>
/// <param name="Inputs">The values.</param>
/// <param name="Failures">Given copies of the inputs, writes how often the test fails, as a real.</param>
internal sealed record DataCheck(Value[] Inputs, Func<Builder, Func<Value, Term>, Value> Failures)
{
    /// <summary>0 if a condition holds, and otherwise 1.</summary>
    public static Value Unless(Term holds) => Term.Apply(Ops.Select, holds, 0, 1).Value;
}
