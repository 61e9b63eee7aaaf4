using System.Numerics.Tensors;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SymEllip.Generator.Tests.Harness;

/// <summary>Compiles in memory with the settings of a strict project: nullable, XML docs, every warning, no unsafe code.</summary>
internal static class Compiler
{
    public static readonly CSharpParseOptions ParseOptions = new(LanguageVersion.Latest, DocumentationMode.Diagnose);

    private static readonly string[] Framework =
    [
        "netstandard", "System.Collections", "System.Collections.Immutable", "System.Console", "System.Linq", "System.Memory",
        "System.Numerics.Vectors", "System.Runtime", "System.Runtime.InteropServices", "System.Runtime.Intrinsics",
        "System.Runtime.Numerics", "System.Threading", "System.Threading.Tasks.Parallel",
    ];

    // Deriving every compilation from this one lets them share the symbols of the references.
    private static readonly CSharpCompilation Empty = CSharpCompilation.Create(
        "Program",
        references: Framework.Select(name => Path.Combine(AppContext.BaseDirectory, "refs", name + ".dll"))
            .Concat(new[] { typeof(IObjective), typeof(TensorPrimitives), typeof(MathNet.Numerics.SpecialFunctions), typeof(Compiler) }
                .Select(type => type.Assembly.Location))
            .Select(path => MetadataReference.CreateFromFile(path)),
        options: new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 9999, concurrentBuild: false));

    static Compiler() => _ = Empty.GlobalNamespace;

    public static SyntaxTree Parse(string source, int number) =>
        CSharpSyntaxTree.ParseText(source, ParseOptions, $"Source{number}.cs", Encoding.UTF8);

    public static CSharpCompilation Create(IEnumerable<string> sources, Func<CSharpCompilationOptions, CSharpCompilationOptions>? adjust = null) =>
        Empty.WithOptions(adjust?.Invoke(Empty.Options) ?? Empty.Options).AddSyntaxTrees(sources.Select(Parse).ToArray());

    public static GeneratorDriver CreateDriver() => CSharpGeneratorDriver.Create(
        [new ObjectiveGenerator().AsSourceGenerator()],
        parseOptions: ParseOptions,
        driverOptions: new GeneratorDriverOptions(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true));

    /// <summary>Returns the loaded assembly, or null if there are errors.</summary>
    public static Assembly? Load(Compilation compilation, out IReadOnlyList<Diagnostic> diagnostics)
    {
        using var image = new MemoryStream();
        var result = compilation.Emit(image);
        diagnostics = result.Diagnostics;
        image.Position = 0;
        return result.Success ? new AssemblyLoadContext(null, isCollectible: true).LoadFromStream(image) : null;
    }
}
