using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Gives a loop that overwrites a whole scratch array a new one, allocated just before it. A buffer that is reused
/// then no longer ties the iterations of an outer loop together, and each array holds one kind of value.
/// </summary>
internal sealed class FreshArrays(Program program) : Rewriter
{
    private readonly Users users = new(program);

    /// <summary>For each such loop, its first stores.</summary>
    private readonly Dictionary<Loop, List<Instruction>> fills = [];

    /// <summary>The array that each of those stores starts.</summary>
    private readonly Dictionary<Instruction, Value> fresh = [];

    public static Program Allocate(Program program)
    {
        List<Value> arrays = [.. program.Instructions().Where(i => i.Op == Ops.Allocate).Select(allocation => allocation.Result)];
        if (arrays.Count == 0)
        {
            return program;
        }

        var pass = new FreshArrays(program);
        foreach (Value array in arrays.Where(array => Fill.IsUnshared(pass.users, array)))
        {
            pass.Study(array);
        }

        return pass.fills.Count == 0 ? program : pass.Run(program);
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (fresh.TryGetValue(instruction, out Value array))
        {
            args[0] = array;
            Bind([instruction.Args[0]], [array]);
        }

        return base.Rewrite(instruction, args);
    }

    protected override Value[] Rewrite(Loop loop)
    {
        List<Instruction> stores = fills.TryGetValue(loop, out List<Instruction> found) ? found : [];
        stores.ForEach(store => fresh[store] = Builder.Emit(Ops.Allocate, this[store.Args[0].Args[0]]));
        Value[] results = base.Rewrite(loop);
        stores.ForEach(store => Bind([store.Args[0]], [fresh[store]]));
        return results;
    }

    private void Study(Value array)
    {
        List<Statement> accesses = [.. users[array].Select(use => use.Statement!)];
        Block home = users.PlaceOf(array.Definition!).Block;
        var stores = new List<Instruction>();
        if (!Split(array, home, accesses, stores))
        {
            stores.Clear();
            stores.AddRange(Overwrites(array, Group(home, accesses)));
        }

        // The first loop to touch an array may as well keep it.
        foreach (Instruction store in stores)
        {
            var loop = (Loop)users.PlaceOf(store).Parent!;
            if (users.PlaceOf(loop).Block != home || users.IndexIn(home, accesses[0]) != users.PlaceOf(loop).Index)
            {
                (fills.TryGetValue(loop, out List<Instruction> list) ? list : fills[loop] = []).Add(store);
            }
        }
    }

    /// <summary>Whether all the accesses lie in blocks that start by overwriting the array, so that nothing in it outlives them.</summary>
    private bool Split(Value array, Block block, List<Statement> accesses, List<Instruction> stores)
    {
        List<IGrouping<Statement, Statement>> groups = Group(block, accesses);
        if (groups.Count > 0 && Overwrite(array, groups[0]) is { } first && groups[0].First() == first)
        {
            stores.AddRange(Overwrites(array, groups));
            return true;
        }

        return groups.TrueForAll(group => group.Key is not Instruction && IsUnordered(group.Key)
            && Array.TrueForAll(group.Key.Blocks, inner => Split(array, inner, [.. group.Where(access => users.IndexIn(inner, access) >= 0)], stores)));
    }

    /// <summary>A loop that carries state runs in order anyway, and would only pay for the allocations.</summary>
    private bool IsUnordered(Statement statement) => statement is not Loop loop
        || (loop.Count is not null && loop.Carried.Select((_, k) => Accumulator.Find(users, loop, k)).All(accumulator => accumulator is not null));

    private List<IGrouping<Statement, Statement>> Group(Block block, List<Statement> accesses) =>
        [.. accesses.GroupBy(access => block.Statements[users.IndexIn(block, access)])];

    private IEnumerable<Instruction> Overwrites(Value array, List<IGrouping<Statement, Statement>> groups) =>
        groups.Select(group => Overwrite(array, group)).OfType<Instruction>();

    /// <summary>
    /// The store by which a loop fills the array, if no other comes before it, and each iteration keeps to its own
    /// element, except that after the store it may read those of the earlier iterations.
    /// </summary>
    private Instruction? Overwrite(Value array, IGrouping<Statement, Statement> group)
    {
        if (Fill.StoreOf(group.Key, array) is not { Args: [_, var index, _] } store || group.Any(access => access.Args[0] != array))
        {
            return null;
        }

        bool IsEarlier(Value other) => group.Key is Loop { Count.Descending: false } && users.LoopOf(other)?.Count is { } inner && inner.Index == other && inner.To == index;
        return group.TakeWhile(access => access != store).All(access => access.Results.Length > 0 && access.Args[1] == index)
            && group.All(access => access.Args[1] == index || IsEarlier(access.Args[1])) ? store : null;
    }
}
