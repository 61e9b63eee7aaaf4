using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using SymEllip.Generator;

namespace SymEllip.CodeFixes.Tests;

/// <summary>Each program is given as it should end up, with « » round what the fix must add.</summary>
public sealed class CodeFixTests
{
    private const string Objective = "[SymEllip.Objective] static double F(double x) => x * x;";

    private static readonly MetadataReference[] References =
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path))];

    [Theory]
    [InlineData($"public static «partial »class Model {{ {Objective} }}")]
    [InlineData($"namespace N\n{{\n    /// <summary>Kept.</summary>\n    «partial »class Model {{ {Objective} }}\n}}")]
    [InlineData($"[System.Serializable]\n«partial »struct Model {{ {Objective} }}")]
    [InlineData($"readonly «partial »record struct Model(int K) {{ {Objective} }}")]
    [InlineData($"«partial »class Outer<T> {{ partial class Model {{ {Objective} }} }}")]
    public Task Partial_is_added_to_the_container(string program) => Check(new AddPartialFix(), program, all: false);

    [Fact]
    public Task Fixing_all_adds_partial_once_to_each_container() => Check(
        new AddPartialFix(),
        $"«partial »class Outer {{ {Objective} «partial »class Model {{ {Objective} [SymEllip.Objective] static double G(double x) => x; }} }}",
        all: true);

    [Theory]
    [InlineData("using SymEllip;", " «[Data] »double[] y")]
    [InlineData("using SymEllip;", "\n    // The labels.\n    «[Data] »System.ReadOnlySpan<double> y")]
    [InlineData("using SymEllip;", " «[Data]»[System.Diagnostics.CodeAnalysis.NotNull] double[] y")]
    [InlineData("", " «[SymEllip.Data] »double[] y")]
    public Task Data_is_added_to_the_second_vector(string usings, string parameter) => Check(
        new AddDataFix(), $"{usings} partial class Model {{ [SymEllip.Objective] static double F(double[] w,{parameter}) => w[0] * y[0]; }}", all: false);

    [Fact]
    public Task Fixing_all_marks_every_vector_but_the_first() => Check(
        new AddDataFix(),
        "using SymEllip; partial class Model { [Objective] static double F(double[] w, «[Data] »double[] t, double b, «[Data] »double[] y) => w[0] * t[0] + b * y[0]; }",
        all: true);

    private static async Task Check(CodeFixProvider fix, string program, bool all)
    {
        string[] pieces = program.Split('«', '»');
        using var workspace = new AdhocWorkspace();
        Document document = workspace.AddProject("Program", LanguageNames.CSharp)
            .WithCompilationOptions(new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary))
            .WithMetadataReferences(References)
            .AddDocument("Program.cs", string.Concat(pieces.Where((_, k) => k % 2 == 0)));
        var (diagnostics, _) = await Generate(document);
        Assert.NotEmpty(diagnostics);
        Assert.All(diagnostics, diagnostic => Assert.Contains(diagnostic.Id, fix.FixableDiagnosticIds));

        List<CodeAction> offered = [];
        await fix.RegisterCodeFixesAsync(new CodeFixContext(document, diagnostics[0], (action, _) => offered.Add(action), default));
        CodeAction chosen = Assert.Single(offered);
        if (all)
        {
            var context = new FixAllContext(document, fix, FixAllScope.Document, chosen.EquivalenceKey, fix.FixableDiagnosticIds, new Reported(diagnostics), default);
            chosen = (await fix.GetFixAllProvider()!.GetFixAsync(context))!;
        }

        document = (await chosen.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution.GetDocument(document.Id)!;
        Assert.Equal(string.Concat(pieces), (await document.GetTextAsync()).ToString());

        var (remaining, output) = await Generate(document);
        Assert.Empty(remaining.Concat(output.GetDiagnostics().Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)));
        Assert.True(output.ContainsSymbolsWithName("FObjective"));
    }

    private static async Task<(ImmutableArray<Diagnostic> Diagnostics, Compilation Output)> Generate(Document document)
    {
        Compilation input = (await document.Project.GetCompilationAsync())!;
        CSharpGeneratorDriver.Create(new ObjectiveGenerator()).RunGeneratorsAndUpdateCompilation(input, out Compilation output, out var diagnostics);
        return (diagnostics, output);
    }

    private sealed class Reported(IEnumerable<Diagnostic> diagnostics) : FixAllContext.DiagnosticProvider
    {
        public override Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken cancellationToken) => Task.FromResult(diagnostics);

        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken cancellationToken) => Task.FromResult(diagnostics);

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken cancellationToken) => Task.FromResult<IEnumerable<Diagnostic>>([]);
    }
}
