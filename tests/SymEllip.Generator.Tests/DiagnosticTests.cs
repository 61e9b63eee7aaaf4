using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using SymEllip.Generator.Tests.Fuzzing;

namespace SymEllip.Generator.Tests;

/// <summary>In the table, the first note is the id, any others are words of the message, and [| |] marks each span.</summary>
public sealed partial class DiagnosticTests
{
    private const string Healthy = "namespace Healthy; static partial class Neighbour { [Objective] static double G(double x) => x * x; }";

    public static TheoryData<string, string> Mistakes => Table.Names("diagnostics", "refusals");

    [Theory]
    [MemberData(nameof(Mistakes))]
    public void A_mistake_gets_its_own_diagnostic_at_its_span_and_no_other(string file, string name)
    {
        Table row = Table.Row(file, name);
        string id = row.Notes[0], marked = Build.AsFile(row.Texts[0]);
        new Build(Marks().Replace(marked, ""), Healthy).Check(build =>
        {
            Assert.All(build.Result.Diagnostics, diagnostic =>
            {
                Assert.Equal(id, diagnostic.Id);
                Assert.Equal(id == "SE016" ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error, diagnostic.Severity);
                Assert.EndsWith("docs/diagnostics.md#" + id.ToLowerInvariant(), diagnostic.Descriptor.HelpLinkUri, StringComparison.Ordinal);
                Assert.Equal("Source0.cs", diagnostic.Location.GetLineSpan().Path);
                Assert.All(row.Notes[1..], word => Assert.Contains(word, diagnostic.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal));
            });
            string reported = build.Result.Diagnostics.Select(diagnostic => diagnostic.Location.SourceSpan).OrderByDescending(span => span.Start)
                .Aggregate(build.Sources[0], (text, span) => text.Insert(span.End, "|]").Insert(span.Start, "[|"));
            Assert.True(marked == reported, $"The spans are:\n{reported}");
            Assert.Empty(build.CompilerComplaints);
            Assert.Contains("class GObjective", build.Generated, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void A_warning_still_leaves_a_working_objective() =>
        new Build("[Objective] static double F(double x) => x == 0 ? 1 : Math.Sin(x) / x;") { AllowsWarnings = true }
            .Check(build => Agreement.Check(build, new Sizes(0, 0)));

    [Fact]
    public void Half_typed_code_never_makes_the_generator_fail()
    {
        var random = new Random(1);
        for (int seed = 0; seed < 200; seed++)
        {
            string program = RandomProgram.Write(seed);
            int at = random.Next(program.Length), length = Math.Min(random.Next(1, 12), program.Length - at);
            Build.Check(seed % 4 == 0 ? program[..at] : program.Remove(at, length), build =>
            {
                Assert.Null(build.Result.Exception);
                Assert.DoesNotContain(build.Result.Diagnostics, diagnostic => diagnostic.Id == "SE018");
            });
        }
    }

    [GeneratedRegex(@"\[\||\|\]")]
    private static partial Regex Marks();
}
