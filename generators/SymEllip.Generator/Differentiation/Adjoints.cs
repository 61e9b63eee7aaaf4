using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Differentiation;

/// <summary>The derivatives of the objective with respect to real values, as far as one block's backward sweep has summed them.</summary>
internal sealed class Adjoints(Builder builder, Activity activity)
{
    private readonly Dictionary<Value, Value> sums = [];

    public Value this[Value value] => sums.TryGetValue(value, out Value sum) ? sum : Value.Zero;

    public bool Wants(Value value) => value.Kind == Kind.Real && activity[value];

    public void Add(Value value, Value term)
    {
        if (!Wants(value))
        {
            return;
        }

        // The sum may be a value of the forward sweep itself. The copy shows that the backward sweep needs it.
        Value sum = builder.Emit(Ops.Add, this[value], term);
        sums[value] = sum.Constant is null ? builder.Emit(Ops.Copy, [sum], [IrType.Real])[0] : sum;
    }

    public void Add(IReadOnlyList<Value> values, IEnumerable<Value> terms)
    {
        foreach (var (value, term) in values.Zip(terms, (value, term) => (value, term)))
        {
            Add(value, term);
        }
    }
}
