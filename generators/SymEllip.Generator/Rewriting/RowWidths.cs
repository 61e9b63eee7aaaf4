using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Where a product with a row of a jagged array runs to that row's own length, adds a copy of the loop over the rows
/// for when all are equally long. In that copy the view is the same for every row, and so is an affine image.
/// </summary>
internal sealed class RowWidths : Rewriter
{
    private readonly Dictionary<Loop, Instruction> lengths = [];
    private readonly Dictionary<Instruction, Value> widths = [];

    public static Program Assume(Program program)
    {
        var pass = new RowWidths();
        foreach (Loop loop in program.DataIsConstant ? program.Statements().OfType<Loop>() : [])
        {
            if (loop.Count is { Index: var index } && loop.Body.Statements.OfType<Instruction>().FirstOrDefault(i => IsRowLength(i, index)) is { } length
                && loop.Body.Descendants().Exists(statement => statement is Instruction { Op: var op, Args: [var rows, _, var columns] }
                    && op == Ops.ViewColumns && rows == length.Args[0].Args[0] && columns.Depth == index.Depth))
            {
                pass.lengths[loop] = length;
            }
        }

        return pass.lengths.Count == 0 ? program : pass.Run(program);
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args) =>
        widths.TryGetValue(instruction, out Value width) ? [width] : base.Rewrite(instruction, args);

    protected override Value[] Rewrite(Loop loop)
    {
        if (!lengths.TryGetValue(loop, out Instruction length))
        {
            return base.Rewrite(loop);
        }

        var (rows, from, to) = (this[length.Args[0].Args[0]], this[loop.Count!.From], this[loop.Count.To]);
        return Builder.If(Builder.Emit(Ops.Less, from, to), Versions, () => Map(loop.Initial));

        Value LengthOf(Value row) => Builder.Emit(Ops.DataLength, Builder.Emit(Ops.ReadRow, rows, row));

        Value[] Versions()
        {
            Builder.IsGuarding = true;
            Value width = LengthOf(from), zero = Value.Of(0);
            Value others = Builder.For(from, to, [zero], (row, count) =>
                [Builder.Emit(Ops.Add, count[0], Builder.Emit(Ops.Select, Builder.Emit(Ops.Equal, LengthOf(row), width), zero, Value.Of(1)))])[0];
            Builder.IsGuarding = false;
            return Builder.If(Builder.Emit(Ops.Equal, others, zero), () =>
            {
                widths[length] = width;
                Value[] results = base.Rewrite(loop);
                widths.Remove(length);
                return results;
            }, () => base.Rewrite(loop));
        }
    }

    private static bool IsRowLength(Instruction instruction, Value index) => instruction.Op == Ops.DataLength
        && instruction.Args[0] is { Args: [var rows, var row] } read && read.Op == Ops.ReadRow && row == index && rows.Depth < index.Depth;
}
