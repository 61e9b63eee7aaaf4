namespace SymEllip.Generator.Tests;

/// <summary>Programs that are long or deep, as those written by other programs are.</summary>
public sealed class SizeTests
{
    [Fact]
    public void A_sum_of_5000_terms_in_one_expression_is_differentiated() => Build.Check(
        $"[Objective] static double F(double x, double y) => {string.Join(" + ", Enumerable.Range(1, 5000).Select(k => k % 2 == 0 ? $"{k} * x * y" : $"x / {k}"))};",
        build =>
        {
            double evens = 2500.0 * 2501, reciprocals = Enumerable.Range(0, 2500).Sum(k => 1.0 / ((2 * k) + 1));
            ISecondOrderObjective objective = build.Create();
            Agreement.Near("Gradient", [(3 * evens) + reciprocals, 2 * evens], Agreement.Filled(2, g => objective.Gradient([2, 3], g)), 1e-5);
            Agreement.Near("Hessian", [0, evens, evens, 0], Agreement.Filled(4, h => objective.Hessian([2, 3], h)), 1e-5);
        });

    [Theory]
    [InlineData("double u{1} = Math.Sin(u{0}) * u{0} + y;")]
    [InlineData("double u{1} = u{0} > y ? u{0} * y : Math.Cos(u{0});")]
    public void Output_grows_linearly_with_locals_that_each_use_the_one_before_twice(string step)
    {
        Build Chain(int length) => new($$"""
            [Objective]
            static double F(double u0, double y)
            {
                {{string.Join("\n", Enumerable.Range(0, length).Select(k => string.Format(null, step, k, k + 1)))}}
                return u{{length}};
            }
            """);

        static int Size(Build build) => build.Generated.Count(letter => !char.IsWhiteSpace(letter));

        Chain(30).Check(build =>
        {
            Agreement.Check(build, new Sizes(0, 0));
            Assert.InRange(Size(Chain(60)), Size(build), 2.3 * Size(build));
        });
    }

    [Theory]
    [InlineData("x < 0.5 ? (", ") : x * x")]
    [InlineData("x > 0.5 && 0 < (", ") ? x * x : x")]
    public void Deep_nesting_works_up_to_the_limit_and_then_gets_a_diagnostic(string open, string close)
    {
        Build.Check(Nested(open, close, 25), build => Agreement.Check(build, new Sizes(0, 0)));
        Build.Check(Nested(open, close, 200), build => Assert.Equal("SE014", Assert.Single(build.Result.Diagnostics).Id));
    }

    [Theory]
    [InlineData("x * (1 + ")]
    [InlineData("Math.Sin(")]
    public void Nested_arithmetic_is_not_held_to_the_limit(string open) =>
        Build.Check(Nested(open, ")", 200), build => Agreement.Check(build, new Sizes(0, 0)));

    [Fact]
    public void Helpers_that_each_call_the_next_twice_end_in_derivatives_or_a_diagnostic() => Build.Check(
        "[Objective] static double F(double x) => H0(x);\nstatic double H40(double t) => t;\n"
            + string.Concat(Enumerable.Range(0, 40).Select(k => $"static double H{k}(double t) => H{k + 1}(t) * H{k + 1}(t + 1);\n")),
        build =>
        {
            Assert.All(build.Result.Diagnostics, diagnostic => Assert.Equal("SE014", diagnostic.Id));
            Assert.True(build.Result.Diagnostics.Any() || build.Create().Dimension == 1);
        });

    private static string Nested(string open, string close, int depth) =>
        $"[Objective] static double F(double x) => {string.Concat(Enumerable.Repeat(open, depth))}x{string.Concat(Enumerable.Repeat(close, depth))};";
}
