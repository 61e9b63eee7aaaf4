using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Expressions, and the places that they may stand for.
internal sealed partial class Interpreter
{
    private readonly HashSet<Value> testedForNull = [];

    private Operand Evaluate(IOperation expression)
    {
        IOperation outer = Enter(expression);
        Operand result = expression switch
        {
            { ConstantValue: { HasValue: true, Value: var constant } } => Constant(constant, expression.Type),
            IInvalidOperation => throw new RefusalException(null),
            ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation or IFieldReferenceOperation or IPropertyReferenceOperation
                or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation or IConditionalAccessInstanceOperation => Locate(expression).Get(),
            IBinaryOperation binary => Binary(binary),
            IUnaryOperation unary => Unary(unary),
            IConversionOperation conversion => Convert(conversion),
            IInvocationOperation invocation => Invoke(invocation) is var value && value is Reference target ? target.Place.Get() : value,
            IAssignmentOperation assignment => Assign(assignment),
            IIncrementOrDecrementOperation step => Step(step),
            IConditionalOperation conditional => Conditional(conditional),
            ISwitchExpressionOperation choice => Switch(choice),
            IIsPatternOperation test => Of(Match(Evaluate(test.Value), Resolve(test.Value.Type), test.Pattern)),
            ICoalesceOperation coalesce => Coalesce(coalesce),
            IConditionalAccessOperation access => Access(access),
            IThrowOperation { Exception: { } exception } => Throw(Evaluate(exception), expression.Type),
            IDefaultValueOperation => Default(Resolve(expression.Type)),
            ITupleOperation tuple => new Composite((INamedTypeSymbol)Resolve(tuple.Type), [.. tuple.Elements.Select(Evaluate)], Value.True),
            IAnonymousObjectCreationOperation made =>
                new Composite((INamedTypeSymbol)made.Type!, [.. made.Initializers.Select(one => Evaluate(((IAssignmentOperation)one).Value))], Value.True),
            IObjectCreationOperation creation => Create(creation),
            IWithOperation copy => With(copy),
            IArrayCreationOperation creation => NewArray(Resolve(creation.Type), [.. creation.DimensionSizes.Select(Index)], creation.Initializer?.ElementValues),
            ICollectionExpressionOperation collection => Collection(collection),
            IDelegateCreationOperation creation => NewDelegate(creation),
            ITranslatedQueryOperation query => Query(query),
            { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } => StackAllocate(expression),
            IInterpolatedStringOperation => PassThrough(expression, Blame(Rules.Stored, "string")),
            _ => PassThrough(expression, Blame(Rules.Unsupported, "this kind of expression")),
        };
        Here = outer;
        return result;
    }

    private Operand Constant(object? constant, ITypeSymbol? type)
    {
        type = type is null ? sources.Compilation.ObjectType : Resolve(type);
        return constant switch
        {
            null => new Blank(type),
            double real when type.IsDouble() => Of(Value.Of(real)),
            int whole when type.IsInt() => Of(Value.Of(whole)),
            bool truth when type.IsBool() => Of(Value.Of(truth)),
            _ => Foreign(Support.Braces(types.Literal(constant, type)), Effects.None, type),
        };
    }

    private Operand Default(ITypeSymbol type) =>
        type.IsScalar() ? Of(builder.Default(types.Ir(type))) : !type.CanBeNull() && layout.IsComposite(type) ? TakeApart(new Blank(type), (INamedTypeSymbol)type) : new Blank(type);

    /// <summary>The type that an operand is known to have, or null for one that is not a C# value as it stands.</summary>
    private static ITypeSymbol? TypeOf(Operand operand) =>
        (operand as Plain)?.Type ?? (operand as Blank)?.Type ?? (operand as Composite)?.Type ?? (ITypeSymbol?)(operand as Instance)?.Type;

    private Place Variable(ISymbol variable) => scope.Find(variable) ?? variable switch
    {
        ILocalSymbol local => Declare(local, Resolve(local.Type)),
        IParameterSymbol { ContainingSymbol: INamedTypeSymbol } when scope.This is { } receiver => receiver,
        IParameterSymbol parameter when parameter.BackingField() is { } captured && scope.This is { } owner => Member(owner, ResolveMember(captured)),
        _ => throw Refuse(Rules.Unsupported, $"this use of '{variable.Name}'"),
    };

    /// <summary>The storage that an expression names. Any other expression is a place that only holds its value.</summary>
    private Place Locate(IOperation expression)
    {
        IOperation outer = Enter(expression);
        Place place = expression switch
        {
            { ConstantValue.HasValue: true } => Place.Holding(Evaluate(expression)),
            ILocalReferenceOperation local => Variable(local.Local),
            IParameterReferenceOperation parameter => Variable(parameter.Parameter),
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => scope.This ?? throw new RefusalException(null),
            IInstanceReferenceOperation or IConditionalAccessInstanceOperation => scope.Implicit ?? throw Refuse(Rules.Unsupported, "this kind of expression"),
            IDeclarationExpressionOperation declaration => Locate(declaration.Expression),
            IDiscardOperation => PlaceOf(Temporary("discarded", expression.Type is null ? sources.Compilation.ObjectType : Resolve(expression.Type))),
            IFieldReferenceOperation field => Member(Receiver(field.Instance), ResolveMember(field.Field)),
            IPropertyReferenceOperation property => Property(property),
            IArrayElementReferenceOperation element => Element(Evaluate(element.ArrayReference), element.Indices),
            IImplicitIndexerReferenceOperation element => Element(element),
            IConditionalOperation { IsRef: true } => Referent(Evaluate(expression), RefKind.Ref),
            IInvocationOperation { TargetMethod.RefKind: not RefKind.None and var kind } invocation => Referent(Invoke(invocation), kind),
            _ => Place.Holding(Evaluate(expression)) with { Set = _ => throw Refuse(Rules.Unsupported, "a write to this kind of expression") },
        };
        Here = outer;
        return place;
    }

    /// <summary>Where a reference that is returned or chosen points. If that is not known, it can only be read at once.</summary>
    private Place Referent(Operand result, RefKind kind) => result is Reference { Place: var place } ? place with { IsReadOnly = kind != RefKind.Ref }
        : new Place(() => result, _ => throw Refuse(Rules.Unsupported, "a write through a reference that is chosen at run time")) { IsSnapshot = true, IsReadOnly = kind != RefKind.Ref };

    /// <summary>What a member is used on: the storage of a struct, which the member may change, or else the reference.</summary>
    private Place? Receiver(IOperation? instance) =>
        instance is null ? null : instance is IInstanceReferenceOperation || (Resolve(instance.Type) is { IsValueType: true, IsReadOnly: false } type && !type.IsScalar())
            ? Locate(instance) : Place.Holding(Evaluate(instance));

    private Operand Assign(IAssignmentOperation assignment)
    {
        if (assignment is IDeconstructionAssignmentOperation)
        {
            Action<Operand, ITypeSymbol> assign = Targets(assignment.Target);
            Operand whole = Evaluate(assignment.Value);
            assign(whole, Resolve(assignment.Value.Type));
            return whole;
        }

        Place target = assignment is ISimpleAssignmentOperation { IsRef: true } ? throw Refuse(Rules.Unsupported, "a reference that is reassigned") : Locate(assignment.Target);
        if (assignment is ICoalesceAssignmentOperation)
        {
            ITypeSymbol type = Resolve(assignment.Target.Type);
            If(IsNull(target.Get()), () => target.Set(Convert(Evaluate(assignment.Value), Resolve(assignment.Value.Type), type)));
            return Convert(target.Get(), type, Resolve(assignment.Type));
        }

        Operand value = assignment is ICompoundAssignmentOperation compound ? Compound(compound, target.Get()) : Evaluate(assignment.Value);
        target.Set(value);
        return value;
    }

    /// <summary>Locates the targets of a deconstruction, and returns what assigns a value of a given type to them.</summary>
    private Action<Operand, ITypeSymbol> Targets(IOperation target)
    {
        if (((target as IDeclarationExpressionOperation)?.Expression ?? target) is not ITupleOperation tuple)
        {
            Place place = Locate(target);
            return target is IDiscardOperation ? (_, _) => { } : (value, type) => place.Set(Convert(value, type, Resolve(target.Type)));
        }

        Action<Operand, ITypeSymbol>[] parts = [.. tuple.Elements.Select(Targets)];
        return (whole, type) =>
        {
            (Operand Value, ITypeSymbol Type)[] values = Deconstruct(whole, type, parts.Length);
            for (int k = 0; k < parts.Length; k++)
            {
                parts[k](values[k].Value, values[k].Type);
            }
        };
    }

    private (Operand Value, ITypeSymbol Type)[] Deconstruct(Operand whole, ITypeSymbol type, int count)
    {
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
        {
            return tuple.TupleElements.Length == count ? [.. TakeApart(whole, tuple).Fields.Select((part, k) => (part, tuple.TupleElements[k].Type))] : throw new RefusalException(null);
        }

        IMethodSymbol method = type.GetMembers("Deconstruct").OfType<IMethodSymbol>().FirstOrDefault(one => one.Parameters.Length == count)
            ?? throw Refuse(Rules.Unsupported, "a deconstruction by an extension or inherited method");
        Place[] parts = [.. method.Parameters.Select(part => PlaceOf(Temporary(part.Name, part.Type)))];
        Invoke(new Call(method, Place.Holding(whole), parts));
        return [.. parts.Select((part, k) => (part.Get(), method.Parameters[k].Type))];
    }

    private Operand Conditional(IConditionalOperation conditional)
    {
        Cell result = NewCell(HereSite, Resolve(conditional.Type));
        Chain(conditional, arm => Write(result, Evaluate(arm)));
        return Read(result);
    }

    private Operand Switch(ISwitchExpressionOperation choice)
    {
        Declare(choice.Arms.SelectMany(arm => arm.Locals));
        Operand subject = Evaluate(choice.Value);
        Cell result = NewCell(HereSite, Resolve(choice.Type));
        Cases(
            [.. choice.Arms.Select(arm => ((Func<Value>)(() => Match(subject, Resolve(choice.Value.Type), arm.Pattern, arm.Guard)), (Action)(() => Write(result, Evaluate(arm.Value)))))],
            () => Require(Value.False, "Runtime.CompilerServices.SwitchExpressionException()"));
        return Read(result);
    }

    private Operand Coalesce(ICoalesceOperation coalesce)
    {
        Operand value = Evaluate(coalesce.Value);
        ITypeSymbol result = Resolve(coalesce.Type), type = coalesce.Value.Type is null ? result : Resolve(coalesce.Value.Type);
        return Choose(IsNull(value), result, () => Evaluate(coalesce.WhenNull), () => Convert(Present(value), type.Underlying() ?? type, result));
    }

    private Operand Access(IConditionalAccessOperation access)
    {
        Operand value = Evaluate(access.Operation);
        ITypeSymbol result = Resolve(access.Type);
        return Choose(IsNull(value), result, () => new Blank(result), () =>
        {
            Operand found = value;
            Applying(Place.Holding(Present(value)), () => found = Evaluate(access.WhenNotNull));
            return result.SpecialType == SpecialType.System_Void ? new Blank(result) : Convert(found, Resolve(access.WhenNotNull.Type), result);
        });
    }

    /// <summary>Lowers code whose unwritten receiver is <paramref name="receiver"/>.</summary>
    private void Applying(Place receiver, Action lower)
    {
        Place? outer = scope.Implicit;
        scope.Implicit = receiver;
        lower();
        scope.Implicit = outer;
    }

    /// <summary>The value inside a nullable that is known to have one.</summary>
    private Operand Present(Operand value) => TypeOf(value).Underlying() is not { } inner ? value
        : value is Composite maybe ? maybe.Fields[0] : value is Plain plain ? Foreign("{0}.GetValueOrDefault()", Effects.None, inner, plain) : Default(inner);

    /// <summary>The members of a <c>double?</c> that has been taken apart.</summary>
    private Operand? Optional(Call call, Composite maybe) => call.Method.Name switch
    {
        "get_HasValue" => Of(maybe.Exists),
        "get_Value" => ValueOf(maybe),
        "GetValueOrDefault" => Of(Emit(Ops.Select, maybe.Exists, Scalar(maybe.Fields[0]), call.Arguments is [var fallback] ? Scalar(fallback.Get()) : Value.Zero)),
        _ => null,
    };

    private Operand ValueOf(Composite maybe)
    {
        Require(maybe.Exists, "InvalidOperationException(\"Nullable object must have a value.\")");
        return maybe.Fields[0];
    }

    private Value IsNull(Operand operand)
    {
        switch (operand)
        {
            case Plain plain when plain.Type.CanBeNull():
                testedForNull.Add(plain.Value);
                return plain.Value.Has(Facts.NonNull) ? Value.False : Foreign("({0} is null)", Effects.None, boolType, plain).Value;
            case Scratch scratch when !scratch.Array.Has(Facts.ReadOnly):
                return Emit(Ops.IsNull, scratch.Array);
            default:
                return operand is Composite whole ? Emit(Ops.Not, whole.Exists) : Value.Of(operand is Blank blank && blank.Type.CanBeNull());
        }
    }

    private Operand Throw(Operand exception, ITypeSymbol? type)
    {
        builder.Do(Ops.Throw, Whole(exception, TypeOf(exception) ?? throw new RefusalException(null), null).Value);
        hasThrown = true;
        return Default(type is null ? sources.Compilation.ObjectType : Resolve(type));
    }

    /// <summary>Makes a check that a library method makes. <paramref name="exception"/> is what follows <c>new System.</c></summary>
    private void Require(Value holds, string exception)
    {
        builder.If(Emit(Ops.Not, holds), () => builder.Do(Ops.Throw, Emit(Ops.Foreign("new global::System." + exception, Effects.Throws, IrType.Other("global::System.Exception")))));
        hasThrown |= holds == Value.False;
    }
}
