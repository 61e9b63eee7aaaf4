using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>The memory that a loop touches, through the functions it calls too, and what that allows.</summary>
internal sealed class Footprint
{
    /// <summary>Larger strides are hash functions more often than indices.</summary>
    private const int LargestStride = 1 << 12;

    private readonly Loop loop;
    private readonly Flow flow;
    private readonly HashSet<Value> free;
    private readonly HashSet<Value> outerClasses = [];
    private readonly List<Instruction> instructions;

    /// <summary>The instructions that read or write the elements of each class of outer arrays.</summary>
    private readonly ILookup<Value, Instruction> accesses;

    public Footprint(Loop loop, Program program, Flow flow)
    {
        (this.loop, this.flow) = (loop, flow);
        free = [.. loop.FreeValues()];
        foreach (Value array in free.Where(value => value.Kind == Kind.Array))
        {
            for (Value? level = flow.ClassOf(array); level is not null && outerClasses.Add(level);)
            {
                level = flow.RowsOf(level);
            }
        }

        instructions = [.. loop.Body.Descendants().OfType<Instruction>()];
        var called = new HashSet<string>();
        for (int k = 0; k < instructions.Count; k++)
        {
            if (instructions[k].Op.Callee is { } callee && called.Add(callee))
            {
                instructions.AddRange(program.Function(callee).Body.Descendants().OfType<Instruction>());
            }
        }

        accesses = instructions.Where(i => i.Op.Callee is null && i.Has(Effects.ReadsArray | Effects.WritesArray))
            .SelectMany(i => i.Args.Where(IsOuter), (instruction, array) => (instruction, array))
            .ToLookup(access => flow.ClassOf(access.array), access => access.instruction);
    }

    /// <summary>Whether the scratch arrays that an iteration makes are out of reach once it ends.</summary>
    public bool FreesScratch =>
        !loop.Carried.Any(value => value.Kind == Kind.Array)
        && !instructions.Exists(i => i.Op == Ops.StoreArray && IsOuter(i.Args[0]))
        && !UnpairedTape().Any(i => i.Args.Any(arg => arg.Kind == Kind.Array));

    /// <summary>Whether a value has the same definition in every iteration.</summary>
    public bool IsInvariant(Value value) => value.Constant is not null || free.Contains(value);

    /// <summary>Whether <paramref name="array"/> may be one that exists outside the loop.</summary>
    public bool IsOuter(Value array) => array.Kind == Kind.Array && outerClasses.Contains(flow.ClassOf(array));

    public bool Writes(Value array) => accesses[flow.ClassOf(array)].Any(i => Writes(i, array));

    public bool OnlyAddsTo(Value array) => accesses[flow.ClassOf(array)].All(i => i.Op.IsAddition && Writes(i, array));

    /// <summary>Whether the iterations may run in any order, given that each addition to an array is made whole.</summary>
    public bool IsIndependent(Uses uses) =>
        loop.Count is not null && !loop.Has(Effects.WritesData) && !UnpairedTape().Any() && FreesScratch
        && Enumerable.Range(0, loop.Carried.Length).All(k => uses.Reduction(loop, k) is not null)
        && outerClasses.All(array => !Writes(array) || OnlyAddsTo(array) || IsElementwise(array));

    /// <summary>The outer arrays that several iterations may add to, of which each thread needs a copy; null if they cannot be listed.</summary>
    public List<Value>? Totals()
    {
        List<Value> shared = [.. outerClasses.Where(array => Writes(array) && !IsElementwise(array))];
        List<Value> totals = [.. free.Where(value => value.Kind == Kind.Array && shared.Contains(flow.ClassOf(value)))];
        bool isReachedThroughRows = outerClasses.Any(array => flow.RowsOf(array) is { } rows && shared.Contains(rows));
        return isReachedThroughRows ? null : totals;
    }

    /// <summary>How much an int grows from one iteration to the next, if it is the index times a constant plus an invariant.</summary>
    public int? Stride(Value value, int depth = 8) =>
        value == loop.Count?.Index ? 1 : IsInvariant(value) ? 0 :
        depth == 0 || value.Definition is not Instruction instruction ? null : Stride(instruction, arg => Stride(arg, depth - 1));

    /// <summary>The stride of an instruction's result, given those of its arguments.</summary>
    public static int? Stride(Instruction instruction, Func<Value, int?> strideOf)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        long? stride = instruction.Results is not [{ Kind: Kind.Int }] ? null :
            op == Ops.Add ? strideOf(args[0]) + strideOf(args[1]) :
            op == Ops.Sub ? strideOf(args[0]) - strideOf(args[1]) :
            op == Ops.Neg ? -strideOf(args[0]) :
            op != Ops.Mul ? null :
            args[0].Constant is int a ? (long)a * strideOf(args[1]) :
            args[1].Constant is int b ? (long)b * strideOf(args[0]) : null;
        return stride is >= -LargestStride and <= LargestStride ? (int?)stride : null;
    }

    private bool Writes(Instruction instruction, Value array) =>
        instruction.Has(Effects.WritesArray) && (instruction.Op.IsForeign || flow.ClassOf(instruction.Args[0]) == flow.ClassOf(array));

    /// <summary>Whether each iteration has one element of a class of arrays to itself.</summary>
    private bool IsElementwise(Value array)
    {
        Value[] first = accesses[array].First().Args;
        return accesses[array].All(i => (i.Op == Ops.Load || i.Op == Ops.Store || i.Op == Ops.Accumulate) && i.Args[0] == first[0] && i.Args[1] == first[1])
            && IsInvariant(first[0]) && Stride(first[1]) is not (null or 0);
    }

    private IEnumerable<Instruction> UnpairedTape() =>
        instructions.Where(i => i.Op.TapeSite is not null).GroupBy(i => i.Op.TapeSite).Where(site => site.Count() == 1).Select(site => site.First());
}
