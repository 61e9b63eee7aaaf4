using Microsoft.CodeAnalysis;

namespace SymEllip.Generator.Lowering;

/// <summary>Puts a call's type arguments into the symbols of the generic code that it runs.</summary>
internal sealed class Generics
{
    private readonly Dictionary<ISymbol, ITypeSymbol> arguments;

    public Generics(IMethodSymbol method, Generics? outer)
    {
        arguments = new(outer?.arguments ?? [], SymbolEqualityComparer.Default);
        Add(method.OriginalDefinition.TypeParameters, method.TypeArguments);
        foreach (INamedTypeSymbol type in outer is null ? method.ContainingType.AndContainers() : [])
        {
            Add(type.OriginalDefinition.TypeParameters, type.TypeArguments);
        }

        void Add(IReadOnlyList<ITypeParameterSymbol> parameters, IReadOnlyList<ITypeSymbol> types)
        {
            for (int k = 0; k < parameters.Count; k++)
            {
                arguments[parameters[k]] = types[k];
            }
        }
    }

    public ITypeSymbol Type(ITypeSymbol type, Compilation compilation)
    {
        switch (type)
        {
            case ITypeParameterSymbol:
                return arguments.TryGetValue(type.OriginalDefinition, out ITypeSymbol argument) ? argument : type;
            case IArrayTypeSymbol array when arguments.Count > 0:
                return compilation.CreateArrayTypeSymbol(Type(array.ElementType, compilation), array.Rank);
            case INamedTypeSymbol { IsGenericType: true, IsUnboundGenericType: false, TypeKind: not TypeKind.Error } named when arguments.Count > 0:
                INamedTypeSymbol open = named.ContainingType is { } container
                    ? Type(container, compilation).GetTypeMembers(named.Name, named.Arity)[0] : named.OriginalDefinition;
                return named.Arity == 0 ? open : open.Construct([.. named.TypeArguments.Select(one => Type(one, compilation))]);
            default:
                return type;
        }
    }

    public T Member<T>(T member, Compilation compilation)
        where T : class, ISymbol
    {
        if (arguments.Count == 0)
        {
            return member;
        }

        ISymbol found = member;
        if (member.ContainingSymbol is INamedTypeSymbol { IsGenericType: true } container)
        {
            found = Type(container, compilation).GetMembers(member.Name).FirstOrDefault(one => one.OriginalDefinition.Same(member.OriginalDefinition)) ?? member;
        }

        return (T)(member is IMethodSymbol { IsGenericMethod: true } method
            ? ((IMethodSymbol)found).ConstructedFrom.Construct([.. method.TypeArguments.Select(one => Type(one, compilation))]) : found);
    }
}
