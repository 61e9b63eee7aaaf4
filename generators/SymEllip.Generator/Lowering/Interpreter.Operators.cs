using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Operators and conversions.
internal sealed partial class Interpreter
{
    /// <summary>Lowers a + b + c + …, which nests to the left as deep as it is long, without recursion.</summary>
    private Operand Binary(IBinaryOperation last)
    {
        var chain = new Stack<IBinaryOperation>([last]);
        while (chain.Peek().LeftOperand is IBinaryOperation { ConstantValue.HasValue: false } earlier)
        {
            chain.Push(earlier);
        }

        Operand left = Evaluate(chain.Peek().LeftOperand);
        foreach (IBinaryOperation link in chain)
        {
            Enter(link);
            if (link.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr)
            {
                left = link.OperatorMethod is null && link.LeftOperand.Type.IsBool()
                    ? Of(Logic(link.OperatorKind == BinaryOperatorKind.ConditionalAnd ? Ops.And : Ops.Or, Scalar(left), () => Scalar(Evaluate(link.RightOperand))))
                    : throw Refuse(Rules.Unsupported, "a user-defined short-circuit operator");
            }
            else
            {
                left = Apply(new Infix(link.OperatorKind, link.OperatorMethod, link.IsChecked, link.IsLifted), left, link.LeftOperand.Type, link.RightOperand, link.Type);
            }
        }

        return left;
    }

    private Operand Compound(ICompoundAssignmentOperation assignment, Operand before)
    {
        var infix = new Infix(assignment.OperatorKind, assignment.OperatorMethod, assignment.IsChecked, assignment.IsLifted);
        return assignment.OperatorMethod is { IsStatic: false }
            ? throw Refuse(Rules.Unsupported, "an instance operator")
            : Apply(infix, before, assignment.Target.Type, assignment.Value, assignment.Target.Type);
    }

    private Operand Apply(Infix infix, Operand left, ITypeSymbol? leftType, IOperation second, ITypeSymbol? resultType)
    {
        Operand right = Evaluate(second);
        ITypeSymbol result = Resolve(resultType);
        if (left is Plain { Value.Kind: not Kind.Other } a && right is Plain b && a.Value.Kind == b.Value.Kind
            && !(infix.IsChecked && result.IsInt()) && Arithmetic(infix.Kind, a.Value, b.Value) is { } scalar)
        {
            return Of(scalar);
        }

        if (infix.Kind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals && infix.Method is null or { IsImplicitlyDeclared: true }
            && (IsNullLiteral(left) || IsNullLiteral(right)))
        {
            Value isNull = IsNull(IsNullLiteral(left) ? right : left);
            return Of(infix.Kind == BinaryOperatorKind.Equals ? isNull : Emit(Ops.Not, isNull));
        }

        if (infix.IsLifted && (left is Composite || right is Composite) && leftType is not null && Resolve(leftType) is INamedTypeSymbol optional && optional.Underlying().IsDouble())
        {
            return Lifted(infix.Kind, TakeApart(left, optional), TakeApart(right, optional));
        }

        ITypeSymbol first = Resolve(leftType ?? second.Type), other = Resolve(second.Type ?? leftType);
        if (infix is { Method: { } declared, IsLifted: false } && Implementation(ResolveMember(declared), first) is { ContainingType.SpecialType: SpecialType.None } method)
        {
            Place[] operands = [Place.Holding(Convert(left, first, method.Parameters[0].Type)), Place.Holding(right)];
            return Convert(Invoke(new Call(method, null, operands)), method.ReturnType, result);
        }

        string code = $"{{0}} {Operators.Sign(infix.Kind) ?? throw new RefusalException(null)} {{1}}";
        bool mayThrow = infix.IsChecked || infix.Kind is BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder || result.SpecialType == SpecialType.System_Decimal;
        Fault lost = Blame(Rules.Stored, first.IsDouble() ? other : first);
        return Foreign(
            Overflow(infix.IsChecked, Here is ICompoundAssignmentOperation ? $"({types.Name(result)})({code})" : code),
            infix.Method is { ContainingType.SpecialType: SpecialType.None } ? Effects.Unknown : mayThrow ? Effects.Throws : Effects.None,
            result, Whole(left, first, lost), Whole(right, other, lost));
    }

    /// <summary>An operator on two of <c>double?</c>. Arithmetic with null is null, and null is equal to null and in no order.</summary>
    private Operand Lifted(BinaryOperatorKind kind, Composite a, Composite b)
    {
        Value both = Emit(Ops.And, a.Exists, b.Exists);
        Value Compute(BinaryOperatorKind known) => Arithmetic(known, Scalar(a.Fields[0]), Scalar(b.Fields[0])) ?? throw new RefusalException(null);
        if (kind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals)
        {
            Value same = Emit(Ops.Select, both, Compute(BinaryOperatorKind.Equals), Emit(Ops.Not, Emit(Ops.Or, a.Exists, b.Exists)));
            return Of(kind == BinaryOperatorKind.Equals ? same : Emit(Ops.Not, same));
        }

        if (kind is >= BinaryOperatorKind.LessThan and <= BinaryOperatorKind.GreaterThan)
        {
            return Of(Emit(Ops.And, both, Compute(kind)));
        }

        return new Composite(a.Type, [Choose(both, doubleType, () => Of(Compute(kind)), () => Of(Value.Zero))], both);
    }

    private static bool IsNullLiteral(Operand operand) => operand is Blank { Type: var type } && type.CanBeNull();

    private static string Overflow(bool isChecked, string code) => $"{(isChecked ? "checked" : "unchecked")}({code})";

    /// <summary>An operator on two doubles, ints or bools; null if the IR has none for it.</summary>
    private Value? Arithmetic(BinaryOperatorKind kind, Value a, Value b) => (kind, a.Kind) switch
    {
        (BinaryOperatorKind.And, Kind.Bool) => Emit(Ops.And, a, b),
        (BinaryOperatorKind.Or, Kind.Bool) => Emit(Ops.Or, a, b),
        (BinaryOperatorKind.Equals, Kind.Bool) => Emit(Ops.Select, a, b, Emit(Ops.Not, b)),
        (BinaryOperatorKind.NotEquals or BinaryOperatorKind.ExclusiveOr, Kind.Bool) => Emit(Ops.Select, a, Emit(Ops.Not, b), b),
        (BinaryOperatorKind.Add, _) => Emit(Ops.Add, a, b),
        (BinaryOperatorKind.Subtract, _) => Emit(Ops.Sub, a, b),
        (BinaryOperatorKind.Multiply, _) => Emit(Ops.Mul, a, b),
        (BinaryOperatorKind.Divide, _) => Emit(a.Kind == Kind.Real ? Ops.Div : Ops.IntDiv, a, b),
        (BinaryOperatorKind.Remainder, _) => Emit(a.Kind == Kind.Real ? Functions.Rem : Ops.IntRem, a, b),
        (BinaryOperatorKind.LessThan, _) => Emit(Ops.Less, a, b),
        (BinaryOperatorKind.GreaterThan, _) => Emit(Ops.Less, b, a),
        (BinaryOperatorKind.LessThanOrEqual, _) => Emit(Ops.LessOrEqual, a, b),
        (BinaryOperatorKind.GreaterThanOrEqual, _) => Emit(Ops.LessOrEqual, b, a),
        (BinaryOperatorKind.Equals, _) => Equal(a, b),
        (BinaryOperatorKind.NotEquals, _) => Emit(Ops.Not, Equal(a, b)),
        _ => null,
    };

    private Value Equal(Value a, Value b)
    {
        bool isFinite = a.Constant is not (double.PositiveInfinity or double.NegativeInfinity) && b.Constant is not (double.PositiveInfinity or double.NegativeInfinity);
        if (a.Kind == Kind.Real && a != b && isFinite && !OnlyLeadsToThrow(Here))
        {
            Fault warning = Blame(Rules.EqualityBranch);
            Doubts.Escapes(a, warning);
            Doubts.Escapes(b, warning);
        }

        return Emit(Ops.Equal, a, b);
    }

    private static bool OnlyLeadsToThrow(IOperation test) =>
        test.Syntax.AncestorsAndSelf().FirstOrDefault(node => node is StatementSyntax or ConditionalExpressionSyntax) is
            IfStatementSyntax { Statement: ThrowStatementSyntax or BlockSyntax { Statements: [.., ThrowStatementSyntax] } }
            or ConditionalExpressionSyntax { WhenTrue: ThrowExpressionSyntax } or ConditionalExpressionSyntax { WhenFalse: ThrowExpressionSyntax };

    private Operand Unary(IUnaryOperation unary)
    {
        Operand operand = Evaluate(unary.Operand);
        ITypeSymbol type = Resolve(unary.Operand.Type), result = Resolve(unary.Type);
        if (type.IsScalar() && !(unary.IsChecked && type.IsInt()) && unary.OperatorKind is UnaryOperatorKind.Plus or UnaryOperatorKind.Minus or UnaryOperatorKind.Not)
        {
            return unary.OperatorKind == UnaryOperatorKind.Plus ? operand : Of(Emit(type.IsBool() ? Ops.Not : Ops.Neg, Scalar(operand)));
        }

        if (unary is { OperatorMethod: { } declared, IsLifted: false } && Implementation(ResolveMember(declared), type) is { ContainingType.SpecialType: SpecialType.None } method)
        {
            return Invoke(new Call(method, null, [Place.Holding(operand)]));
        }

        string sign = unary.OperatorKind == UnaryOperatorKind.Hat ? "^" : Operators.Sign(unary.OperatorKind) ?? throw new RefusalException(null);
        return Foreign(Overflow(unary.IsChecked, sign + "{0}"), unary.IsChecked || sign == "^" ? Effects.Throws : Effects.None, result, Whole(operand, type, Lost(operand, type)));
    }

    private Operand Step(IIncrementOrDecrementOperation step)
    {
        Place target = Locate(step.Target);
        ITypeSymbol type = Resolve(step.Type);
        bool isUp = step.Kind == OperationKind.Increment;
        Operand before = target.Get(), after =
            type.IsDouble() || (type.IsInt() && !step.IsChecked) ? Of(Emit(isUp ? Ops.Add : Ops.Sub, Scalar(before), type.IsInt() ? Value.Of(1) : Value.One)) :
            step is { OperatorMethod: { ContainingType.SpecialType: SpecialType.None, IsStatic: true } method, IsLifted: false }
                ? Invoke(new Call(Implementation(ResolveMember(method), type), null, [Place.Holding(before)])) :
            Foreign(Overflow(step.IsChecked, $"({types.Name(type)})({{0}} {(isUp ? '+' : '-')} 1)"), step.IsChecked ? Effects.Throws : Effects.None, type, Whole(before, type, Lost(before, type)));
        target.Set(after);
        return step.IsPostfix ? before : after;
    }

    private Operand Convert(IConversionOperation conversion)
    {
        ITypeSymbol to = Resolve(conversion.Type);
        if (!conversion.Conversion.Exists)
        {
            throw new RefusalException(null);
        }

        if (conversion.Operand is ITupleOperation tuple && to is INamedTypeSymbol { IsTupleType: true } target)
        {
            return new Composite(target, [.. tuple.Elements.Select((one, k) => Convert(Evaluate(one), one.Type is null ? null : Resolve(one.Type), target.TupleElements[k].Type))], Value.True);
        }

        Operand operand = Evaluate(conversion.Operand);
        return conversion.Operand is IThrowOperation ? Default(to)
            : conversion.GetConversion().IsStackAlloc ? operand
            : Convert(operand, conversion.Operand.Type is { } from ? Resolve(from) : null, to, conversion.IsChecked, conversion.IsTryCast);
    }

    /// <summary>Converts as a cast would. A view of the same thing, such as a span or an interface, leaves the operand as it is.</summary>
    private Operand Convert(Operand operand, ITypeSymbol? from, ITypeSymbol to, bool isChecked = false, bool isTry = false)
    {
        if (from is null || from.Same(to))
        {
            return operand is Blank ? Default(to) : operand;
        }

        if (from.IsInt() && to.IsDouble())
        {
            return Of(Emit(Ops.ToReal, Scalar(operand)));
        }

        if (from.IsDouble() && to.IsIntegral())
        {
            return to.IsInt() && !isChecked ? Of(Emit(Ops.ToInt, Scalar(operand))) : Cast(Whole(operand, from, null), to, isChecked, isChecked ? Effects.Throws : Effects.None);
        }

        if (to.Underlying().IsDouble() && (from.IsDouble() || from.IsInt()))
        {
            return new Composite((INamedTypeSymbol)to, [Convert(operand, from, doubleType)], Value.True);
        }

        if (operand is Composite maybe && from.Underlying().IsDouble() && to.IsDouble())
        {
            return ValueOf(maybe);
        }

        if (to.IsSpan() && (from.IsSpan() || from is IArrayTypeSymbol) && from.ElementType().Same(to.ElementType()))
        {
            return operand is Blank ? new Blank(to) : operand is Plain { Type: IArrayTypeSymbol } array ? OrEmpty(array) : operand;
        }

        CommonConversion kind = sources.Compilation.ClassifyCommonConversion(from, to);
        if (kind.MethodSymbol is { ContainingType.SpecialType: SpecialType.None } method && from.Underlying() is null && !isTry)
        {
            Operand converted = Invoke(new Call(method, null, [Place.Holding(Convert(operand, from, method.Parameters[0].Type))]));
            return Convert(converted, method.ReturnType, to, isChecked);
        }

        if (from is INamedTypeSymbol { IsTupleType: true } tuple && to is INamedTypeSymbol { IsTupleType: true } target && !(kind.IsIdentity && operand is Plain))
        {
            return new Composite(target, [.. TakeApart(operand, tuple).Fields.Select((one, k) => Convert(one, tuple.TupleElements[k].Type, target.TupleElements[k].Type, isChecked))], Value.True);
        }

        if (kind.IsIdentity || (kind.IsReference && (kind.IsImplicit || operand is Blank || IsKnownToBe(operand, to))) || (operand is Composite { Type.IsReadOnly: true } && to.TypeKind == TypeKind.Interface && kind.IsImplicit))
        {
            return operand is Blank ? new Blank(to) : operand;
        }

        Plain whole = Whole(operand, from, Blame(Rules.Stored, to));
        bool isSafe = kind.IsImplicit || (kind.IsNumeric && !isChecked && from.SpecialType != SpecialType.System_Decimal && to.SpecialType != SpecialType.System_Decimal);
        return isTry ? Foreign($"({{0}} as {types.Name(to)})", Effects.None, to, whole) with { IsShared = whole.IsShared } : Cast(whole, to, isChecked, isSafe ? Effects.None : Effects.Throws);
    }

    private bool IsKnownToBe(Operand operand, ITypeSymbol type) => operand is Scratch scratch
        ? type is IArrayTypeSymbol array && array.ElementType.Same(scratch.Element) && array.Rank == Math.Max(1, scratch.Lengths.Length)
        : TypeOf(operand) is { } known && sources.Compilation.ClassifyCommonConversion(known, type) is { IsImplicit: true, IsUserDefined: false };

    /// <summary>An array as a span sees it: null is empty. A row of a jagged array stays a row, so that it can be part of an image.</summary>
    private Plain OrEmpty(Plain array) => array.Value.Has(Facts.NonNull) || array.Value.Op == Ops.ReadRow ? array
        : Foreign($"({{0}} ?? global::System.Array.Empty<{types.Name(array.Type.ElementType()!)}>())", Effects.None, array.Type, array) with { IsShared = array.IsShared };

    private Plain Cast(Plain plain, ITypeSymbol to, bool isChecked = false, Effects effects = Effects.None)
    {
        string code = $"({types.Name(to)}){{0}}";
        Plain cast = Foreign(to.IsIntegral() ? Overflow(isChecked, code) : $"({code})", effects, to, plain);
        return to.IsScalar() ? cast : plain with { Value = cast.Value, Type = to };
    }

    private sealed record Infix(BinaryOperatorKind Kind, IMethodSymbol? Method, bool IsChecked, bool IsLifted);
}
