using Microsoft.CodeAnalysis;

namespace SymEllip.Generator.Lowering;

/// <summary>One field of a type that is taken apart. <paramref name="Member"/> is the field, or the auto-property that it backs.</summary>
internal sealed record Slot(ISymbol Member, ITypeSymbol Type);

/// <summary>Which types the lowering takes apart, and how their values lie in an array of doubles.</summary>
internal sealed class Layout(Sources sources, Site root)
{
    /// <summary>The doubles that hold a row of a jagged array.</summary>
    public const int RowWidth = 2;

    private const int MostFields = 64;

    private readonly Dictionary<ISymbol, Slot[]> slots = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, bool> composites = new(SymbolEqualityComparer.Default);

    public Slot[] Slots(INamedTypeSymbol type) => slots.TryGetValue(type, out Slot[] known) ? known : slots[type] =
        type.Underlying() is { } inner ? [new Slot(type.GetMembers("Value")[0], inner)] :
        type.IsComplex() ? [.. type.GetMembers("Real").Concat(type.GetMembers("Imaginary")).Select(part => new Slot(part, ((IPropertySymbol)part).Type))] :
        type.IsTupleType ? [.. type.TupleElements.Select(field => new Slot(field.CorrespondingTupleField ?? field, field.Type))] :
        type.IsAnonymousType ? [.. type.GetMembers().OfType<IPropertySymbol>().Select(property => new Slot(property, property.Type))] :
        [.. type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic).Select(field => new Slot(field.AssociatedSymbol ?? field, field.Type))];

    /// <summary>Which slot a field or auto-property is, or −1.</summary>
    public int IndexOf(INamedTypeSymbol type, ISymbol member)
    {
        string name = (member is IFieldSymbol field ? field.CorrespondingTupleField ?? field.AssociatedSymbol ?? field : member).Name;
        return Array.FindIndex(Slots(type), slot => slot.Member.Name == name);
    }

    /// <summary>Whether a value of this type is nothing but its fields, so that copying them is as good as sharing it.</summary>
    public bool IsComposite(ITypeSymbol type)
    {
        if (type is not INamedTypeSymbol { SpecialType: SpecialType.None } named)
        {
            return false;
        }

        if (!composites.TryGetValue(type, out bool result))
        {
            composites[type] = result = named.IsTupleType || named.IsAnonymousType || named.Underlying().IsDouble() || named.IsComplex()
                || (IsReadable(named) && (named.IsValueType || (IsImmutable(named) && !root[named].IsOpaque)) && !Contains(named, named.OriginalDefinition, depth: 0));
        }

        return result;
    }

    /// <summary>
    /// Where to note that objects of a class are needed whole, if their fields do not say all: they are compared by
    /// reference, or may be of a derived type.
    /// </summary>
    public Site? Identity(INamedTypeSymbol type) =>
        type is { IsReferenceType: true, IsAnonymousType: false } && (!type.IsRecord || (!type.IsSealed && sources.Bases.Contains(type.OriginalDefinition))) ? root[type] : null;

    /// <summary>Whether all that an object of this type holds and does is in source, or is that of a list.</summary>
    public bool IsInstance(INamedTypeSymbol type) => type.IsList() ? Width(type.TypeArguments[0]) > 0 : type.IsReferenceType && IsReadable(type);

    /// <summary>How many doubles hold one element of this type; 0 if they cannot.</summary>
    public int Width(ITypeSymbol type) => type is IArrayTypeSymbol { IsSZArray: true } row ? Width(row.ElementType) > 0 ? RowWidth : 0 : FlatWidth(type);

    private static bool IsImmutable(INamedTypeSymbol type) => !type.IsAbstract && type.GetMembers().All(member => member switch
    {
        IFieldSymbol field => field.IsStatic || field.IsReadOnly || field.AssociatedSymbol is IPropertySymbol { SetMethod.IsInitOnly: true },
        IMethodSymbol { MethodKind: MethodKind.Constructor, Parameters: [var original] } copy when original.Type.Same(type) => copy.IsImplicitlyDeclared,
        _ => !member.IsVirtual || member.IsImplicitlyDeclared || member.Name == "get_EqualityContract",
    });

    private int FlatWidth(ITypeSymbol type)
    {
        if (type.IsScalar() || !IsComposite(type))
        {
            return type.IsScalar() ? 1 : 0;
        }

        int[] widths = Array.ConvertAll(Slots((INamedTypeSymbol)type), slot => FlatWidth(slot.Type));
        return widths.Contains(0) ? 0 : widths.Sum() + (type.CanBeNull() ? 1 : 0);
    }

    private bool IsReadable(INamedTypeSymbol type) =>
        type.BaseType?.SpecialType is SpecialType.System_Object or SpecialType.System_ValueType && sources.Declaration(type) is not null
        && !type.IsInlineArray()
        && type.Attribute("StructLayoutAttribute", "System.Runtime.InteropServices") is not { ConstructorArguments: [{ Value: 2 or (short)2 }] }
        && Slots(type).Length <= MostFields
        && !type.GetMembers().Any(member => member is IEventSymbol or IFieldSymbol { IsFixedSizeBuffer: true } or IFieldSymbol { RefKind: not RefKind.None });

    /// <summary>Whether taking a type apart might come to <paramref name="sought"/> again, or never end.</summary>
    private bool Contains(INamedTypeSymbol type, INamedTypeSymbol sought, int depth) => depth > 8 || Slots(type).Any(slot =>
        slot.Type is INamedTypeSymbol { SpecialType: SpecialType.None } inner && (inner.IsTupleType || sources.Declaration(inner) is not null) && (inner.IsValueType || IsImmutable(inner))
        && ((inner.OriginalDefinition.Same(sought) && (inner.IsReferenceType || !inner.IsGenericType)) || Contains(inner, sought, depth + 1)));
}
