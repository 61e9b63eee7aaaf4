using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Emission;

/// <summary>Turns a loop's additions to one and the same place in an array into a sum, which is added once afterwards.</summary>
internal sealed class Promotion : Rewriter
{
    private readonly Flow flow;
    private readonly Dictionary<Instruction, Place> promoted = [];

    /// <summary>What the block being written has added to each place so far.</summary>
    private Dictionary<Place, Value> terms = [];

    private Promotion(Program program) => flow = new Flow(program);

    public static Program Apply(Program program) =>
        program.Statements().Any(statement => statement is Loop loop && MayPromote(loop)) ? new Promotion(program).Run(program) : program;

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (!promoted.TryGetValue(instruction, out Place place))
        {
            return base.Rewrite(instruction, args);
        }

        Add(place, args[^1]);
        return [];
    }

    protected override Value[] Rewrite(Branch branch)
    {
        Place[] places = PlacesIn(branch);
        Value[] results = Builder.If(this[branch.Condition], () => Collect(places, () => Rewrite(branch.Then)), () => Collect(places, () => Rewrite(branch.Else)));
        for (int k = 0; k < places.Length; k++)
        {
            Add(places[k], results[branch.Results.Length + k]);
        }

        return [.. results.Take(branch.Results.Length)];
    }

    protected override Value[] Rewrite(Loop loop)
    {
        List<Place> own = MayPromote(loop) ? Promote(loop) : [];
        Place[] places = PlacesIn(loop);
        int length = loop.Carried.Length;
        Value[] initial = [.. Map(loop.Initial), .. places.Select(_ => Value.Zero)];
        Value[] results = loop.Count is { } count
            ? Builder.For(this[count.From], this[count.To], initial, Body, count.Descending)
            : Builder.While(initial, carried => Body(null, carried));
        foreach (var (place, sum) in places.Zip(results.Skip(length), (place, sum) => (place, sum)))
        {
            if (own.Contains(place))
            {
                // The place need not exist if nothing was added.
                Builder.If(Builder.Emit(Ops.Not, Builder.Emit(Ops.Equal, sum, Value.Zero)), () => Builder.Do(place.Op, [.. Map(place.Args), sum]));
            }
            else
            {
                Add(place, sum);
            }
        }

        return [.. results.Take(length)];

        Value[] Body(Value? index, Value[] carried) =>
            [.. Collect(places, () => Iterate(loop, index, [.. carried.Take(length)])).Select((value, k) => k < length ? value : Builder.Emit(Ops.Add, carried[k], value))];
    }

    private static bool MayPromote(Loop loop) => loop.Has(Effects.WritesArray) && loop.Body.Descendants().Exists(statement =>
        statement is Instruction { Op.IsAddition: true, Args: var args } && args.Take(args.Length - 1).All(arg => arg.Depth < loop.Parameters[0].Depth));

    private List<Place> Promote(Loop loop)
    {
        var footprint = new Footprint(loop, Source, flow);
        var own = new List<Place>();
        foreach (Instruction addition in loop.Body.Descendants().OfType<Instruction>().Where(i => i.Op.IsAddition && !i.IsGuard && !promoted.ContainsKey(i)))
        {
            Value[] args = [.. addition.Args.Take(addition.Args.Length - 1)];
            if (args.All(footprint.IsInvariant) && footprint.OnlyAddsTo(args[0]) && !(addition.Has(Effects.ReadsData) && loop.Has(Effects.WritesData)))
            {
                Place? place = own.Find(known => known.Op == addition.Op && known.Args.SequenceEqual(args));
                if (place is null)
                {
                    own.Add(place = new Place(addition.Op, args));
                }

                promoted[addition] = place;
            }
        }

        return own;
    }

    private Place[] PlacesIn(Statement compound) => promoted.Count == 0 ? [] :
        [.. compound.Blocks.SelectMany(block => block.Descendants()).OfType<Instruction>().Where(promoted.ContainsKey).Select(i => promoted[i]).Distinct()];

    /// <summary>Writes a block, and follows its yields with what it adds to each place.</summary>
    private Value[] Collect(Place[] places, Func<Value[]> write)
    {
        Dictionary<Place, Value> outer = terms;
        terms = [];
        Value[] yields = [.. write(), .. places.Select(Term)];
        terms = outer;
        return yields;
    }

    private Value Term(Place place) => terms.TryGetValue(place, out Value term) ? term : Value.Zero;

    private void Add(Place place, Value term) => terms[place] = Builder.Emit(Ops.Add, Term(place), term);

    /// <summary>An addition without its last argument.</summary>
    private sealed class Place(Op op, Value[] args)
    {
        public Op Op { get; } = op;

        public Value[] Args { get; } = args;
    }
}
