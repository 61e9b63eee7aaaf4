using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace SymEllip.Tests.Solvers;

public class StandardProblemTests(ITestOutputHelper output)
{
    public static TheoryData<string> MghNames => [.. MghProblem.All.Select(problem => problem.Name)];

    [DataFact]
    public void At_least_53_of_the_54_NIST_starts_reach_6_certified_digits()
    {
        List<string> missed = [];
        foreach (string name in NistProblem.Names)
        {
            NistProblem problem = NistProblem.Read(name);
            foreach (double[] start in problem.Starts)
            {
                MinimizeResult result = Minimizer.Minimize(problem.Objective, start);
                double error = result.Point.Zip(problem.Certified, (found, certified) => Math.Abs(found / certified - 1)).Max();
                output.WriteLine($"{name}: {result.Status} after {result.Iterations} iterations, relative error {error:G2}");
                if (!(result.Converged && error <= 1e-6))
                {
                    missed.Add($"{name}: {result}");
                }
            }
        }

        Assert.True(missed.Count <= 1, string.Join('\n', missed));
    }

    [Theory]
    [MemberData(nameof(MghNames))]
    public void A_published_minimum_is_reached_from_the_standard_start(string name)
    {
        MghProblem problem = MghProblem.All.Single(p => p.Name == name);
        MinimizeResult result = Minimizer.Minimize(problem.Objective, problem.Start);
        double nearest = problem.Minima.MinBy(minimum => Math.Abs(minimum - result.Value));
        Check.Reaches(nearest, result, nearest == 0 ? 1e-20 : 1e-5);
    }

    [Theory]
    [MemberData(nameof(MghNames))]
    public void From_far_starts_only_a_local_minimiser_is_called_converged(string name)
    {
        MghProblem problem = MghProblem.All.Single(p => p.Name == name);
        foreach (double factor in new[] { 10, 100 })
        {
            double[] start = [.. problem.Start.Select(x => problem.Start.All(entry => entry == 0) ? factor : factor * x)];
            foreach (Form form in Forms.All)
            {
                MinimizeResult result = Minimizer.Minimize(problem.Objective.As(form), start, new() { MaxIterations = 2000 });
                output.WriteLine($"{factor} times, {form}: {result.Status} at {result.Value:G6}");
                bool published = problem.Minima.Any(minimum => Math.Abs(result.Value - minimum) <= 1e-5 * minimum + 1e-14);
                Assert.True(!result.Converged || published || IsStrictMinimiser(problem.Objective, result.Point), $"{factor} times, {form}: {result}");
            }
        }
    }

    [Fact]
    public void Chained_Rosenbrock_converges_in_1000_variables() =>
        Check.Reaches([.. Enumerable.Repeat(1.0, 1000)], Minimizer.Minimize(new MghModels.ChainedRosenbrockObjective(), MghProblem.RosenbrockStart(1000)));

    [Fact]
    public void Extended_Powell_converges_in_4000_variables_although_its_Hessian_is_singular()
    {
        double[] start = [.. Enumerable.Repeat<double[]>([3, -1, 0, 1], 1000).SelectMany(block => block)];
        Check.Reaches(0, Minimizer.Minimize(new MghModels.ExtendedPowellObjective(), start), 1e-20);
    }

    /// <summary>Powers on [0, 1] lose a digit or more with each degree. QR, which does not square the condition number, gives the minimum.</summary>
    [Theory]
    [InlineData(8, true)]
    [InlineData(12, false)]
    [InlineData(14, false)]
    [InlineData(18, false)]
    public void A_polynomial_fit_converges_only_at_its_minimum(int n, bool mustConverge)
    {
        var powers = Matrix<double>.Build.Dense(200, n, (i, j) => Math.Pow(i / 199.0, j));
        var y = Vector<double>.Build.Dense(200, i => Math.Abs(i / 199.0 - 0.4));
        double minimum = Math.Pow((powers * powers.QR().Solve(y) - y).L2Norm(), 2) / 200;
        MinimizeResult result = Minimizer.Minimize(new Fits.LeastSquaresObjective(DataMatrix.Dense(powers.ToArray()), [.. y]), new double[n]);

        Assert.NotEqual(MinimizeStatus.NoMinimum, result.Status);
        if (mustConverge || result.Converged)
        {
            Check.Reaches(minimum, result, 1e-6);
        }
    }

    private static bool IsStrictMinimiser(ISecondOrderObjective objective, double[] x)
    {
        double[] gradient = new double[x.Length], entries = new double[x.Length * x.Length];
        objective.Gradient(x, gradient);
        objective.Hessian(x, entries);
        var hessian = Matrix<double>.Build.Dense(x.Length, x.Length, entries);
        double[] eigenvalues = [.. hessian.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real)];
        Vector<double> step = hessian.Solve(Vector<double>.Build.Dense(gradient));
        return eigenvalues.Min() > 1e-10 * eigenvalues.Max() && step.Zip(x).All(pair => Math.Abs(pair.First) <= 1e-6 * Math.Abs(pair.Second));
    }
}
