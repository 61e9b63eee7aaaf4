using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Lowering;

namespace SymEllip.Generator;

/// <summary>Gives each method marked <c>[Objective]</c> a class that computes its value and derivatives.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ObjectiveGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<Lowered> lowered = context.SyntaxProvider.ForAttributeWithMetadataName(
            Signature.ObjectiveAttribute,
            static (node, _) => node is BaseMethodDeclarationSyntax or LocalFunctionStatementSyntax or AccessorDeclarationSyntax or LambdaExpressionSyntax,
            static (target, token) => Lowered.From(target.TargetSymbol, target.TargetNode, target.SemanticModel, token));

        // Diagnostics hold locations, so they go their own way: moving a line must not regenerate anything.
        context.RegisterSourceOutput(lowered.SelectMany(static (one, _) => one.Diagnostics), static (output, diagnostic) => output.ReportDiagnostic(diagnostic));
        context.RegisterSourceOutput(
            lowered.Where(static one => one.Model is not null).Select(static (one, _) => one.Model!).WithTrackingName("Objectives"), Emit);
    }

    private static void Emit(SourceProductionContext output, ObjectiveModel model)
    {
        if (!TryEmit(output, model))
        {
            TryEmit(output, model.WithProgram(Lowered.Placeholder(model.Program.Main.Parameters)), isQuiet: true);
        }
    }

    private static bool TryEmit(SourceProductionContext output, ObjectiveModel model, bool isQuiet = false)
    {
        try
        {
            output.AddSource(model.HintName, SourceText.From(Compiler.Compile(model, output.CancellationToken), Encoding.UTF8));
            return true;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            if (!isQuiet)
            {
                output.ReportDiagnostic(Fault.Of(exception, model.MethodName, Location.None).ToDiagnostic());
            }

            return false;
        }
    }
}
