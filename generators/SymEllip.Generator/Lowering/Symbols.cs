using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SymEllip.Generator.Lowering;

/// <summary>Short questions about symbols.</summary>
internal static class Symbols
{
    public static bool Same(this ISymbol? a, ISymbol? b) => SymbolEqualityComparer.Default.Equals(a, b);

    public static bool IsDouble(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    public static bool IsInt(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Int32;

    public static bool IsBool(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Boolean;

    /// <summary>Whether the IR computes with this type itself.</summary>
    public static bool IsScalar(this ITypeSymbol? type) => type.IsDouble() || type.IsInt() || type.IsBool();

    public static bool IsIntegral(this ITypeSymbol? type) =>
        type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt64 || type?.TypeKind == TypeKind.Enum || type?.IsNativeIntegerType == true;

    public static bool IsSpan(this ITypeSymbol? type) => type.Is("System", "Span") || type.Is("System", "ReadOnlySpan");

    public static bool IsComplex(this ITypeSymbol? type) => type.Is("System.Numerics", "Complex");

    public static bool IsInlineArray(this ITypeSymbol type) => type.IsValueType && type.Attribute("InlineArrayAttribute", "System.Runtime.CompilerServices") is not null;

    public static bool IsList(this ITypeSymbol? type) => type.Is("System.Collections.Generic", "List");

    /// <summary>The T of a <c>Nullable&lt;T&gt;</c>.</summary>
    public static ITypeSymbol? Underlying(this ITypeSymbol? type) =>
        type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T ? ((INamedTypeSymbol)type).TypeArguments[0] : null;

    public static bool CanBeNull(this ITypeSymbol type) => !type.IsValueType || type.Underlying() is not null;

    public static bool Is(this ITypeSymbol? type, string space, string name) => type?.Name == name && type.ContainingType is null && type.Namespace() == space;

    public static string Namespace(this ISymbol symbol) => symbol.ContainingNamespace switch
    {
        null or { IsGlobalNamespace: true } => "",
        { ContainingNamespace.IsGlobalNamespace: true } space => space.Name,
        var space => space.Namespace() + "." + space.Name,
    };

    /// <summary>The elements of a one-dimensional array, a span or a list whose indexer only reads.</summary>
    public static ITypeSymbol? ElementType(this ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.IsSZArray ? array.ElementType : null,
        INamedTypeSymbol { Arity: 1, Name: "Span" or "ReadOnlySpan" or "List" or "IList" or "IReadOnlyList" or "ImmutableArray" or "ArraySegment" or "ReadOnlyCollection" } named
            when named.Namespace().StartsWith("System", StringComparison.Ordinal) => named.TypeArguments[0],
        _ => null,
    };

    /// <summary>The T of the one <c>IEnumerable&lt;T&gt;</c> that a type is or implements.</summary>
    public static ITypeSymbol? EnumeratedType(this ITypeSymbol type) =>
        type.AllInterfaces.Prepend(type).Where(face => face.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T).ToList()
            is [INamedTypeSymbol only] ? only.TypeArguments[0] : null;

    public static bool HasErrors(this ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType.HasErrors(),
        INamedTypeSymbol named => named.TypeKind == TypeKind.Error || named.TypeArguments.Any(HasErrors),
        _ => false,
    };

    /// <summary>The type, then those around it.</summary>
    public static IEnumerable<INamedTypeSymbol> AndContainers(this INamedTypeSymbol type)
    {
        for (INamedTypeSymbol? next = type; next is not null; next = next.ContainingType)
        {
            yield return next;
        }
    }

    public static AttributeData? Attribute(this ISymbol symbol, string name, string space = "SymEllip") =>
        symbol.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass.Is(space, name));

    /// <summary>The name as code must spell it.</summary>
    public static string Identifier(this ISymbol symbol) =>
        SyntaxFacts.GetKeywordKind(symbol.Name) != SyntaxKind.None || symbol.Name is "record" or "file" or "required" or "scoped" or "await" ? "@" + symbol.Name : symbol.Name;

    /// <summary>The field that the compiler made for an auto-property.</summary>
    public static IFieldSymbol? BackingField(this IPropertySymbol property) =>
        property.ContainingType.GetMembers($"<{property.Name}>k__BackingField").FirstOrDefault() as IFieldSymbol;

    /// <summary>The field that the compiler made for a primary constructor's parameter, if a member uses it.</summary>
    public static IFieldSymbol? BackingField(this IParameterSymbol parameter) =>
        parameter.ContainingType.GetMembers($"<{parameter.Name}>P").FirstOrDefault() as IFieldSymbol;
}
