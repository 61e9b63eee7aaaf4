using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace SymEllip.CodeFixes;

/// <summary>A fix that rewrites the declaration at a diagnostic, or at all of a document's at once.</summary>
/// <typeparam name="TDeclaration">The kind of declaration that the diagnostic points into.</typeparam>
/// <param name="id">The diagnostic.</param>
/// <param name="title">What the editor offers.</param>
public abstract class DeclarationFix<TDeclaration>(string id, string title) : CodeFixProvider
    where TDeclaration : SyntaxNode
{
    /// <inheritdoc/>
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; } = [id];

    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() => FixAllProvider.Create(
        async (context, document, diagnostics) => await FixAsync(document, diagnostics, context.CancellationToken).ConfigureAwait(false));

    /// <inheritdoc/>
    public sealed override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        context.RegisterCodeFix(
            CodeAction.Create(title, cancellation => FixAsync(context.Document, context.Diagnostics, cancellation), equivalenceKey: id),
            context.Diagnostics);
        return Task.CompletedTask;
    }

    /// <summary>Returns the declaration as it should be.</summary>
    protected abstract TDeclaration Rewrite(TDeclaration declaration);

    private async Task<Document> FixAsync(Document document, ImmutableArray<Diagnostic> diagnostics, CancellationToken cancellation)
    {
        SyntaxNode root = (await document.GetSyntaxRootAsync(cancellation).ConfigureAwait(false))!;

        // Each objective of a type reports that type, so a declaration may come up several times.
        IEnumerable<TDeclaration> declarations = diagnostics
            .Select(diagnostic => root.FindNode(diagnostic.Location.SourceSpan).FirstAncestorOrSelf<TDeclaration>())
            .OfType<TDeclaration>()
            .Distinct();
        return document.WithSyntaxRoot(root.ReplaceNodes(declarations, (_, declaration) => Rewrite(declaration)));
    }
}
