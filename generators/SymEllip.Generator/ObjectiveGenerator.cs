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
        IncrementalValuesProvider<ObjectiveModel> models =
            lowered.Where(static one => one.Model is not null).Select(static (one, _) => one.Model!).WithTrackingName("Objectives");
        context.RegisterSourceOutput(models.Select(static (model, _) => Start(model)), static (output, job) => Emit(output, job.Value));
    }

    /// <summary>
    /// Roslyn runs a step for one objective after another, so this step only starts the work and the next collects it.
    /// Whoever comes first does the work, so a busy thread pool delays nothing. The job is cached, and must not be cancelled.
    /// </summary>
    private static Lazy<Outcome> Start(ObjectiveModel model)
    {
        var job = new Lazy<Outcome>(() => Compile(model));
        ThreadPool.QueueUserWorkItem(state => _ = job.Value);
        return job;
    }

    /// <summary>Never throws. After a failure the class is a placeholder, so that its users see no further errors.</summary>
    private static Outcome Compile(ObjectiveModel model, Exception? earlier = null)
    {
        try
        {
            ObjectiveModel chosen = earlier is null ? model : model.WithProgram(Lowered.Placeholder(model.Program.Main.Parameters));
            return new Outcome(model, Compiler.Compile(chosen), earlier);
        }
        catch (Exception exception)
        {
            return earlier is null ? Compile(model, exception) : new Outcome(model, null, earlier);
        }
    }

    private static void Emit(SourceProductionContext output, Outcome outcome)
    {
        if (outcome.Failure is { } failure)
        {
            output.ReportDiagnostic(Fault.Of(failure, outcome.Model.MethodName, Location.None).ToDiagnostic());
        }

        if (outcome.Text is { } text)
        {
            output.AddSource(outcome.Model.HintName, SourceText.From(text, Encoding.UTF8));
        }
    }

    private sealed record Outcome(ObjectiveModel Model, string? Text, Exception? Failure);
}
