using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Simplification;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace SymEllip.CodeFixes;

/// <summary>Adds <c>[Data]</c> to a second vector among an objective's parameters.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class AddDataFix() : DeclarationFix<ParameterSyntax>("SE002", "Mark the parameter as [Data]")
{
    /// <inheritdoc/>
    protected override ParameterSyntax Rewrite(ParameterSyntax declaration)
    {
        // The editor shortens the name as far as the file's usings allow.
        NameSyntax name = ParseName("global::SymEllip.DataAttribute").WithAdditionalAnnotations(Simplifier.Annotation);
        AttributeListSyntax data = AttributeList([Attribute(name)]).WithLeadingTrivia(declaration.GetLeadingTrivia()).WithTrailingTrivia(Space);
        ParameterSyntax bare = declaration.WithoutLeadingTrivia();
        return bare.WithAttributeLists(bare.AttributeLists.Insert(0, data));
    }
}
