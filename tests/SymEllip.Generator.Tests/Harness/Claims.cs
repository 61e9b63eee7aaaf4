using MathNet.Numerics.LinearAlgebra;
using SymEllip.CompilerServices;
using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests.Harness;

/// <summary>Looks for evidence against what an objective says is proved of it.</summary>
internal sealed class Claims(Instance instance, Random random)
{
    private const int Probes = 24;

    private readonly int n = instance.Dimension;
    private (double Value, double Tolerance)? firstConstant;

    public void Check(Expansion at)
    {
        if (instance.Objective.Dimension is { } dimension && dimension != n)
        {
            throw new CheckFailure("Dimension is wrong", $"it is {dimension}, but the method takes {n} values");
        }

        if (instance.Objective.IsQuadratic)
        {
            CheckQuadratic(at);
        }

        if (instance.Objective.IsConvex)
        {
            CheckConvex(at);
        }

        if (instance.Objective is ISumOfSquares { IsSumOfSquares: true } squares)
        {
            CheckSquares(squares, at);
        }
    }

    private static void RequireSemidefinite(string kind, double[] matrix, int size, double tolerance)
    {
        double least = size == 0 ? 0 : Matrix<double>.Build.Dense(size, size, matrix).Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
        if (!(least >= -tolerance * size))
        {
            throw new CheckFailure(kind, $"an eigenvalue is {least}");
        }
    }

    /// <summary>A quadratic is its own Taylor polynomial everywhere.</summary>
    private void CheckQuadratic(Expansion at)
    {
        foreach (var (step, value) in Probe(at))
        {
            double taylor = at.Value + Expansion.Dot(at.Gradient, step) + (Expansion.Dot(at.Times(step), step) / 2);
            if (!(Math.Abs(value - taylor) <= 100 * n * at.Tolerance))
            {
                throw new CheckFailure("IsQuadratic is wrongly true", $"the method gives {value} where its Taylor polynomial gives {taylor}");
            }
        }
    }

    /// <summary>A convex function curves upwards and, kinks included, stays above its tangent wherever it is defined.</summary>
    private void CheckConvex(Expansion at)
    {
        RequireSemidefinite("IsConvex is wrongly true", at.Hessian, n, at.Tolerance);
        foreach (var (step, value) in at.Watch.Tied ? [] : Probe(at))
        {
            double tangent = at.Value + Expansion.Dot(at.Gradient, step);
            if (value < tangent - (100 * n * at.Tolerance))
            {
                throw new CheckFailure("IsConvex is wrongly true", $"the method gives {value}, below its tangent's {tangent}");
            }
        }
    }

    private void CheckSquares(ISumOfSquares squares, Expansion at)
    {
        SquaresTally tally = default;
        double[] matrix = Agreement.Filled(n * n, output => tally = squares.GaussNewton(at.X, output));
        double tolerance = at.Tolerance + (1e-11 * Math.Abs(tally.Sum));
        firstConstant ??= (at.Value - tally.Sum, tolerance);
        Agreement.Near("The constant beside the squares", [firstConstant.Value.Value], [at.Value - tally.Sum], tolerance + firstConstant.Value.Tolerance);
        if (instance.MarksResiduals)
        {
            Agreement.Near("GaussNewton", Expansion.Of(instance.Twin, at.X, linearResiduals: true).Hessian, matrix, tolerance);
        }

        // However f is split into squares, twice the Gram matrix of [J r] has the gradient as its border.
        if (tally.NegativeCount == 0)
        {
            double[] gram = [.. at.Gradient.SelectMany((slope, i) => matrix.Skip(i * n).Take(n).Append(slope)), .. at.Gradient, 2 * tally.Sum];
            RequireSemidefinite("GaussNewton fits no residuals", gram, n + 1, tolerance);
        }
    }

    /// <summary>Steps from a point, near and far, with the method's values there.</summary>
    private IEnumerable<(double[] Step, double Value)> Probe(Expansion at)
    {
        for (int k = 0; k < Probes; k++)
        {
            double[] step = Agreement.RandomPoint(random, n, radius: 4.0 * (k + 1) / Probes);
            double value = 0;
            if (Record.Exception(() => value = instance.Method([.. at.X.Zip(step, (x, d) => x + d)])) is null)
            {
                yield return (step, value);
            }
        }
    }
}
