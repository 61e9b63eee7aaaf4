using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Structs, records and objects: their fields and properties, and how they are made.
internal sealed partial class Interpreter
{
    private const string NullReference = "NullReferenceException()";

    /// <summary>A field or an auto-property.</summary>
    private Place Member(Place? owner, ISymbol member) => new(() => ReadMember(owner?.Get(), member), content => WriteMember(owner, member, content))
    {
        IsReadOnly = owner?.IsReadOnly == true && member.ContainingType.IsValueType
            || (member is IFieldSymbol { IsReadOnly: true } && scope.Method.MethodKind != MethodKind.Constructor),
    };

    private static ITypeSymbol MemberType(ISymbol member) => (member as IFieldSymbol)?.Type ?? ((IPropertySymbol)member).Type;

    private Operand ReadMember(Operand? owner, ISymbol member)
    {
        switch (owner)
        {
            case Composite whole when layout.IndexOf(whole.Type, member) is >= 0 and var slot:
                Require(whole.Exists, NullReference);
                return whole.Fields[slot];
            case Instance instance when layout.IndexOf(instance.Type, member) is >= 0 and var slot:
                return Read(instance.Fields[slot]);
            case Blank blank when layout.IsComposite(blank.Type):
                return ReadMember(TakeApart(blank, (INamedTypeSymbol)blank.Type), member);
        }

        if (owner is null && FixedDelegate(member) is { } function)
        {
            return function;
        }

        Plain? receiver = owner is null ? null : AsReceiver(owner, member, Lost(owner, member.ContainingType));
        bool isFixed = receiver?.Type.IsValueType == true || (member as IFieldSymbol ?? ((IPropertySymbol)member).BackingField())?.IsReadOnly == true;
        bool isThere = receiver is null || receiver.Type.IsValueType || receiver.Value.Has(Facts.NonNull);
        Plain value = Foreign(
            Support.Storage(member, receiver?.Type, "{0}", isWrite: false),
            (isFixed ? Effects.None : Effects.ReadsData) | (isThere ? Effects.None : Effects.Throws), MemberType(member), receiver is null ? [] : [receiver]);
        value.Value.Named(member.CanBeReferencedByName ? member.Name : null);
        return value with { IsShared = !value.Type.IsScalar() && (receiver?.IsShared ?? true) };
    }

    private void WriteMember(Place? owner, ISymbol member, Operand content)
    {
        INamedTypeSymbol type = member.ContainingType;
        Operand? target = owner?.Get();
        if (target is Instance instance)
        {
            Write(instance.Fields[layout.IndexOf(instance.Type, member)], content);
        }
        else if (target is null || (type.IsReferenceType && (target is Plain { IsShared: true } || (target is Composite && scope.Method.MethodKind == MethodKind.PropertyGet && scope.Implicit is null))))
        {
            throw Refuse(Rules.FieldWrite, member);
        }
        else if (target is Composite || (type.IsValueType && layout.IsComposite(type)))
        {
            Composite whole = TakeApart(target, type);
            Operand[] fields = [.. whole.Fields];
            fields[layout.IndexOf(whole.Type, member)] = content;
            owner!.Set(whole with { Fields = fields });
        }
        else
        {
            Fault lost = Blame(Rules.Stored, type);
            Plain receiver = AsReceiver(target, member, lost), value = Whole(content, MemberType(member), lost);
            if (type.IsValueType)
            {
                owner!.Set(Foreign($"{{2}} = {{0}}; {Support.Storage(member, type, "{2}", isWrite: true)} = {{1}};", Effects.None, [type], receiver, value)[0]);
            }
            else
            {
                Foreign($"{Support.Storage(member, receiver.Type, "{0}", isWrite: true)} = {{1}};", Effects.Unknown, [], receiver, value);
            }
        }
    }

    private Place Property(IPropertyReferenceOperation reference)
    {
        IPropertySymbol property = ResolveMember(reference.Property);
        Place? owner = Receiver(reference.Instance);
        Place[] indices = Arguments(reference.Arguments);
        return indices is [var index] && property.Parameters[0].Type.IsInt() && property.ContainingType.ElementType() is not null && owner!.Get() is var list && ElementOf(list) is not null
            ? Element(list, Scalar(index.Get())) with { IsReadOnly = property.RefKind != RefKind.Ref }
            : Property(owner, property, indices, reference.Instance?.Syntax is BaseExpressionSyntax, reference.ConstrainedToType);
    }

    private Place Property(Place? owner, IPropertySymbol property, Place[] indices, bool isBase = false, ITypeSymbol? constraint = null)
    {
        if (sources.IsAutomatic(property) && (property.SetMethod is null && property.ContainingType.IsSealed || !(property.IsVirtual || property.IsOverride)))
        {
            return Member(owner, property) with { IsReadOnly = true };
        }

        if (property.RefKind != RefKind.None)
        {
            return Referent(Access(property.GetMethod!, indices), property.RefKind);
        }

        return new Place(() => Access(Accessor(one => one.GetMethod) ?? throw new RefusalException(null), indices), Assign) { IsReadOnly = true };

        void Assign(Operand content)
        {
            if (Accessor(one => one.SetMethod) is { } setter)
            {
                Access(setter, [.. indices, Place.Holding(content)]);
            }
            else
            {
                // A constructor may assign a property that has no setter.
                Member(owner, property.BackingField() ?? throw new RefusalException(null)).Set(content);
            }
        }

        IMethodSymbol? Accessor(Func<IPropertySymbol, IMethodSymbol?> pick)
        {
            IPropertySymbol? declaring = property;
            while (declaring is not null && pick(declaring) is null)
            {
                declaring = declaring.OverriddenProperty;
            }

            return declaring is null ? null : pick(declaring);
        }

        Operand Access(IMethodSymbol accessor, Place[] arguments) => Invoke(Constrained(new Call(accessor, owner, arguments) { IsBase = isBase }, constraint));
    }

    /// <summary>The fields of a value whose type <see cref="Layout.IsComposite"/> accepts. Those of null are defaults.</summary>
    private Composite TakeApart(Operand operand, INamedTypeSymbol type)
    {
        Slot[] slots = layout.Slots(type);
        if (operand is not Plain plain)
        {
            return operand as Composite ?? new Composite(type, [.. slots.Select(slot => Default(slot.Type))], Value.Of(!type.CanBeNull()));
        }

        Value exists = Emit(Ops.Not, IsNull(plain));
        return type.Underlying() is not null ? new Composite(type, [Present(plain)], exists) : new Composite(type, [.. slots.Select(slot => Choose(exists, slot.Type, () => ReadMember(plain, slot.Member), () => Default(slot.Type)))], exists);
    }

    /// <summary>Makes the real value from its fields, without running any of the user's code.</summary>
    private Plain PutTogether(Composite whole, Fault? fault)
    {
        Slot[] slots = layout.Slots(whole.Type);
        string name = types.Name(whole.Type), result = $"{{{slots.Length}}}";
        Plain[] fields = [.. whole.Fields.Select((field, k) => Whole(field, slots[k].Type, fault))];
        string list = Support.Holes(fields.Length);
        if (layout.Identity(whole.Type) is { } identity && !IsMessage)
        {
            Doubts.Needs(identity);
            return Whole(new Blank(whole.Type), whole.Type, null);
        }

        return Whole(Choose(whole.Exists, whole.Type, Build, () => new Blank(whole.Type)), whole.Type, fault);

        Plain Build() =>
            whole.Type.Underlying() is not null ? Cast(fields[0], whole.Type) :
            whole.Type.IsTupleType && slots.Length > 1 ? Foreign($"({list})", Effects.None, whole.Type, fields) :
            IsPositional(whole.Type) || whole.Type.IsComplex() ? Foreign($"new {name}({list})", Effects.None, whole.Type, fields) :
            Foreign(
                $"{result} = {(whole.Type.IsValueType ? "default" : $"({name})global::System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(typeof({name}))")};"
                    + string.Concat(slots.Select((slot, k) => $" {Support.Storage(slot.Member, whole.Type, result, isWrite: true)} = {{{k}}};")),
                Effects.None, [whole.Type], fields)[0];
    }

    /// <summary>Whether a record's fields are exactly the parameters of its primary constructor.</summary>
    private bool IsPositional(INamedTypeSymbol type) =>
        type.IsRecord && layout.Slots(type).All(slot => sources.Declaration(slot.Member) is ParameterSyntax)
        && type.InstanceConstructors.Any(one => sources.Declaration(one) is TypeDeclarationSyntax && one.Parameters.Length == layout.Slots(type).Length);

    private Operand Create(IObjectCreationOperation creation)
    {
        var type = Resolve(creation.Type) as INamedTypeSymbol ?? throw new RefusalException(null);
        bool isApart = layout.IsComposite(type) || (!HereSite.IsOpaque && layout.IsInstance(type));
        if (creation.Constructor is null || (!isApart && creation.Initializer is not null))
        {
            return PassThrough(creation, Blame(Rules.Stored, type));
        }

        var call = new Call(ResolveMember(creation.Constructor), null, Arguments(creation.Arguments));
        if (!isApart || calls.Count(outer => outer.Method.Same(call.Method)) > 1)
        {
            return creation.Initializer is not null ? throw Refuse(Rules.Unsupported, "a recursive constructor") : type.IsSpan() && call.Arguments is [var array, ..] && call.Method.Parameters[0].Type is IArrayTypeSymbol
                ? SliceOf(array.Get(), [.. call.Arguments.Skip(1).Select(argument => Scalar(argument.Get()))]) : CallForeign(call, Unreadable(call, NoSource));
        }

        if ((type.IsTupleType || type.Underlying() is not null || type.IsComplex()) && call.Arguments.Length > 0)
        {
            return call.Arguments.Length < 8 ? new Composite(type, [.. call.Arguments.Select(argument => argument.Get())], Value.True) : CallForeign(call, Unreadable(call, NoSource));
        }

        return OrElse(
            () =>
            {
                Place made = PlaceOf(Temporary("made", type, type.IsList() ? NewList(type, call)
                    : layout.IsComposite(type) ? TakeApart(new Blank(type), type) with { Exists = Value.Of(type.Underlying() is null) }
                    : new Instance(type, [.. layout.Slots(type).Select(slot => NewCell(HereSite[slot.Member], slot.Type))], HereSite)));
                if (!type.IsList())
                {
                    Construct(call with { Receiver = made });
                }

                Initialise(made, creation.Initializer);
                return made.Get();
            },
            fault => creation.Initializer is null ? CallForeign(call, fault) : throw new RefusalException(fault));
    }

    private void Construct(Call call)
    {
        IMethodSymbol constructor = call.Method;
        if (constructor.IsImplicitlyDeclared && constructor.ContainingType.IsValueType)
        {
            return;
        }

        var body = sources.Declaration(constructor) is ConstructorDeclarationSyntax syntax ? sources.Operation(syntax) as IConstructorBodyOperation : null;
        Inline(call, () =>
        {
            Declare(body?.Locals ?? []);
            if ((body?.Initializer as IExpressionStatementOperation)?.Operation is IInvocationOperation other && other.TargetMethod.ContainingType.OriginalDefinition.Same(constructor.ContainingType.OriginalDefinition))
            {
                Construct(new Call(ResolveMember(other.TargetMethod), scope.This, Arguments(other.Arguments)));
            }
            else
            {
                InitialiseFields(constructor);
            }

            return (body?.BlockBody ?? body?.ExpressionBody) is { } block ? RunBody(block) : new Blank(constructor.ReturnType);
        });
    }

    /// <summary>Runs what the compiler puts at the start of a constructor.</summary>
    private void InitialiseFields(IMethodSymbol constructor)
    {
        Slot[] slots = layout.Slots(constructor.ContainingType);
        foreach (IParameterSymbol parameter in constructor.OriginalDefinition.Parameters)
        {
            // A primary constructor's parameter that a member uses is a field, from the start.
            if (slots.FirstOrDefault(slot => slot.Member.Name == $"<{parameter.Name}>P") is { } captured)
            {
                Place field = Member(scope.This, captured.Member);
                field.Set(scope.Variables[parameter].Get());
                scope.Variables[parameter] = field;
            }
        }

        foreach (Slot slot in slots)
        {
            if (sources.Declaration(slot.Member) is ParameterSyntax && constructor.OriginalDefinition.Parameters.FirstOrDefault(one => one.Name == slot.Member.Name) is { } positional)
            {
                WriteMember(scope.This, slot.Member, scope.Variables[positional].Get());
            }
            else if (sources.Initializer(slot.Member) is { } initializer)
            {
                Declare(initializer.Locals);
                WriteMember(scope.This, slot.Member, Evaluate(initializer.Value));
            }
        }
    }

    private void Initialise(Place made, IObjectOrCollectionInitializerOperation? initializer) => Applying(made, () =>
    {
        foreach (IOperation part in initializer?.Initializers ?? [])
        {
            if (part is IMemberInitializerOperation nested)
            {
                Initialise(Locate(nested.InitializedMember), nested.Initializer);
            }
            else
            {
                Evaluate(part);
            }
        }
    });

    private Operand With(IWithOperation with)
    {
        if (Resolve(with.Type) is not INamedTypeSymbol type || !layout.IsComposite(type))
        {
            return PassThrough(with, Blame(Rules.Stored, Resolve(with.Type)));
        }

        Composite original = TakeApart(Evaluate(with.Operand), type);
        Require(original.Exists, NullReference);
        Place copy = PlaceOf(Temporary("copy", type, original with { Exists = Value.True }));
        Initialise(copy, with.Initializer);
        return copy.Get();
    }
}
