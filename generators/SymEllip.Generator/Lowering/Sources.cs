using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace SymEllip.Generator.Lowering;

/// <summary>The bound code of one compilation. Its objectives share this, so that each helper is bound once.</summary>
internal sealed class Sources
{
    private static readonly ConditionalWeakTable<Compilation, Sources> All = new();

    private readonly ConcurrentDictionary<SyntaxTree, SemanticModel> models = new();

    private Sources(Compilation compilation)
    {
        Compilation = compilation;
        GlobalAliases = [.. compilation.SyntaxTrees.SelectMany(tree => ((CompilationUnitSyntax)tree.GetRoot()).Usings)
            .Where(directive => directive.GlobalKeyword.Span.Length > 0 && directive.Alias is not null).Select(directive => directive.Alias!.Name.Identifier.ValueText)];
    }

    public Compilation Compilation { get; }

    public HashSet<string> GlobalAliases { get; }

    /// <summary>The classes that the compilation derives others from.</summary>
    public HashSet<ISymbol?> Bases => field ??= new(
        Compilation.GetSymbolsWithName(_ => true, SymbolFilter.Type).OfType<INamedTypeSymbol>().Select(type => type.BaseType?.OriginalDefinition), SymbolEqualityComparer.Default);

    /// <summary>For each declaration of a type, the aliases that generated code cannot use inside it.</summary>
    public ConcurrentDictionary<SyntaxNode, string[]> TakenAliases { get; } = new();

    public static Sources Of(SemanticModel model)
    {
        Sources sources = All.GetValue(model.Compilation, compilation => new Sources(compilation));
        sources.models.TryAdd(model.SyntaxTree, model);
        return sources;
    }

    /// <summary>Where a symbol is declared, if that is in this compilation.</summary>
    public SyntaxNode? Declaration(ISymbol symbol)
    {
        symbol = symbol.OriginalDefinition;
        symbol = (symbol as IMethodSymbol)?.PartialImplementationPart ?? symbol;
        return symbol.DeclaringSyntaxReferences is [var reference, ..] && Compilation.ContainsSyntaxTree(reference.SyntaxTree) ? reference.GetSyntax() : null;
    }

    public IOperation? Operation(SyntaxNode node) => models.GetOrAdd(node.SyntaxTree, tree => Compilation.GetSemanticModel(tree)).GetOperation(node);

    /// <summary>The statements of a method, accessor, operator, constructor or local function.</summary>
    public IBlockOperation? Body(IMethodSymbol method) => (Declaration(method) is { } node and not (TypeDeclarationSyntax or ParameterSyntax) ? Operation(node) : null) switch
    {
        IMethodBodyBaseOperation body => body.BlockBody ?? body.ExpressionBody,
        ILocalFunctionOperation function => function.Body,
        IBlockOperation arrow => arrow,
        _ => null,
    };

    /// <summary>What a field or an auto-property starts as.</summary>
    public ISymbolInitializerOperation? Initializer(ISymbol member) => Declaration(member) switch
    {
        VariableDeclaratorSyntax { Initializer: { } clause } => Operation(clause) as ISymbolInitializerOperation,
        PropertyDeclarationSyntax { Initializer: { } clause } => Operation(clause) as ISymbolInitializerOperation,
        _ => null,
    };

    /// <summary>Whether the compiler writes all of a property's accessors, so that it is only a field.</summary>
    public bool IsAutomatic(IPropertySymbol property) =>
        property.ContainingType.IsAnonymousType || (property.BackingField() is not null && Declaration(property) switch
        {
            PropertyDeclarationSyntax { AccessorList.Accessors: var accessors } => !property.IsPartialDefinition && accessors.All(accessor => accessor is { Body: null, ExpressionBody: null }),
            var other => other is ParameterSyntax,
        });
}
