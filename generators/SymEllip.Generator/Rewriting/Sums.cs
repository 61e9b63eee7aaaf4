using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Gives every <see cref="Accumulator"/> the form that <see cref="Uses.Reduction"/> knows. Sums start from 0.</summary>
internal sealed class Sums : Rewriter
{
    private readonly Dictionary<Loop, Accumulator?[]> accumulators = [];
    private readonly Dictionary<Instruction, (Op Op, int Position)> steps = [];

    public static Program Normalise(Program program)
    {
        List<Loop> loops = [.. program.Statements().OfType<Loop>().Where(loop => loop.Carried.Length > 0)];
        if (loops.Count == 0)
        {
            return program;
        }

        var (pass, users) = (new Sums(), new Users(program));
        bool isNormal = true;
        foreach (Loop loop in loops)
        {
            Accumulator?[] found = pass.accumulators[loop] = [.. loop.Carried.Select((_, k) => Accumulator.Find(users, loop, k))];
            for (int k = 0; k < found.Length; k++)
            {
                if (found[k] is { } accumulator)
                {
                    foreach (KeyValuePair<Instruction, int> step in accumulator.Steps)
                    {
                        pass.steps[step.Key] = (accumulator.Op, step.Value);
                    }

                    Value next = loop.Body.Yields[k];
                    isNormal &= accumulator.Steps.Count == 1 && next.Args.Length == 2 && next.Args.Contains(loop.Carried[k])
                        && (accumulator.Op != Ops.Add || loop.Initial[k].IsZero) && loop.Count is not { Descending: true };
                }
            }
        }

        return isNormal ? program : pass.Run(program);
    }

    protected override Value[] Rewrite(Loop loop)
    {
        if (!accumulators.TryGetValue(loop, out Accumulator?[] found) || Array.TrueForAll(found, accumulator => accumulator is null))
        {
            return base.Rewrite(loop);
        }

        Value[] initial = Map(loop.Initial);
        Value[] start = [.. initial.Select((value, k) => found[k]?.Op == Ops.Add ? Identity(Ops.Add, value.Type) : value)];
        bool isUnordered = !loop.Has(Effects.WritesArray | Effects.WritesData) && Array.TrueForAll(found, accumulator => accumulator?.Op == Ops.Add);
        Value[] results = loop.Count is { } count
            ? Builder.For(this[count.From], this[count.To], start, Body, count.Descending && !isUnordered)
            : Builder.While(start, carried => Body(null, carried));
        return [.. results.Select((result, k) => found[k]?.Op == Ops.Add ? Builder.Emit(Ops.Add, initial[k], result) : result)];

        Value[] Body(Value? index, Value[] carried)
        {
            Value[] yields = Iterate(loop, index, [.. carried.Select((value, k) =>
                found[k] is { } accumulator ? Identity(accumulator.Op, value.Named(loop.Carried[k].Name).Type) : value)]);
            return [.. yields.Select((term, k) => found[k] is { } accumulator ? Combine(accumulator.Op, carried[k], term, accumulator.ComesFirst) : term)];
        }
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (!steps.TryGetValue(instruction, out var step))
        {
            return base.Rewrite(instruction, args);
        }

        Op op = instruction.Op;
        Value term = op == Ops.Select ? Builder.Emit(Ops.Select, Builder.Emit(Ops.Equal, args[1], args[1]), args[1], Identity(step.Op, IrType.Real)) :
            op == Functions.FusedMultiplyAdd ? Builder.Emit(Ops.Mul, args[0], args[1]) :
            op == Ops.Sub ? Builder.Emit(Ops.Neg, args[1]) : args[1 - step.Position];
        bool comesFirst = op == Ops.Select
            ? (instruction.Args[0].Op == Ops.Less) == (step.Op == Functions.Max)
            : step.Position == 0 || op == Functions.FusedMultiplyAdd;
        return [Combine(step.Op, args[step.Position], term, comesFirst)];
    }

    private static Value Identity(Op op, IrType type) =>
        type.Kind == Kind.Int ? Value.Of(0) : Value.Of(op == Ops.Add ? 0 : op == Functions.Max ? double.NegativeInfinity : double.PositiveInfinity);

    private Value Combine(Op op, Value running, Value term, bool comesFirst) =>
        running == Identity(op, running.Type) ? term : comesFirst ? Builder.Emit(op, running, term) : Builder.Emit(op, term, running);
}
