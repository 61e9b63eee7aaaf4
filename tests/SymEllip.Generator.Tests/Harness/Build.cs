using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests.Harness;

/// <summary>Source files and what the generator makes of them.</summary>
internal sealed partial class Build
{
    private const string Usings =
        "using System; using System.Collections.Generic; using System.Linq; using System.Numerics.Tensors; using SymEllip;\n";

    private readonly Compilation output;
    private Assembly? assembly;
    private Assembly? twin;

    /// <summary>Runs the generator. Each text is a file if it declares a namespace or a partial type, and otherwise members of a class.</summary>
    public Build(IEnumerable<string> texts, Func<CSharpCompilationOptions, CSharpCompilationOptions>? adjust = null)
    {
        Sources = [.. texts.Select(AsFile)];
        var driver = Compiler.CreateDriver().RunGeneratorsAndUpdateCompilation(Compiler.Create(Sources, adjust), out output, out _);
        Result = driver.GetRunResult().Results.Single();
    }

    public Build(params string[] texts)
        : this(texts, null)
    {
    }

    public IReadOnlyList<string> Sources { get; }

    public GeneratorRunResult Result { get; }

    public string Generated => string.Join("\n", Result.GeneratedSources.Select(source => source.SourceText));

    /// <summary>The generator's warnings, which otherwise fail the build.</summary>
    public bool AllowsWarnings { get; init; }

    /// <summary>The program with its generated code, which must compile without a warning.</summary>
    public Assembly Assembly => assembly ??= Load();

    /// <summary>The program in hyper-dual numbers.</summary>
    public Assembly TwinAssembly => twin ??=
        Compiler.Load(Compiler.Create(Twin.Of(Sources)), out var diagnostics)
        ?? throw new CheckFailure(CheckFailure.BadProgram, "its twin does not compile.\n" + List(diagnostics.Where(IsError)));

    public IEnumerable<MethodInfo> Objectives => Assembly.GetTypes()
        .SelectMany(type => type.GetMethods(Subject.Declared))
        .Where(method => method.IsDefined(typeof(ObjectiveAttribute)));

    /// <summary>Errors anywhere, and warnings in generated code.</summary>
    public IEnumerable<Diagnostic> CompilerComplaints => output.GetDiagnostics().Where(IsComplaint);

    public static string AsFile(string text) => text.StartsWith(Usings, StringComparison.Ordinal) ? text
        : Usings + (DeclaresTypes().IsMatch(text) ? text : $"public static partial class Model\n{{\n{text}\n}}\n");

    /// <summary>Builds a program and runs <paramref name="check"/>, adding the source to any failure.</summary>
    public static void Check(string text, Action<Build> check) => new Build(text).Check(check);

    public void Check(Action<Build> check)
    {
        try
        {
            check(this);
        }
        catch (Exception error)
        {
            Assert.Fail($"{(error is CheckFailure ? error.Message : error)}\n{Describe()}");
        }
    }

    /// <summary>Creates the only objective through its generated constructor.</summary>
    public ISecondOrderObjective Create(params object?[] data) => Subject.Construct(Subject.GeneratedFor(Objectives.Single()), data);

    /// <summary>Writes the source and the generated code to a file, and returns the source and that file's path.</summary>
    public string Describe()
    {
        string source = string.Join("\n", Sources);
        string folder = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "failures")).FullName;
        string path = Path.Combine(folder, Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(source)), 0, 5) + ".txt");

        // The generated code comes first, so that the compiler's line numbers hold in the file.
        File.WriteAllText(path, $"{Generated}\n{source}");
        return $"{(source.Length > 6000 ? source[..6000] + " ..." : source.TrimEnd())}\nGenerated code: {path}";
    }

    [GeneratedRegex(@"^namespace |^(?!\s).*\bpartial (class|struct|record|interface)\b", RegexOptions.Multiline)]
    private static partial Regex DeclaresTypes();

    private static bool IsError(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error;

    private static string List(IEnumerable<Diagnostic> diagnostics) => string.Join("\n", diagnostics.Take(5).Select(diagnostic =>
        $"{diagnostic}\n    {diagnostic.Location.SourceTree?.GetText().Lines[diagnostic.Location.GetLineSpan().StartLinePosition.Line].ToString().Trim()}"));

    private bool IsComplaint(Diagnostic diagnostic) => IsError(diagnostic)
        || (diagnostic.Severity == DiagnosticSeverity.Warning && Result.GeneratedSources.Any(source => source.SyntaxTree == diagnostic.Location.SourceTree));

    private Assembly Load()
    {
        Assembly? loaded = Compiler.Load(output, out var diagnostics);
        Diagnostic[] complaints = [.. Result.Diagnostics.Where(d => IsError(d) || !AllowsWarnings), .. diagnostics.Where(IsComplaint)];
        if (complaints.Length == 0 && Result.Exception is null)
        {
            return loaded!;
        }

        // A program that names its generated class cannot compile alone.
        Diagnostic[] own = [.. Compiler.Create(Sources).GetDiagnostics().Where(d => IsError(d) && !d.ToString().Contains("Objective'", StringComparison.Ordinal))];
        throw own.Length > 0 ? new CheckFailure(CheckFailure.BadProgram, List(own))
            : Result.Exception is { } crash ? new CheckFailure("The generator threw", crash.ToString())
            : new CheckFailure($"The build gave {complaints[0].Id}", List(complaints));
    }
}
