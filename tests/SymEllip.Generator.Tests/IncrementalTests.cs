using Microsoft.CodeAnalysis;

namespace SymEllip.Generator.Tests;

public sealed class IncrementalTests
{
    private static readonly string[] Files =
    [
        """
        static partial class Model
        {
            [Objective] static double First(double[] w, [Data] double[] y) { double s = 0; foreach (double t in y) s += Helpers.Loss(t * w[0]); return s; }
            static int Unrelated() => 1;
            [Objective] static double Second(double x) => Helpers.Scale * x * x;
        }
        """,
        "namespace System; static class Helpers { public const double Scale = 2.5; public static double Loss(double r) => Math.Cosh(r); public static int Other => 7; }",
    ];

    [Theory]
    [InlineData(0, "=> 1;", "=> 1 +\n\n 1;")]
    [InlineData(0, "static partial class", "// A comment that moves every line.\nstatic partial class")]
    [InlineData(0, "double s = 0;", "double s = 0; /* total */\n")]
    [InlineData(1, "=> 7", "=> 8")]
    [InlineData(1, "static class Helpers", "class Added;\nstatic class Helpers")]
    public void An_unrelated_edit_regenerates_nothing(int file, string before, string after)
    {
        GeneratorRunResult result = Edit(file, before, after);

        Assert.Equal([false, false], Changed(result));
        Assert.All(
            result.TrackedOutputSteps.SelectMany(pair => pair.Value).SelectMany(step => step.Outputs),
            output => Assert.Equal(IncrementalStepRunReason.Cached, output.Reason));
    }

    [Theory]
    [InlineData(1, "2.5", "3.75", false, true)]
    [InlineData(1, "Cosh", "Atan", true, false)]
    [InlineData(0, "x * x", "Math.Asin(x)", false, true)]
    public void An_edit_regenerates_only_the_objectives_that_read_it(int file, string before, string after, bool first, bool second)
    {
        GeneratorRunResult result = Edit(file, before, after);

        Assert.Equal([first, second], Changed(result));
        Assert.Equal(2, result.GeneratedSources.Length);
        Assert.Equal(
            new Build(Files.Select((text, k) => k == file ? text.Replace(before, after, StringComparison.Ordinal) : text).ToArray()).Generated,
            string.Join("\n", result.GeneratedSources.Select(source => source.SourceText)));
    }

    private static IEnumerable<bool> Changed(GeneratorRunResult result) => result.TrackedSteps["Objectives"].SelectMany(step => step.Outputs)
        .Select(output => output.Reason is not (IncrementalStepRunReason.Cached or IncrementalStepRunReason.Unchanged));

    private static GeneratorRunResult Edit(int file, string before, string after)
    {
        Assert.Contains(before, Files[file], StringComparison.Ordinal);
        var compilation = Compiler.Create(Files.Select(Build.AsFile));
        GeneratorDriver driver = Compiler.CreateDriver().RunGenerators(compilation);
        SyntaxTree edited = Compiler.Parse(Build.AsFile(Files[file].Replace(before, after, StringComparison.Ordinal)), file);
        return driver.RunGenerators(compilation.ReplaceSyntaxTree(compilation.SyntaxTrees[file], edited)).GetRunResult().Results.Single();
    }
}
