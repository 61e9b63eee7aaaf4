using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>How often each value is used, and with that, which carried values are sums.</summary>
internal sealed class Uses
{
    private readonly Dictionary<Value, int> counts = [];

    public Uses(Program program)
    {
        foreach (Procedure procedure in program.Procedures)
        {
            Add(procedure.Body);
        }
    }

    public int this[Value value] => counts.TryGetValue(value, out int count) ? count : 0;

    /// <summary>
    /// The instruction <c>carried ∘ term</c> by which a loop updates its <paramref name="k"/>th carried value, if
    /// nothing else in the loop reads that value and ∘ is Add, Sub, Max or Min; otherwise null.
    /// </summary>
    public Instruction? Reduction(Loop loop, int k)
    {
        var (carried, next) = (loop.Carried[k], loop.Body.Yields[k]);
        return next.Definition is Instruction { Op: var op, Args: var args } update && this[carried] == 1 && this[next] == 1
            && (op == Ops.Add || op == Ops.Sub || op == Functions.Max || op == Functions.Min)
            && (args[0] == carried || (args[1] == carried && op != Ops.Sub))
            ? update : null;
    }

    /// <summary>Whether a loop only adds to, or subtracts from, its <paramref name="k"/>th carried value.</summary>
    public bool IsSum(Loop loop, int k) => Reduction(loop, k)?.Op is { } op && (op == Ops.Add || op == Ops.Sub);

    private void Add(Block block)
    {
        foreach (Statement statement in block.Statements)
        {
            Add(statement.Args);
            Array.ForEach(statement.Blocks, Add);
        }

        Add(block.Yields);
    }

    private void Add(Value[] values)
    {
        foreach (Value value in values)
        {
            counts[value] = this[value] + 1;
        }
    }
}
