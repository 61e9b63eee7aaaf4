using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Differentiation;

/// <summary>
/// Forward differentiation along several directions at once. Wherever values are listed (parameters, yields, carried
/// values), the tangents of the active ones follow them, all the directions of one value together.
/// </summary>
internal class Forward : Rewriter
{
    private readonly Dictionary<Value, Value[]> tangents = [];
    private readonly Activity activity;

    /// <summary>The main procedure's yields all get tangents, and so do the <paramref name="seeded"/> parameters.</summary>
    public Forward(Program program, int directions, IEnumerable<Value> seeded)
    {
        activity = new Activity(program, seeded);
        Directions = directions;
    }

    protected int Directions { get; }

    protected virtual bool IsActive(Value value) => activity[value];

    protected Value[] TangentsOf(Value old) => tangents.TryGetValue(old, out Value[] known) ? known : Each(_ => Value.Zero);

    protected Value[] Each(Func<int, Value> direction) => [.. Enumerable.Range(0, Directions).Select(direction)];

    protected void SetTangents(Value old, Value[] values)
    {
        tangents[old] = values;
        Array.ForEach(values, value => value.Named(old.Name is null ? null : "d" + old.Name));
    }

    protected override Procedure Rewrite(Procedure procedure)
    {
        Value[] old = procedure.Parameters;
        Value[] parameters = [.. old, .. old.Where(IsActive).SelectMany(p => Each(_ => new Value(p.Type, null, p.Facts)))];
        Bind(old, Split(old, parameters));
        Value[] yields = procedure.Body.Yields;
        return new Procedure(procedure.Name, parameters, Builder.Finish(procedure == Source.Main
            ? [.. Rewrite(procedure.Body), .. yields.SelectMany(TangentsOf)]
            : Join(Rewrite(procedure.Body), yields, yields)));
    }

    protected override Value[] Rewrite(Branch branch) => Split(branch.Results, Builder.If(
        this[branch.Condition],
        () => Join(Rewrite(branch.Then), branch.Then.Yields, branch.Results),
        () => Join(Rewrite(branch.Else), branch.Else.Yields, branch.Results)));

    protected override Value[] Rewrite(Loop loop)
    {
        Value[] initial = Join(Map(loop.Initial), loop.Initial, loop.Carried);
        return Split(loop.Results, loop.Count is { } count
            ? Builder.For(this[count.From], this[count.To], initial, Body, count.Descending)
            : Builder.While(initial, carried => Body(null, carried)));

        Value[] Body(Value? index, Value[] carried) => Join(Iterate(loop, index, Split(loop.Carried, carried)), loop.Body.Yields, loop.Carried);
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        Op op = instruction.Op;
        if (op.Callee is { } callee)
        {
            Procedure function = Source.Function(callee);
            return Widened(Join(args, instruction.Args, function.Parameters));
        }

        if (op.TapeSite is not null)
        {
            return Widened(Join(args, instruction.Args, instruction.Args));
        }

        Value[] results = base.Rewrite(instruction, args);
        Builder.IsGuarding = false;
        if (results.Length == 1 && IsActive(instruction.Result))
        {
            SetTangents(instruction.Result, Tangents(instruction, args, results[0]));
        }
        else if (op.Has(Effects.WritesArray) && !op.IsForeign && IsActive(instruction.Args[0]))
        {
            for (int d = 0; d < Directions; d++)
            {
                Builder.Do(op, [TangentsOf(instruction.Args[0])[d], .. args.Skip(1).Take(args.Length - 2), TangentsOf(instruction.Args[^1])[d]]);
            }
        }

        return results;

        Value[] Widened(Value[] all) => Split(instruction.Results, Builder.Emit(
            op, all, [.. instruction.Results.Select(r => r.Type), .. instruction.Results.Where(IsActive).SelectMany(r => Enumerable.Repeat(r.Type, Directions))]));
    }

    protected virtual Value[] Tangents(Instruction instruction, Value[] args, Value result)
    {
        var (op, old) = (instruction.Op, instruction.Args);
        if (op.Partials is { } rule)
        {
            Term[] partials = rule(Array.ConvertAll(args, Builder.Term), Builder.Term(result));
            Value[][] inner = Array.ConvertAll(old, TangentsOf);
            return Each(d => Enumerable.Range(0, args.Length)
                .Aggregate(Value.Zero, (sum, k) => Builder.Emit(Ops.Add, sum, Builder.Emit(Ops.Chain, partials[k].Value, inner[k][d]))));
        }

        if (op == Ops.CopyData || (op == Ops.Clone && !IsActive(old[0])))
        {
            return Each(_ => Builder.Emit(Ops.Allocate, Builder.Emit(Ops.Length, result)));
        }

        // All else is linear in its reals and arrays: a load, a slice, a select, an allocation.
        Value[]?[] linear = Array.ConvertAll(old, arg => arg.Kind is Kind.Real or Kind.Array ? TangentsOf(arg) : null);
        return Each(d => Builder.Emit(op, [.. args.Select((arg, k) => linear[k]?[d] ?? arg)]));
    }

    /// <summary>Follows <paramref name="copies"/> with the tangents of those <paramref name="old"/> values that go to active <paramref name="targets"/>.</summary>
    private Value[] Join(Value[] copies, Value[] old, Value[] targets) => [.. copies, .. old.Where((_, k) => IsActive(targets[k])).SelectMany(TangentsOf)];

    /// <summary>The reverse of <see cref="Join"/>: notes the tangents and returns the rest.</summary>
    private Value[] Split(Value[] old, Value[] all)
    {
        int next = old.Length;
        foreach (Value value in old.Where(IsActive))
        {
            SetTangents(value, Each(d => all[next + d]));
            next += Directions;
        }

        return [.. all.Take(old.Length)];
    }
}
