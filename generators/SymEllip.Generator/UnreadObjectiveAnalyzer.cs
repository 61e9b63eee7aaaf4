using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Lowering;

namespace SymEllip.Generator;

/// <summary>
/// Reports an objective that uses generated code. To a generator that looks like code with errors, about which it
/// says nothing; an analyzer sees the finished compilation, and so can tell the two apart.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnreadObjectiveAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Rules.GeneratedCode];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterSyntaxNodeAction(Analyse, SyntaxKind.MethodDeclaration);
    }

    private static void Analyse(SyntaxNodeAnalysisContext context)
    {
        if (context is not { Node: MethodDeclarationSyntax { AttributeLists.Count: > 0 } declaration, ContainingSymbol: IMethodSymbol method } || method.Attribute("ObjectiveAttribute") is null)
        {
            return;
        }

        INamedTypeSymbol? generated = method.ContainingType.GetTypeMembers(method.Name + "Objective").FirstOrDefault();
        string? unread = (generated?.GetMembers(Lowered.UnreadMark).FirstOrDefault() as IFieldSymbol)?.ConstantValue as string;
        if ((generated is null || unread is not null) && Lowered.From(method, declaration, context.SemanticModel, context.CancellationToken) is { Model: not null, IsUnread: false })
        {
            SyntaxNode? culprit = declaration.DescendantNodes().FirstOrDefault(node => node.Span.Length == unread?.Length && node.ToString() == unread);
            context.ReportDiagnostic(new Fault(Rules.GeneratedCode, culprit?.GetLocation() ?? declaration.Identifier.GetLocation(), method.Name).ToDiagnostic());
        }
    }
}
