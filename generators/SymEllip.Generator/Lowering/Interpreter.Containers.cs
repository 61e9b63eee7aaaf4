using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// The methods of arrays, spans and lists.
internal sealed partial class Interpreter
{
    private Operand? Container(Call call)
    {
        ITypeSymbol owner = call.Owner;
        if (owner.ElementType() is null && owner.Name is not ("Array" or "MemoryExtensions" or "ICollection" or "IReadOnlyCollection") && call.Method.Name != "Clone")
        {
            return null;
        }

        Operand[] given = Array.ConvertAll(call.Inputs, input => input.Get());
        var done = new Blank(call.Method.ReturnType);
        if (given is not [var list, ..] || (ElementOf(list) is null && list is not Scratch && TypeOf(list) is not IArrayTypeSymbol))
        {
            return given.Length == 0 && call.Method.Name is "Empty" or "get_Empty" && call.Method.ReturnType.IsSpan() ? done : null;
        }

        bool isFlat = ElementOf(list) is not null;
        bool takesInts = call.Method.Parameters.Skip(call.Receiver is null ? 1 : 0).All(parameter => parameter.Type.IsInt());
        Value[] Ints(int skip = 1) => [.. given.Skip(skip).Select(Scalar)];
        switch (call.Method.Name, given.Length)
        {
            case ("get_Length" or "get_Count", 1):
                return Of(Length(list));
            case ("get_LongLength", 1) when list is Scratch:
                return Convert(Of(Length(list)), intType, call.Method.ReturnType);
            case ("get_Rank", 1) when list is Scratch grid:
                return Of(Value.Of(Math.Max(1, grid.Lengths.Length)));
            case ("IndexOf" or "LastIndexOf" or "Contains" or "BinarySearch", 2) when list is not Instance && ElementOf(list).IsDouble():
                return CallForeign(call, null);
            case ("get_IsEmpty", 1) when isFlat:
                return Of(Emit(Ops.Equal, Length(list), Value.Of(0)));
            case ("GetLength", 2):
                return Of(Dimension(list, Scalar(given[1])));
            case ("GetUpperBound", 2):
                return Of(Emit(Ops.Sub, Dimension(list, Scalar(given[1])), Value.Of(1)));
            case ("AsSpan" or "Slice", _) when takesInts && call.Method.ReturnType.IsSpan() && (list is Scratch or Window or Blank || TypeOf(list).IsSpan() || TypeOf(list) is IArrayTypeSymbol):
                return SliceOf(list, Ints());
            case ("ToArray" or "Clone", 1):
                return CopyOf(list);
            case ("Add", 2) when list is Instance grown:
                Append(grown, given[1]);
                return done;
            case ("AddRange", 2) when list is Instance grown && given[1] != list && SequenceOf(given[1]) is { } more:
                more.Each(element => Append(grown, element), null);
                return done;
            case ("Clear", 1) when list is Instance grown:
                Write(grown.Fields[1], Value.Of(0));
                return done;
            case ("ForEach", 2) when given[1] is Closure or Choice:
                SequenceOf(list)!.Each(element => Apply(given[1], element), null);
                return done;
            case ("Sort", 1) when ElementOf(list).IsDouble() && list is Scratch or Instance && CopyOf(list, mustBeScratch: true) is Scratch unsorted && Ranking(unsorted, isDescending: false) is var ranked:
                return Fill(list, Length(list), i => Item(unsorted, ranked(i)).Get(), call);
            case ("ConvertAll", 2) when owner.Name == "Array" && given[1] is Closure or Choice:
                return Materialise(Select(SequenceOf(list)!, call, call.Method.ReturnType.ElementType()!, (element, _) => Apply(given[1], element)));
        }

        return Array.Exists(given, one => one is Scratch) ? Change(call, given) : null;
    }

    /// <summary>The methods that write to scratch memory, or copy from it.</summary>
    private Blank? Change(Call call, Operand[] given)
    {
        Operand Flat(Operand array) => array is Scratch grid ? grid with { Lengths = [] } : array;
        Operand Part(Operand array, Operand start, Operand length) => SliceOf(Flat(array), [Scalar(start), Scalar(length)]);
        Operand list = Flat(given[0]);
        if (ElementOf(list) is not { } element || given[0] is Instance || !call.Method.Parameters.All(one => !one.Type.IsIntegral() || one.Type.IsInt()))
        {
            return null;
        }

        return (call.Method.Name, given) switch
        {
            ("Clear", [_]) => Fill(list, Length(list), _ => Default(element), call),
            ("Clear", [_, var start, var length]) => Fill(Part(list, start, length), Scalar(length), _ => Default(element), call),
            ("Fill", [_, var value]) => Fill(list, Length(list), _ => value, call),
            ("Fill", [_, var value, var start, var length]) => Fill(Part(list, start, length), Scalar(length), _ => value, call),
            ("CopyTo", [_, var to]) => Copy(list, to),
            ("CopyTo", [_, var to, var start]) when element.Same(ElementOf(to)) => Copy(list, SliceOf(to, [Scalar(start)])),
            ("Copy", [_, var to, var length]) when element.Same(ElementOf(Flat(to))) => Copy(Part(list, Of(Value.Of(0)), length), Flat(to)),
            ("Copy", [_, var start, var to, var at, var length]) when element.Same(ElementOf(Flat(to))) => Copy(Part(list, start, length), Part(to, at, length)),
            ("Reverse", [Scratch]) when CopyOf(list, mustBeScratch: true) is var before =>
                Fill(list, Length(list), i => Item(before, Emit(Ops.Sub, Emit(Ops.Sub, Length(list), Value.Of(1)), i)).Get(), call),
            _ => null,
        };

        // The two may overlap, unless they plainly come from different arrays.
        Blank? Copy(Operand from, Operand to)
        {
            if (ElementOf(to) is null)
            {
                return null;
            }

            bool isApart = from is not Scratch a || to is not Scratch b || Origin(a.Array).Has(Facts.ReadOnly)
                || (Origin(a.Array) != Origin(b.Array) && Origin(a.Array).Op?.Has(Effects.Allocates) == true && Origin(b.Array).Op?.Has(Effects.Allocates) == true);
            Operand source = isApart ? from : CopyOf(from, mustBeScratch: true);
            return Fill(to, Length(from), i => Item(source, i).Get(), call);
        }

        static Value Origin(Value array) => array.Op == Ops.Slice ? Origin(array.Args[0]) : array;
    }

    /// <summary>Writes the first <paramref name="count"/> elements of a destination.</summary>
    private Blank Fill(Operand destination, Value count, Func<Value, Operand> element, Call call)
    {
        Value room = Length(destination);
        Require(room == count ? Value.True : Emit(Ops.LessOrEqual, count, room), "ArgumentException(\"The destination is too short.\")");
        For(Value.Of(0), count, i => Item(destination, i).Set(element(i)));
        return new Blank(call.Method.ReturnType);
    }

    /// <summary>Writes a stable sort of some keys, and returns what gives the position of the one with each rank.</summary>
    private Func<Value, Value> Ranking(Scratch keys, bool isDescending)
    {
        IArrayTypeSymbol type = sources.Compilation.CreateArrayTypeSymbol(intType);
        var order = new Plain(Emit(Ops.Foreign(Support.Ranking(isDescending) + "({0}.Span.ToArray())", Effects.ReadsArray | Effects.Allocates, types.Ir(type)), keys.Array), type);
        return rank => Scalar(Item(order, rank).Get());
    }

    private static bool IsPool(ITypeSymbol type) => type.Is("System.Buffers", "ArrayPool");

    /// <summary>A rented array is a new one, so there is nothing to give back.</summary>
    private Operand? Pool(Call call) => call.Method.Name switch
    {
        "get_Shared" => CallForeign(call, null, Effects.None),
        "Rent" => Allocate(call.Method.ReturnType, [Scalar(call.Arguments[0].Get())]),
        "Return" => new Blank(call.Method.ReturnType),
        _ => null,
    };

    private Instance NewList(INamedTypeSymbol type, Call? constructor = null)
    {
        ITypeSymbol storage = sources.Compilation.CreateArrayTypeSymbol(type.TypeArguments[0]);
        Operand? given = constructor?.Arguments.FirstOrDefault()?.Get();
        Value capacity = given is Plain { Value: { Kind: Kind.Int } asked } ? asked : Value.Of(4);
        var list = new Instance(type, [Temporary("items", storage, Allocate(storage, [capacity], mustBeScratch: true)), Temporary("count", Value.Of(0))], HereSite);
        if (given is not (null or Plain { Value.Kind: Kind.Int }))
        {
            (SequenceOf(given) ?? throw Refuse(Rules.Stored, type)).Each(element => Append(list, element), null);
        }

        return list;
    }

    /// <summary>Adds to a list, whose storage doubles when it is full.</summary>
    private void Append(Instance list, Operand element)
    {
        var (items, count) = (list.Fields[0], ReadScalar(list.Fields[1]));
        If(Emit(Ops.Equal, count, Length(Read(items))), () =>
        {
            Operand old = Read(items), larger = Allocate(items.Type, [Emit(Ops.Add, Emit(Ops.Mul, Value.Of(2), count), Value.Of(4))], mustBeScratch: true);
            For(Value.Of(0), count, i => Item(larger, i).Set(Item(old, i).Get()));
            Write(items, larger);
        });
        Item(list, count).Set(element);
        Write(list.Fields[1], Emit(Ops.Add, count, Value.Of(1)));
    }

    private Operand Collection(ICollectionExpressionOperation collection)
    {
        ITypeSymbol type = Resolve(collection.Type);
        ITypeSymbol? element = type.ElementType() ?? (type.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T ? type.EnumeratedType() : null);
        bool isArray = type is IArrayTypeSymbol || type.IsSpan() || type.Name is "IEnumerable" or "IReadOnlyList";
        if (type.Is("System", "ReadOnlySpan") && element.IsScalar() && collection.Elements.Length > 0 && collection.Elements.All(one => one.ConstantValue.HasValue))
        {
            IArrayTypeSymbol table = sources.Compilation.CreateArrayTypeSymbol(element!);
            return Foreign(Support.Table(table, collection.Elements.Select(one => one.ConstantValue.Value)), Effects.None, table) with { IsShared = true };
        }

        if (element is not null && isArray && !collection.Elements.Any(one => one is ISpreadOperation))
        {
            return ArrayOf(sources.Compilation.CreateArrayTypeSymbol(element), [.. collection.Elements.Select(Evaluate)]);
        }

        if (element is null || !(isArray || type.IsList()) || HereSite.IsOpaque || layout.Width(element) == 0)
        {
            return PassThrough(collection, Blame(Rules.Stored, type));
        }

        Instance list = NewList(ListOf(element));
        foreach (IOperation part in collection.Elements)
        {
            if (part is ISpreadOperation spread)
            {
                Sequence more = SequenceOf(Evaluate(spread.Operand)) ?? throw Refuse(Rules.Unsupported, "this spread");
                more.Each(one => Append(list, Convert(one, more.Element, element)), null);
            }
            else
            {
                Append(list, Evaluate(part));
            }
        }

        return isArray ? CopyOf(list) : list;
    }

    private INamedTypeSymbol ListOf(ITypeSymbol element) => sources.Compilation.GetTypeByMetadataName("System.Collections.Generic.List`1")!.Construct(element);
}
