using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Code that is passed through unread. All that goes into it is noted, for no variable may reach it.
internal sealed partial class Interpreter
{
    private bool IsMessage => scope.EndsInThrow || Purity.IsMessage(Here);

    private Plain Foreign(string code, Effects effects, ITypeSymbol type, params Plain[] arguments) =>
        Derived(Emit(Ops.Foreign(code, Admit(effects, arguments), types.Ir(type)), Array.ConvertAll(arguments, argument => argument.Value)), type, arguments);

    /// <summary>Writes statements that assign results of the given types, which follow the arguments in the numbering.</summary>
    private Plain[] Foreign(string statements, Effects effects, ITypeSymbol[] results, params Plain[] arguments) =>
        [.. builder.Emit(Ops.Foreign(statements, Admit(effects, arguments), null), Array.ConvertAll(arguments, argument => argument.Value), Array.ConvertAll(results, types.Ir))
            .Select((value, k) => Derived(value, results[k], arguments))];

    /// <summary>A lazy result may still hold the delegates that it was made from.</summary>
    private static Plain Derived(Value value, ITypeSymbol type, Plain[] arguments) =>
        new(value, type) { Captures = Purity.IsLazy(type) ? [.. arguments.SelectMany(argument => argument.Captures)] : [] };

    private Effects Admit(Effects effects, Plain[] arguments) =>
        arguments.Any(argument => argument.Captures.Any(capture => capture.Place.Get() != capture.Held))
            ? throw Refuse(Rules.Unsupported, "a lambda that is passed through and whose variables change before it runs")
            : (effects & Effects.WritesData) != 0 && (scope.EndsInThrow || Purity.EndsInThrow(Here)) ? effects & ~Effects.WritesData : effects;

    /// <summary>An operand as one real C# value of exactly this type.</summary>
    /// <param name="operand">The operand.</param>
    /// <param name="type">The type.</param>
    /// <param name="fault">What to report if it depends on a variable; null if its derivatives do not matter.</param>
    private Plain Whole(Operand operand, ITypeSymbol type, Fault? fault)
    {
        fault = fault is not null && operand is not Plain { Value.Kind: not Kind.Real } && IsMessage ? null : fault;
        Plain whole = operand switch
        {
            Plain { Value.Kind: Kind.Real } real => Frozen(real, fault),
            Plain plain => plain,
            Blank empty when empty.Type.IsSpan() && type is IArrayTypeSymbol => OrEmpty(Whole(new Blank(type), type, null)),
            Blank => new Plain(builder.Default(types.Ir(type)), type),
            Scratch scratch => StandIn(scratch, type, fault),
            Window(var source, var start, var length) =>
                Foreign($"(({types.Name(type)}){{0}}).Slice({{1}}, {{2}})", Effects.Throws, type, source, Of(start), Of(length)) with { IsShared = source.IsShared },
            Composite composite => PutTogether(composite, fault),
            Instance instance => StandIn(instance, type, fault),
            Closure closure => RealDelegate(closure, fault),
            Choice or Reference => throw Refuse(Rules.Unsupported, $"this use of a {(operand is Choice ? "delegate" : "reference")} that is chosen at run time"),
            _ => Whole(((Sequence)operand).Whole(fault), type, fault),
        };
        return whole.Value.Type == types.Ir(type) ? whole : Cast(whole, type) with { IsInert = whole.IsInert || Purity.IsCollection(whole.Type) };
    }

    private Plain Frozen(Plain real, Fault? fault)
    {
        if (fault is null)
        {
            return Of(Emit(Ops.Freeze, real.Value));
        }

        Doubts.Escapes(real.Value, fault);
        return real;
    }

    /// <summary>A message may have a copy of scratch memory. Anything else needs the real array, which the next attempt makes.</summary>
    private Plain StandIn(Scratch scratch, ITypeSymbol type, Fault? fault)
    {
        if (fault is null && scratch.Element.IsDouble() && scratch.Lengths.Length == 0)
        {
            return new Plain(Emit(Ops.Foreign("{0}.Span.ToArray()", Effects.ReadsArray | Effects.Allocates, IrType.DataArray), scratch.Array), sources.Compilation.CreateArrayTypeSymbol(doubleType));
        }

        Doubts.Escapes(scratch.Array, fault ?? Blame(Rules.Stored, type));
        return Whole(new Blank(type), type, null);
    }

    private Plain StandIn(Instance instance, ITypeSymbol type, Fault? fault)
    {
        Doubts.Needs(instance.Site);
        foreach (Operand content in fault is null ? [] : instance.Fields.Select(Read).Where(content => content is Plain or Scratch))
        {
            Doubts.Escapes((content as Scratch)?.Array ?? Scalar(content), fault!);
        }

        return Whole(new Blank(type), type, null);
    }

    private T InScope<T>(Scope other, Func<T> lower)
    {
        Scope outer = scope;
        try
        {
            scope = other;
            return lower();
        }
        finally
        {
            scope = outer;
        }
    }

    /// <summary>An operand as the type on which the member's name means that member.</summary>
    private Plain AsReceiver(Operand operand, ISymbol member, Fault? fault) => Whole(
        operand,
        TypeOf(operand) is { } known && (member.DeclaredAccessibility is Accessibility.Protected or Accessibility.ProtectedOrInternal or Accessibility.ProtectedAndInternal
            || (known.IsValueType && member.ContainingType.TypeKind != TypeKind.Interface)) ? known : member.ContainingType,
        fault);

    private Operand CallForeign(Call call, Fault? fault, Effects? promised = null)
    {
        IMethodSymbol method = call.Method;
        if (call.IsBase || method.MethodKind == MethodKind.LocalFunction || (method.IsStatic && method.IsAbstract))
        {
            throw new RefusalException(fault ?? Unreadable(call, NoSource));
        }

        // A reference goes to a copy, which will not do for code that keeps it or reads past it.
        if (method.Parameters.Any(one => one.RefKind is not (RefKind.None or RefKind.Out))
            && (method.RefKind != RefKind.None || method.ReturnType.IsRefLikeType || method.ContainingType.IsRefLikeType || method.Name.Contains("Unsafe") || method.Namespace().StartsWith("System.Runtime", StringComparison.Ordinal)))
        {
            throw Refuse(Rules.Unsupported, "a reference that is used as a pointer");
        }

        if (method.MethodKind == MethodKind.PropertySet && call.Receiver?.Get() is null or Plain { IsShared: true, Type.IsReferenceType: true })
        {
            throw method.Parameters.Length > 1 ? Refuse(Rules.DataWrite, "data") : Refuse(Rules.FieldWrite, method.AssociatedSymbol!);
        }

        Plain? receiver = call.Receiver is null ? null : AsReceiver(call.Receiver.Get(), method, fault);
        List<Plain> inputs = receiver is null ? [] : [receiver];
        inputs.AddRange(method.Parameters.Select((one, k) => Whole(one.RefKind == RefKind.Out ? new Blank(one.Type) : call.Arguments[k].Get(), one.Type, fault)));
        Effects effects = promised ?? Purity.Of(method, inputs);

        // What the callee may assign is copied to a result first, since arguments must not be assigned.
        int first = receiver is null ? 0 : 1;
        bool changesReceiver = receiver is { Type.IsValueType: true, Type.IsReadOnly: false } && !method.IsReadOnly && (effects & Effects.WritesData) != 0;
        List<int> outputs = [.. Enumerable.Range(0, inputs.Count).Where(k => k < first ? changesReceiver : method.Parameters[k - first].RefKind is not RefKind.None)];
        string Name(int k) => $"{{{(outputs.Contains(k) ? inputs.Count + outputs.IndexOf(k) : k)}}}";
        string code = Support.Call(method, receiver?.Type, receiver is null ? null : Name(0), [.. method.Parameters.Select((_, k) => Name(k + first))]);
        ITypeSymbol? type = method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnsVoid ? null : method.ReturnType;

        Plain[] results = outputs.Count == 0 && type is not null ? [Foreign(code, effects, type, [.. inputs])] : Foreign(
            string.Concat(outputs.Select(k => $"{Name(k)} = {{{k}}}; ")) + (type is null ? "" : $"{{{inputs.Count + outputs.Count}}} = ") + code + ";",
            effects, [.. outputs.Select(k => inputs[k].Type), .. type is null ? [] : new[] { type }], [.. inputs]);
        foreach (int k in outputs.Where(k => !call.Inputs[k].IsReadOnly && (k >= first || !receiver!.IsShared || fault?.Rule == Rules.FieldWrite || fault?.Rule == Rules.DataWrite)))
        {
            call.Inputs[k].Set(results[outputs.IndexOf(k)]);
        }

        if (type is null)
        {
            return new Blank(method.ReturnType);
        }

        Plain returned = results[^1] with
        {
            IsShared = !type.IsScalar() && (method.MethodKind == MethodKind.PropertyGet ? receiver?.IsShared ?? true : type.IsSpan() && inputs.Exists(input => input.IsShared)),
            IsInert = (effects & Effects.WritesData) == 0 && method.ContainingType.Is("System.Linq", "Enumerable"),
        };
        return returned;
    }

    /// <summary>Copies an expression or statement into a method of the generated class, and calls that.</summary>
    private Operand PassThrough(IOperation operation, Fault? fault)
    {
        ITypeSymbol? type = operation.Type is null or { SpecialType: SpecialType.System_Void } ? null : Resolve(operation.Type);
        var copy = SourceCopy.Of(operation, Support, types, Resolve, fault ?? Blame(Rules.Unsupported, "this kind of expression"));
        Place[] places = [.. copy.Variables.Select(variable => variable is null ? scope.This! : Variable(variable))];
        Operand[] held = Array.ConvertAll(places, place => place.Get());
        Plain[] inputs = [.. copy.Types.Select((one, k) => Whole(copy.IsRead[k] ? held[k] : new Blank(one), one, fault))];
        bool isInert = Purity.IsInert(operation, sources) && inputs.All(input => input.IsInert || !Purity.IsLazy(input.Type));
        Effects effects = operation is IDelegateCreationOperation ? Effects.None : isInert ? Effects.Throws | Effects.ReadsData | Effects.Allocates : Effects.Unknown;

        List<int> outputs = [.. Enumerable.Range(0, inputs.Length).Where(k => copy.IsWritten[k])];
        string Name(int k) => outputs.Contains(k) ? $"{{{inputs.Length + outputs.IndexOf(k)}}}" : $"{{{k}}}";
        string code = $"{Support.Method(copy, type)}({string.Join(", ", inputs.Select((_, k) => (copy.IsWritten[k] ? "ref " : "") + Name(k)))})";
        Plain[] results = outputs.Count == 0 && type is not null ? [Foreign(code, effects, type, inputs)] : Foreign(
            string.Concat(outputs.Select(k => $"{Name(k)} = {{{k}}}; ")) + (type is null ? "" : $"{{{inputs.Length + outputs.Count}}} = ") + code + ";",
            effects, [.. outputs.Select(k => inputs[k].Type), .. type is null ? [] : new[] { type }], inputs);
        outputs.ForEach(k => places[k].Set(results[outputs.IndexOf(k)]));
        return type is null ? new Blank(sources.Compilation.ObjectType) : !Purity.IsLazy(type) ? results[^1] : results[^1] with
        {
            IsInert = isInert,
            Captures = [.. results[^1].Captures, .. places.Zip(held, (place, content) => (place, content)).Where((_, k) => copy.Variables[k] is ILocalSymbol or IParameterSymbol { ContainingSymbol: not IMethodSymbol { MethodKind: MethodKind.Constructor } })],
        };
    }
}
