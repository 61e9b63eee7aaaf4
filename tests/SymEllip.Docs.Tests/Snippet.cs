using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace SymEllip.Docs.Tests;

/// <summary>Code from a page, compiled with the generator as in a new console project.</summary>
internal sealed class Snippet
{
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO;
        global using System.Linq; global using System.Threading; global using System.Threading.Tasks;
        """;

    private static readonly Assembly Generators = Assembly.Load("SymEllip.Generator");

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => path != Generators.Location)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly Compilation compilation;

    private Snippet(string code)
    {
        SyntaxTree tree = CSharpSyntaxTree.ParseText(code);
        var kind = tree.GetRoot().ChildNodes().OfType<GlobalStatementSyntax>().Any() ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary;
        var source = CSharpCompilation.Create(
            "Snippet",
            [tree, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            References,
            new CSharpCompilationOptions(kind, nullableContextOptions: NullableContextOptions.Enable));
        CSharpGeneratorDriver.Create(Create<IIncrementalGenerator>()).RunGeneratorsAndUpdateCompilation(source, out compilation, out var reported);
        reported = reported.AddRange(compilation.WithAnalyzers([.. Create<DiagnosticAnalyzer>()]).GetAllDiagnosticsAsync().Result);

        // CS1701 and CS1702, about a library built for an older framework, are off in every SDK project.
        Problems = [.. reported.Where(item => item is { Severity: >= DiagnosticSeverity.Warning, Id: not ("CS1701" or "CS1702") })];
    }

    /// <summary>Errors and warnings, the generator's and the compiler's.</summary>
    public Diagnostic[] Problems { get; }

    public static Snippet OfProgram(string code) => new(code);

    /// <summary>Compiles members of a static partial class, or with <paramref name="mayBeTypes"/>, types if it declares any.</summary>
    public static Snippet OfMembers(string code, bool mayBeTypes)
    {
        CompilationUnitSyntax unit = CSharpSyntaxTree.ParseText(code).GetCompilationUnitRoot();
        int split = unit.Usings.FullSpan.End;
        bool areTypes = mayBeTypes && unit.Members.Any(member => member is BaseTypeDeclarationSyntax);
        string members = areTypes ? code[split..] : $"static partial class Models {{ {code[split..]} }}";
        return new($"global using SymEllip; global using System.Numerics.Tensors; {code[..split]}{members}");
    }

    /// <summary>Runs the program, and returns what it prints.</summary>
    public string Run()
    {
        using var image = new MemoryStream();
        Assert.True(compilation.Emit(image).Success);
        MethodInfo main = Assembly.Load(image.ToArray()).EntryPoint ?? throw new InvalidOperationException("The block has no statements to run.");

        using var printed = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        var (console, culture) = (Console.Out, CultureInfo.CurrentCulture);
        Console.SetOut(printed);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null);
            return printed.ToString();
        }
        finally
        {
            Console.SetOut(console);
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static T[] Create<T>() => [.. Generators.GetExportedTypes().Where(typeof(T).IsAssignableFrom).Select(Activator.CreateInstance).Cast<T>()];
}
