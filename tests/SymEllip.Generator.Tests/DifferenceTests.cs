namespace SymEllip.Generator.Tests;

/// <summary>Programs whose types or library calls have no hyper-dual twin, checked against differences of the method itself.</summary>
public sealed class DifferenceTests
{
    private const double Step = 1e-5;

    public static TheoryData<string, string> Programs => Table.Names("objects", "libraries", "passed-through");

    [Theory]
    [MemberData(nameof(Programs))]
    public void The_derivatives_agree_with_central_differences(string file, string name) => new Build(Table.Row(file, name).Texts).Check(build =>
    {
        Assert.NotEmpty(build.Objectives);
        foreach (var method in build.Objectives)
        {
            for (int seed = 0; seed < 4; seed++)
            {
                var random = new Random(seed);
                Instance instance = new Subject(build, method).WithData(new Sizes(6, 7), seed);
                Check(instance, [.. Enumerable.Range(0, instance.Dimension).Select(_ => (2 * random.NextDouble()) - 1)], method.Name);
            }
        }
    });

    private static void Check(Instance instance, double[] x, string name)
    {
        int n = x.Length;
        double[] gradient = new double[n], hessian = new double[n * n], above = new double[n], below = new double[n];
        Near(instance.Method(x), instance.Objective.Value(x), 1e-12, "value");
        Near(instance.Method(x), instance.Objective.Gradient(x, gradient), 1e-12, "value beside the gradient");
        instance.Objective.Hessian(x, hessian);
        for (int j = 0; j < n; j++)
        {
            double[] up = [.. x], down = [.. x];
            (up[j], down[j]) = (x[j] + Step, x[j] - Step);
            Near((instance.Method(up) - instance.Method(down)) / (2 * Step), gradient[j], 1e-6, $"gradient[{j}]");
            instance.Objective.Gradient(up, above);
            instance.Objective.Gradient(down, below);
            for (int i = 0; i < n; i++)
            {
                Near((above[i] - below[i]) / (2 * Step), hessian[(i * n) + j], 1e-5, $"hessian[{i}, {j}]");
            }
        }

        void Near(double expected, double actual, double tolerance, string what) =>
            Assert.True(Math.Abs(expected - actual) <= tolerance * (1 + Math.Abs(expected)), $"{name}: the {what} is {actual}, not {expected}.");
    }
}
