using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Rewrites log Σ wᵢ·exp(uᵢ) as m + log Σ wᵢ·exp(uᵢ − m), with m the largest uᵢ, frozen. The loops and branches
/// that make the sum are written twice where the logarithm is: once for m and once for the shifted terms.
/// </summary>
internal sealed class LogSumExps(Program program) : Rewriter
{
    private static readonly Value Lowest = Value.Of(double.NegativeInfinity);

    private readonly Users users = new(program);
    private readonly Activity activity = new(program);
    private readonly Memory memory = new(program);
    private readonly LinearForms forms = new();
    private readonly Dictionary<Instruction, List<Part>> sums = [];

    /// <summary>The loops and branches that are written again, and whose first copy therefore needs no guards.</summary>
    private readonly HashSet<Statement> repeated = [];
    private bool dropsGuards;

    /// <summary>While statements are written again, the depth below which arrays have had their stores already.</summary>
    private int storedDepth;

    public static Program Shift(Program program)
    {
        List<Instruction> instructions = [.. program.Instructions()];
        List<Instruction> logs = instructions.FindAll(i => i.Op == Functions.Log && (i.Args[0].Definition is Loop || i.Args[0].Op == Ops.Add));
        if (logs.Count == 0 || !instructions.Exists(i => i.Op == Functions.Exp))
        {
            return program;
        }

        var pass = new LogSumExps(program);
        foreach (Instruction log in logs)
        {
            if (pass.Parts(log.Args[0], pass.users.PlaceOf(log)) is { } parts && All(parts).Any(part => part.Power is not null))
            {
                pass.sums[log] = parts;
                pass.repeated.UnionWith(All(parts).Where(part => part.Arms.Length > 0).Select(part => part.Value.Definition!).Where(statement => statement is not Instruction));
            }
        }

        return pass.sums.Count == 0 ? program : pass.Run(program);
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (instruction.Op == Ops.Store && instruction.Args[0].Depth < storedDepth)
        {
            return [];
        }

        Builder.IsGuarding &= !dropsGuards || (instruction.Op == Ops.Store && storedDepth == 0);
        if (!sums.TryGetValue(instruction, out List<Part> parts))
        {
            return base.Rewrite(instruction, args);
        }

        bool outer = dropsGuards;
        dropsGuards = true;
        Term largest = Builder.Term(Total(parts, shift: null));

        // Without a finite largest term the sum is 0, infinite or NaN as it stands.
        Value shift = Builder.Emit(Ops.Freeze, Builder.Emit(Ops.Select, (Term.Apply(Functions.Abs, largest) < double.PositiveInfinity).Value, largest.Value, Value.Zero));
        dropsGuards = outer;
        return [Builder.Emit(Ops.Add, shift, Builder.Emit(Functions.Log, Total(parts, shift)))];
    }

    protected override Value[] Rewrite(Branch branch) => Original(branch, () => base.Rewrite(branch));

    protected override Value[] Rewrite(Loop loop) => Original(loop, () => base.Rewrite(loop));

    private static IEnumerable<Part> All(List<Part> parts) => parts.Concat(parts.SelectMany(part => part.Arms).SelectMany(All));

    private Value[] Original(Statement statement, Func<Value[]> write)
    {
        bool outer = dropsGuards;
        dropsGuards |= repeated.Contains(statement);
        Value[] results = write();
        dropsGuards = outer;
        return results;
    }

    /// <summary>The terms of a sum that is needed at <paramref name="place"/>, or null unless each is inactive or has an exponential factor.</summary>
    private List<Part>? Parts(Value sum, Place place)
    {
        var (parts, work) = (new List<Part>(), new Stack<Value>([sum]));
        while (work.Count > 0)
        {
            Value term = work.Pop();
            if (term.Op == Ops.Add && activity[term] && users[term].Count == 1)
            {
                work.Push(term.Args[1]);
                work.Push(term.Args[0]);
            }
            else if (!term.IsZero)
            {
                if (PartOf(term, place) is not { } part)
                {
                    return null;
                }

                parts.Add(part);
            }
        }

        return parts;
    }

    private Part? PartOf(Value term, Place place)
    {
        if (!activity[term])
        {
            return new Part(term, null, []);
        }

        if (Products.Factor(term, factor => factor.Op == Functions.Exp && activity[factor] && (factor == term || factor.Depth >= term.Depth)) is { } power)
        {
            return Array.Exists(forms[power.Args[0]].Terms, multiple => multiple.Atom.Op == Ops.Freeze) ? null : new Part(term, power, []);
        }

        if (term.Definition is not { } source || users[term].Count > 1 || (source is not Instruction && !CanRepeat(source, place)))
        {
            return null;
        }

        List<Part>?[] arms = source switch
        {
            Loop { Count: not null } loop when Array.IndexOf(loop.Results, term) is var k && TermOf(loop, k) is { } inner => [Parts(inner, End(loop.Body))],
            Branch branch when Choice.Of(term) is { } choice => [Parts(choice.Then, End(branch.Then)), Parts(choice.Else, End(branch.Else))],
            _ => [null],
        };
        return Array.TrueForAll(arms, arm => arm is not null) ? new Part(term, null, arms!) : null;

        static Place End(Block block) => new(block, block.Statements.Count, null);
    }

    private Value? TermOf(Loop loop, int k) =>
        loop.Initial[k].IsZero && loop.Body.Yields[k] is var next && next.Op == Ops.Add && next.Args[0] == loop.Carried[k] && users[loop.Carried[k]].Count == 1
            ? next.Args[1]
            : null;

    /// <summary>Whether a statement would compute the same at a later place, without its stores to arrays from outside it.</summary>
    private bool CanRepeat(Statement statement, Place later)
    {
        Place place = users.PlaceOf(statement);
        if (place.Block != later.Block || !program.DataIsConstant || statement.Blocks.SelectMany(block => block.Descendants()).Any(inner =>
            inner is Instruction { Op: var op } && inner.Has(Effects.WritesArray) && (op != Ops.Store || inner.Args[0].Op != Ops.Allocate)))
        {
            return false;
        }

        HashSet<Value> read = memory.Reads(statement);
        read.RemoveWhere(array => array.Op == Ops.Allocate && Fill.IsUnshared(users, array) && users.IndexIn(place.Block, array.Definition) == place.Index);
        return read.Count == 0 || !place.Block.Statements.Take(later.Index).Skip(place.Index).Any(between => memory.Writes(between).Overlaps(read));
    }

    /// <summary>Writes the sum of the shifted terms, or without a shift, the largest exponent.</summary>
    private Value Total(List<Part> parts, Value? shift) =>
        parts.Count == 0 ? Identity(shift) : parts.Select(part => Total(part, shift)).Aggregate((total, term) => Combine(total, term, shift));

    private static Value Identity(Value? shift) => shift is null ? Lowest : Value.Zero;

    private Value Combine(Value total, Value term, Value? shift) => Builder.Emit(shift is null ? Functions.Max : Ops.Add, total, term);

    private Value Total(Part part, Value? shift)
    {
        switch (part.Value.Definition)
        {
            case Loop loop when part.Arms is [var terms]:
                return Builder.For(this[loop.Count!.From], this[loop.Count.To], [Identity(shift), .. Map(loop.Initial)], (index, carried) =>
                {
                    Bind(loop.Parameters, [index, .. carried.Skip(1)]);
                    return [Combine(carried[0], Within(loop.Body, terms), shift), .. Map(loop.Body.Yields)];
                }, loop.Count.Descending)[0];
            case Branch branch when part.Arms is [var then, var otherwise]:
                return Builder.If(this[branch.Condition], () => [Within(branch.Then, then)], () => [Within(branch.Else, otherwise)])[0];
        }

        Value exponent = part.Power is null ? Value.Zero : this[part.Power.Args[0]], weight = part.Power is null ? this[part.Value] : Weight(part.Value, part.Power);

        // A term of weight 0 must neither set the shift nor overflow under it.
        return shift is null
            ? Builder.Emit(Ops.Select, Builder.Emit(Ops.Equal, weight, Value.Zero), Lowest, exponent)
            : Builder.Emit(Ops.Chain, weight, Builder.Emit(Functions.Exp, Builder.Emit(Ops.Sub, exponent, shift)));

        Value Within(Block block, List<Part> terms)
        {
            int outer = storedDepth;
            storedDepth = part.Value.Depth + 1;
            foreach (Statement statement in block.Statements)
            {
                Write(statement);
            }

            storedDepth = outer;
            return Total(terms, shift);
        }
    }

    private Value Weight(Value term, Value power) => Builder.Replace(term, power, Value.One, copy: value => this[value]);

    /// <summary>A term: a multiple of the exponential <paramref name="Power"/>, a loop or a branch with terms of its own, or else an inactive value.</summary>
    private sealed record Part(Value Value, Value? Power, List<Part>[] Arms);
}
