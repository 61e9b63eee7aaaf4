using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Copies a program through a <see cref="Ir.Builder"/>, which simplifies it on the way. A pass overrides what it
/// changes. The source may define one value in several places; a use means the nearest definition in scope.
/// </summary>
internal abstract class Rewriter
{
    private readonly Dictionary<Value, Value> map = [];
    private readonly Stack<(Value Old, Value? Hidden)> undo = new();
    private Effects callEffects;

    protected Program Source { get; private set; } = null!;

    protected Builder Builder { get; private set; } = null!;

    /// <summary>The copy of a value of the source.</summary>
    protected Value this[Value old] => old.Constant is not null ? old : map[old];

    /// <summary>Folds, shares and hoists, then drops what is unused.</summary>
    public static Program Simplify(Program program) => new Unchanged().Run(program);

    /// <summary>Rewrites every procedure, then drops what is unused.</summary>
    public Program Run(Program program)
    {
        Source = program;
        callEffects = program.Functions.SelectMany(function => function.Body.Descendants()).OfType<Instruction>()
            .Where(instruction => instruction.Op.Callee is null).Aggregate(Effects.Throws, (all, instruction) => all | instruction.Op.Effects);
        bool dataIsConstant = program.DataIsConstant || !program.Instructions().Any(i => i.Op.Callee is null && i.Has(Effects.WritesData));
        return DeadCode.Remove(new Program(Start(program.Main), Array.ConvertAll(program.Functions, Start)));

        Procedure Start(Procedure procedure)
        {
            Builder = new Builder(dataIsConstant);
            return Rewrite(procedure);
        }
    }

    protected virtual Procedure Rewrite(Procedure procedure)
    {
        Bind(procedure.Parameters, procedure.Parameters);
        return procedure with { Body = Builder.Finish(Rewrite(procedure.Body)) };
    }

    /// <summary>Writes a block's statements where the builder is, and returns its yields.</summary>
    protected virtual Value[] Rewrite(Block block)
    {
        int mark = undo.Count;
        foreach (Statement statement in block.Statements)
        {
            Write(statement);
        }

        Value[] yields = Map(block.Yields);
        Unbind(mark);
        return yields;
    }

    /// <summary>Writes an instruction, given the copies of its arguments, and returns its results.</summary>
    protected virtual Value[] Rewrite(Instruction instruction, Value[] args) => instruction.Op switch
    {
        { IsStatement: false } op => [Builder.Emit(op, args)],
        { IsAddition: true } when args[^1].IsZero && !instruction.IsGuard => [],
        var op => Builder.Emit(op.Callee is null ? op : Ops.Call(op.Callee, callEffects), args, Array.ConvertAll(instruction.Results, r => r.Type)),
    };

    protected virtual Value[] Rewrite(Branch branch) => Builder.If(this[branch.Condition], () => Rewrite(branch.Then), () => Rewrite(branch.Else));

    /// <summary>Writes a loop, without the carried values that never change.</summary>
    protected virtual Value[] Rewrite(Loop loop)
    {
        Value[] all = Map(loop.Initial);
        int[] changing = [.. Enumerable.Range(0, all.Length).Where(k =>
            (k == 0 && loop.Count is null) || (loop.Body.Yields[k] != loop.Carried[k] && loop.Body.Yields[k] != loop.Initial[k]))];
        Value[] initial = Array.ConvertAll(changing, k => all[k]);
        return Spread(loop.Count is { } count
            ? Builder.For(this[count.From], this[count.To], initial, Body, count.Descending)
            : Builder.While(initial, carried => Body(null, carried)));

        Value[] Body(Value? index, Value[] carried)
        {
            Value[] yields = Iterate(loop, index, Spread(carried));
            return Array.ConvertAll(changing, k => yields[k]);
        }

        Value[] Spread(Value[] some)
        {
            Value[] spread = [.. all];
            for (int k = 0; k < changing.Length; k++)
            {
                spread[changing[k]] = some[k];
            }

            return spread;
        }
    }

    /// <summary>Writes one iteration of a loop where the builder is, and returns its yields.</summary>
    protected Value[] Iterate(Loop loop, Value? index, Value[] carried)
    {
        int mark = undo.Count;
        Bind(loop.Parameters, index is null ? carried : [index, .. carried]);
        Value[] yields = Rewrite(loop.Body);
        Unbind(mark);
        return yields;
    }

    /// <summary>Rewrites a statement and binds its results.</summary>
    protected void Write(Statement statement)
    {
        Builder.IsGuarding = statement is Instruction { IsGuard: true };
        Bind(statement.Results, statement switch
        {
            Instruction instruction => Rewrite(instruction, Map(instruction.Args)),
            Branch branch => Rewrite(branch),
            _ => Rewrite((Loop)statement),
        });
        Builder.IsGuarding = false;
    }

    protected Value[] Map(Value[] old) => Array.ConvertAll(old, value => this[value]);

    /// <summary>Makes <paramref name="copies"/> stand for <paramref name="old"/> until the end of the block.</summary>
    protected void Bind(Value[] old, Value[] copies)
    {
        for (int k = 0; k < old.Length; k++)
        {
            undo.Push((old[k], map.TryGetValue(old[k], out Value hidden) ? hidden : null));
            map[old[k]] = copies[k].Named(old[k].Name);
        }
    }

    private void Unbind(int mark)
    {
        while (undo.Count > mark)
        {
            var (old, hidden) = undo.Pop();
            if (hidden is null)
            {
                map.Remove(old);
            }
            else
            {
                map[old] = hidden;
            }
        }
    }

    private sealed class Unchanged : Rewriter;
}
