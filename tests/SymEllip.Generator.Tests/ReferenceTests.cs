using SymEllip.Generator.Tests.Fuzzing;
using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests;

/// <summary>The reference that judges the generator is itself judged, by differences of the method as written.</summary>
public sealed class ReferenceTests
{
    [Fact]
    public void The_hyper_dual_twin_of_every_function_agrees_with_central_differences()
    {
        const double Step = 1e-5;
        Table row = Table.Row("functions", "every function");
        Build.Check(row.Texts[0], build => Assert.All(build.Objectives, method =>
        {
            Instance instance = new Subject(build, method).WithData(new Sizes(3, 4), seed: 1);
            double[] x = Agreement.RandomPoint(new Random(2), instance.Dimension), v = Agreement.RandomPoint(new Random(3), instance.Dimension);
            var (behind, at, ahead) = (Along(-Step), Along(0), Along(Step));

            Assert.Equal(instance.Method(x), at.Value, at.Tolerance);
            Assert.Equal((instance.Method(ahead.X) - instance.Method(behind.X)) / (2 * Step), Expansion.Dot(at.Gradient, v), 1e-7);
            Agreement.Near("The Hessian", [.. ahead.Gradient.Zip(behind.Gradient, (p, q) => (p - q) / (2 * Step))], at.Times(v), 1e-6);

            Expansion Along(double t) => Expansion.Of(instance.Twin, [.. x.Zip(v, (value, slope) => value + (t * slope))]);
        }));
    }

    [Fact]
    public void A_seed_always_gives_the_same_program_and_other_seeds_give_others()
    {
        Assert.Equal(RandomProgram.Write(7), RandomProgram.Write(7));
        Assert.Equal(50, Enumerable.Range(0, 50).Select(seed => RandomProgram.Write(seed).Split('\n', 2)[1]).Distinct().Count());
    }
}
