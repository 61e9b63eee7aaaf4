using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Freezes a maximum that cancels out of all that follows, as m does in m + log Σ exp(u − m) and in a softmax. Its
/// derivative is then exactly 0 and costs nothing.
/// </summary>
internal sealed class Shifts(HashSet<Value> shifts) : Rewriter
{
    public static Program Freeze(Program program)
    {
        List<Instruction> instructions = [.. program.Instructions()];
        HashSet<Value> shifts = [.. instructions.Where(i => i.Op == Ops.Sub).Select(i => i.Args[1]).Where(MayBeLargest)];
        if (shifts.Count == 0 || !instructions.Exists(i => i.Op == Functions.Exp))
        {
            return program;
        }

        var users = new Users(program);
        shifts.RemoveWhere(shift => !new Cancellation(users).Holds(shift));
        return shifts.Count == 0 ? program : new Shifts(shifts).Run(program);
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args) => Frozen(instruction, base.Rewrite(instruction, args));

    protected override Value[] Rewrite(Branch branch) => Frozen(branch, base.Rewrite(branch));

    protected override Value[] Rewrite(Loop loop) => Frozen(loop, base.Rewrite(loop));

    private static bool MayBeLargest(Value value) =>
        value.Kind == Kind.Real && (value.Definition is Loop or Branch || value.Op == Functions.Max || value.Op == Ops.Select);

    private Value[] Frozen(Statement statement, Value[] results) =>
        [.. results.Select((result, k) => shifts.Contains(statement.Results[k]) ? Builder.Emit(Ops.Freeze, result) : result)];
}
