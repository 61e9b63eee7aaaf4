using System.Globalization;
using Microsoft.CodeAnalysis;
using SymEllip.CompilerServices;

namespace SymEllip.Generator.Tests;

/// <summary>
/// Runs the tables in Programs/. The note <c>n=</c> fixes the length of the vector; <c>quadratic</c>, <c>convex</c> and
/// <c>squares</c> must be proved of every objective in the program, or after a <c>!</c> must not be.
/// </summary>
public sealed class LanguageTests
{
    public static TheoryData<string, string> Features => Table.Names("sweeps", "functions", "control-flow", "state", "calls", "data", "claims", "rewrites", "models", "hostile", "pitfalls");

    [Theory]
    [MemberData(nameof(Features))]
    public void Every_member_agrees_with_the_reference(string file, string name)
    {
        Table row = Table.Row(file, name);
        new Build(row.Texts).Check(build =>
        {
            // Where the twin's names would clash with the program's, it is enough that the program builds.
            if (row.Notes.Contains("untwinned"))
            {
                Assert.NotNull(Subject.GeneratedFor(build.Objectives.Single()));
                return;
            }

            Agreement.Check(build, new(row.Number("n") ?? 5, 19), new(row.Number("n") ?? 4, 3), new(row.Number("n") ?? 9, 8));
            Assert.All(build.Objectives, method => CheckClaims(row, new Subject(build, method).WithData(new Sizes(5, 19), 0).Objective));
        });
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_compiler_s_culture_does_not_change_the_generated_code(string culture)
    {
        const string Source = "[Objective] static double Iris(double I, double[] i, [Data] double Index) => -1.5 * I + 1e-7 * Math.Pow(i[^1], -2.5) * Index + -3 * i.Sum();";
        string expected = new Build(Source).Generated;
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal("1,5", 1.5.ToString(CultureInfo.CurrentCulture));
            Assert.Contains("1.5", expected, StringComparison.Ordinal);
            Assert.Equal(expected, new Build(Source).Generated);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("sums", "logistic regression, dense")]
    [InlineData("sums", "strides, a mirror and indices from data")]
    [InlineData("models", "a small neural network")]
    public void A_project_that_checks_for_overflow_and_has_no_nullable_context_gets_the_same_results(string file, string name) =>
        new Build(Table.Row(file, name).Texts, options => options.WithOverflowChecks(true).WithNullableContextOptions(NullableContextOptions.Disable))
            .Check(build => Agreement.Check(build, new Sizes(17, 19)));

    [Fact]
    public void Convexity_follows_the_present_signs_of_the_data() => Build.Check(
        "[Objective] static double F(double x, [Data] double[] c) { double s = 0; for (int i = 0; i < c.Length; i++) s += c[i] * Math.Exp(i * x); return s; }",
        build =>
        {
            double[] c = [1, 0, 2];
            ISecondOrderObjective objective = build.Create(c);
            Assert.True(objective.IsConvex);
            c[2] = -2;
            Assert.False(objective.IsConvex);
        });

    private static void CheckClaims(Table row, ISecondOrderObjective objective)
    {
        (string Name, bool Proved)[] claims =
            [("quadratic", objective.IsQuadratic), ("convex", objective.IsConvex), ("squares", ((ISumOfSquares)objective).IsSumOfSquares)];
        foreach (var (name, proved) in claims)
        {
            Assert.False(row.Notes.Contains(proved ? "!" + name : name), $"'{name}' is {proved} of {objective.GetType().Name}.");
        }
    }
}
