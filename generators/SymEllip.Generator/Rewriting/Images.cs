using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Turns a hand-written inner product of a row of data with consecutive entries of an active array into <see cref="Ops.RowDot"/>.</summary>
internal sealed class Images(Program program, Func<int, string> fieldOf) : Rewriter
{
    private const int MaxFactors = 8;

    private readonly LinearForms forms = new();
    private readonly Memory memory = new(program);
    private readonly Dictionary<Loop, List<Image>> images = [];

    /// <summary>Reads whose exceptions the row product throws in their place.</summary>
    private readonly HashSet<Statement> absorbed = [];

    private Uses Uses => field ??= new Uses(program);

    private Activity Activity => field ??= new Activity(program);

    public static Program Find(Program program, Func<int, string> fieldOf)
    {
        var pass = new Images(program, fieldOf);
        foreach (Loop loop in program.Statements().OfType<Loop>())
        {
            if (loop.Count is not null && !loop.Has(Effects.WritesArray | Effects.WritesData) && loop.Body.Statements.Any(IsDataRead))
            {
                pass.Study(loop, loop.Count);
            }
        }

        return pass.images.Count == 0 ? program : pass.Run(program);
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        Builder.IsGuarding &= !absorbed.Contains(instruction);
        return base.Rewrite(instruction, args);
    }

    protected override Value[] Rewrite(Loop loop)
    {
        Value[] results = base.Rewrite(loop);
        if (!images.TryGetValue(loop, out List<Image> found))
        {
            return results;
        }

        Count count = loop.Count!;
        var (from, to) = (this[count.From], this[count.To]);
        List<Statement> invariants = memory.Invariants(loop);
        foreach (Image image in found)
        {
            // The product of an empty range reads nothing, so it needs no test unless its operands do.
            Value? product = image.Operands.All(operand => operand.Depth < count.Index.Depth) ? Product(image, from, to) : null;
            Value sum = product is not null && image.Factors.TrueForAll(factor => factor.Value.Constant is double k && k / k == 1)
                ? Scale(image, product)
                : Builder.If(Builder.Emit(Ops.Less, from, to), () =>
                {
                    invariants.ForEach(Write);
                    return [Scale(image, product ?? Product(image, from, to))];
                }, () => [Value.Zero])[0];
            results[image.Position] = Builder.Emit(Ops.Add, this[loop.Initial[image.Position]], sum);
        }

        return results;
    }

    private static bool IsDataRead(Statement statement) =>
        statement is Instruction { Op: var op } && (op == Ops.Read || op == Ops.ReadGrid || op == Ops.ReadMatrix);

    /// <summary>Splits a product into its factors and divisors.</summary>
    private static bool Split(Value value, Func<Value, bool> isInvariant, List<Factor> factors)
    {
        if (isInvariant(value) || (value.Op != Ops.Mul && value.Op != Ops.Neg && value.Op != Ops.Div))
        {
            factors.Add(new Factor(Ops.Mul, value));
            return true;
        }

        // A multiplication counts as a factor of 1, which bounds the depth.
        var (first, last) = (value.Args[0], value.Args[^1]);
        factors.Add(value.Op == Ops.Neg ? new Factor(Ops.Mul, Value.Of(-1.0)) : new Factor(value.Op!, value.Op == Ops.Div ? last : Value.One));
        return factors.Count < 2 * MaxFactors && Split(first, isInvariant, factors) && (value.Op != Ops.Mul || Split(last, isInvariant, factors));
    }

    private void Study(Loop loop, Count count)
    {
        HashSet<Value> invariants = [.. memory.Invariants(loop).SelectMany(statement => statement.Results)];
        for (int k = 0; k < loop.Carried.Length; k++)
        {
            if (loop.Carried[k].Kind != Kind.Real || !Uses.IsSum(loop, k))
            {
                continue;
            }

            Value next = loop.Body.Yields[k];
            List<Factor> factors = next.Op == Ops.Sub ? [new Factor(Ops.Mul, Value.Of(-1.0))] : [];
            if (Split(next.Args[next.Args[0] == loop.Carried[k] ? 1 : 0], IsInvariant, factors)
                && factors.FindAll(factor => !IsInvariant(factor.Value)) is [var a, var b] && a.Op == Ops.Mul && b.Op == Ops.Mul
                && (a.Value.Op == Ops.Load ? (a.Value, b.Value) : (b.Value, a.Value)) is var (entry, datum)
                && entry.Op == Ops.Load && IsInvariant(entry.Args[0]) && Offset(entry.Args[1]) is { } offset
                && RowOf(datum) is { } row && Activity[entry])
            {
                var image = new Image(k, row, entry.Args[0], offset, factors.FindAll(factor => IsInvariant(factor.Value)));
                (images.TryGetValue(loop, out List<Image> list) ? list : images[loop] = []).Add(image);
                absorbed.UnionWith([entry.Definition!, datum.Definition!]);
                if (datum.Args[0] is { Definition: { } read } rows && rows.Op == Ops.ReadRow && rows.Depth == count.Index.Depth)
                {
                    absorbed.Add(read);
                }
            }
        }

        bool IsInvariant(Value value) => value.Depth < count.Index.Depth || invariants.Contains(value);

        LinearForm? Offset(Value index) =>
            forms.Difference(index, count.Index) is var offset && Array.TrueForAll(offset.Terms, term => IsInvariant(term.Atom)) ? offset : null;

        Row? RowOf(Value datum)
        {
            if (datum.Definition is not { } read || !IsDataRead(read) || !read.Args.Take(read.Args.Length - 1).All(IsInvariant) || Offset(read.Args[^1]) is not { } column)
            {
                return null;
            }

            Value source = read.Args[0];
            return datum.Op != Ops.Read ? new Row(source, read.Args[1], null, column) :
                source.Op == Ops.ReadRow ? source.Args[0].Type == IrType.DataJagged && program.DataIsConstant ? new Row(source.Args[0], source.Args[1], null, column) : null :
                source.Type == IrType.DataArray || (source.Type == IrType.DataSpan && program.Main.Parameters.Contains(source)) ? FlatRow(source, column) : null;
        }
    }

    /// <summary>Reads an offset as row·stride + column, where the row is what changes in the innermost loop.</summary>
    private Row? FlatRow(Value source, LinearForm offset)
    {
        if (offset.Terms.OrderByDescending(term => term.Atom.Depth).FirstOrDefault() is not var (atom, scale) || atom.Depth <= source.Depth)
        {
            return null;
        }

        Value[] parts = atom.Op == Ops.Mul ? [.. atom.Args.OrderByDescending(arg => arg.Depth)] : [atom, Value.Of(1)];
        return new Row(source, parts[0], forms[parts[1]].Times(scale), offset.Without(atom));
    }

    private Value Product(Image image, Value from, Value to)
    {
        Row row = image.Row;
        Value columns = Builder.Trips(from, to), first = Builder.Emit(Ops.Add, from, Copy(row.Column));
        Value view = row.Stride is { } stride
            ? Builder.Emit(Ops.ViewFlat, Storable(row.Source), Copy(stride), first, columns)
            : Builder.Emit(Ops.ViewColumns, this[row.Source], first, columns);
        Value vector = Builder.Window(this[image.Array], Builder.Emit(Ops.Add, from, Copy(image.Offset)), columns);
        Builder.IsGuarding = true;
        Value product = Builder.Emit(Ops.RowDot, view, this[row.Index], vector);
        Builder.IsGuarding = false;
        return product;
    }

    /// <summary>A view outlives the evaluation, so it takes a span's memory.</summary>
    private Value Storable(Value flat) => flat.Type == IrType.DataSpan
        ? Builder.Emit(Ops.Foreign(fieldOf(Array.IndexOf(program.Main.Parameters, flat) - 1), Effects.None, IrType.Other("global::System.ReadOnlyMemory<double>")))
        : this[flat];

    private Value Copy(LinearForm form) => form.Write(Builder, atom => this[atom]);

    private Value Scale(Image image, Value product) => image.Factors.Aggregate(product, (scaled, factor) => Builder.Emit(factor.Op, scaled, this[factor.Value]));

    /// <summary>A multiplication or a division by a value.</summary>
    private sealed record Factor(Op Op, Value Value);

    /// <summary>A row of a matrix, or with a stride of a flat array. The loop's index is added to the column.</summary>
    private sealed record Row(Value Source, Value Index, LinearForm? Stride, LinearForm Column);

    /// <summary>The sum that a loop carries at <paramref name="Position"/>.</summary>
    private sealed record Image(int Position, Row Row, Value Array, LinearForm Offset, List<Factor> Factors)
    {
        public IEnumerable<Value> Operands =>
            [Row.Source, Row.Index, Array, .. Offset.Terms.Concat(Row.Column.Terms).Concat(Row.Stride?.Terms ?? []).Select(term => term.Atom)];
    }
}
