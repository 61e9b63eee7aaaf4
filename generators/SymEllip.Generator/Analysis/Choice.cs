using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>A value that is one of two others, by a select or by a branch.</summary>
internal sealed record Choice(Value Condition, Value Then, Value Else)
{
    public static Choice? Of(Value value) => value.Definition switch
    {
        Branch branch when Array.IndexOf(branch.Results, value) is var k => new Choice(branch.Condition, branch.Then.Yields[k], branch.Else.Yields[k]),
        Instruction select when select.Op == Ops.Select => new Choice(select.Args[0], select.Args[1], select.Args[2]),
        _ => null,
    };

    /// <summary>Whether a value is &lt; or ≤ on reals.</summary>
    public static bool IsComparison(Value value) => (value.Op == Ops.Less || value.Op == Ops.LessOrEqual) && value.Args[0].Kind == Kind.Real;

    /// <summary><see cref="Functions.Max"/> or <see cref="Functions.Min"/>, if this picks the larger or the smaller of its two values.</summary>
    public Op? Extreme(LinearForms forms) =>
        IsComparison(Condition) && Then.Kind == Kind.Real && forms.Difference(Then, Else).RatioTo(forms.Difference(Condition.Args[1], Condition.Args[0])) is { } ratio
            ? ratio > 0 ? Functions.Max : Functions.Min
            : null;
}
