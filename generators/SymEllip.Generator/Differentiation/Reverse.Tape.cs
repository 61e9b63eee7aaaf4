using SymEllip.Generator.Ir;
using static SymEllip.Generator.Differentiation.Blocks;

namespace SymEllip.Generator.Differentiation;

// Statements whose forward sweep saves residuals for the backward one: a branch as further results, a counted
// loop in arrays, so that it can still be vectorised, and all else on the tape.
internal sealed partial class Reverse
{
    /// <summary>The tape may call out to grow, which costs a short loop its registers. A long one has none to spare for arrays.</summary>
    private const int MostStacked = 6;

    private static string ForwardName(string function) => function + "Forward";

    private static string BackwardName(string function) => function + "Backward";

    private (List<Statement> Forward, Block Backward, Residuals Residuals) Apart(Block block, Value[] inputs, Value[] seeds, Func<Adjoints, Value[]> yields)
    {
        var sweeps = new Sweeps(canDefer: false);
        Block backward = Backward(block, seeds, sweeps, yields);
        List<Statement> forward = sweeps.Forward;
        var residuals = new Residuals(inputs, new Block(forward, WithShadows(block.Yields)), backward, repeatable.Contains);
        return (forward, new Block([.. residuals.Repeated, .. backward.Statements], backward.Yields), residuals);
    }

    private Halves Tape(Branch branch, Value[] free, Adjoints adjoints)
    {
        Value[] seeds = Array.ConvertAll(branch.Results, result => adjoints[result]), terms = Fresh(free);
        var arms = Array.ConvertAll(branch.Blocks, arm => Apart(arm, [], seeds, inner => [.. free.Select(value => inner[value])]));
        builder.Append(new Branch(branch.Condition, arms[0].Backward, arms[1].Backward, terms));
        adjoints.Add(free, terms);

        // The saved values are defined again, as the branch's results.
        Block Forward(int k) => builder.Nest(() =>
        {
            builder.Append(arms[k].Forward);
            return [.. WithShadows(branch.Blocks[k].Yields), .. arms.SelectMany((arm, j) => arm.Residuals.Saved.Select(v => j == k ? v : builder.Default(v.Type)))];
        });
        return new Halves([new Branch(branch.Condition, Forward(0), Forward(1), [.. WithShadows(branch.Results), .. arms.SelectMany(arm => arm.Residuals.Saved)])]);
    }

    private Halves Tape(Loop loop, Adjoints adjoints)
    {
        Value[] free = FreeInBody(loop, adjoints), sums = FreshAdjoints(free), seeds = FreshAdjoints(loop.Carried);
        Value[] carried = WithShadows(loop.Carried), initial = WithShadows(loop.Initial), results = WithShadows(loop.Results);
        var (forward, backward, residuals) = Apart(loop.Body, carried, seeds, inner =>
            [.. loop.Carried.Select(value => inner[value]), .. free.Select((value, k) => builder.Emit(Ops.Add, sums[k], inner[value]))]);

        List<Statement> before = [], restore = [];
        Value[] stacked = loop.Count is not null && (OnlySums(loop) || residuals.Saved.Count <= MostStacked)
            ? [.. residuals.Saved.Where(value => value.Kind != Kind.Other)] : [];
        Array.ForEach(stacked, value => Stack(value, loop.Count!, before, forward, restore));
        Push([.. residuals.Saved.Except(stacked)], forward, restore);

        Value[] yields = WithShadows(loop.Body.Yields);
        Count? count = loop.Count;
        if (count is null)
        {
            Value[] steps = Fresh([Value.Of(0), Value.Of(0), Value.Of(0)]);
            forward.Add(Define(Ops.Add, [steps[0], Value.Of(1)], steps[1]));
            (initial, carried, yields, results) = ([.. initial, Value.Of(0)], [.. carried, steps[0]], [.. yields, steps[1]], [.. results, steps[2].Named("steps")]);
            count = new Count(new Value(IrType.Int), Value.Of(0), steps[2]);
        }

        Value[] ends = Fresh([.. seeds, .. sums]);
        builder.Append(new Loop(
            count with { Descending = !count.Descending },
            [.. loop.Results.Select(result => adjoints[result]), .. free.Select(_ => Value.Zero)],
            [.. seeds, .. sums],
            new Block([.. restore, .. backward.Statements], backward.Yields),
            ends));
        adjoints.Add([.. loop.Initial, .. free], ends);
        return new Halves([.. before, new Loop(loop.Count, initial, carried, new Block(forward, yields), results)]);
    }

    private Halves Tape(Instruction call, Adjoints adjoints)
    {
        string callee = call.Op.Callee!;
        Value[] reals = [.. call.Args.Where(arg => arg.Kind == Kind.Real)], terms = Fresh(reals);
        builder.Append(Define(Ops.Call(BackwardName(callee)), [.. call.Results.Where(r => r.Kind == Kind.Real).Select(result => adjoints[result])], terms));
        adjoints.Add(reals, terms);
        return new Halves([new Instruction(Ops.Call(ForwardName(callee)), WithShadows(call.Args), WithShadows(call.Results), call.IsGuard)]);
    }

    /// <summary>A function's two sweeps. The backward one maps the adjoints of its real results to those of its real parameters.</summary>
    private Procedure[] Split(Procedure function)
    {
        Value[] parameters = WithShadows(function.Parameters), seeds = FreshAdjoints(function.Body.Yields);
        var (forward, backward, residuals) = Apart(function.Body, parameters, seeds, inner =>
            [.. function.Parameters.Where(parameter => parameter.Kind == Kind.Real).Select(parameter => inner[parameter])]);
        List<Statement> restore = [];
        Push([.. residuals.Saved], forward, restore);
        return
        [
            new Procedure(ForwardName(function.Name), parameters, new Block(forward, WithShadows(function.Body.Yields))),
            new Procedure(
                BackwardName(function.Name),
                [.. seeds.Where((_, k) => function.Body.Yields[k].Kind == Kind.Real)],
                new Block([.. restore, .. backward.Statements], backward.Yields)),
        ];
    }

    private void Push(Value[] values, List<Statement> save, List<Statement> restore)
    {
        if (values.Length > 0)
        {
            save.Add(Define(Ops.Push(tapeSites), values));
            restore.Add(Define(Ops.Pop(tapeSites++), [], values));
        }
    }

    /// <summary>Keeps each iteration's <paramref name="value"/> in an array of its own.</summary>
    private void Stack(Value value, Count count, List<Statement> before, List<Statement> save, List<Statement> restore)
    {
        var array = new Value(IrType.Array, value.Name + "Saved");
        Value Slots(Value end) => builder.Emit(Ops.Mul, Value.Of(value.Kind == Kind.Array ? 2 : 1), builder.Emit(Ops.Sub, end, count.From));
        Write(before, () => builder.Append(Define(Ops.Reserve, [Slots(count.To)], array)));
        Write(save, () => builder.Do(value.Kind == Kind.Array ? Ops.StoreArray : Ops.Store, array, Slots(count.Index), value.Kind switch
        {
            Kind.Int => builder.Emit(Ops.ToReal, value),
            Kind.Bool => builder.Emit(Ops.Select, value, Value.One, Value.Zero),
            _ => value,
        }));
        Write(restore, () =>
        {
            Value kept = builder.Emit(value.Kind == Kind.Array ? Ops.LoadArray : Ops.Load, array, Slots(count.Index));
            builder.Append(value.Kind == Kind.Bool ? Define(Ops.Less, [Value.Zero, kept], value) : Define(value.Kind == Kind.Int ? Ops.ToInt : Ops.Copy, [kept], value));
        });

        void Write(List<Statement> list, Action write) => list.AddRange(builder.Nest(() => { write(); return []; }).Statements);
    }
}
