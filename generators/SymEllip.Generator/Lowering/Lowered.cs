using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>What lowering makes of one method: a model unless no class can be declared, and the diagnostics.</summary>
internal sealed record Lowered(ObjectiveModel? Model, ImmutableArray<Diagnostic> Diagnostics)
{
    /// <summary>The constant by which a class says what code, full of errors at the time, kept its objective from being read.</summary>
    public const string UnreadMark = "UnreadCode_";

    /// <summary>Whether errors in the code stopped the lowering, with nothing of its own to report.</summary>
    public bool IsUnread { get; private init; }

    public static Lowered From(ISymbol target, SyntaxNode declaration, SemanticModel semantics, CancellationToken token)
    {
        var faults = new List<Fault>();
        ObjectiveModel? model = null;
        Signature? signature = null;
        try
        {
            if (target is IMethodSymbol method && Signature.Check(method, declaration, faults))
            {
                signature = new Signature(method, semantics, declaration);
                model = signature.Model();
                model = faults.Count == 0 ? Lower(signature, faults, token) ?? model : model;
            }
        }
        catch (Exception exception) when (exception is not OperationCanceledException && signature?.Types.User is var culprit)
        {
            // The filter runs before the stack unwinds, and so sees what was being lowered.
            faults.Add(Fault.Of(exception, target.Name, culprit?.GetLocation() ?? target.Locations[0]));
        }

        // Code that does not compile has its errors already, and what follows from them is noise.
        Location? unread = faults.Find(fault => fault.Rule == Rules.Failure)?.Location;
        bool isUnread = faults.RemoveAll(fault => fault.Rule == Rules.Failure && HasErrors(semantics.Compilation, [declaration.GetLocation(), fault.Location], token)) > 0 && faults.Count == 0;
        if (isUnread && unread?.SourceTree is { } tree)
        {
            Location? error = semantics.Compilation.GetSemanticModel(tree).GetDiagnostics(unread.SourceSpan, token).FirstOrDefault(IsError)?.Location;
            string code = tree.GetText(token).ToString((error ?? unread).SourceSpan);
            model = model?.WithProgram(model.Program, members: [$"private const string {UnreadMark} = {SymbolDisplay.FormatLiteral(code, quote: true)};"]);
        }

        return new Lowered(model, [.. faults.GroupBy(fault => (fault.Rule, fault.Location)).Select(same => same.First().ToDiagnostic())]) { IsUnread = isUnread };
    }

    /// <summary>A program that only throws. It lets the class exist, so that one error does not cause others.</summary>
    public static Program Placeholder(Value[] parameters)
    {
        const string Exception = "global::System.NotSupportedException";
        const string Message = "SymEllip could not read this objective; the build's errors say why.";
        var builder = new Builder(isPlain: true) { IsGuarding = true };
        builder.Do(Ops.Throw, builder.Emit(Ops.Foreign($"new {Exception}(\"{Message}\")", Effects.Throws, IrType.Other(Exception))));
        return new Program(new Procedure("Main", parameters, builder.Finish(Value.Zero)), []);
    }

    /// <summary>Whether the members at these locations, or any declarations, have errors other than a generated class that is still to come.</summary>
    private static bool HasErrors(Compilation compilation, Location[] locations, CancellationToken token)
    {
        return locations.Any(location => location.SourceTree is { } tree && (tree.GetDiagnostics(token).Any(IsError) || InMember(tree, location).Any(IsError)))
            || compilation.GetDeclarationDiagnostics(token).Any(error => IsError(error) && !error.GetMessage(CultureInfo.InvariantCulture).Contains("Objective'"));

        IEnumerable<Diagnostic> InMember(SyntaxTree tree, Location location) =>
            compilation.GetSemanticModel(tree).GetDiagnostics(tree.GetRoot(token).FindNode(location.SourceSpan).FirstAncestorOrSelf<MemberDeclarationSyntax>()?.Span, token);
    }

    private static bool IsError(Diagnostic diagnostic) => diagnostic.DefaultSeverity == DiagnosticSeverity.Error;

    /// <summary>Lowers again for as long as a pass finds something that it was too hopeful about.</summary>
    private static ObjectiveModel? Lower(Signature signature, List<Fault> faults, CancellationToken token)
    {
        var root = new Site();
        while (true)
        {
            var interpreter = new Interpreter(signature, root, token);
            Program program = interpreter.Lower();
            List<Fault> found = interpreter.Doubts.Settle(program, out bool mustRepeat);
            bool failed = found.Exists(fault => fault.Rule.DefaultSeverity == DiagnosticSeverity.Error);
            if (failed || !mustRepeat)
            {
                faults.AddRange(found);
                Support support = interpreter.Support;
                return failed ? null : signature.Model().WithProgram(program, [.. support.Usings], [.. support.Members], [.. support.ContainerMembers]);
            }
        }
    }
}
