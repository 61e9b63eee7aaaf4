using SymEllip.Generator.Analysis;
using SymEllip.Generator.Differentiation;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Emission;

/// <summary>
/// Cuts a loop over the rows of a matrix into blocks. For each block a kernel multiplies the rows, the loop runs on
/// plain arrays, and another kernel applies the transpose while the rows are still in cache. A stencil's additions
/// wait for the end of a block likewise, since a vector load stalls on a recent store that it partly overlaps.
/// </summary>
internal sealed class RowBlocks : Rewriter
{
    /// <summary>(view, array, from, to).</summary>
    public static readonly Op Multiply = new("Multiply", "frame.Multiply({0}, {1}, {2}, {3})")
    {
        Result = IrType.Other(Names.Image),
        Effects = Effects.Allocates | Effects.ReadsArray,
    };

    /// <summary>The length of a block without a matrix: its few arrays of factors stay in the first-level cache.</summary>
    private const int PlainRows = 256;

    private const Effects Kernel = Effects.Throws | Effects.ReadsData;
    private const string AddTerms = Names.HessianTerms + ".Add({0}.Span, {1}, {2}, {3}, {4}, ";

    private static readonly Op Size = new("BlockRows", Names.Image + ".BlockRows({0})") { Result = IrType.Int };
    private static readonly Op GramSize = new("GramRows", Names.Image + ".GramRows({0})") { Result = IrType.Int };
    private static readonly Op Rows = new("Rows", "{0}.Rows(frame, {1}, {2})") { Result = IrType.Array, Effects = Kernel | Effects.Allocates };

    /// <summary>Each operation's kernel, which takes the first row and an array of factors, and which of its arguments are rows.</summary>
    private static readonly Dictionary<Op, (Op Kernel, int[] Rows)> Kernels = new()
    {
        [Ops.RowDot] = (Rows, [1]),
        [Ops.AddRow] = (Addition("AddRows", "{1}.AddRows({2}, {3}.Span, {0}.Span);"), [2]),
        [Ops.Accumulate] = (Addition("AddRun", Names.Lanes + ".Add({0}.Span, {1}, {2}.Span);"), [1]),
        [SiteHessian.Entry] = (Addition("Entries", Names.HessianTerms + ".Add({0}.Span, {1}, {2}, {3}, {4}.Span);"), [2, 3]),
        [SiteHessian.RowEntry] = (Addition("RowEntries", AddTerms + "{6}.Span, {5});"), [4]),
        [SiteHessian.RowPair] = (Addition("RowPairs", AddTerms + "{5}, {6}, {7}, {8}.Span);"), [4, 7]),
    };

    private readonly Flow flow;
    private readonly Uses uses;

    /// <summary>For each instruction that a kernel has taken over: the block's array, and this row's place in it.</summary>
    private readonly Dictionary<Instruction, (Value Array, Value Index)> lifted = [];

    /// <summary>The loops that are inside another, and so may be short.</summary>
    private readonly HashSet<Statement> inner;

    private RowBlocks(Program program)
    {
        (flow, uses) = (new Flow(program), new Uses(program));
        inner = [.. flow.Statements.OfType<Loop>().SelectMany(loop => loop.Body.Descendants().OfType<Loop>())];
    }

    public static Program Apply(Program program)
    {
        var pass = new RowBlocks(program);
        return pass.flow.Statements.OfType<Loop>().Any(loop => pass.Liftable(loop, program).Count > 0) ? pass.Run(program) : program;
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (!lifted.TryGetValue(instruction, out var slot))
        {
            return base.Rewrite(instruction, args);
        }

        Builder.IsGuarding = false;
        if (instruction.Op == Ops.RowDot)
        {
            return [Builder.Emit(Ops.Load, slot.Array, slot.Index)];
        }

        Builder.Do(slot.Array.Op == Ops.Reserve ? Ops.Store : Ops.Accumulate, slot.Array, slot.Index, args[^1]);
        return [];
    }

    protected override Value[] Rewrite(Loop loop)
    {
        if (loop.Count is not { } count || Liftable(loop, Source) is not { Count: > 0 } all)
        {
            return base.Rewrite(loop);
        }

        // Instructions that differ only in their factor, as in the two arms of a branch, share a kernel.
        List<Instruction> work = all.FindAll(instruction => all.Find(other => AreAlike(instruction, other)) == instruction);
        Value from = this[count.From], to = this[count.To], zero = Value.Of(0), one = Value.Of(1);
        Value size = work.SelectMany(i => i.Args).FirstOrDefault(IsView) is { } view
            ? Builder.Emit(work.Exists(i => i.Op == SiteHessian.RowPair) ? GramSize : Size, this[view]).Named("blockRows")
            : Value.Of(PlainRows);
        Value blocks = Builder.Emit(Ops.Select, Builder.Emit(Ops.Less, from, to), Add(Builder.Emit(Ops.IntDiv, Sub(Sub(to, from), one), size), one), zero);
        Dictionary<Instruction, Value> images = work.Where(i => i.Op == Ops.RowDot).ToDictionary(dot => dot, dot =>
            Builder.Emit(Multiply, this[dot.Args[0]], this[dot.Args[2]], At(dot.Args[1], count, from), At(dot.Args[1], count, to)).Named("image"));
        bool[] isSum = [.. loop.Carried.Select((_, k) => uses.IsSum(loop, k))];
        return Builder.For(zero, blocks.Named("blocks"), Map(loop.Initial), Block, count.Descending);

        Value[] Block(Value block, Value[] carried)
        {
            Value start = Add(from, Builder.Emit(Ops.Mul, block.Named("block"), size)).Named("start"), left = Sub(to, start);
            Value rows = Builder.Emit(Ops.Select, Builder.Emit(Ops.Less, left, size), left, size).Named("rows");
            Value[] arrays = [.. work.Select(instruction =>
            {
                Builder.IsGuarding = all.Exists(other => other.IsGuard && AreAlike(instruction, other));
                return instruction.Op == Ops.RowDot
                    ? Builder.Emit(Rows, images[instruction], At(instruction.Args[1], count, start), rows).Named("products")
                    : Builder.Emit(loop.Body.Statements.Contains(instruction) && all.Count(other => AreAlike(instruction, other)) == 1 ? Ops.Reserve : Ops.Allocate, rows).Named("factors");
            })];
            Builder.IsGuarding = false;

            Value[] initial = [.. carried.Select((value, k) => isSum[k] ? Builder.Default(value.Type) : value)];
            Value[] results = Builder.For(zero, rows, initial, (row, running) =>
            {
                all.ForEach(instruction => lifted[instruction] = (arrays[work.FindIndex(other => AreAlike(instruction, other))], row.Named("row")));
                return Iterate(loop, Add(start, row), running);
            }, count.Descending);
            foreach (var (addition, factors) in work.Zip(arrays, (instruction, array) => (instruction, array)).Where(pair => pair.instruction.Op != Ops.RowDot))
            {
                Builder.Do(Kernels[addition.Op].Kernel, [.. addition.Args.Take(addition.Args.Length - 1).Select(arg => At(arg, count, start)), factors]);
            }

            return [.. results.Select((value, k) => isSum[k] ? Add(carried[k].Named(loop.Carried[k].Name), value) : value)];
        }
    }

    private static Op Addition(string name, string code) =>
        new(name, code) { IsStatement = true, IsAddition = true, Effects = Kernel | Effects.ReadsArray | Effects.WritesArray };

    private static bool IsView(Value value) => value.Type == IrType.View;

    private static bool AreAlike(Instruction a, Instruction b) =>
        a.Op == b.Op && a.Args.Where(arg => arg.Kind != Kind.Real).SequenceEqual(b.Args.Where(arg => arg.Kind != Kind.Real));

    /// <summary>Whether an instruction's rows are the index of a loop over all the rows of their <c>DataMatrix</c>.</summary>
    private static bool CoversMatrix(Instruction instruction, Count count) =>
        count.From.Constant is >= 0 && count.To.Op == Ops.MatrixRows
        && instruction.Args.Select((arg, k) => IsView(arg) ? arg.Op == Ops.View && arg.Args[0] == count.To.Args[0] : !IsRow(instruction, k) || arg == count.Index).All(holds => holds);

    private static bool IsRow(Instruction instruction, int k) => Kernels[instruction.Op].Rows.Contains(k);

    /// <summary>The instructions that step through rows with the loop, if every iteration runs them or their rows are sure to exist.</summary>
    private List<Instruction> Liftable(Loop loop, Program program)
    {
        List<Instruction> all = [.. loop.Body.Descendants().OfType<Instruction>().Where(i =>
            Kernels.ContainsKey(i.Op) && !lifted.ContainsKey(i) && (i.Args.Any(IsView) || (!inner.Contains(loop) && !i.IsGuard)))];
        if (all.Count == 0 || loop.Count is null)
        {
            return [];
        }

        var footprint = new Footprint(loop, program, flow);
        all.RemoveAll(i => !i.Args.Select((arg, k) => arg.Kind == Kind.Real || (IsRow(i, k) ? footprint.Stride(arg) == 1 : footprint.IsInvariant(arg) && IsConstant(arg))).All(holds => holds)
            || !(i.Op == Ops.RowDot ? !footprint.Writes(i.Args[2]) : footprint.OnlyAddsTo(i.Args[0])));
        List<Instruction> always = [.. all.Where(loop.Body.Statements.Contains)];
        IEnumerable<Value> RowsOf(Instruction i) => i.Args.Where((arg, k) => IsRow(i, k) || IsView(arg));
        List<Instruction> work =
        [
            .. always,
            .. all.Except(always).Where(i => i.Args.Any(IsView) && (CoversMatrix(i, loop.Count) || (i.Op != Ops.RowDot && always.Exists(sure => RowsOf(i).All(RowsOf(sure).Contains))))),
        ];

        // The additions at an array's first offset overlap no others, and stay where they are.
        return work.FindAll(i => i.Op != Ops.Accumulate
            || (work.Find(other => other.Op == i.Op && flow.ClassOf(other.Args[0]) == flow.ClassOf(i.Args[0])).Args[1] != i.Args[1] && footprint.IsIndependent(uses)));

        // A kept image would be stale if the program changed the matrix.
        bool IsConstant(Value value) => !IsView(value) || program.DataIsConstant || value.Args.FirstOrDefault()?.Type == IrType.Matrix;
    }

    /// <summary>An invariant, or an affine function of the index, at a given index.</summary>
    private Value At(Value value, Count count, Value index) =>
        value == count.Index ? index :
        value.Depth < count.Index.Depth ? this[value] : Builder.Emit(value.Op!, Array.ConvertAll(value.Args, arg => At(arg, count, index)));

    private Value Add(Value a, Value b) => Builder.Emit(Ops.Add, a, b);

    private Value Sub(Value a, Value b) => Builder.Emit(Ops.Sub, a, b);
}
