using Microsoft.CodeAnalysis;

namespace SymEllip.Generator.Tests;

/// <summary>Sums long enough to be cut into parts for threads.</summary>
[Trait("Category", "Simd")]
public sealed class LargeSumTests
{
    public static TheoryData<string, int, int> Sums => new()
    {
        { "logistic regression, dense", 4, 40_003 },
        { "Poisson regression, sparse", 4, 60_001 },
        { "Huber regression over arrays", 3, 50_001 },
        { "least squares with a penalty", 3, 40_003 },
        { "a curve fit in scalars", 0, 40_003 },
        { "strides, a mirror and indices from data", 4, 100_003 },
    };

    [Theory]
    [MemberData(nameof(Sums))]
    public void Any_number_of_threads_and_of_callers_gives_the_same_bits_and_the_right_answer(string name, int n, int m) =>
        Optimised(Table.Row("sums", name).Texts).Check(build =>
        {
            Assert.Contains("frame.Run(", build.Generated, StringComparison.Ordinal);
            var subject = new Subject(build, build.Objectives.Single());
            Instance alone = subject.WithData(new Sizes(n, m), seed: 1, threads: 1);
            double[][] points = [.. Enumerable.Range(0, 4).Select(seed => Agreement.RandomPoint(new Random(seed), alone.Dimension))];
            long[][] expected = [.. points.Select(x => Bits(alone.Objective, x))];
            foreach (int threads in new[] { 2, 7 })
            {
                ISecondOrderObjective shared = subject.WithData(new Sizes(n, m), seed: 1, threads).Objective;
                Assert.Equal(expected[0], Bits(shared, points[0]));
                Task<long[]>[] callers = [.. points.Select(x => Task.Factory.StartNew(() => Bits(shared, x), default, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
                Assert.Equal(expected, callers.Select(caller => caller.GetAwaiter().GetResult()));
            }

            Assert.Equal(1, new Agreement(alone, seed: 1).Check(new Sizes(n, m), points: 1));
        });

    [Fact]
    public void A_loop_that_calls_code_not_known_to_be_pure_keeps_its_order() => Build.Check(
        "[Objective] static double F(double x, int m) { var random = new Random(1); double s = 0; for (int i = 0; i < m; i++) s += Math.Exp(x * random.NextDouble()) * (i % 7); return s; }",
        build => Agreement.Check(build, new Sizes(0, 100_000)));

    [Theory]
    [InlineData("sums", "logistic regression, dense", 50, 300)]
    [InlineData("sums", "Poisson regression, sparse", 50, 300)]
    [InlineData("sums", "Huber regression over arrays", 50, 300)]
    [InlineData("sums", "neighbours in the vector", 10_000, 0)]
    [InlineData("models", "a Gaussian mixture likelihood", 9, 300)]
    [InlineData("models", "a GARCH(1,1) likelihood", 0, 3000)]
    [InlineData("models", "a Runge-Kutta parameter fit, with arrays", 3, 20)]
    [InlineData("models", "softmax regression", 12, 300)]
    public void A_gradient_allocates_nothing(string file, string name, int n, int m) => Optimised(Table.Row(file, name).Texts).Check(build =>
    {
        Instance instance = new Subject(build, build.Objectives.Single()).WithData(new Sizes(n, m), seed: 1, threads: 1);
        double[] x = Agreement.RandomPoint(new Random(1), instance.Dimension), gradient = new double[x.Length];

        // The first calls size the pooled memory.
        Assert.Equal(0, Enumerable.Range(0, 4).Select(_ => Allocated()).ToArray()[^1]);

        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            instance.Objective.Gradient(x, gradient);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    });

    private static Build Optimised(string[] texts) => new(texts, options => options.WithOptimizationLevel(OptimizationLevel.Release));

    private static long[] Bits(ISecondOrderObjective objective, double[] x) =>
        [.. Agreement.Members(objective, x, x).SelectMany(member => member.Call()).Select(BitConverter.DoubleToInt64Bits)];
}
