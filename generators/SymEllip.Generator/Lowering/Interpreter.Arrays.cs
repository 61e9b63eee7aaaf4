using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Arrays, spans and lists: their lengths, elements and slices.
internal sealed partial class Interpreter
{
    private const string OutOfRange = "ArgumentOutOfRangeException()";

    /// <summary>The type of the elements, if <see cref="Length"/> and <see cref="Element(Operand, Value)"/> apply.</summary>
    private static ITypeSymbol? ElementOf(Operand list) => list switch
    {
        Scratch scratch => scratch.Lengths.Length == 0 ? scratch.Element : null,
        Window window => window.Source.Type.ElementType(),
        _ => TypeOf(list).ElementType(),
    };

    private static bool IsDataOfDoubles(ITypeSymbol type) => (type is IArrayTypeSymbol || type.IsSpan()) && type.ElementType().IsDouble();

    private Plain AsPlain(Operand operand) => operand as Plain ?? Whole(operand, TypeOf(operand)!, null);

    private Value Length(Operand list)
    {
        switch (list)
        {
            case Scratch { Lengths: [] } scratch:
                Value doubles = Emit(Ops.Length, scratch.Array);
                return layout.Width(scratch.Element) is > 1 and var width ? Emit(Ops.IntDiv, doubles, Value.Of(width)) : doubles;
            case Scratch grid:
                return grid.Lengths.Aggregate((a, b) => Emit(Ops.Mul, a, b));
            case Window window:
                return window.Length;
            case Instance grown:
                return ReadScalar(grown.Fields[1]);
        }

        Plain plain = AsPlain(list);
        return plain.Type is IArrayTypeSymbol || plain.Type.IsSpan() ? Emit(Ops.DataLength, plain.Value)
            : Foreign(plain.Type.Name == "ImmutableArray" ? "{0}.Length" : "{0}.Count", plain.Value.Has(Facts.NonNull) ? Effects.ReadsData : Effects.ReadsData | Effects.Throws, intType, plain).Value;
    }

    private Value Index(IOperation index) => Scalar(Convert(Evaluate(index), Resolve(index.Type), intType, isChecked: true));

    private Place Element(IImplicitIndexerReferenceOperation reference)
    {
        Operand list = Evaluate(reference.Instance);
        return ElementOf(list) is not null && (reference.Argument.Type.Is("System", "Index") || reference.Instance.Type.IsSpan())
            ? Element(list, [reference.Argument], copies: false) with { IsReadOnly = !reference.Instance.Type.Is("System", "Span") }
            : new Place(Place.Holding(PassThrough(reference, Blame(Rules.Unsupported, "this indexer"))).Get, _ => throw Refuse(Rules.Unsupported, "this indexer"));
    }

    private Place Element(Operand array, ImmutableArray<IOperation> indices, bool copies = true)
    {
        if (indices is not [var index])
        {
            return GridElement(array, [.. indices.Select(Index)]);
        }

        if (!index.Type.Is("System", "Range"))
        {
            return Element(array, index.Type.Is("System", "Index") ? Offset(index, array) : Index(index));
        }

        Value start, end;
        if (index is IRangeOperation range)
        {
            start = range.LeftOperand is null ? Value.Of(0) : Offset(range.LeftOperand, array);
            end = range.RightOperand is null ? Length(array) : Offset(range.RightOperand, array);
        }
        else
        {
            Plain[] both = [AsPlain(Evaluate(index)), Of(Length(array))];
            (start, end) = (Foreign("{0}.Start.GetOffset({1})", Effects.None, intType, both).Value, Foreign("{0}.End.GetOffset({1})", Effects.None, intType, both).Value);
        }

        Operand slice = SliceOf(array, [start, Emit(Ops.Sub, end, start)]);
        return Place.Holding(copies ? CopyOf(slice) : slice);
    }

    /// <summary>Where an <see cref="System.Index"/> points in a list.</summary>
    private Value Offset(IOperation index, Operand list) => index switch
    {
        IConversionOperation { Operand: var plain } when plain.Type.IsIntegral() => Index(plain),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => Emit(Ops.Sub, Length(list), Index(fromEnd.Operand)),
        _ => Foreign("{0}.GetOffset({1})", Effects.None, intType, AsPlain(Evaluate(index)), Of(Length(list))).Value,
    };

    private Place Element(Operand list, Value index)
    {
        switch (list)
        {
            case Scratch scratch when layout.Width(scratch.Element) > 1:
                builder.Do(Ops.CheckIndex, index, Length(scratch));
                break;
            case Window window:
                builder.Do(Ops.CheckIndex, index, window.Length);
                break;
            case Instance:
                Require(Emit(Ops.And, Emit(Ops.LessOrEqual, Value.Of(0), index), Emit(Ops.Less, index, Length(list))), OutOfRange);
                break;
        }

        return Item(list, index);
    }

    /// <summary>An element whose index is known to be in range.</summary>
    private Place Item(Operand list, Value index)
    {
        switch (list)
        {
            case Scratch scratch:
                Value at = Emit(Ops.Mul, Value.Of(layout.Width(scratch.Element)), index);
                return new Place(() => Load(scratch.Array, at, scratch.Element), content => Store(scratch.Array, at, scratch.Element, content));
            case Window window:
                return Item(window.Source, Emit(Ops.Add, window.Start, index));
            case Instance grown:
                return Item(Read(grown.Fields[0]), index);
            default:
                return DataElement(AsPlain(list), [index]);
        }
    }

    /// <summary>An element of an array of several dimensions.</summary>
    private Place GridElement(Operand array, Value[] indices)
    {
        if (array is not Scratch grid)
        {
            return DataElement(AsPlain(array), indices);
        }

        Value flat = Value.Of(0);
        for (int k = 0; k < indices.Length; k++)
        {
            builder.Do(Ops.CheckIndex, indices[k], grid.Lengths[k]);
            flat = Emit(Ops.Add, Emit(Ops.Mul, flat, grid.Lengths[k]), indices[k]);
        }

        return Item(grid, flat);
    }

    private Place DataElement(Plain array, Value[] indices)
    {
        ITypeSymbol element = (array.Type as IArrayTypeSymbol)?.ElementType ?? array.Type.ElementType()!;
        string code = $"{{0}}[{Support.Holes(indices.Length, first: 1)}]";
        Op? read = IsDataOfDoubles(array.Type) ? Ops.Read : array.Value.Type == IrType.DataJagged ? Ops.ReadRow : array.Value.Type == IrType.DataGrid ? Ops.ReadGrid : null;
        return new Place(Get, Set);

        Operand Get()
        {
            Plain item = read is null ? Foreign(code, Effects.Throws | Effects.ReadsData, element, [array, .. indices.Select(Of)]) : new Plain(Emit(read, [array.Value, .. indices]), element);
            return item with { IsShared = array.IsShared && !element.IsScalar() };
        }

        void Set(Operand content) => Foreign(
            $"{code} = {{{indices.Length + 1}}};", Effects.Unknown, [],
            [array.IsShared ? throw Refuse(Rules.DataWrite, "data") : array, .. indices.Select(Of), Whole(content, element, Blame(Rules.Stored, array.Type))]);
    }

    /// <summary>Reads a value that lies in doubles from <paramref name="at"/> on.</summary>
    private Operand Load(Value array, Value at, ITypeSymbol type)
    {
        if (type is IArrayTypeSymbol row)
        {
            return new Scratch(Emit(Ops.LoadArray, array, at), row.ElementType, []);
        }

        if (type.IsScalar())
        {
            Value real = Emit(Ops.Load, array, at);
            return Of(type.IsDouble() ? real : type.IsInt() ? Emit(Ops.ToInt, real) : Emit(Ops.Less, Value.Zero, real));
        }

        return new Composite(
            (INamedTypeSymbol)type, [.. Fields(type, at).Select(field => Load(array, field.At, field.Type))], type.CanBeNull() ? Scalar(Load(array, at, boolType)) : Value.True);
    }

    private void Store(Value array, Value at, ITypeSymbol type, Operand content)
    {
        if (type is IArrayTypeSymbol || type.IsScalar())
        {
            if (array.Op != Ops.Allocate)
            {
                Doubts.Writes(array, Blame(Rules.DataWrite));
            }

            builder.Do(type.IsScalar() ? Ops.Store : Ops.StoreArray, array, at,
                type is IArrayTypeSymbol row ? Borrow(content, row.ElementType, 0).Array :
                type.IsDouble() ? Scalar(content) : type.IsInt() ? Emit(Ops.ToReal, Scalar(content)) : Emit(Ops.Select, Scalar(content), Value.One, Value.Zero));
            return;
        }

        Composite whole = TakeApart(content, (INamedTypeSymbol)type);
        if (type.CanBeNull())
        {
            Store(array, at, boolType, Of(whole.Exists));
        }

        Fields(type, at).Zip(whole.Fields, (field, part) => (field, part)).ToList().ForEach(pair => Store(array, pair.field.At, pair.field.Type, pair.part));
    }

    /// <summary>Where the fields of a stored value lie. If it can be null, a double that says so comes first.</summary>
    private IEnumerable<(Value At, ITypeSymbol Type)> Fields(ITypeSymbol type, Value at)
    {
        int offset = type.CanBeNull() ? 1 : 0;
        foreach (Slot slot in layout.Slots((INamedTypeSymbol)type))
        {
            yield return (Emit(Ops.Add, at, Value.Of(offset)), slot.Type);
            offset += layout.Width(slot.Type);
        }
    }

    /// <summary>The span that <c>Slice</c> gives for no bounds, a start, or a start and a length.</summary>
    private Operand SliceOf(Operand list, Value[] bounds)
    {
        list = list is Blank ? AsPlain(list) : list;
        list = list is Plain { Type: IArrayTypeSymbol } array ? OrEmpty(array) : list;
        if (bounds.Length == 0)
        {
            return list;
        }

        Value start = bounds[0], length = bounds.Length > 1 ? bounds[1] : Emit(Ops.Sub, Length(list), start);
        if (list is Scratch flat && layout.Width(flat.Element) == 1)
        {
            return flat with { Array = Emit(Ops.Slice, flat.Array, start, length) };
        }

        Value isPositive = Emit(Ops.And, Emit(Ops.LessOrEqual, Value.Of(0), start), Emit(Ops.LessOrEqual, Value.Of(0), length));
        Require(Emit(Ops.And, isPositive, Emit(Ops.LessOrEqual, length, Emit(Ops.Sub, Length(list), start))), OutOfRange);
        return list switch
        {
            Scratch wide when Value.Of(layout.Width(wide.Element)) is var width => wide with { Array = Emit(Ops.Slice, wide.Array, Emit(Ops.Mul, width, start), Emit(Ops.Mul, width, length)) },
            Window window => new Window(window.Source, Emit(Ops.Add, window.Start, start), length),
            _ => new Window((Plain)list, start, length),
        };
    }

    private static bool CanBorrow(Operand data, Scratch like) =>
        (data as Window)?.Source is var source && (source ?? (Plain)data).Type is var type
        && (like.Lengths.Length == 0
            ? (type is IArrayTypeSymbol || type.IsSpan()) && like.Element.Same(type.ElementType())
            : type is IArrayTypeSymbol grid && grid.Rank == like.Lengths.Length && like.Element.Same(grid.ElementType));

    /// <summary>Lets a copy stand in for data that shares a variable with scratch memory, as in <c>state = start; … state = next</c>.</summary>
    private Scratch Borrow(Operand operand, ITypeSymbol element, int dimensions)
    {
        var none = new Scratch(Value.Zero, element, [.. Enumerable.Repeat(Value.Of(0), dimensions)]);
        if (operand is Scratch or Blank)
        {
            return operand as Scratch ?? none with { Array = Emit(Ops.Null) };
        }

        Plain original = (operand as Window)?.Source ?? (Plain)operand;
        return (Scratch)Choose(IsNull(original), original.Type, () => none with { Array = Emit(Ops.Null) }, () =>
        {
            var copy = (Scratch)CopyOf(operand, mustBeScratch: true);
            Doubts.Borrows(copy.Array, original.Value, Blame(Rules.Unsupported, "an array that other code writes to while it shares a variable with scratch memory"));
            return copy;
        });
    }

    /// <summary>A new array with the same elements.</summary>
    private Operand CopyOf(Operand array, bool mustBeScratch = false)
    {
        var grid = TypeOf(array) as IArrayTypeSymbol;
        ITypeSymbol element = (array as Scratch)?.Element ?? grid?.ElementType ?? ElementOf(array)!;
        Value[] lengths = (array as Scratch)?.Lengths ?? (grid?.Rank > 1 ? [.. Enumerable.Range(0, grid.Rank).Select(k => Dimension(array, Value.Of(k)))] : []);
        if ((mustBeScratch || !HereSite.IsOpaque) && (array is Scratch ? element is not IArrayTypeSymbol : array is Plain plain && IsDataOfDoubles(plain.Type)))
        {
            Value copied = array is Scratch scratch ? Emit(Ops.Clone, scratch.Array) : Emit(Ops.CopyData, Scalar(array));
            Doubts.Allocates(copied, HereSite);
            return new Scratch(copied, element, lengths);
        }

        Value[] sizes = lengths.Length > 0 ? lengths : [Length(array)];
        Operand copy = Allocate(sources.Compilation.CreateArrayTypeSymbol(element, sizes.Length), sizes, mustBeScratch);
        EachIndex(sizes, [], indices => (indices is [var i] ? Item(copy, i) : GridElement(copy, indices)).Set((indices is [var j] ? Item(array, j) : GridElement(array, indices)).Get()));
        return copy;
    }

    /// <summary>Writes one loop for each dimension.</summary>
    private void EachIndex(Value[] sizes, Value[] outer, Action<Value[]> body)
    {
        if (outer.Length == sizes.Length)
        {
            body(outer);
        }
        else
        {
            For(Value.Of(0), sizes[outer.Length], i => EachIndex(sizes, [.. outer, i], body));
        }
    }

    /// <summary>What <c>GetLength</c> gives.</summary>
    private Value Dimension(Operand array, Value dimension)
    {
        if (array is Scratch scratch)
        {
            Value[] lengths = scratch.Lengths.Length > 0 ? scratch.Lengths : [Length(scratch)];
            if (dimension.Constant is not int known || known < 0 || known >= lengths.Length)
            {
                builder.Do(Ops.CheckIndex, dimension, Value.Of(lengths.Length));
            }

            return lengths.Select((length, k) => (length, k)).Aggregate(lengths[0], (chosen, one) => Emit(Ops.Select, Emit(Ops.Equal, dimension, Value.Of(one.k)), one.length, chosen));
        }

        Plain plain = AsPlain(array);
        return plain.Value.Type == IrType.DataGrid && dimension.Constant is 0 or 1 ? Emit(dimension.IsZero ? Ops.GridRows : Ops.GridColumns, plain.Value)
            : Foreign("{0}.GetLength({1})", Effects.Throws, intType, plain, Of(dimension)).Value;
    }

    /// <summary>A zeroed array or span: scratch memory if its elements fit there and it never leaves the objective's own code.</summary>
    private Operand Allocate(ITypeSymbol type, Value[] lengths, bool mustBeScratch = false)
    {
        ITypeSymbol element = (type as IArrayTypeSymbol)?.ElementType ?? type.ElementType()!, innermost = element;
        if (layout.Width(element) is > 0 and var width && (mustBeScratch || !HereSite.IsOpaque))
        {
            Value size = lengths.Aggregate(Value.Of(width), (product, length) => Emit(Ops.Mul, product, length));
            if (lengths.Length > 1)
            {
                Require(lengths.Aggregate(Value.True, (all, length) => Emit(Ops.And, all, Emit(Ops.LessOrEqual, Value.Of(0), length))), "OverflowException()");
            }

            Value array = Emit(Ops.Allocate, size);
            Doubts.Allocates(array, HereSite);
            return new Scratch(array, element, lengths.Length > 1 ? lengths : []);
        }

        while (innermost is IArrayTypeSymbol row)
        {
            innermost = row.ElementType;
        }

        string start = types.Name(innermost), sizes = Support.Holes(lengths.Length);
        return Foreign(
            $"(new {start}[{sizes}]{types.Name(element).Substring(start.Length)})", Effects.Throws | Effects.Allocates,
            sources.Compilation.CreateArrayTypeSymbol(element, lengths.Length), [.. lengths.Select(Of)]);
    }

    private Operand NewArray(ITypeSymbol type, Value[] lengths, ImmutableArray<IOperation>? elements)
    {
        if (lengths.Length == 1 && elements is { } flat)
        {
            return ArrayOf(type, [.. flat.Select(Evaluate)]);
        }

        Operand array = Allocate(type, lengths);
        Fill(elements ?? [], []);
        return array;

        void Fill(ImmutableArray<IOperation> parts, Value[] outer)
        {
            for (int k = 0; k < parts.Length; k++)
            {
                if (parts[k] is IArrayInitializerOperation row)
                {
                    Fill(row.ElementValues, [.. outer, Value.Of(k)]);
                }
                else
                {
                    GridElement(array, [.. outer, Value.Of(k)]).Set(Evaluate(parts[k]));
                }
            }
        }
    }

    private Operand ArrayOf(ITypeSymbol type, Operand[] elements)
    {
        ITypeSymbol element = type.ElementType()!;
        if (HereSite.IsOpaque || layout.Width(element) == 0)
        {
            Fault lost = Blame(Rules.Stored, type);
            IArrayTypeSymbol real = sources.Compilation.CreateArrayTypeSymbol(element);
            return Foreign(
                $"(new {types.Name(real)} {{{{ {Support.Holes(elements.Length)} }}}})", Effects.Allocates, real, [.. elements.Select(one => Whole(one, element, lost))]);
        }

        Operand array = Allocate(type, [Value.Of(elements.Length)]);
        for (int k = 0; k < elements.Length; k++)
        {
            Item(array, Value.Of(k)).Set(elements[k]);
        }

        return array;
    }

    private Operand StackAllocate(IOperation creation)
    {
        ITypeSymbol type = Resolve(creation.Type);
        IOperation[] parts = [.. creation.ChildOperations];
        return !type.IsSpan() ? throw Refuse(Rules.Unsupported, "pointers")
            : parts.Length > 1 ? ArrayOf(type, [.. parts.Skip(1).Select(Evaluate)]) : Allocate(type, [Index(parts[0])]);
    }
}
