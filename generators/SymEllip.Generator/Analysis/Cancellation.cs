using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>Proves that nothing that leaves a block depends on one value m in it, by following terms c·m and factors exp(c·m).</summary>
internal sealed class Cancellation(Users users)
{
    private readonly Dictionary<Value, Trace> traces = [];

    /// <summary>How many uses of traced values are still to come.</summary>
    private int pending;

    public bool Holds(Value shift)
    {
        Place place = users.PlaceOf(shift.Definition!);
        Set(shift, new Trace(1, 0));
        for (int k = place.Index + 1; k < place.Block.Statements.Count && pending > 0; k++)
        {
            if (!Follow(place.Block.Statements[k], shift.Depth))
            {
                return false;
            }
        }

        // Any use that is left is a yield, or reads an array before it is written.
        return pending == 0;
    }

    private Trace this[Value value] => traces.TryGetValue(value, out Trace trace) ? trace : default;

    private bool Set(Value value, Trace? trace)
    {
        if (trace is { IsNone: false } found)
        {
            traces[value] = found;
            pending += users[value].Count;
        }

        return trace is not null;
    }

    private int Consume(Value[] values)
    {
        int count = values.Count(traces.ContainsKey);
        pending -= count;
        return count;
    }

    private bool Follow(Statement statement, int depth)
    {
        if (statement is Instruction instruction)
        {
            return Consume(instruction.Args) == 0 || (instruction.Op == Ops.Store ? Store(instruction, depth) : instruction.Results is [var result] && Set(result, Of(instruction)));
        }

        if (Consume(statement.Args) > 0 || !statement.Blocks.All(block => block.Statements.All(inner => Follow(inner, depth))))
        {
            return false;
        }

        Array.ForEach(statement.Blocks, block => Consume(block.Yields));
        return statement.Results.Select((result, k) => statement is Loop loop ? Sum(loop, k) : Set(result, Either(Choice.Of(result)!))).All(holds => holds);
    }

    /// <summary>A traced yield must be that of a sum from 0, which has the trace of its terms.</summary>
    private bool Sum(Loop loop, int k) => this[loop.Body.Yields[k]] is var trace
        && (trace.IsNone || (trace.Term == 0 && IsRunningSum(loop.Carried[k]) && Set(loop.Results[k], trace)));

    private bool IsRunningSum(Value value) => users.LoopOf(value) is { } loop && Array.IndexOf(loop.Carried, value) is >= 0 and var k
        && loop.Initial[k].IsZero && loop.Body.Yields[k] is var next && next.Op == Ops.Add && users[next].Count == 1
        && users[value] is [var use] && use.Statement == next.Definition;

    private bool Store(Instruction store, int depth)
    {
        bool holds = store.Args[0].Depth >= depth && Fill.Defines(users, store) && Set(store.Args[0], this[store.Args[2]]);
        pending--;
        return holds;
    }

    private Trace? Either(Choice choice) => Alike(choice.Then, choice.Else);

    /// <summary>The trace of two values that are added or chosen between. Zero has every factor.</summary>
    private Trace? Alike(Value a, Value b) =>
        this[a] == this[b] ? this[a] :
        (a.IsZero || IsRunningSum(a)) && this[b].Term == 0 ? this[b] :
        (b.IsZero || IsRunningSum(b)) && this[a].Term == 0 ? this[a] : null;

    private Trace? Of(Instruction instruction)
    {
        var (op, first, last) = (instruction.Op, instruction.Args[0], instruction.Args[^1]);
        var (a, b) = (this[first], this[last]);
        bool onlyTerms = a.Factor == 0 && b.Factor == 0, onlyFactors = a.Term == 0 && b.Term == 0;
        double sign = op == Ops.Sub || op == Ops.Div ? -1 : 1;
        return op == Ops.Load ? a :
            op == Ops.Select ? Either(Choice.Of(instruction.Result)!) :
            op == Ops.Neg ? a with { Term = -a.Term } :
            op == Ops.Add || op == Ops.Sub ? onlyTerms ? new Trace(a.Term + (sign * b.Term), 0) : onlyFactors ? Alike(first, last) : null :
            (op == Ops.Mul || op == Ops.Div) && onlyFactors ? new Trace(0, a.Factor + (sign * b.Factor)) :
            op == Ops.Mul && (first.Constant ?? last.Constant) is double scale ? new Trace(scale * (a.Term + b.Term), 0) :
            op == Functions.Exp && onlyTerms ? new Trace(0, a.Term) :
            op == Functions.Log && onlyFactors ? new Trace(a.Factor, 0) : null;
    }

    /// <summary>A value that is v + Term·m, or v·exp(Factor·m), where v does not depend on m.</summary>
    private readonly record struct Trace(double Term, double Factor)
    {
        public bool IsNone => Term == 0 && Factor == 0;
    }
}
