using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// LINQ. An operator that gives a sequence writes nothing yet; one that gives a value writes the whole loop.
internal sealed partial class Interpreter
{
    private const string NoElements = "InvalidOperationException(\"Sequence contains no elements\")";

    private Operand Query(ITranslatedQueryOperation query)
    {
        Operand Copied(Fault? fault) => PassThrough(query, fault);
        if (query.Syntax.DescendantNodes().Any(node => node is OrderByClauseSyntax or GroupClauseSyntax or JoinClauseSyntax or FromClauseSyntax { Type: not null }))
        {
            return Copied(Blame(Rules.Unsupported, "a query that orders, groups or joins"));
        }

        Scope home = scope;
        return Evaluate(query.Operation) is var result && result is Sequence lazy ? lazy with { Whole = fault => InScope(home, () => Copied(fault)) } : result;
    }

    /// <summary>Anything that can be enumerated, as a sequence; null for anything else. It writes nothing.</summary>
    private Sequence? SequenceOf(Operand source)
    {
        if (source is Scratch { Lengths.Length: > 0 } grid)
        {
            source = grid with { Lengths = [] };
        }

        if (ElementOf(source) is { } element)
        {
            return Indexed(element, () => Length(source), i => Item(source, i).Get(), _ => source);
        }

        if (TypeOf(source) is IArrayTypeSymbol array)
        {
            return Indexed(array.ElementType, () => Length(source), i => GridElement(source, Indices(source, array.Rank, i)).Get(), _ => source);
        }

        return source as Sequence ?? (source is Plain or Blank && TypeOf(source)!.EnumeratedType() is { } type ? new Sequence(type, (visit, stop) => Enumerate(AsPlain(source), type, visit, stop), _ => source) : null);
    }

    /// <summary>The indices of the <paramref name="flat"/>th element of an array of several dimensions.</summary>
    private Value[] Indices(Operand array, int rank, Value flat)
    {
        var indices = new Value[rank];
        for (int k = rank - 1; k >= 0; k--)
        {
            Value length = Dimension(array, Value.Of(k));
            (indices[k], flat) = k == 0 ? (flat, flat) : (Emit(Ops.IntRem, flat, length), Emit(Ops.IntDiv, flat, length));
        }

        return indices;
    }

    private Sequence Indexed(ITypeSymbol element, Func<Value> count, Func<Value, Operand> at, Func<Fault?, Operand> whole) =>
        new(element, (visit, stop) => For(Value.Of(0), count(), i => visit(at(i)), stop), whole) { Count = count, At = at };

    private void Enumerate(Plain source, ITypeSymbol element, Action<Operand> visit, Func<Value>? stop)
    {
        // An enumerator changes as it goes, which a copy of the elements avoids.
        if (stop is null && (source.IsInert || Purity.IsCollection(source.Type)))
        {
            SequenceOf(RealArray(source, element) with { IsShared = source.IsShared })!.Each(visit, null);
            return;
        }

        INamedTypeSymbol Generic(SpecialType type) => sources.Compilation.GetSpecialType(type).Construct(element);
        Plain cursor = Foreign(
            "{0}.GetEnumerator()", Effects.Unknown, Generic(SpecialType.System_Collections_Generic_IEnumerator_T), Whole(source, Generic(SpecialType.System_Collections_Generic_IEnumerable_T), null));
        cursor = cursor with { Captures = [] };
        While(
            () => Foreign("{0}.MoveNext()", Effects.Unknown, boolType, cursor).Value,
            () => visit(Foreign("{0}.Current", Effects.Unknown, element, cursor) with { IsShared = source.IsShared && !element.IsScalar() }), stop);
        Foreign("{0}.Dispose();", Effects.Unknown, [], cursor);
    }

    private Operand? Linq(Call call)
    {
        Operand[] given = Array.ConvertAll(call.Arguments, argument => argument.Get());
        ITypeSymbol? element = call.Method.ReturnType.EnumeratedType();
        switch (call.Method.Name, given)
        {
            case ("Range" or "Repeat", [var first, var count]):
                Require(count is Plain { Value.Op: var op } && (op == Ops.Length || op == Ops.DataLength || op == Ops.MatrixRows) ? Value.True : Emit(Ops.LessOrEqual, Value.Of(0), Scalar(count)), OutOfRange);
                return Indexed(element!, () => Scalar(count), i => call.Method.Name == "Range" ? Of(Emit(Ops.Add, Scalar(first), i)) : first, Unread(call));
            case (_, [var first, ..]) when SequenceOf(first) is { } source && (call.Method.Parameters[0].Type.EnumeratedType() ?? source.Element) is var wanted:
                source = wanted.Same(source.Element) ? source : source with { Element = wanted };
                return Transform(call, source, [.. given.Skip(1)], element) ?? Consume(call, source, given[0], [.. given.Skip(1)]);
            default:
                return null;
        }
    }

    private Func<Fault?, Operand> Unread(Call call) => fault => CallForeign(call, fault);

    private static bool TakesIndex(Call call) => call.Method.Parameters[1].Type is INamedTypeSymbol { DelegateInvokeMethod.Parameters.Length: 2 };

    private Sequence? Transform(Call call, Sequence source, Operand[] given, ITypeSymbol? element)
    {
        Operand Call(Operand function, Operand one, Func<Value> index) => TakesIndex(call) ? Apply(function, one, Of(index())) : Apply(function, one);
        Value Least(Value a, Value b) => a == b ? a : Emit(Ops.Select, Emit(Ops.Less, b, a), b, a);
        Value Clamped(Operand count) => Least(Emit(Ops.Select, Emit(Ops.Less, Scalar(count), Value.Of(0)), Value.Of(0), Scalar(count)), source.Count!());
        Sequence Lazy(Walk walk) => new(element!, walk, Unread(call));

        // Data alone is better left to the library.
        bool isOurs = call.Arguments[0].Get() is not Plain;
        return (call.Method.Name, given) switch
        {
            ("AsEnumerable", []) => source,
            ("Select", [var selector]) => Select(source, call, element!, (one, index) => Call(selector, one, index)),
            ("Index", []) => Select(source, call, element!, (one, index) => new Composite((INamedTypeSymbol)element!, [Of(index()), one], Value.True)),
            ("Where", [var test]) => Lazy((visit, stop) => Numbered(source, stop, (one, index) => If(Scalar(Call(test, one, index)), () => visit(one)))),
            ("SelectMany", [var inner, ..]) => Lazy((visit, stop) => Numbered(source, stop, (one, index) =>
                (SequenceOf(Call(inner, one, index)) ?? throw Refuse(Rules.Unsupported, "this sequence")).Each(part => visit(given.Length > 1 ? Apply(given[1], one, part) : part), stop))),
            ("Concat", [var other]) when SequenceOf(other) is { } second => Lazy((visit, stop) =>
            {
                source.Each(visit, stop);
                If(Emit(Ops.Not, stop?.Invoke() ?? Value.False), () => second.Each(visit, stop));
            }),
            ("Zip", [var other, ..]) when SequenceOf(other) is { } second && (given.Length == 1 || call.Method.Parameters[2].Type.TypeKind == TypeKind.Delegate) =>
                Zip(source, second, call, element!, (a, b) => given.Length > 1 ? Apply(given[1], a, b) : new Composite((INamedTypeSymbol)element!, [a, b], Value.True), Least),
            ("Take", [Plain { Value.Kind: Kind.Int } count]) when source.At is { } at => Indexed(element!, () => Clamped(count), at, Unread(call)),
            ("Skip", [var count]) when source.At is { } at =>
                Indexed(element!, () => Emit(Ops.Sub, source.Count!(), Clamped(count)), i => at(Emit(Ops.Add, count is Plain { Value.Constant: int and >= 0 } ? Scalar(count) : Clamped(count), i)), Unread(call)),
            ("SkipLast", [var count]) when source.At is { } at => Indexed(element!, () => Emit(Ops.Sub, source.Count!(), Clamped(count)), at, Unread(call)),
            ("Take", [Plain { Value.Kind: Kind.Int } count]) when isOurs => Lazy((visit, stop) => Prefix(source, Scalar(count), stop, (one, _) => visit(one))),
            ("Skip", [var count]) when isOurs => Lazy((visit, stop) => Numbered(source, stop, (one, index) => If(Emit(Ops.LessOrEqual, Scalar(count), index()), () => visit(one)))),
            ("Chunk", [var size]) when isOurs && source.At is { } at => Lazy((visit, stop) =>
            {
                Value width = Scalar(size), all = source.Count!();
                Require(Emit(Ops.Less, Value.Of(0), width), OutOfRange);
                For(Value.Of(0), Emit(Ops.IntDiv, Emit(Ops.Add, all, Emit(Ops.Sub, width, Value.Of(1))), width), stop: stop, body: k =>
                {
                    Value start = Emit(Ops.Mul, k, width);
                    visit(Materialise(Indexed(source.Element, () => Least(width, Emit(Ops.Sub, all, start)), i => at(Emit(Ops.Add, start, i)), Unread(call))));
                });
            }),
            ("Append" or "Prepend", [var extra]) => Lazy((visit, stop) =>
            {
                Walk single = (use, _) => use(extra), first = call.Method.Name == "Append" ? source.Each : single;
                first(visit, stop);
                If(Emit(Ops.Not, stop?.Invoke() ?? Value.False), () => (first == single ? source.Each : single)(visit, stop));
            }),
            ("Order" or "OrderDescending" or "OrderBy" or "OrderByDescending", _) when isOurs && given.Length == call.Method.Arity - 1
                && call.Method.TypeArguments[^1].IsDouble() && layout.Width(source.Element) > 0 => Lazy((visit, stop) =>
            {
                Operand all = Materialise(source), keys = Allocate(sources.Compilation.CreateArrayTypeSymbol(doubleType), [Length(all)], mustBeScratch: true);
                Fill(keys, Length(all), i => given.Length == 0 ? Item(all, i).Get() : Apply(given[0], Item(all, i).Get()), call);
                Func<Value, Value> ranked = Ranking((Scratch)keys, call.Method.Name.EndsWith("Descending", StringComparison.Ordinal));
                For(Value.Of(0), Length(all), i => visit(Item(all, ranked(i)).Get()), stop);
            }),
            ("Reverse", []) when isOurs || source.At is not null => Lazy((visit, stop) =>
            {
                Operand all = Materialise(source);
                For(Value.Of(0), Length(all), i => visit(Item(all, Emit(Ops.Sub, Emit(Ops.Sub, Length(all), Value.Of(1)), i)).Get()), stop);
            }),
            _ => null,
        };
    }

    /// <summary>Visits each element with its position, which is counted only if it is asked for.</summary>
    private void Numbered(Sequence source, Func<Value>? stop, Action<Operand, Func<Value>> visit)
    {
        if (source.At is { } at)
        {
            For(Value.Of(0), source.Count!(), i => visit(at(i), () => i), stop);
            return;
        }

        Cell position = Temporary("position", Value.Of(-1));
        source.Each(stop: stop, visit: one => visit(one, () =>
        {
            Write(position, Emit(Ops.Add, ReadScalar(position), Value.Of(1)));
            return ReadScalar(position);
        }));
    }

    /// <summary>Visits at most <paramref name="count"/> elements, with their positions, and asks for no more.</summary>
    private void Prefix(Sequence source, Value count, Func<Value>? stop, Action<Operand, Value> visit) => If(Emit(Ops.Less, Value.Of(0), count), () =>
    {
        Cell taken = Temporary("taken", Value.Of(0));
        source.Each(stop: () => Emit(Ops.Or, Emit(Ops.LessOrEqual, count, ReadScalar(taken)), stop?.Invoke() ?? Value.False), visit: one =>
        {
            Value position = ReadScalar(taken);
            Write(taken, Emit(Ops.Add, position, Value.Of(1)));
            visit(one, position);
        });
    });

    private Sequence Select(Sequence source, Call call, ITypeSymbol element, Func<Operand, Func<Value>, Operand> selector) => source.At is { } at
        ? Indexed(element, source.Count!, i => selector(at(i), () => i), Unread(call))
        : new Sequence(element, (visit, stop) => Numbered(source, stop, (one, index) => visit(selector(one, index))), Unread(call));

    private Sequence Zip(Sequence first, Sequence second, Call call, ITypeSymbol element, Func<Operand, Operand, Operand> pair, Func<Value, Value, Value> least)
    {
        if (first.At is { } a && second.At is { } b)
        {
            return Indexed(element, () => least(first.Count!(), second.Count!()), i => pair(a(i), b(i)), Unread(call));
        }

        // The one that cannot be indexed may never end.
        return new Sequence(element, Whole: Unread(call), Each: (visit, stop) =>
        {
            bool leads = first.At is null;
            Sequence other = !leads ? first : second.At is null ? SequenceOf(Materialise(second))! : second;
            Prefix(leads ? first : second, other.Count!(), stop, (one, i) => visit(leads ? pair(one, other.At!(i)) : pair(other.At!(i), one)));
        });
    }

    /// <summary>The elements as an array.</summary>
    private Operand Materialise(Sequence source)
    {
        IArrayTypeSymbol type = sources.Compilation.CreateArrayTypeSymbol(source.Element);
        if (source.At is { } at)
        {
            Value count = source.Count!();
            Operand array = Allocate(type, [count]);
            For(Value.Of(0), count, i => Item(array, i).Set(at(i)));
            return array;
        }

        return layout.Width(source.Element) > 0 ? CopyOf(Collect(source)) : RealArray(source, source.Element);
    }

    private Plain RealArray(Operand source, ITypeSymbol element)
    {
        IArrayTypeSymbol type = sources.Compilation.CreateArrayTypeSymbol(element);
        Plain whole = Whole(source, sources.Compilation.GetSpecialType(SpecialType.System_Collections_Generic_IEnumerable_T).Construct(element), Blame(Rules.Stored, type));
        return Foreign("global::System.Linq.Enumerable.ToArray({0})", whole.IsInert ? Effects.Throws | Effects.ReadsData | Effects.Allocates : Effects.Unknown, type, whole);
    }

    private Instance Collect(Sequence source)
    {
        if (source.At is null)
        {
            Instance grown = NewList(ListOf(source.Element));
            source.Each(one => Append(grown, one), null);
            return grown;
        }

        Operand items = Materialise(source);
        return new Instance(ListOf(source.Element), [Temporary("items", sources.Compilation.CreateArrayTypeSymbol(source.Element), items), Temporary("count", Length(items))], HereSite);
    }

    private Operand? Consume(Call call, Sequence source, Operand original, Operand[] given)
    {
        Operand? function = given is [var only] && call.Method.Parameters[1].Type.TypeKind == TypeKind.Delegate ? only : null;
        ITypeSymbol? term = function is null ? source.Element : ((INamedTypeSymbol)call.Method.Parameters[1].Type).DelegateInvokeMethod!.ReturnType;
        bool isPlain = given.Length == 0 || function is not null;
        Value Term(Operand one) => Scalar(function is null ? one : Apply(function, one));
        Value Real(Operand one) => term.IsInt() ? Emit(Ops.ToReal, Term(one)) : Term(one);
        switch (call.Method.Name)
        {
            case "Sum" when term.IsDouble():
                return Of(Fold(source, Value.Zero, (sum, one) => Emit(Ops.Add, sum, Term(one))));
            case "Sum" when term.IsInt():
                return Of(Fold(source, Value.Of(0), (sum, one) => Foreign("checked({0} + {1})", Effects.Throws, intType, Of(sum), Of(Term(one))).Value));
            case "Average" when term.IsDouble() || term.IsInt():
                Value total = FoldSome(source, Value.Zero, (sum, one) => Emit(Ops.Add, sum, Real(one)), out Value count);
                return Of(Emit(Ops.Div, total, Emit(Ops.ToReal, count)));
            case "Max" or "Min" when isPlain && term.IsDouble() && (function is not null || original is not Plain):
                bool isMax = call.Method.Name == "Max";
                return Of(FoldSome(source, Value.Of(isMax ? double.NegativeInfinity : double.PositiveInfinity), (best, one) => Emit(isMax ? Functions.Max : Functions.Min, best, Term(one)), out _));
            case "Count" when isPlain && (function is not null || original is not Plain || source.At is not null):
                return Of(function is null && source.Count is not null ? source.Count()
                    : Fold(source, Value.Of(0), (sum, one) => Emit(Ops.Add, sum, function is null ? Value.Of(1) : Emit(Ops.Select, Term(one), Value.Of(1), Value.Of(0)))));
            case "Any" or "All" when isPlain:
                bool isAny = call.Method.Name == "Any";
                Cell found = Temporary("found", Value.False);
                source.Each(one => Write(found, function is null ? Value.True : isAny ? Term(one) : Emit(Ops.Not, Term(one))), () => ReadScalar(found));
                return Of(isAny ? ReadScalar(found) : Emit(Ops.Not, ReadScalar(found)));
            case "MaxBy" or "MinBy" when function is Closure && term.IsDouble():
                return Extreme(source, call.Method.Name == "MaxBy", Term);
            case "Aggregate":
                return Aggregate(call, source, given);
            case "First" or "Last" when given.Length == 0 && source.At is { } at:
                Value length = source.Count!();
                Require(Emit(Ops.Less, Value.Of(0), length), NoElements);
                return at(call.Method.Name == "First" ? Value.Of(0) : Emit(Ops.Sub, length, Value.Of(1)));
            case "ElementAt" when given is [Plain { Value: { Kind: Kind.Int } index }] && source.At is { } at:
                Require(Emit(Ops.And, Emit(Ops.LessOrEqual, Value.Of(0), index), Emit(Ops.Less, index, source.Count!())), OutOfRange);
                return at(index);
            case "First" when given.Length == 0 && original is Sequence:
                Cell head = Temporary("first", source.Element), isThere = Temporary("found", Value.False);
                source.Each(one => { Write(head, one); Write(isThere, Value.True); }, () => ReadScalar(isThere));
                Require(ReadScalar(isThere), NoElements);
                return Read(head);
            case "Last" or "ElementAt" when original is Sequence && source.At is null && layout.Width(source.Element) > 0 && given is [] or [Plain { Value.Kind: Kind.Int }]:
                return Consume(call, SequenceOf(Materialise(source))!, original, given);
            case "ToArray" when source.At is not null || layout.Width(source.Element) > 0:
                return ElementOf(original).Same(source.Element) ? CopyOf(original) : Materialise(source);
            case "ToList" when !HereSite.IsOpaque && layout.Width(source.Element) > 0:
                return Collect(source);
            default:
                return null;
        }
    }

    private Value Fold(Sequence source, Value start, Func<Value, Operand, Value> next)
    {
        Cell total = Temporary("total", start);
        source.Each(one => Write(total, next(ReadScalar(total), one)), null);
        return ReadScalar(total);
    }

    /// <summary>Folds a sequence that must not be empty, and counts it.</summary>
    private Value FoldSome(Sequence source, Value start, Func<Value, Operand, Value> next, out Value count)
    {
        Cell seen = Temporary("count", source.Count?.Invoke() ?? Value.Of(0));
        Value result = Fold(source, start, (total, one) =>
        {
            if (source.Count is null)
            {
                Write(seen, Emit(Ops.Add, ReadScalar(seen), Value.Of(1)));
            }

            return next(total, one);
        });
        count = ReadScalar(seen);
        Require(Emit(Ops.Less, Value.Of(0), count), NoElements);
        return result;
    }

    /// <summary>The first element with the greatest or the least key. As in LINQ, NaN is below every number.</summary>
    private Operand Extreme(Sequence source, bool isGreatest, Func<Operand, Value> keyOf)
    {
        Cell best = Temporary("best", source.Element), record = Temporary("key", Value.Zero), started = Temporary("started", Value.False);
        source.Each(stop: null, visit: one =>
        {
            Value key = keyOf(one), low = isGreatest ? ReadScalar(record) : key, high = isGreatest ? key : ReadScalar(record);
            Value isBetter = Emit(Ops.And, Emit(Ops.Equal, high, high), Emit(Ops.Not, Emit(Ops.LessOrEqual, high, low)));
            If(Emit(Ops.Or, Emit(Ops.Not, ReadScalar(started)), isBetter), () => { Write(best, one); Write(record, key); });
            Write(started, Value.True);
        });
        Require(source.Element.CanBeNull() ? Value.True : ReadScalar(started), NoElements);
        return Read(best);
    }

    private Operand Aggregate(Call call, Sequence source, Operand[] given)
    {
        bool hasSeed = given.Length > 1;
        Cell total = Temporary("total", hasSeed ? call.Method.Parameters[1].Type : source.Element, hasSeed ? given[0] : null), started = Temporary("started", Value.Of(hasSeed));
        source.Each(stop: null, visit: one =>
        {
            If(ReadScalar(started), () => Write(total, Apply(given[hasSeed ? 1 : 0], Read(total), one)), () => Write(total, one));
            Write(started, Value.True);
        });
        Require(ReadScalar(started), NoElements);
        return given.Length > 2 ? Apply(given[2], Read(total)) : Read(total);
    }
}
