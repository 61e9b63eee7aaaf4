using SymEllip.IO;
using Xunit.Abstractions;

namespace SymEllip.Tests.Solvers;

/// <summary>The expected minima come from scikit-learn 1.2.1, and those with bounds from SciPy.</summary>
public class RealDataTests(ITestOutputHelper output)
{
    [DataTheory]
    [InlineData("a9a", 0.323379582465)]
    [InlineData("german.numer", 0.474898080526)]
    [InlineData("mushrooms", 0.0144858661283)]
    [InlineData("sofia_demo", 0.0185406268949)]
    [InlineData("sonar_scale", 0.399887871866)]
    [InlineData("svmguide1", 0.360413877061)]
    public void Logistic_regression_reaches_the_reference_minimum(string name, double minimum)
    {
        Dataset data = Read(name);
        var objective = new Fits.LogisticObjective(data.Features, data.Targets, 1.0 / data.Features.Rows);
        Assert.All(Forms.All, form => Check.Reaches(minimum, Solve(objective.As(form), data.Features.Columns), 1e-9));
    }

    [Fact]
    public void Unscaled_breast_cancer_data_reaches_the_reference_minima()
    {
        Dataset data = Csv.Read(Path.Combine(AppContext.BaseDirectory, "breast-cancer.csv"));
        Assert.All(Forms.All, form =>
        {
            Check.Reaches(0.103976155993, Solve(new Fits.LogisticObjective(data.Features, data.Targets, 1.0 / 569).As(form), 30), 1e-9);
            Check.Reaches(0.0945423747460, Solve(new Fits.LogisticWithBiasObjective(data.Features, data.Targets, 1.0 / 569).As(form), 31), 1e-9);
        });
    }

    [DataTheory]
    [InlineData("german.numer", 0.512691469883, 13)]
    [InlineData("sonar_scale", 0.549237869068, 23)]
    public void An_L1_penalty_gives_the_reference_minimum_and_exact_zeros(string name, double minimum, int nonZeros) => Assert.All(Forms.All, form =>
    {
        Dataset data = Read(name);
        int n = data.Features.Columns;
        MinimizeResult result = Solve(new Fits.LogisticObjective(data.Features, data.Targets, 0).As(form), n, new() { L1Weights = Filled(n, 0.01) });
        Check.Reaches(minimum, result, 1e-9);
        Assert.Equal(nonZeros, result.Point.Count(w => w != 0));
    });

    [DataTheory]
    [InlineData("german.numer", 0.495100057895, 8)]
    [InlineData("sonar_scale", 0.486204815488, 45)]
    public void Bounds_give_the_reference_minimum_and_are_met_exactly(string name, double minimum, int atBound) => Assert.All(Forms.All, form =>
    {
        Dataset data = Read(name);
        int n = data.Features.Columns;
        var objective = new Fits.LogisticObjective(data.Features, data.Targets, 1.0 / data.Features.Rows);
        MinimizeResult result = Solve(objective.As(form), n, new() { LowerBounds = Filled(n, -0.25), UpperBounds = Filled(n, 0.25) });
        Check.Reaches(minimum, result, 1e-9);
        Assert.Equal(atBound, result.Point.Count(w => Math.Abs(w) == 0.25));
    });

    [DataFact]
    public void A_weak_L1_penalty_on_wide_data_meets_the_optimality_conditions()
    {
        Dataset data = Read("sofia_demo");
        var objective = new Fits.LogisticObjective(data.Features, data.Targets, 0);
        double[] gradient = new double[data.Features.Columns];
        MinimizeResult result = Solve(objective, gradient.Length, new() { L1Weights = Filled(gradient.Length, 1e-4) });

        Check.Status(MinimizeStatus.Converged, result);
        objective.Gradient(result.Point, gradient);
        Assert.InRange(result.Point.Zip(gradient, (w, g) => w == 0 ? Math.Abs(g) - 1e-4 : Math.Abs(g + 1e-4 * Math.Sign(w))).Max(), 0, 1e-10);
    }

    /// <summary>Mushrooms and sofia_demo are separable. In a9a a few rare features occur in one class only.</summary>
    [DataTheory]
    [InlineData("a9a")]
    [InlineData("mushrooms")]
    [InlineData("sofia_demo")]
    public void Without_a_penalty_separable_data_has_no_minimum(string name)
    {
        Dataset data = Read(name);
        Check.Status(MinimizeStatus.NoMinimum, Solve(new Fits.LogisticObjective(data.Features, data.Targets, 0), data.Features.Columns));
    }

    [DataTheory]
    [InlineData("494_bus", 393)]
    [InlineData("nos3", 220)]
    [InlineData("bcsstk14", 295)]
    public void A_sparse_quadratic_takes_about_as_many_products_as_preconditioned_conjugate_gradients(string name, int conjugateGradients)
    {
        DataMatrix a = MatrixMarket.Read(PublicData.PathOf($"spd/{name}.mtx"));
        double[] b = [.. Enumerable.Range(0, a.Rows).Select(i => a.Dot(i, Filled(a.Rows, 1)))];
        double tolerance = 1e-8 * Math.Sqrt(b.Sum(entry => entry * entry));
        var counter = new PassCounter(new Fits.QuadraticObjective(a, b));
        MinimizeResult result = Solve(counter, a.Rows, new() { GradientTolerance = tolerance });

        output.WriteLine($"{counter.Passes} passes");
        Check.Status(MinimizeStatus.Converged, result);
        Assert.InRange(Math.Sqrt(b.Select((entry, i) => Math.Pow(a.Dot(i, result.Point) - entry, 2)).Sum()), 0, 1.001 * tolerance);
        Assert.InRange(counter.Passes, 1, 1.1 * conjugateGradients);
        Check.Reaches(Filled(a.Rows, 1), Solve(new Fits.QuadraticObjective(a, b), a.Rows), 1e-7);
    }

    private static Dataset Read(string name) => LibSvm.Read(PublicData.PathOf($"libsvm/{name}"));

    private static double[] Filled(int n, double value) => [.. Enumerable.Repeat(value, n)];

    private MinimizeResult Solve(IObjective objective, int n, MinimizeOptions? options = null)
    {
        MinimizeResult result = Minimizer.Minimize(objective, new double[n], options);
        output.WriteLine($"{result.Status} after {result.Iterations} iterations: {result.Evaluations}");
        return result;
    }
}
