using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace SymEllip.Generator.Tests.Reference;

/// <summary>
/// Respells a program with <see cref="Hyper"/> for <c>double</c>. The C# compiler then gives the twin its meaning,
/// so the reference owes nothing to the generator's reading of the language.
/// </summary>
internal sealed class Twin : CSharpSyntaxRewriter
{
    /// <summary>Opens a parenthesised residual, in a program whose Gauss-Newton matrix is to be checked exactly.</summary>
    public const string ResidualMark = "/* residual */";

    private const string Usings = """
        global using SymEllip.Generator.Tests.Reference;
        global using DataMatrix = SymEllip.Generator.Tests.Reference.HyperMatrix;
        global using Math = SymEllip.Generator.Tests.Reference.Hyper;
        global using ScalarMath = SymEllip.Generator.Tests.Reference.Hyper;
        global using SpecialFunctions = SymEllip.Generator.Tests.Reference.Hyper;
        global using TensorPrimitives = SymEllip.Generator.Tests.Reference.HyperVectors;
        """;

    public static IEnumerable<string> Of(IEnumerable<string> sources) =>
        sources.Select(source => new Twin().Visit(ParseCompilationUnit(source))!.ToFullString()
            .Replace("System.Math", "SymEllip.Generator.Tests.Reference.Hyper", StringComparison.Ordinal)).Append(Usings);

    /// <summary>What C# needs to be a constant stays a <c>double</c>.</summary>
    public override SyntaxNode? Visit(SyntaxNode? node) => node switch
    {
        LocalDeclarationStatementSyntax { IsConst: true } or ParameterSyntax { Default: not null } or PatternSyntax => node,
        FieldDeclarationSyntax field when field.Modifiers.Any(SyntaxKind.ConstKeyword) => node,
        PredefinedTypeSyntax type when type.Keyword.IsKind(SyntaxKind.DoubleKeyword) => IdentifierName(nameof(Hyper)).WithTriviaFrom(node),
        LiteralExpressionSyntax { Token.Value: double } => ParseExpression($"new Hyper({node})").WithTriviaFrom(node),
        _ => base.Visit(node),
    };

    public override SyntaxNode? VisitSwitchExpression(SwitchExpressionSyntax node) =>
        base.VisitSwitchExpression(node.WithGoverningExpression(Call(nameof(Hyper.Plain), node.GoverningExpression)));

    public override SyntaxNode? VisitSwitchStatement(SwitchStatementSyntax node) =>
        base.VisitSwitchStatement(node.WithExpression(Call(nameof(Hyper.Plain), node.Expression)));

    public override SyntaxNode? VisitIsPatternExpression(IsPatternExpressionSyntax node) =>
        base.VisitIsPatternExpression(node.WithExpression(Call(nameof(Hyper.Plain), node.Expression)));

    public override SyntaxNode? VisitParenthesizedExpression(ParenthesizedExpressionSyntax node)
    {
        var visited = (ExpressionSyntax)base.VisitParenthesizedExpression(node)!;
        bool marked = node.OpenParenToken.TrailingTrivia.ToString().Contains(ResidualMark, StringComparison.Ordinal);
        return marked ? Call(nameof(Hyper.Residual), visited) : visited;
    }

    private static ExpressionSyntax Call(string method, ExpressionSyntax argument) =>
        ParseExpression($"Hyper.{method}({argument})").WithTriviaFrom(argument);
}
