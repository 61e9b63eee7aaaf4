using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace SymEllip.Generator.Tests;

/// <summary>Objectives that use code which is added to the compilation after they have been read.</summary>
public sealed class UnreadObjectiveTests
{
    private const string Late = "public static class Late { public const double Scale = 2; public sealed record Row(double Y); }";

    [Theory]
    [InlineData("[Objective] static double F(double x) => x * Late.Scale;", "Late")]
    [InlineData("static double G(double t) => t * Late.Scale; [Objective] static double F(double x) => G(x);", "F")]
    [InlineData("[Objective] static double F(double x, Late.Row row) => x * row.Y;", "F")]
    public async Task Generated_code_that_is_needed_to_read_an_objective_is_an_error(string members, string span)
    {
        Diagnostic diagnostic = Assert.Single(await Analyse(members));
        Assert.Equal("SE019", diagnostic.Id);
        Assert.Equal(span, (await diagnostic.Location.SourceTree!.GetTextAsync()).ToString(diagnostic.Location.SourceSpan));
    }

    [Theory]
    [InlineData("[Objective] static double F(double x) => x * x;")]
    [InlineData("static double Scale() => Late.Scale; [Objective] static double F(double x) => x * Scale();")]
    [InlineData("[Objective] static double F(double x) => x * Mistyped;")]
    [InlineData("[Objective] static double F(double x) => (float)x;")]
    [InlineData("[Objective] static double F(double[] x, double[] y) => x[0] * y[0];")]
    public async Task Nothing_is_added_to_an_objective_that_was_read_or_has_its_own_errors(string members) => Assert.Empty(await Analyse(members));

    private static async Task<IEnumerable<Diagnostic>> Analyse(string members)
    {
        Compiler.CreateDriver().RunGeneratorsAndUpdateCompilation(Compiler.Create([Build.AsFile(members)]), out Compilation output, out _);
        return await output.AddSyntaxTrees(Compiler.Parse(Late, 1)).WithAnalyzers([new UnreadObjectiveAnalyzer()]).GetAnalyzerDiagnosticsAsync();
    }
}
