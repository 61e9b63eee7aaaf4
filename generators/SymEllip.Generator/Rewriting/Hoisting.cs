using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Moves out of a loop what never changes in it but may throw, under a test that the loop runs at all.</summary>
internal sealed class Hoisting : Rewriter
{
    /// <summary>Each round moves a statement out of one loop.</summary>
    private const int MaxRounds = 3;

    private readonly Dictionary<Loop, List<Statement>> invariants = [];
    private readonly HashSet<Statement> moved = [];
    private readonly List<Count> enclosing = [];

    public static Program Hoist(Program program)
    {
        for (int round = 0; round < MaxRounds; round++)
        {
            var (pass, memory) = (new Hoisting(), new Memory(program));
            foreach (Loop loop in program.Statements().OfType<Loop>())
            {
                if (memory.Invariants(loop) is { Count: > 0 } found)
                {
                    pass.invariants[loop] = found;
                    pass.moved.UnionWith(found);
                }
            }

            if (pass.moved.Count == 0)
            {
                break;
            }

            program = pass.Run(program);
        }

        return program;
    }

    protected override Value[] Rewrite(Block block) => base.Rewrite(new Block([.. block.Statements.Where(statement => !moved.Contains(statement))], block.Yields));

    protected override Value[] Rewrite(Branch branch) =>
        branch.Condition.Op == Ops.Less && IsEntered(branch.Condition.Args[0], branch.Condition.Args[1]) ? Rewrite(branch.Then) : base.Rewrite(branch);

    protected override Value[] Rewrite(Loop loop)
    {
        if (!invariants.TryGetValue(loop, out List<Statement> found))
        {
            return Enter(loop);
        }

        Value runs = loop.Count is not { } count ? this[loop.Initial[0]] :
            IsEntered(count.From, count.To) ? Value.True : Builder.Emit(Ops.Less, this[count.From], this[count.To]);
        return Builder.If(runs, () => { found.ForEach(Write); return Enter(loop); }, () => Map(loop.Initial));
    }

    private bool IsEntered(Value from, Value to) => enclosing.Exists(count => count.From == from && count.To == to);

    private Value[] Enter(Loop loop)
    {
        if (loop.Count is null)
        {
            return base.Rewrite(loop);
        }

        enclosing.Add(loop.Count);
        Value[] results = base.Rewrite(loop);
        enclosing.RemoveAt(enclosing.Count - 1);
        return results;
    }
}
