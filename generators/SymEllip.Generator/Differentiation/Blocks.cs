using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Differentiation;

/// <summary>Small operations on statements that are being put together by hand.</summary>
internal static class Blocks
{
    /// <summary>An instruction that defines given values, which other statements may define too.</summary>
    public static Instruction Define(Op op, Value[] args, params Value[] results) => new(op, args, results, isGuard: false);

    public static List<Value> FreeValues(Block block) => new Branch(Value.True, block, new Block([], []), []).FreeValues();

    /// <summary>Those of some effect-free <paramref name="statements"/> that the <paramref name="wanted"/> values come from.</summary>
    public static List<Statement> Needed(IReadOnlyList<Statement> statements, IEnumerable<Value> wanted)
    {
        HashSet<Value> live = [.. wanted];
        var needed = new List<Statement>();
        foreach (Statement statement in statements.Reverse().Where(statement => statement.Results.Any(live.Contains)))
        {
            live.UnionWith(statement.Args);
            needed.Add(statement);
        }

        needed.Reverse();
        return needed;
    }

    /// <summary>A copy that can be dropped where it is unused, for a statement that also runs elsewhere.</summary>
    public static Statement Unguarded(Statement statement) => statement switch
    {
        Instruction instruction => instruction.IsGuard ? Define(instruction.Op, instruction.Args, instruction.Results) : instruction,
        _ when !statement.Has(Effects.Throws) => statement,
        Loop loop => new Loop(loop.Count, loop.Initial, loop.Carried, Unguarded(loop.Body), loop.Results),
        _ => new Branch(statement.Args[0], Unguarded(statement.Blocks[0]), Unguarded(statement.Blocks[1]), statement.Results),
    };

    public static Block Unguarded(Block block) => new([.. block.Statements.Select(Unguarded)], block.Yields);
}
