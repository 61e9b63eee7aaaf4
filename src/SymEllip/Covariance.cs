using SymEllip.CompilerServices;
using SymEllip.Statistics;
using static System.FormattableString;

namespace SymEllip;

/// <summary>The estimated covariance of fitted variables, in the order in which they lie in the point.</summary>
public sealed class Covariance
{
    private const int MostNamed = 20;

    private readonly SweptMatrix curvature;
    private readonly double factor;

    private Covariance(SweptMatrix curvature, double factor, int n)
    {
        (this.curvature, this.factor) = (curvature, factor);
        StandardErrors = [.. Enumerable.Range(0, n).Select(j => Math.Sqrt(factor * curvature.Inverse(j, j)))];
    }

    /// <summary>Fills in the curvature at a point, and returns the factor that turns its inverse into the covariance.</summary>
    private delegate double Curvature(ReadOnlySpan<double> point, Span<double> matrix);

    /// <summary>The square roots of the diagonal: each variable's standard error.</summary>
    public double[] StandardErrors { get; }

    /// <summary>The covariance of variables <paramref name="i"/> and <paramref name="j"/>.</summary>
    public double this[int i, int j]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(i);
            ArgumentOutOfRangeException.ThrowIfNegative(j);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(i, StandardErrors.Length);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(j, StandardErrors.Length);
            return factor * curvature.Inverse(i, j);
        }
    }

    /// <summary>The covariance of a maximum-likelihood estimate: the inverse Hessian of <paramref name="scale"/>·f.</summary>
    /// <param name="objective">The f that was minimised.</param>
    /// <param name="point">Its minimiser.</param>
    /// <param name="scale">What turns f into the summed negative log-likelihood: the number of observations, if f is their mean.</param>
    /// <exception cref="ArgumentException">The point is not stationary, as at an active bound, or the data does not determine every variable.</exception>
    public static Covariance OfLikelihood(ISecondOrderObjective objective, ReadOnlySpan<double> point, double scale = 1)
    {
        ArgumentNullException.ThrowIfNull(objective);
        if (scale is not (> 0 and < double.PositiveInfinity))
        {
            throw new ArgumentOutOfRangeException(nameof(scale), scale, "The scale must be positive and finite.");
        }

        return Estimate(objective, point, (x, matrix) =>
        {
            objective.Hessian(x, matrix);
            return 1 / scale;
        });
    }

    /// <summary>The covariance of a least-squares fit of n variables to m residuals: (JᵀJ)⁻¹·f/(m − n).</summary>
    /// <param name="objective">A generated objective that is a sum of m &gt; n squares. Constant factors and terms make no difference.</param>
    /// <param name="point">Its minimiser.</param>
    /// <exception cref="ArgumentException">
    /// The objective is no such sum, the point is not stationary, as at an active bound, or the data does not determine every variable.
    /// </exception>
    public static Covariance OfLeastSquares(ISecondOrderObjective objective, ReadOnlySpan<double> point)
    {
        ArgumentNullException.ThrowIfNull(objective);
        if (objective is not ISumOfSquares { IsSumOfSquares: true } squares)
        {
            throw new ArgumentException(
                "The objective was not recognised as a sum of squares. Write it as an [Objective] method that adds up r * r or Math.Pow(r, 2), "
                + "or use OfLikelihood.",
                nameof(objective));
        }

        // The Gauss-Newton matrix is 2JᵀJ.
        return Estimate(objective, point, (x, matrix) => squares.GaussNewton(x, matrix) switch
        {
            { NegativeCount: > 0 } => throw new ArgumentException("Some squares have a negative weight, so this is not a least-squares fit.", nameof(objective)),
            var tally when tally.Count <= x.Length => throw new ArgumentException(
                Invariant($"There are {tally.Count} residuals for {x.Length} variables. Estimating their variance takes more residuals than variables."),
                nameof(objective)),
            var tally => 2 * tally.Sum / (tally.Count - x.Length),
        });
    }

    private static Covariance Estimate(ISecondOrderObjective objective, ReadOnlySpan<double> point, Curvature curvature)
    {
        int n = point.Length;
        if (objective.Dimension is int dimension && dimension != n)
        {
            throw new ArgumentException(Invariant($"The point has length {n}, but the objective's Dimension is {dimension}."), nameof(point));
        }

        if ((long)n * n > Array.MaxLength)
        {
            throw new ArgumentException(Invariant($"The covariance of {n} variables is too large for an array."), nameof(point));
        }

        double[] x = point.ToArray(), gradient = new double[n];
        if (!double.IsFinite(objective.Gradient(x, gradient)) || !x.Concat(gradient).All(double.IsFinite) || At(x, curvature) is not { } estimate)
        {
            throw new ArgumentException("The point, or the objective or one of its derivatives there, is NaN or infinite.", nameof(point));
        }

        double[] step = [.. Enumerable.Range(0, n).Select(i => Enumerable.Range(0, n).Sum(j => estimate.curvature.Inverse(i, j) * gradient[j]))];
        if (estimate.Unsettled(x, step) is [_, ..] unsettled)
        {
            throw new ArgumentException(
                $"The point is not stationary: the objective still falls along {Names(unsettled)}. Pass a converged minimiser. "
                + "Standard errors do not apply at an active bound or with L1 weights: fix such variables as data, and fit the rest.",
                nameof(point));
        }

        if (estimate.Undetermined([.. x.Zip(step, (a, b) => a + b)], curvature) is [_, ..] undetermined)
        {
            throw new ArgumentException(
                $"The data does not determine {Names(undetermined)}: the curvature there is singular or indefinite. "
                + "Remove redundant variables, or add data or a penalty, and check that the point is a minimiser.",
                nameof(point));
        }

        return estimate;
    }

    private static Covariance? At(double[] x, Curvature curvature)
    {
        var matrix = new double[x.Length * x.Length];
        double factor = curvature(x, matrix);
        return matrix.All(double.IsFinite) ? new Covariance(new SweptMatrix(matrix, x.Length), factor, x.Length) : null;
    }

    private static string Names(int[] variables) =>
        string.Join(", ", variables.Take(MostNamed).Select(j => Invariant($"x[{j}]")))
        + (variables.Length > MostNamed ? Invariant($" and {variables.Length - MostNamed} more") : "");

    /// <summary>The variables that Newton's step would move by a visible part of their standard error.</summary>
    private int[] Unsettled(double[] x, double[] step)
    {
        // An exact fit has standard errors near 0, so the solver's tolerance and the rounding of the largest term count too.
        double largestTerm = x.Select((value, j) => Math.Abs(value) * curvature.Root(j)).DefaultIfEmpty().Max();
        return [.. Enumerable.Range(0, x.Length).Where(j =>
            !(Math.Abs(step[j]) <= 1e-3 * StandardErrors[j] + 1e-7 * Math.Abs(x[j]) + 1e-12 * largestTerm / curvature.Root(j)))];
    }

    /// <summary>The variables along which the curvature is not positive, or is so only because the point is not exact.</summary>
    /// <remarks>
    /// Near a curved valley of minimisers, such as that of a product a·b, or on the way to one at infinity, the curvature is
    /// in proportion to what is left of the gradient. It then differs widely at <paramref name="nearby"/>, twice as far from stationary.
    /// </remarks>
    private int[] Undetermined(double[] nearby, Curvature curvatureAt)
    {
        int[] singular = curvature.Undetermined();
        return singular.Length > 0 || At(nearby, curvatureAt) is not { } other
            ? singular
            : [.. Enumerable.Range(0, nearby.Length).Where(j => Math.Abs(other.curvature.Inverse(j, j) / curvature.Inverse(j, j) - 1) > 0.2)];
    }
}
