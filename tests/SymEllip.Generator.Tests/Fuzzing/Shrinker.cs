using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SymEllip.Generator.Tests.Fuzzing;

/// <summary>Cuts a failing program down, largest pieces first, for as long as it fails in the same way.</summary>
internal static class Shrinker
{
    private const int MostAttempts = 250;

    /// <param name="file">A whole source file.</param>
    /// <param name="stillFails">Is given only programs that compile.</param>
    public static string Shrink(string file, Func<string, bool> stillFails)
    {
        int attempts = 0;
        HashSet<string> refused = [];
        while (attempts < MostAttempts && Cuts(file).FirstOrDefault(Works) is { } cut)
        {
            file = cut.Result;
        }

        return string.Join('\n', file.Split('\n').Where(line => !string.IsNullOrWhiteSpace(line)));

        bool Works(Cut cut)
        {
            if (attempts == MostAttempts || refused.Contains(cut.Identity) || Compiler.Create([cut.Result]).GetDiagnostics().Any(d => d.Severity == DiagnosticSeverity.Error))
            {
                return false;
            }

            attempts++;
            return stillFails(cut.Result) || !refused.Add(cut.Identity);
        }
    }

    private static IEnumerable<Cut> Cuts(string file)
    {
        CSharpCompilation compilation = Compiler.Create([file]);
        SemanticModel model = compilation.GetSemanticModel(compilation.SyntaxTrees[0]);
        return compilation.SyntaxTrees[0].GetRoot().DescendantNodes(node => !MustStay(node))
            .SelectMany(node => Replacements(node, model).Select(text => (Node: node, Text: text)))
            .Where(cut => cut.Text.Length < cut.Node.Span.Length)
            .OrderBy(cut => cut.Text.Length - cut.Node.Span.Length)
            .Select(cut => new Cut($"{cut.Node} => {cut.Text}", file[..cut.Node.SpanStart] + cut.Text + file[cut.Node.Span.End..]));
    }

    /// <summary>A recursion keeps its way out, and a function with a [Derivative] keeps agreeing with it.</summary>
    private static bool MustStay(SyntaxNode node) => node is MethodDeclarationSyntax { Identifier.Text: "Recurse" or "Powers" or "Wave" or "WaveSlope" };

    /// <summary>Only doubles are replaced, so loops still end and indices stay in range.</summary>
    private static IEnumerable<string> Replacements(SyntaxNode node, SemanticModel model)
    {
        return node switch
        {
            MethodDeclarationSyntax { Identifier.Text: "F" } => [],
            MemberDeclarationSyntax { Parent: TypeDeclarationSyntax } or ElseClauseSyntax => [""],
            StatementSyntax { Parent: BlockSyntax } => ["", .. node.ChildNodes().OfType<BlockSyntax>().Select(block => block.Statements.ToString())],
            ParameterListSyntax list when list.Parent is TypeDeclarationSyntax or MethodDeclarationSyntax { Identifier.Text: "F" } =>
                list.Parameters.Where(p => !p.Identifier.Text.StartsWith('x') && p.Identifier.Text != "w").Select(p => $"({list.Parameters.Remove(p)})"),
            ExpressionSyntax when IsReal(node) && node is not (TypeSyntax or AssignmentExpressionSyntax) =>
                ["0.7", .. node.DescendantNodes(inner => inner == node || inner is BinaryExpressionSyntax or ConditionalExpressionSyntax || !IsReal(inner))
                    .Where(inner => IsReal(inner) && inner is not (PredefinedTypeSyntax or LiteralExpressionSyntax or BinaryExpressionSyntax or ConditionalExpressionSyntax))
                    .Select(inner => inner.ToString())],
            _ => [],
        };

        bool IsReal(SyntaxNode candidate) => candidate is ExpressionSyntax && model.GetTypeInfo(candidate).Type?.SpecialType == SpecialType.System_Double;
    }

    /// <param name="Identity">The same for the same cut in a later version of the program.</param>
    /// <param name="Result">The program after it.</param>
    private sealed record Cut(string Identity, string Result);
}
