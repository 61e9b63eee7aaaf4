namespace SymEllip.Generator.Ir;

/// <summary>Statements in order, and the values that they hand to what encloses them.</summary>
internal sealed class Block(IReadOnlyList<Statement> statements, Value[] yields)
{
    private List<Statement>? descendants;

    public IReadOnlyList<Statement> Statements { get; } = statements;

    public Value[] Yields { get; } = yields;

    public Effects Effects { get; } = statements.Aggregate(Effects.None, (all, statement) => all | statement.Effects);

    /// <summary>Every statement at any depth, each before those inside it.</summary>
    /// <remarks>The list is shared, and must not be changed.</remarks>
    public List<Statement> Descendants()
    {
        if (descendants is null)
        {
            var all = new List<Statement>();
            Collect(all);
            descendants = all;
        }

        return descendants;
    }

    private void Collect(List<Statement> all)
    {
        for (int k = 0; k < Statements.Count; k++)
        {
            all.Add(Statements[k]);
            foreach (Block block in Statements[k].Blocks)
            {
                block.Collect(all);
            }
        }
    }
}

/// <summary>An <see cref="Instruction"/>, a <see cref="Branch"/> or a <see cref="Loop"/>. There are no jumps.</summary>
internal abstract class Statement
{
    protected Statement(Value[] args, Value[] results, Block[] blocks, Effects effects)
    {
        (Args, Results, Blocks, Effects) = (args, results, blocks, effects);
        foreach (Value result in results)
        {
            result.Definition ??= this;
        }
    }

    /// <summary>The values that it uses itself, without those that its blocks use.</summary>
    public Value[] Args { get; }

    public Value[] Results { get; }

    public Block[] Blocks { get; }

    public Effects Effects { get; }

    public bool Has(Effects effects) => (Effects & effects) != 0;

    /// <summary>The values from outside that it uses at any depth, in order of first use and without constants.</summary>
    public List<Value> FreeValues()
    {
        var free = new List<Value>();
        Collect(free, []);
        return free;
    }

    private void Collect(List<Value> free, HashSet<Value> seen)
    {
        Use(Args);
        if (this is Loop loop)
        {
            seen.UnionWith(loop.Parameters);
        }

        foreach (Block block in Blocks)
        {
            foreach (Statement statement in block.Statements)
            {
                statement.Collect(free, seen);
            }

            Use(block.Yields);
        }

        seen.UnionWith(Results);

        void Use(Value[] values)
        {
            foreach (Value value in values)
            {
                if (value.Constant is null && seen.Add(value))
                {
                    free.Add(value);
                }
            }
        }
    }
}

/// <summary>One operation.</summary>
internal sealed class Instruction(Op op, Value[] args, Value[] results, bool isGuard)
    : Statement(args, results, [], EffectsOf(op, args))
{
    public Op Op { get; } = op;

    /// <summary>Whether it stays even if unused, because the user's method would throw or have an effect here.</summary>
    public bool IsGuard { get; set; } = isGuard;

    public Value Result => Results[0];

    /// <summary>The operation's effects, less those that these arguments rule out.</summary>
    public static Effects EffectsOf(Op op, Value[] args)
    {
        Effects effects = op.Effects;
        if (op.Has(Effects.ReadsArray) && op.Callee is null && Array.TrueForAll(args, a => a.Kind != Kind.Array || a.Has(Facts.ReadOnly)))
        {
            effects &= ~Effects.ReadsArray;
        }

        bool safe = op.ThrowsOnlyOnNull
            ? args[0].Has(Facts.NonNull) || args[0].Type.IsRefLike
            : (op == Ops.IntDiv || op == Ops.IntRem) && args[1].Constant is int and > 0;
        return safe ? effects & ~Effects.Throws : effects;
    }
}

/// <summary>Runs one of two blocks, whose yields become the results.</summary>
internal sealed class Branch(Value condition, Block then, Block otherwise, Value[] results)
    : Statement([condition], results, [then, otherwise], then.Effects | otherwise.Effects)
{
    public Value Condition => Args[0];

    public Block Then => Blocks[0];

    public Block Else => Blocks[1];
}

/// <summary>The range of a counted loop: from ≤ index &lt; to, in either direction.</summary>
internal sealed record Count(Value Index, Value From, Value To, bool Descending = false);

/// <summary>
/// Repeats a block. The carried values start as the initial ones, become the block's yields after each iteration,
/// and end as the results. Without a <see cref="Count"/>, it runs while the first carried value is true.
/// </summary>
internal sealed class Loop(Count? count, Value[] initial, Value[] carried, Block body, Value[] results)
    : Statement(count is null ? initial : [count.From, count.To, .. initial], results, [body], body.Effects)
{
    public Count? Count { get; } = count;

    public Value[] Initial { get; } = initial;

    public Value[] Carried { get; } = carried;

    public Block Body => Blocks[0];

    /// <summary>The index, if there is one, and the carried values.</summary>
    public Value[] Parameters { get; } = count is null ? carried : [count.Index, .. carried];
}
