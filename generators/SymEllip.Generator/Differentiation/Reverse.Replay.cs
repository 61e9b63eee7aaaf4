using SymEllip.Generator.Ir;
using static SymEllip.Generator.Differentiation.Blocks;

namespace SymEllip.Generator.Differentiation;

// Branches and sums whose backward sweep runs their body again. A deferred one runs only then, and yields its results too.
internal sealed partial class Reverse
{
    private static Value[] Fresh(IEnumerable<Value> like) => [.. like.Select(value => new Value(value.Type))];

    private static Value[] FreshAdjoints(Value[] values) => Array.ConvertAll(values, value => new Value(IrType.Real, value.Name is null ? null : value.Name + "Bar"));

    private Halves Replay(Branch branch, Value[] free, Adjoints adjoints, bool defer)
    {
        Value[] seeds = Array.ConvertAll(branch.Results, result => adjoints[result]), terms = Fresh(free);
        Block Arm(Block arm) => Together(arm, seeds, inner => [.. free.Select(value => inner[value]), .. defer ? arm.Yields : []]);
        var replay = new Branch(branch.Condition, Arm(branch.Then), Arm(branch.Else), [.. terms, .. defer ? branch.Results : []]);
        builder.Append(defer ? replay : Unguarded(replay));
        adjoints.Add(free, terms);
        return defer ? new Halves([], []) : new Halves([branch]);
    }

    private Halves Replay(Loop loop, Adjoints adjoints, bool defer)
    {
        Value[] free = FreeInBody(loop, adjoints), sums = FreshAdjoints(free), totals = Fresh(free), results = Fresh(loop.Results);
        Value[] seeds = Array.ConvertAll(loop.Results, result => adjoints[result]);
        Block body = Together(loop.Body, seeds, inner => [.. loop.Body.Yields, .. free.Select((value, k) => builder.Emit(Ops.Add, sums[k], inner[value]))]);

        // A sum starts from 0 here, so that it does not wait for an earlier sum that it continues.
        bool[] isSum = Array.ConvertAll(loop.Carried, carried => activity[carried]);
        Value[] initial = [.. loop.Initial.Select((value, k) => isSum[k] ? Value.Zero : value), .. free.Select(_ => Value.Zero)];
        var replay = new Loop(loop.Count, initial, [.. loop.Carried, .. sums], body, [.. results, .. totals]);
        builder.Append(defer ? replay : Unguarded(replay));
        adjoints.Add([.. loop.Initial, .. free], [.. seeds, .. totals]);
        return defer
            ? new Halves([], [.. loop.Results.Select((result, k) => isSum[k] ? Define(Ops.Add, [loop.Initial[k], results[k]], result) : Define(Ops.Copy, [results[k]], result))])
            : new Halves([loop]);
    }

    /// <summary>The active reals from outside a loop that its body uses.</summary>
    private static Value[] FreeInBody(Loop loop, Adjoints adjoints) => [.. FreeValues(loop.Body).Where(adjoints.Wants).Except(loop.Carried)];
}
