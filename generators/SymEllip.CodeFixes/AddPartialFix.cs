using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SymEllip.CodeFixes;

/// <summary>Adds <c>partial</c> to a type that holds an objective.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class AddPartialFix() : DeclarationFix<TypeDeclarationSyntax>("SE001", "Make the type partial")
{
    /// <inheritdoc/>
    protected override TypeDeclarationSyntax Rewrite(TypeDeclarationSyntax declaration)
    {
        // 'partial' must stand directly before the keyword, so it takes over the keyword's comments and indentation.
        SyntaxToken keyword = declaration.Keyword;
        return declaration
            .WithKeyword(keyword.WithLeadingTrivia())
            .AddModifiers(SyntaxFactory.Token(keyword.LeadingTrivia, SyntaxKind.PartialKeyword, [SyntaxFactory.Space]));
    }
}
