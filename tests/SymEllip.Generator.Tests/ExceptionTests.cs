namespace SymEllip.Generator.Tests;

[Trait("Category", "Simd")]
public sealed class ExceptionTests
{
    [Theory]
    [InlineData("for (int i = 0; i < a.Rows; i++) s += Math.Log(1 + Math.Exp(-y[i + 1] * a.Dot(i, w)));")]
    [InlineData("for (int i = 0; i < a.Rows; i++) s += y[i - 1] * w[0];")]
    [InlineData("for (int i = 0; i <= a.Rows; i++) s += Math.Exp(a.Dot(i, w));")]
    [InlineData("for (int i = 0; i < a.Rows; i++) s += Math.Exp(a.Dot(i, w.AsSpan(1)));")]
    [InlineData("for (int i = 0; i < w.Length; i++) s += w[i] * w[i + 1];")]
    [InlineData("for (int i = 0; i < w.Length; i++) s += w[2 * i];")]
    [InlineData("for (int i = 0; i < y.Length; i++) s += Math.Sin(w[index[i] + (i == y.Length - 1 ? w.Length : 0)]);")]
    [InlineData("for (int i = 0; i <= y.Length; i++) { double z = 0; for (int j = 0; j < w.Length; j++) z += grid[i, j] * w[j]; s += z * z; }")]
    [InlineData("for (int i = 0; i < y.Length; i++) { double z = 0; for (int j = 0; j <= w.Length; j++) z += jagged[i][j] * w[j]; s += z * z; }")]
    [InlineData("for (int i = 0; i < y.Length; i++) s += w[0] * grid[i, w.Length];")]
    [InlineData("for (int i = 0; i < y.Length; i++) s += w[0] * (7 / (y.Length - 1 - i));")]
    [InlineData("for (int i = 0; i < y.Length; i++) s += i == y.Length - 1 ? throw new FormatException() : w[0] * y[i];")]
    [InlineData("for (int i = 0; i < y.Length; i++) s += w[0] * checked(int.MaxValue - y.Length + 2 + i);")]
    [InlineData("s = w[0] * w[0] + y[y.Length];")]
    [InlineData("s = w[0] * w[0] + 0 * w[w.Length];")]
    [InlineData("double unused = w[^0]; s = w[0];")]
    [InlineData("s = TensorPrimitives.Dot(w, w.AsSpan(1));")]
    [InlineData("s = TensorPrimitives.Sum(w.AsSpan(1, w.Length));")]
    [InlineData("s = y.Where(t => t > 5).Average(t => t * w[0]);")]
    [InlineData("var h = new double[2]; h[w.Length + 1] = w[0]; s = h[0];")]
    [InlineData("var h = new double[2, 2]; h[0, 2] = w[0]; s = h[1, 0];")]
    [InlineData("s = Math.Clamp(w[0], 2 + w[0], w[0]);")]
    [InlineData("double[]? none = y.Length > 0 ? null : y; s = w[0] * none![0];")]
    public void Every_member_throws_where_the_method_does(string body) => Build.Check(
        $"[Objective] static double F(double[] w, DataMatrix a, [Data] double[] y, int[] index, double[,] grid, double[][] jagged) {{ double s = 0; {body} return s; }}",
        build =>
        {
            var subject = new Subject(build, build.Objectives.Single());
            foreach (Sizes sizes in new Sizes[] { new(2, 1), new(8, 8), new(9, 17), new(16, 64) })
            {
                Instance instance = subject.WithData(sizes, seed: 1);
                Assert.ThrowsAny<SystemException>(() => instance.Method(new double[sizes.N]));
                new Agreement(instance, seed: 1).Check(sizes, points: 1);
            }
        });

    [Theory]
    [InlineData(16)]
    [InlineData(21)]
    [InlineData(100_003)]
    public void Labels_one_short_throw_on_any_thread_and_leave_the_objective_usable(int rows) => Build.Check(
        """
        [Objective]
        static double F(double[] w, DataMatrix a, double[][] labels)
        {
            double[] y = labels[0];
            double s = 0;
            for (int i = 0; i < a.Rows; i++) s += Math.Log(1 + Math.Exp(-y[i] * a.Dot(i, w)));
            return s;
        }
        """,
        build =>
        {
            double[][] labels = [new double[rows - 1]];
            ISecondOrderObjective objective = build.Create(DataMatrix.Dense(new double[rows, 2]), labels);
            Assert.All(Agreement.Members(objective, [1, 2], [3, 4]), member => Assert.Throws<IndexOutOfRangeException>(member.Call));

            labels[0] = new double[rows];
            Assert.Equal(Math.Log(2), objective.Gradient([1, 2], new double[2]) / rows, 1e-11);
        });
}
