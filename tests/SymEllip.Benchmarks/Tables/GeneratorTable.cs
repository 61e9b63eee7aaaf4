using System.Numerics.Tensors;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SymEllip.Generator;
using static SymEllip.Benchmarks.Measuring.Markdown;

namespace SymEllip.Benchmarks.Tables;

/// <summary>The generator on copies of this project's own objectives.</summary>
internal static class GeneratorTable
{
    public static void Print(Settings settings)
    {
        using var reader = new StreamReader(typeof(Models).Assembly.GetManifestResourceStream("Models.cs")!);
        string models = reader.ReadToEnd();
        int each = models.Split("[Objective]").Length - 1, copies = (settings.Size(100) + each - 1) / each;
        Table($"The generator on {copies * each} objectives", "Run", "Time", "Outputs made");

        SyntaxTree[] trees = [.. Enumerable.Range(0, copies).Select(k => Parse(models.Replace("class Models", $"class Models{k}")))];
        IEnumerable<string> references = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "refs"), "*.dll")
            .Concat([typeof(DataMatrix).Assembly.Location, typeof(TensorPrimitives).Assembly.Location]);
        Compilation Compile() => CSharpCompilation.Create(
            "Consumer", trees, references.Select(path => MetadataReference.CreateFromFile(path)), new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));

        // The compiler's own start-up is no part of the generator's time.
        Compile().GetDiagnostics();
        Run("first in a process, with its JIT compilation", NewDriver(), Compile());
        Compilation compilation = Compile();
        GeneratorDriver driver = Run("a later build", NewDriver(), compilation);
        Run("after an unrelated edit", driver, compilation.AddSyntaxTrees(Parse("class Unrelated { }")));
    }

    private static SyntaxTree Parse(string text) => CSharpSyntaxTree.ParseText(text);

    private static CSharpGeneratorDriver NewDriver() => CSharpGeneratorDriver.Create(
        [new ObjectiveGenerator().AsSourceGenerator()], driverOptions: new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true));

    private static GeneratorDriver Run(string name, GeneratorDriver driver, Compilation compilation)
    {
        double seconds = Settings.Once(() => driver = driver.RunGenerators(compilation));
        GeneratorRunResult result = driver.GetRunResult().Results[0];
        if (result.Diagnostics.FirstOrDefault() is { } diagnostic)
        {
            throw new InvalidOperationException($"The generator reported {diagnostic}.");
        }

        int made = result.TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs)
            .Count(output => output.Reason is IncrementalStepRunReason.New or IncrementalStepRunReason.Modified);
        Row(name, Seconds(seconds), made);
        return driver;
    }
}
