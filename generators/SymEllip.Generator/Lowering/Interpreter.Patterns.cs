using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Patterns.
internal sealed partial class Interpreter
{
    private Value Match(Operand subject, ITypeSymbol type, IPatternOperation pattern, IOperation? guard) =>
        Logic(Ops.And, Match(subject, type, pattern), () => guard is null ? Value.True : Scalar(Evaluate(guard)));

    private Value Match(Operand subject, ITypeSymbol type, IPatternOperation pattern)
    {
        IOperation outer = Enter(pattern);
        Value matches = pattern switch
        {
            IDiscardPatternOperation => Value.True,
            IConstantPatternOperation constant => MatchConstant(subject, type, BinaryOperatorKind.Equals, constant.Value),
            IRelationalPatternOperation relation => MatchConstant(subject, type, relation.OperatorKind, relation.Value),
            INegatedPatternOperation negated => Emit(Ops.Not, Match(subject, type, negated.Pattern)),
            IBinaryPatternOperation both =>
                Logic(both.OperatorKind == BinaryOperatorKind.And ? Ops.And : Ops.Or, Match(subject, type, both.LeftPattern), () => Match(subject, type, both.RightPattern)),
            IDeclarationPatternOperation named => Narrow(subject, type, named.MatchesNull ? null : named.MatchedType, named.DeclaredSymbol, (_, _) => Value.True),
            ITypePatternOperation typed => Narrow(subject, type, typed.MatchedType, null, (_, _) => Value.True),
            IRecursivePatternOperation parts => Narrow(subject, type, parts.MatchedType, parts.DeclaredSymbol, (value, narrowed) => MatchParts(value, narrowed, parts)),
            IListPatternOperation list when ElementOf(subject) is not null => Narrow(subject, type, type, list.DeclaredSymbol, (_, _) => MatchList(subject, type, list)),
            _ => throw Refuse(Rules.Unsupported, "this kind of pattern"),
        };
        Here = outer;
        return matches;
    }

    /// <summary>Tests that a value is of the <paramref name="wanted"/> type, if one is, then names it and tests the rest.</summary>
    private Value Narrow(Operand subject, ITypeSymbol type, ITypeSymbol? wanted, ISymbol? name, Func<Operand, ITypeSymbol, Value> rest)
    {
        ITypeSymbol narrowed = wanted is null ? type : Resolve(wanted);
        bool isSameType = narrowed.Same(type.Underlying() ?? type);
        Value fits = wanted is null ? Value.True : isSameType ? Emit(Ops.Not, IsNull(subject))
            : Foreign($"({{0}} is {types.Name(narrowed)})", Effects.None, boolType, Whole(subject, sources.Compilation.ObjectType, Lost(subject, type))).Value;
        return Logic(Ops.And, fits, () =>
        {
            Operand value = wanted is null ? subject : isSameType ? Present(subject)
                : Convert(Whole(subject, sources.Compilation.ObjectType, Lost(subject, type)), sources.Compilation.ObjectType, narrowed);
            (name is null ? null : Variable(name))?.Set(value);
            return rest(value, narrowed);
        });
    }

    private Value MatchParts(Operand subject, ITypeSymbol type, IRecursivePatternOperation pattern)
    {
        var parts = pattern.DeconstructionSubpatterns.IsEmpty ? [] : Deconstruct(subject, type, pattern.DeconstructionSubpatterns.Length);
        Value all = Value.True;
        foreach (var (part, subpattern) in parts.Zip(pattern.DeconstructionSubpatterns, (part, subpattern) => (part, subpattern)))
        {
            all = Logic(Ops.And, all, () => Match(part.Value, part.Type, subpattern));
        }

        return pattern.PropertySubpatterns.Aggregate(all, (before, property) => Logic(Ops.And, before, () =>
        {
            Operand member = subject;
            Applying(Place.Holding(subject), () => member = Evaluate(property.Member));
            return Match(member, Resolve(property.Member.Type), property.Pattern);
        }));
    }

    private Value MatchList(Operand list, ITypeSymbol type, IListPatternOperation pattern)
    {
        int rest = pattern.Patterns.TakeWhile(one => one is not ISlicePatternOperation).Count(), count = pattern.Patterns.Length;
        Value length = Length(list), all = rest < count ? Emit(Ops.LessOrEqual, Value.Of(count - 1), length) : Emit(Ops.Equal, length, Value.Of(count));
        foreach (int k in Enumerable.Range(0, count))
        {
            all = Logic(Ops.And, all, () => pattern.Patterns[k] switch
            {
                ISlicePatternOperation { Pattern: null } => Value.True,
                ISlicePatternOperation { Pattern: { } inner } when (type is IArrayTypeSymbol || type.IsSpan()) && SliceOf(list, [Value.Of(k), Emit(Ops.Sub, length, Value.Of(count - 1))]) is var slice =>
                    Match(type.IsSpan() ? slice : CopyOf(slice), type, inner),
                var one => Match(Item(list, k < rest ? Value.Of(k) : Emit(Ops.Sub, length, Value.Of(count - k))).Get(), ElementOf(list)!, one),
            });
        }

        return all;
    }

    private Value MatchConstant(Operand subject, ITypeSymbol type, BinaryOperatorKind relation, IOperation constant)
    {
        while (constant is IConversionOperation { ConstantValue.HasValue: false } conversion)
        {
            constant = conversion.Operand;
        }

        object? value = constant.ConstantValue.HasValue ? constant.ConstantValue.Value : throw new RefusalException(null);
        if (value is null)
        {
            return IsNull(subject);
        }

        if (subject is Composite maybe && type.Underlying().IsDouble())
        {
            return Emit(Ops.And, maybe.Exists, MatchConstant(maybe.Fields[0], doubleType, relation, constant));
        }

        if (type.IsScalar() && type.Same(constant.Type))
        {
            Value scalar = Scalar(subject);
            return value is double.NaN ? Emit(Ops.Not, Emit(Ops.Equal, scalar, scalar)) : Arithmetic(relation, scalar, Scalar(Evaluate(constant)))!;
        }

        string sign = relation == BinaryOperatorKind.Equals ? "" : Operators.Sign(relation) + " ";
        return Foreign($"({{0}} is {sign}{Support.Braces(types.Literal(value, Resolve(constant.Type)))})", Effects.None, boolType, Whole(subject, type, Lost(subject, type))).Value;
    }
}
