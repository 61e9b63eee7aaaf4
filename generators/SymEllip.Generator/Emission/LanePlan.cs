using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>How a value differs between the lanes of a vectorised loop, and so how its instruction runs.</summary>
internal enum Spread
{
    /// <summary>The same in all lanes: computed once, as a scalar.</summary>
    Uniform,

    /// <summary>An int that grows by a constant from lane to lane: the scalar is the first lane's.</summary>
    Affine,

    /// <summary>A vector of doubles, made by a vector operation. It holds an int as a number, and a bool as a mask.</summary>
    Vector,

    /// <summary>Such a vector, filled by scalar code one lane at a time.</summary>
    Lanewise,

    /// <summary>Not kept at all, but worked out for each lane wherever lanewise code needs it.</summary>
    OnDemand,
}

/// <summary>
/// The plan for running a loop's iterations side by side in the lanes of a vector. A branch whose condition differs
/// between lanes runs under a mask, and a scratch array whose contents differ is wide: it holds a vector an element.
/// </summary>
internal sealed class LanePlan
{
    private readonly Loop loop;
    private readonly Sweep sweep;
    private readonly Footprint footprint;
    private readonly Dictionary<Value, Spread> spreads = [];
    private readonly Dictionary<Instruction, Spread> modes = [];
    private readonly Dictionary<Value, int> strides = [];
    private readonly Dictionary<int, Value[]> pushes = [];
    private readonly HashSet<Value> wide = [];
    private bool isPossible = true, changed;

    private LanePlan(Loop loop, Sweep sweep) => (this.loop, this.sweep, footprint) = (loop, sweep, sweep.FootprintOf(loop));

    public Spread this[Value value] => spreads.TryGetValue(value, out Spread spread) ? spread : Spread.Uniform;

    public Spread this[Instruction instruction] => modes[instruction];

    /// <summary>The plan for an independent loop, or null if something in it cannot run in lanes.</summary>
    public static LanePlan? Of(Loop loop, Sweep sweep)
    {
        var plan = new LanePlan(loop, sweep);
        plan.spreads[loop.Count!.Index] = Spread.Affine;
        plan.strides[loop.Count.Index] = 1;
        Array.ForEach(loop.Carried, plan.Vary);
        do
        {
            plan.changed = false;
            plan.Visit(loop.Body, isMasked: false);
        }
        while (plan.changed && plan.isPossible);
        return plan.isPossible ? plan : null;
    }

    public int? Stride(Value value) => this[value] switch { Spread.Uniform => 0, Spread.Affine => strides[value], _ => null };

    public bool IsWide(Value value) => value.Kind == Kind.Array && wide.Contains(sweep.Flow.ClassOf(value));

    private bool IsUniform(Value value) => this[value] == Spread.Uniform;

    /// <summary>Makes a value that a branch, a loop or the tape passes on into a vector.</summary>
    private void Vary(Value value)
    {
        isPossible &= value.Kind is not (Kind.Array or Kind.Other);
        changed |= IsUniform(value);
        spreads[value] = Spread.Vector;
    }

    private void Pass(Value[] from, Value[] to, bool diverges = false)
    {
        for (int k = 0; k < to.Length; k++)
        {
            if (diverges || !IsUniform(from[k]))
            {
                Vary(to[k]);
            }
        }
    }

    private void Visit(Block block, bool isMasked)
    {
        foreach (Statement statement in block.Statements)
        {
            switch (statement)
            {
                case Branch branch:
                    foreach (Block arm in branch.Blocks)
                    {
                        Visit(arm, isMasked || !IsUniform(branch.Condition));
                        Pass(arm.Yields, branch.Results, !IsUniform(branch.Condition));
                    }

                    break;
                case Loop inner:
                    Pass(inner.Initial, inner.Carried);
                    Visit(inner.Body, isMasked);
                    Pass(inner.Body.Yields, inner.Carried);
                    Pass(inner.Carried, inner.Results);
                    isPossible &= inner.Count is { } count ? IsUniform(count.From) && IsUniform(count.To) : IsUniform(inner.Carried[0]);
                    break;
                case Instruction { Op.TapeSite: { } site } tape:
                    modes[tape] = Spread.Vector;
                    Pass(tape.Args.Length > 0 ? pushes[site] = tape.Args : pushes[site], tape.Results);
                    break;
                case Instruction instruction:
                    Spread mode = modes[instruction] = instruction.Args.Concat(instruction.Results).Any(IsWide) ? OnWide(instruction) : Mode(instruction, isMasked);
                    Array.ForEach(instruction.Results, result => spreads[result] = mode);
                    isPossible &= mode != Spread.Lanewise || instruction.Results.All(result => result.Kind is not (Kind.Array or Kind.Other));
                    break;
            }
        }
    }

    private Spread OnWide(Instruction instruction)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        if (op == Ops.Load || op == Ops.Store || op == Ops.Accumulate)
        {
            isPossible &= IsUniform(args[0]);
            return IsUniform(args[1]) ? Spread.Vector : Spread.Lanewise;
        }

        isPossible &= args.All(IsUniform) && (op == Ops.Allocate || op == Ops.Reserve || op == Ops.Slice || op == Ops.Length || op == Ops.Select
            || op == Ops.Null || op == Ops.IsNull || ((op == Ops.LoadArray || op == Ops.StoreArray) && !IsWide(args[0])));
        return Spread.Uniform;
    }

    private Spread Mode(Instruction instruction, bool isMasked)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        bool isUniform = args.All(IsUniform);
        if (op.Callee is not null || op == RowBlocks.Multiply || (op.IsForeign && instruction.Has(Effects.ReadsArray | Effects.WritesArray)))
        {
            isPossible &= op.Callee is not null && !instruction.Has(Effects.ReadsArray | Effects.WritesArray | Effects.Tape);
        }
        else if (instruction.Has(Effects.WritesArray))
        {
            return Writing(instruction, isUniform && (!isMasked || args[0].Op == Ops.Reserve));
        }

        if (isUniform)
        {
            return Spread.Uniform;
        }

        if (Footprint.Stride(instruction, Stride) is { } stride)
        {
            strides[instruction.Result] = stride;
            return stride == 0 ? Spread.Uniform : Spread.Affine;
        }

        bool isRun = (op == Ops.Load || op == Ops.Read || op == Ops.ReadGrid) && args.Take(args.Length - 1).All(IsUniform) && Stride(args[^1]) == 1;
        bool hasLaneCode = op == Ops.ToReal || (op.LaneCode is not null && (instruction.Result.Kind is Kind.Real or Kind.Bool || (op == Ops.Select && instruction.Result.Kind == Kind.Int)));
        if (isRun || args.Intersect(loop.Carried).Any() || (hasLaneCode && (op == Ops.Select || args.All(arg => this[arg] != Spread.OnDemand))))
        {
            return Spread.Vector;
        }

        if (op.IsStatement || instruction.Result.Kind is Kind.Real or Kind.Bool)
        {
            return Spread.Lanewise;
        }

        // What is worked out later must not have changed by then.
        isPossible &= !instruction.Has(Effects.Allocates) && (!instruction.Has(Effects.ReadsArray) || footprint.IsOuter(args[0]));
        return Spread.OnDemand;
    }

    private Spread Writing(Instruction instruction, bool isUniform)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        if (footprint.IsOuter(args[0]))
        {
            bool isVector = (op == Ops.Store || op == Ops.Accumulate) && IsUniform(args[0]) && Stride(args[1]) is 0 or 1;
            return isVector ? Spread.Vector : Spread.Lanewise;
        }

        if (!isUniform)
        {
            changed |= wide.Add(sweep.Flow.ClassOf(args[0]));
        }

        return Spread.Uniform;
    }
}
