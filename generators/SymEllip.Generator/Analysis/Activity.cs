using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>The reals and arrays whose derivative with respect to the point may not be 0.</summary>
/// <remarks>Nothing flows through ints, bools, steps such as Floor, <see cref="Ops.Freeze"/> or foreign code.</remarks>
internal sealed class Activity
{
    private readonly HashSet<Value> active = [];

    /// <summary>Follows the derivatives of <paramref name="sources"/>, by default the point.</summary>
    public Activity(Program program, IEnumerable<Value>? sources = null)
    {
        Flow = new Flow(program);
        var edges = new Dictionary<Value, List<Value>>();
        foreach (var (from, to) in Flow.Copies)
        {
            Link(from, to);
        }

        foreach (Instruction instruction in Flow.Statements.OfType<Instruction>())
        {
            var (op, args) = (instruction.Op, instruction.Args);
            if (op == Ops.Load || op == Ops.Clone || op == Ops.RowDot || op.Partials is not null)
            {
                Array.ForEach(args, arg => Link(arg, instruction.Result));
            }
            else if (op == Ops.Store || op == Ops.Accumulate || op == Ops.AddRow || op == Ops.StoreArray)
            {
                Link(args[^1], args[0]);
            }

            // A jagged array is active exactly when its rows are.
            if (op == Ops.LoadArray || op == Ops.StoreArray)
            {
                Link(args[0], Flow.RowsOf(args[0])!);
                Link(Flow.RowsOf(args[0])!, args[0]);
            }
        }

        var work = new Stack<Value>((sources ?? [program.Point]).Select(Flow.ClassOf));
        while (work.Count > 0)
        {
            Value value = work.Pop();
            if (active.Add(value) && edges.TryGetValue(value, out List<Value> next))
            {
                next.ForEach(work.Push);
            }
        }

        void Link(Value from, Value to)
        {
            if (from.Constant is null && from.Kind is Kind.Real or Kind.Array)
            {
                from = Flow.ClassOf(from);
                (edges.TryGetValue(from, out List<Value> list) ? list : edges[from] = []).Add(Flow.ClassOf(to));
            }
        }
    }

    public Flow Flow { get; }

    public bool this[Value value] => active.Contains(Flow.ClassOf(value));
}
