using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Calls. One is, in this order: a library method that is known, a [Derivative] rule, source to inline, or foreign code.
internal sealed partial class Interpreter
{
    private const string NoSource = "it has no source here. Write it out, or call it from a method marked [Derivative]";
    private const string IsVirtual = "it is virtual, so its target is not known at build time. Make it non-virtual or its class sealed, or call it from a method marked [Derivative]";

    /// <summary>The calls being inlined, outermost first.</summary>
    private readonly List<Call> calls = [];

    /// <summary>The order of the derivative being lowered, inside a [Derivative] rule.</summary>
    private int ruleOrder;

    private Operand Invoke(IInvocationOperation invocation)
    {
        IMethodSymbol method = ResolveMember(invocation.TargetMethod);
        if (IsCompiledOut(method, invocation.Syntax))
        {
            return new Blank(method.ReturnType);
        }

        if (invocation.Arguments.Any(argument => argument.Value is IInterpolatedStringHandlerCreationOperation))
        {
            return PassThrough(invocation, Blame(Rules.Stored, "string"));
        }

        Place? receiver = Receiver(invocation.Instance);
        var call = new Call(method, receiver, Arguments(invocation.Arguments)) { IsBase = invocation.Instance?.Syntax is BaseExpressionSyntax };
        return Invoke(Constrained(call, invocation.ConstrainedToType));
    }

    /// <summary>Whether the call does nothing, or like <c>Debug.Assert</c> is no part of the function.</summary>
    private static bool IsCompiledOut(IMethodSymbol method, SyntaxNode call)
    {
        if (!method.ReturnsVoid)
        {
            return false;
        }

        object?[] conditions = [.. method.GetAttributes().Where(one => one.AttributeClass.Is("System.Diagnostics", "ConditionalAttribute")).Select(one => one.ConstructorArguments.FirstOrDefault().Value)];
        IEnumerable<string> defined = call.SyntaxTree.Options.PreprocessorSymbolNames;
        return method.ContainingType.Is("System.Diagnostics", "Debug") || (conditions.Length > 0 && !conditions.Any(name => defined.Contains(name) || IsDefinedInFile(name)))
            || method is { IsPartialDefinition: true, PartialImplementationPart: null, DeclaredAccessibility: Accessibility.Private };

        bool IsDefinedInFile(object? name) =>
            ((CompilationUnitSyntax)call.SyntaxTree.GetRoot()).GetFirstDirective(line => line is DefineDirectiveTriviaSyntax { IsActive: true } define && define.Name.ValueText.Equals(name)) is not null;
    }

    /// <summary>Evaluates arguments in the order written, and returns them in that of the parameters.</summary>
    private Place[] Arguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var places = new Place[arguments.Length];
        foreach (IArgumentOperation argument in arguments)
        {
            IParameterSymbol parameter = argument.Parameter ?? throw new RefusalException(null);
            places[parameter.Ordinal] = parameter.RefKind switch
            {
                RefKind.None => Place.Holding(Evaluate(argument.Value)),
                RefKind.Ref or RefKind.Out => Locate(argument.Value),
                _ => Locate(argument.Value) with { IsReadOnly = true },
            };
        }

        return places;
    }

    /// <summary>Resolves <c>T.Member</c>, where the member is a static one of an interface.</summary>
    private Call Constrained(Call call, ITypeSymbol? constraint) =>
        constraint is null ? call : call with { Method = Implementation(call.Method, Resolve(constraint)), Owner = Resolve(constraint) };

    /// <summary>What a virtual or interface method runs for exactly this type; the method itself if that is not known.</summary>
    private static IMethodSymbol Implementation(IMethodSymbol method, ITypeSymbol type)
    {
        IMethodSymbol found = method.ConstructedFrom;
        if (method.ContainingType.TypeKind == TypeKind.Interface)
        {
            found = type.FindImplementationForInterfaceMember(found) as IMethodSymbol ?? found;
        }

        for (ITypeSymbol? owner = type; owner is not null && (found.IsVirtual || found.IsAbstract || found.IsOverride); owner = owner.BaseType)
        {
            if (owner.GetMembers(found.Name).OfType<IMethodSymbol>().FirstOrDefault(Overrides) is { } nearest)
            {
                found = nearest;
                break;
            }
        }

        return method.IsGenericMethod ? found.Construct([.. method.TypeArguments]) : found;

        bool Overrides(IMethodSymbol? candidate) => candidate is not null && (candidate.OriginalDefinition.Same(found.OriginalDefinition) || Overrides(candidate.OverriddenMethod));
    }

    /// <summary>The method that a call runs; null if that depends on the receiver's type at run time.</summary>
    private static IMethodSymbol? Target(Call call)
    {
        IMethodSymbol method = call.Method;
        if (call.IsBase || method.IsSealed || !(method.IsVirtual || method.IsAbstract || method.IsOverride))
        {
            return method;
        }

        Operand? receiver = call.Receiver?.Get();
        return receiver is not null && TypeOf(receiver) is { } type && (type.IsSealed || receiver is Composite or Instance)
            && Implementation(method, type) is { IsAbstract: false } exact ? exact : null;
    }

    private Operand Invoke(Call call)
    {
        if (call.Method.MethodKind == MethodKind.DelegateInvoke)
        {
            return call.Receiver!.Get() is (Closure or Choice) and var function ? Invoke(function, call.Arguments) : CallForeign(call, Blame(Rules.OpaqueDelegate));
        }

        if (Library(call) is { } known)
        {
            return known;
        }

        IMethodSymbol? target = Target(call);
        if ((target ?? call.Method).Attribute("DerivativeAttribute") is { } rule && target is not null)
        {
            return ApplyRule(call with { Method = target }, rule);
        }

        return target is null ? CallForeign(call, Unreadable(call, IsVirtual)) : Follow(call with { Method = target }, call);
    }

    private static bool IsCollectionStore(IMethodSymbol method) =>
        method.Name is "Add" or "set_Item" or "Push" or "Enqueue" or "Insert" or "TryAdd" && method.Namespace().StartsWith("System.Collections", StringComparison.Ordinal);

    private Fault Unreadable(Call call, string reason) =>
        call.Method.MethodKind == MethodKind.Constructor || IsCollectionStore(call.Method)
            ? Blame(Rules.Stored, call.Method.ContainingType) : Blame(Rules.OpaqueCall, call.Method.AssociatedSymbol ?? call.Method, reason);

    /// <summary>Lowers the source of a call's target. If there is none, or it cannot be lowered, makes the call as <paramref name="written"/>.</summary>
    private Operand Follow(Call call, Call written)
    {
        if (call.Method.AssociatedSymbol is IPropertySymbol property && sources.IsAutomatic(property))
        {
            Place storage = Member(call.Receiver, property);
            if (call.Method.MethodKind == MethodKind.PropertyGet)
            {
                return storage.Get();
            }

            storage.Set(call.Arguments[0].Get());
            return new Blank(call.Method.ReturnType);
        }

        INamedTypeSymbol type = call.Method.ContainingType;
        if (call.Method is { Name: "Deconstruct", IsImplicitlyDeclared: true } && call.Method.Parameters.All(part => type.GetMembers(part.Name) is [IPropertySymbol]))
        {
            call.Method.Parameters.ToList().ForEach(part => call.Arguments[part.Ordinal].Set(Property(call.Receiver, (IPropertySymbol)type.GetMembers(part.Name)[0], []).Get()));
            return new Blank(call.Method.ReturnType);
        }

        if (sources.Body(call.Method) is not { } body || call.Method.IsAsync)
        {
            return CallForeign(written, Unreadable(call, NoSource));
        }

        Operand Lower(Call found) => found.Method.ReturnType.EnumeratedType() is { } element && IsIterator(body) ? Iterator(found, written, element, body) : Expand(found, body);
        if (call.Method.MethodKind == MethodKind.LocalFunction)
        {
            Scope home = call.Home ?? scope;
            while (home.Parent is not null && !home.Method.OriginalDefinition.Same(call.Method.ContainingSymbol))
            {
                home = home.Parent;
            }

            return Lower(call with { Home = home });
        }

        return OrElse(() => Lower(call), fault => CallForeign(written, fault));
    }

    /// <summary>Lowers something, or if that is refused, the <paramref name="fallback"/>, which holds only if no variable reaches it.</summary>
    private Operand OrElse(Func<Operand> lower, Func<Fault, Operand> fallback)
    {
        var (doubts, here) = (Doubts.Count, Here);
        Fault reason;
        try
        {
            Operand? result = null;
            Commit(Try(() => result = lower(), isNested: false));
            return result!;
        }
        catch (RefusalException refusal) when (!refusal.IsFinal && Here is var culprit)
        {
            reason = Fault.Of(refusal, signature.Method.Name, culprit.Syntax.GetLocation());
        }

        Doubts.Truncate(doubts);
        Here = here;
        try
        {
            return fallback(reason);
        }
        catch (RefusalException refusal) when (!refusal.IsFinal)
        {
            throw new RefusalException(reason);
        }
    }

    /// <summary>Runs <paramref name="body"/> in a new scope, with the call's arguments bound to its parameters.</summary>
    private Operand Inline(Call call, Func<Operand> body)
    {
        if (calls.Count >= MostNesting)
        {
            throw Refuse(Rules.Limit, $"its calls nest more than {MostNesting} deep");
        }

        IMethodSymbol method = call.Method, declared = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        var (caller, here) = (scope, Here);
        bool isNested = method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction;
        Place? receiver = isNested ? null : call.Receiver is { IsReadOnly: true } copied ? PlaceOf(Temporary("this", method.ContainingType, copied.Get())) : call.Receiver;
        scope = new Scope(method, HereSite[declared], isNested ? call.Home : null) { EndsInThrow = caller.EndsInThrow || Purity.EndsInThrow(Here) };
        calls.Add(call);
        try
        {
            scope.This = receiver ?? scope.This;
            for (int k = 0; k < call.Arguments.Length; k++)
            {
                IParameterSymbol parameter = declared.Parameters[k];
                if (parameter.RefKind == RefKind.None)
                {
                    Declare(parameter, Resolve(parameter.Type)).Set(call.Arguments[k].Get());
                }
                else
                {
                    scope.Variables[parameter] = call.Arguments[k];
                }

                if (declared.AssociatedSymbol is IPropertySymbol indexer && k < indexer.Parameters.Length)
                {
                    scope.Variables[indexer.Parameters[k]] = scope.Variables[parameter];
                }
            }

            return body();
        }
        finally
        {
            calls.RemoveAt(calls.Count - 1);
            (scope, Here) = (caller, here);
        }
    }

    /// <summary>Lowers f(u) as its value, which is passed through, together with the slope that its rule gives.</summary>
    private Plain ApplyRule(Call call, AttributeData rule)
    {
        IMethodSymbol function = call.Method;
        Location where = rule.ApplicationSyntaxReference is { } written && sources.Compilation.ContainsSyntaxTree(written.SyntaxTree)
            ? written.GetSyntax(token).GetLocation() : Here.Syntax.GetLocation();
        if (!IsUnary(function))
        {
            throw Invalid("it is not a function from one double to a double. Give it that signature, or remove the attribute");
        }

        IMethodSymbol first = Named(rule.ConstructorArguments.FirstOrDefault().Value);
        IMethodSymbol? second = rule.NamedArguments.FirstOrDefault(argument => argument.Key == "Second").Value.Value is { } name ? Named(name) : null;
        Value u = Scalar(call.Arguments[0].Get());
        return Of(Ruled(function, () => second is null ? Scalar(Invoke(At(first, u))) : Ruled(first, () => Ruled(second, null))));

        Value Ruled(IMethodSymbol method, Func<Value>? derivative)
        {
            Call frozen = At(method, Emit(Ops.Freeze, u));
            Value value = Scalar(method.MethodKind == MethodKind.LocalFunction ? Follow(frozen, frozen) : CallForeign(frozen, null, Effects.Throws | Effects.ReadsData));
            if (derivative is null || ruleOrder == 2)
            {
                return value;
            }

            // The method does not compute the slope, so nothing in the slope is a guard. Nor is a third derivative ever taken.
            bool wasGuarding = builder.IsGuarding;
            try
            {
                (builder.IsGuarding, ruleOrder) = (false, ruleOrder + 1);
                return Emit(Ops.Ruled, u, value, derivative());
            }
            finally
            {
                (builder.IsGuarding, ruleOrder) = (wasGuarding, ruleOrder - 1);
            }
        }

        Call At(IMethodSymbol method, Value argument) => new(method, method.IsStatic ? null : call.Receiver ?? scope.This, [Place.Holding(Of(argument))]) { Home = call.Home };

        IMethodSymbol Named(object? name) =>
            function.ContainingType.GetMembers(name as string ?? "").OfType<IMethodSymbol>().FirstOrDefault(method => IsUnary(method) && (method.IsStatic || !function.IsStatic))
            ?? throw Invalid($"its type has no {(function.IsStatic ? "static " : "")}method '{name}' from one double to a double. Add one, or correct the name");

        RefusalException Invalid(string reason) => new(new Fault(Rules.BadDerivative, where, function.Name, reason), isFinal: true);

        static bool IsUnary(IMethodSymbol method) => method is { IsGenericMethod: false, Parameters: [{ RefKind: RefKind.None } only] } && only.Type.IsDouble() && method.ReturnType.IsDouble();
    }

    /// <summary>A method, an accessor, an operator or a constructor, and what it is given.</summary>
    private sealed record Call(IMethodSymbol Method, Place? Receiver, Place[] Arguments)
    {
        /// <summary>Whether it is made through <c>base</c>.</summary>
        public bool IsBase { get; init; }

        /// <summary>For a lambda or a local function, the call whose variables it sees.</summary>
        public Scope? Home { get; init; }

        /// <summary>The order of the derivative that it is a part of.</summary>
        public int Order { get; init; }

        /// <summary>The type that the method is called on.</summary>
        public ITypeSymbol Owner
        {
            get => field ?? Method.ContainingType;
            init;
        }

        /// <summary>The receiver, if there is one, and the arguments.</summary>
        public Place[] Inputs => Receiver is null ? Arguments : [Receiver, .. Arguments];
    }
}
