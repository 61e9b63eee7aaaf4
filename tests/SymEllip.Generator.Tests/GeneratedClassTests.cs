using System.Reflection;

namespace SymEllip.Generator.Tests;

/// <summary>The shape of a generated class, tried through C# that uses it: each program's <c>Use</c> returns what it saw.</summary>
public sealed class GeneratedClassTests
{
    private const string Mixed = """
        [Objective] public static double F(double scale, ReadOnlySpan<double> w, [Data] ReadOnlySpan<double> y, double bias, int k) => scale * w[k] * y[0] + bias;
        static readonly FObjective Objective = new(k: 1, y: new double[] { 10 }.AsMemory()) { MaxDegreeOfParallelism = 1 };

        """;

    [Theory]
    [InlineData("Objective.Pack(1, [2, 3], 4)", new double[] { 1, 2, 3, 4 })]
    [InlineData("Objective.Pack(bias: 1, w: [], scale: 4)", new double[] { 4, 1 })]
    [InlineData("Objective.Unpack([1, 2, 3, 4]) is var p ? [p.bias, .. p.w, p.scale] : []", new double[] { 4, 2, 3, 1 })]
    [InlineData("[Objective.Value([2, 0, 3, 4]), F(2, [0, 3], [10], 4, 1)]", new double[] { 64, 64 })]
    [InlineData("[Objective.Dimension ?? -1]", new double[] { -1 })]
    public void The_point_is_the_variables_end_to_end_in_parameter_order(string use, double[] expected) =>
        Assert.Equal(expected, Use(Mixed, use));

    [Fact]
    public void One_variable_unpacks_as_itself_and_a_vector_as_a_fresh_array() => Assert.Equal([5, 1, 1, 2], Use(
        """
        [Objective] static double Scalar(double x) => x;
        [Objective] static double Vector(double[] w) => w[0];
        static double[] Copied() { double[] x = [1, 2], w = new VectorObjective().Unpack(x); x[0] = 9; return w; }
        """,
        "[new ScalarObjective().Unpack([5]), new ScalarObjective().Dimension ?? -1, .. Copied()]"));

    [Fact]
    public void An_instance_comes_first_and_is_read_at_each_evaluation() => Assert.Equal([30, 45], Use(
        """
        static double[] Twice() { var fit = new Fit(); var f = new Fit.FObjective(fit, 3); double first = f.Value([5]); fit.Scale = 3; return [first, f.Value([5])]; }
            partial class Fit { public double Scale = 2; [Objective] public double F(double x, int k) => Scale * k * x; }
        """,
        "Twice()"));

    [Fact]
    public void Data_is_not_copied() => Build.Check(
        "[Objective] static double F(double[] w, double[,] a, [Data] double[] y) { double z = 0; for (int j = 0; j < w.Length; j++) z += a[0, j] * w[j]; return z * y[0]; }",
        build =>
        {
            double[,] a = { { 1, 2 } };
            double[] y = [1];
            ISecondOrderObjective objective = build.Create(a, y);
            Assert.Equal(3, objective.Value([1, 1]));
            (a[0, 1], y[0]) = (4, 10);
            Assert.Equal(50, objective.Value([1, 1]));
        });

    [Fact]
    public void The_class_is_as_accessible_as_its_method() => new Build(Table.Row("hostile", "every accessibility").Texts).Check(build =>
        Assert.Equal(
            [TypeAttributes.NestedPublic, TypeAttributes.NestedAssembly, TypeAttributes.NestedFamily, TypeAttributes.NestedFamORAssem, TypeAttributes.NestedFamANDAssem, TypeAttributes.NestedPrivate],
            build.Objectives.OrderBy(method => method.Name).Select(method => Subject.GeneratedFor(method).Attributes & TypeAttributes.VisibilityMask)));

    [Theory]
    [InlineData("Objective.Unpack([1]).w")]
    [InlineData("[Objective.Value([1])]")]
    [InlineData("[Objective.Gradient([1, 2, 3, 4], new double[3])]")]
    [InlineData("[Objective.Gradient([1, 2, 3, 4], new double[5])]")]
    [InlineData("Do(() => Objective.HessianVector([1, 2, 3, 4], [1, 2, 3], new double[4]))")]
    [InlineData("Do(() => Objective.HessianDiagonal([1, 2, 3, 4], new double[16]))")]
    [InlineData("Do(() => Objective.Hessian([1, 2, 3, 4], new double[4]))")]
    public void A_buffer_of_the_wrong_length_is_refused(string use) =>
        Assert.Throws<ArgumentException>(() => Use(Mixed + "static double[] Do(Action action) { action(); return []; }", use));

    [Fact]
    public void The_minimiser_solves_a_generated_objective() => Agreement.Near(
        "The minimiser",
        [1, 1],
        Use("[Objective] static double F(double x, double y) => Math.Pow(1 - x, 2) + 100 * Math.Pow(y - x * x, 2);", "Minimizer.Minimize(new FObjective(), [-1.2, 1]).Point"),
        1e-7);

    private static double[] Use(string members, string expression)
    {
        Func<double[]>? use = null;
        Build.Check(
            $"{members}\npublic static double[] Use() => {expression};",
            build => use = build.Assembly.GetType("Model")!.GetMethod("Use")!.CreateDelegate<Func<double[]>>());
        return use!();
    }
}
