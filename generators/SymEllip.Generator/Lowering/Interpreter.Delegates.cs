using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Code that runs later than it is written: delegates and iterators.
internal sealed partial class Interpreter
{
    private Closure NewDelegate(IDelegateCreationOperation creation) => creation.Target switch
    {
        IAnonymousFunctionOperation lambda => new Closure(creation, lambda.Symbol, scope, null),
        IMethodReferenceOperation group => new Closure(
            creation, group.ConstrainedToType is { } type ? Implementation(ResolveMember(group.Method), Resolve(type)) : ResolveMember(group.Method), scope,
            group.Instance is null || group.Method.MethodKind == MethodKind.LocalFunction ? null : Evaluate(group.Instance)),
        IInvalidOperation or { Type: null } => throw new RefusalException(null),
        _ => throw Refuse(Rules.Unsupported, "a delegate made from another"),
    };

    /// <summary>The delegate in a static read-only field, if only its initialiser can have assigned it.</summary>
    private Closure? FixedDelegate(ISymbol member) =>
        member is IFieldSymbol { IsReadOnly: true, Type.TypeKind: TypeKind.Delegate, ContainingType.IsGenericType: false } field
        && field.ContainingType.StaticConstructors.All(constructor => constructor.IsImplicitlyDeclared)
        && sources.Initializer(field)?.Value is IDelegateCreationOperation { Target: IAnonymousFunctionOperation or IMethodReferenceOperation { Instance: null } } creation
        && !SourceCopy.OuterVariables(creation).Any()
            ? InScope(statics, () => NewDelegate(creation)) : null;

    private Operand Enter(Closure closure, Place[] arguments)
    {
        if (closure.Creation.Target is IAnonymousFunctionOperation lambda)
        {
            return Expand(new Call(closure.Method, null, arguments) { Home = closure.Scope }, lambda.Body);
        }

        Place? receiver = closure.Receiver is null ? null : Place.Holding(closure.Receiver);
        IMethodSymbol method = closure.Method.ReducedFrom is null ? closure.Method : closure.Method.GetConstructedReducedFrom()!;
        return Invoke(method.IsStatic && receiver is not null ? new Call(method, null, [receiver, .. arguments])
            : new Call(method, receiver, arguments) { Home = closure.Scope, IsBase = ((IMethodReferenceOperation)closure.Creation.Target).Instance?.Syntax is BaseExpressionSyntax });
    }

    private Operand Invoke(Operand function, Place[] arguments)
    {
        if (function is not Choice choice)
        {
            return function is Closure closure ? Enter(closure, arguments)
                : Invoke(new Call(((INamedTypeSymbol)TypeOf(function)!).DelegateInvokeMethod!, Place.Holding(function), arguments));
        }

        Closure first = choice.Options[0];
        Cell result = NewCell(HereSite, InScope(first.Scope, () => Resolve(((INamedTypeSymbol)first.Creation.Type!).DelegateInvokeMethod!.ReturnType)));
        EachOption(choice, option => Write(result, Enter(option, arguments)));
        return Read(result);
    }

    /// <summary>Calls a delegate that a library method was given.</summary>
    private Operand Apply(Operand function, params Operand[] arguments) => Invoke(function, Array.ConvertAll(arguments, Place.Holding));

    private void EachOption(Choice choice, Action<Closure> use) => Cases(
        [.. choice.Options.Skip(1).Select((option, k) => ((Func<Value>)(() => Emit(Ops.Equal, choice.Selector, Value.Of(k + 1))), (Action)(() => use(option))))],
        () => use(choice.Options[0]));

    private static Closure[] Options(Operand function) => (function as Choice)?.Options ?? [(Closure)function];

    /// <summary>The shape of a choice between delegates; null if one of them uses what ends with the branch or loop being merged.</summary>
    private Operand? JoinDelegates(Operand a, Operand b)
    {
        Closure[] options = [.. Options(a).Union(Options(b))];
        return options.Length == Options(a).Length ? a
            : options.Length <= 64 && options.All(Lasts) ? new Choice(Value.Of(0), options) : null;

        bool Lasts(Closure closure) => closure.Creation.Target is IAnonymousFunctionOperation or IMethodReferenceOperation { Method.MethodKind: MethodKind.Ordinary }
            && closure.Receiver is null or Plain { Value.Definition: null, IsShared: true, Value.Facts: Facts.NonNull }
            && (closure.Scope == scope || !closure.Creation.Descendants().Any(part => part is IInstanceReferenceOperation))
            && !closure.Creation.Descendants().Any(part => part is IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } or IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction })
            && SourceCopy.OuterVariables(closure.Creation).All(variable => closure.Scope == scope && variable.Locations[0].SourceSpan.Start < Here.Syntax.SpanStart);
    }

    /// <summary>Writes which of <paramref name="options"/> a delegate is.</summary>
    private Value Selector(Operand function, Closure[] options) => Options(function).Select(option => Value.Of(Array.IndexOf(options, option)))
        .Select((position, k) => (position, k))
        .Aggregate((chosen, next) => (Emit(Ops.Select, Emit(Ops.Equal, ((Choice)function).Selector, Value.Of(next.k)), next.position, chosen.position), next.k)).position;

    /// <summary>The real delegate. It takes copies of its variables, so one that is kept for later must use none that changes.</summary>
    private Plain RealDelegate(Closure closure, Fault? fault)
    {
        bool isUsedAtOnce = Here is IInvocationOperation { TargetMethod: var callee } && !IsCollectionStore(callee)
            && (callee.ReturnType.IsScalar() || (callee.DeclaringSyntaxReferences.IsEmpty && (!callee.ReturnsVoid || callee.Name is "Sort" or "ForEach")));
        return isUsedAtOnce || !SourceCopy.OuterVariables(closure.Creation).Any(variable => SourceCopy.IsReassigned(variable, closure.Creation))
            ? InScope(closure.Scope, () => AsPlain(PassThrough(closure.Creation, fault)))
            : throw Refuse(Rules.Unsupported, "a lambda that is stored while a variable that it uses changes");
    }

    private static bool IsIterator(IBlockOperation body) =>
        body.Syntax.DescendantNodes(node => node is not (LocalFunctionStatementSyntax or ExpressionSyntax)).Any(node => node is YieldStatementSyntax);

    /// <summary>An iterator is inlined where it is consumed, with the consumer in the place of each <c>yield return</c>.</summary>
    private Sequence Iterator(Call call, Call written, ITypeSymbol element, IBlockOperation body)
    {
        call = call with { Receiver = call.Receiver is null ? null : Place.Holding(call.Receiver.Get()) };
        return new Sequence(element, Each, Unread(written));

        void Each(Action<Operand> visit, Func<Value>? stop) => OrElse(
            () =>
            {
                var (consumer, here) = (scope, Here);
                if (calls.Count(outer => outer.Method.Same(call.Method)) > 3)
                {
                    throw Refuse(Rules.Unsupported, "a recursive iterator");
                }

                return Inline(call, () =>
                {
                    scope.Consumer = (one => InScope(consumer, () => { Here = here; visit(one); return one; }), stop is null ? null : () => InScope(consumer, stop));
                    return RunBody(body);
                });
            },
            fault =>
            {
                Enumerate(AsPlain(CallForeign(written, fault)), element, visit, stop);
                return new Blank(element);
            });
    }

    private void Yield(IOperation element)
    {
        var (visit, stop) = scope.Consumer ?? throw Refuse(Rules.Unsupported, "'yield'");
        IOperation here = Here;
        visit(Evaluate(element));
        Here = here;
        if (stop is not null)
        {
            Write(scope.Jumps[0].Flag, stop());
        }
    }
}
