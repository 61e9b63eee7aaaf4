using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Differentiation;

/// <summary>Which statements give the same results, and do no harm, if they run again later in the evaluation.</summary>
internal sealed class Stability
{
    private readonly Flow flow;
    private readonly bool dataIsConstant;

    /// <summary>Statements are numbered in the order they are written; the last number is that of the last one inside.</summary>
    private readonly Dictionary<Statement, (int First, int Last, Statement? Parent)> places = [];

    /// <summary>For each class of arrays. Calls come at any time, so in a function the number is the largest there is.</summary>
    private readonly Dictionary<Value, int> lastWrites = [];

    /// <summary>The classes of arrays that may outlive the iteration that makes them.</summary>
    private readonly HashSet<Value> copied = [];
    private readonly HashSet<Statement> inFunctions = [];

    public Stability(Program program, Flow flow)
    {
        this.flow = flow;
        dataIsConstant = program.DataIsConstant;
        inFunctions.UnionWith(program.Functions.SelectMany(function => function.Body.Descendants()));
        foreach (Procedure procedure in program.Procedures)
        {
            Number(procedure.Body, null);
        }

        copied.UnionWith(flow.Copies.Where(copy => copy.To.Kind == Kind.Array).Select(copy => flow.ClassOf(copy.To)));
        copied.UnionWith(flow.Statements.OfType<Instruction>().Where(i => i.Op == Ops.StoreArray).Select(store => flow.ClassOf(store.Args[2])));
    }

    /// <summary>Whether <paramref name="statement"/> writes only arrays of its own, and reads nothing that changes afterwards.</summary>
    public bool CanRepeat(Statement statement)
    {
        const Effects Arrays = Effects.ReadsArray | Effects.WritesArray;
        if (statement.Has(Effects.WritesData) || (statement.Has(Effects.ReadsData) && !dataIsConstant))
        {
            return false;
        }

        if (statement is Instruction { Op: var op } ? op.Has(Effects.Allocates | Effects.WritesArray) : statement.Results.Any(r => r.Kind == Kind.Array))
        {
            return false;
        }

        return !statement.Has(Arrays) || statement.FreeValues().TrueForAll(value => value.Kind != Kind.Array || value.Has(Facts.ReadOnly) || IsFinal(value, statement));
    }

    /// <summary>Whether nothing writes <paramref name="array"/>, or its rows, once <paramref name="reader"/> has started.</summary>
    private bool IsFinal(Value array, Statement reader)
    {
        Value root = array;
        while (root.Op == Ops.Slice)
        {
            root = root.Args[0];
        }

        // A loop comes round to the earlier writes again, but those are to a new array if the loop makes this one.
        Statement? maker = root.Op?.Has(Effects.Allocates) == true && !copied.Contains(flow.ClassOf(root)) ? root.Definition : null;
        var seen = new HashSet<Value>();
        for (Value? level = flow.ClassOf(array); level is not null && seen.Add(level); level = flow.RowsOf(level), maker = null)
        {
            int start = inFunctions.Contains(reader) ? 0 : places[reader].First;
            for (Statement? outer = places[reader].Parent; outer is not null; outer = places[outer].Parent)
            {
                start = outer is Loop && !(maker is not null && Contains(outer, maker)) ? Math.Min(start, places[outer].First) : start;
            }

            if (lastWrites.TryGetValue(level, out int last) && last >= start)
            {
                return false;
            }
        }

        return true;
    }

    private bool Contains(Statement outer, Statement inner) => places[outer].First < places[inner].First && places[inner].First <= places[outer].Last;

    private void Number(Block block, Statement? parent)
    {
        foreach (Statement statement in block.Statements)
        {
            int first = places.Count;
            places[statement] = default;
            Array.ForEach(statement.Blocks, inner => Number(inner, statement));
            places[statement] = (first, places.Count - 1, parent);
            if (statement is Instruction { Op: { Callee: null } op } && op.Has(Effects.WritesArray))
            {
                foreach (Value array in statement.Args.Take(op.IsForeign ? int.MaxValue : 1).Where(arg => arg.Kind == Kind.Array))
                {
                    lastWrites[flow.ClassOf(array)] = inFunctions.Contains(statement) ? int.MaxValue : first;
                }
            }
        }
    }
}
