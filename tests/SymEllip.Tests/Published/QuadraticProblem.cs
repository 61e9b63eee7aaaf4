using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace SymEllip.Tests.Published;

/// <summary>The ways in which a user might write one quadratic.</summary>
public enum Spelling
{
    QuadraticForm,
    SparseTriangle,
    DoubleLoop,
    SquaredResiduals,
    Pow,
}

/// <summary>A random ½xᵀAx − bᵀx = ½‖Rx − c‖² − constant in small integers, on which doubles are exact.</summary>
internal sealed partial class QuadraticProblem
{
    private readonly Matrix<double> r;
    private readonly Vector<double> c;

    public QuadraticProblem(int n, int seed)
    {
        var random = new Random(seed);
        r = CreateMatrix.Dense<double>(n + 1, n, (_, _) => random.Next(-3, 4)).Stack(CreateMatrix.DenseIdentity<double>(n));
        c = CreateVector.Dense<double>(r.RowCount, _ => random.Next(-9, 10));
        Start = [.. Enumerable.Range(0, n).Select(_ => random.Next(5, 50))];
        (A, B) = (r.TransposeThisAndMultiply(r), c * r);
    }

    public Matrix<double> A { get; }

    public Vector<double> B { get; }

    public double[] Start { get; }

    public ISecondOrderObjective Spelled(Spelling spelling) => spelling switch
    {
        Spelling.QuadraticForm => new FormObjective(DataMatrix.Dense(A.ToArray()), B.ToArray()),
        Spelling.SparseTriangle => new FormObjective(Sparse(A.UpperTriangle() + A.StrictlyUpperTriangle()), B.ToArray()),
        Spelling.DoubleLoop => new DoubleLoopObjective(A.ToArray(), B.ToArray()),
        Spelling.SquaredResiduals => new ResidualsObjective(DataMatrix.Dense(r.ToArray()), c.ToArray()),
        _ => new PowObjective(r.ToRowArrays(), c.ToArray()),
    };

    private static DataMatrix Sparse(Matrix<double> matrix)
    {
        var entries = matrix.EnumerateIndexed().Where(e => e.Item3 != 0).OrderBy(e => e.Item1).ToArray();
        int[] starts = [.. Enumerable.Range(0, matrix.RowCount + 1).Select(row => entries.Count(e => e.Item1 < row))];
        return DataMatrix.Sparse(matrix.RowCount, matrix.ColumnCount, starts, entries.Select(e => e.Item2).ToArray(), entries.Select(e => e.Item3).ToArray());
    }

    [Objective]
    private static double Form(ReadOnlySpan<double> x, DataMatrix a, [Data] double[] b) => a.QuadraticForm(x) / 2 - TensorPrimitives.Dot(b, x);

    [Objective]
    private static double DoubleLoop(double[] x, double[,] a, [Data] double[] b)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j < x.Length; j++)
            {
                sum += 0.5 * x[i] * a[i, j] * x[j];
            }

            sum -= b[i] * x[i];
        }

        return sum;
    }

    [Objective]
    private static double Residuals(ReadOnlySpan<double> x, DataMatrix r, [Data] double[] c)
    {
        double sum = 0;
        for (int i = 0; i < r.Rows; i++)
        {
            double residual = r.Dot(i, x) - c[i];
            sum += residual * residual;
        }

        return sum / 2;
    }

    [Objective]
    private static double Pow(ReadOnlySpan<double> x, double[][] r, [Data] double[] c)
    {
        double sum = 0;
        for (int i = 0; i < r.Length; i++)
        {
            double fitted = 0;
            for (int j = 0; j < x.Length; j++)
            {
                fitted += r[i][j] * x[j];
            }

            sum += Math.Pow(fitted - c[i], 2);
        }

        return 0.5 * sum;
    }
}
