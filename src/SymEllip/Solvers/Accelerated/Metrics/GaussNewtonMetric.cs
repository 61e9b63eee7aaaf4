using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>
/// The inverse of the Gauss-Newton matrix 2JᵀJ, damped so that Hg fits a trust region. D is the largest diagonal
/// seen, so that a variable whose influence fades is not let loose.
/// </summary>
internal sealed class GaussNewtonMetric(Position at) : FactoredMetric(at)
{
    private const double RoundingPivot = 1e-15, LeastDamping = 1e-13;

    /// <summary>How much longer than Hg the step on the plane may be.</summary>
    private const double Slack = 3;

    /// <summary>As a share of the start's length. Of 0.2, 0.5 and 1, this lost the fewest of NIST's problems from perturbed starts.</summary>
    private const double FirstRadius = 0.2;

    private readonly double[] largestDiagonal = new double[at.X.Length];
    private double radius = double.NaN, damping, stepLength;
    private bool formed;

    /// <summary>False once a square has turned out to have a negative weight, or the matrix is not finite.</summary>
    public bool IsValid { get; private set; } = true;

    /// <summary>How many iterations in a row have lowered the sum by only a small share.</summary>
    public int SlowIterations { get; private set; }

    public override bool HasTrustRegion => true;

    [MethodImpl(Hot)]
    public override void Update()
    {
        bool faceChanged = ListFree();
        if (!formed)
        {
            Form();
        }

        if (!formed || faceChanged)
        {
            FitToRadius();
        }

        formed = true;
    }

    [MethodImpl(Hot)]
    public override void Moved(double slope)
    {
        double promised = (slope + (damping * stepLength * stepLength)) / 2, moved = Math.Sqrt(Inner(At.Step, At.Step));
        radius = At.Decrease > 0.75 * promised ? Math.Max(radius, 2 * moved)
            : At.Decrease > 0.25 * promised ? Math.Min(radius, 2 * moved)
            : Math.Min(radius / 2, moved);
        bool isSingular = damping is > 0 and < 1e3 * LeastDamping;
        SlowIterations = At.Decrease < (isSingular ? 1 : 1e-3) * Math.Abs(At.Value) ? SlowIterations + 1 : 0;
        formed = false;
    }

    [MethodImpl(Hot)]
    public override Ellipse TrustRegion(ReadOnlySpan<double> v, ReadOnlySpan<double> w)
    {
        double longest = Slack * Math.Min(radius, stepLength), scale = 1 / (longest * longest);
        return w.IsEmpty ? new Ellipse(scale * Inner(v, v), 0, 0) : new Ellipse(scale * Inner(v, v), scale * Inner(v, w), scale * Inner(w, w));
    }

    [MethodImpl(Hot)]
    private double Inner(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int j = 0; j < a.Length; j++)
        {
            sum += a[j] * largestDiagonal[j] * b[j];
        }

        return sum;
    }

    [MethodImpl(Hot)]
    private void Form()
    {
        int n = Scale.Length;
        IsValid &= At.Run.Objective.GaussNewton(At.X, Matrix).NegativeCount == 0;
        for (int j = 0; j < n; j++)
        {
            double diagonal = Matrix[(j * n) + j];
            IsValid &= double.IsFinite(diagonal);
            largestDiagonal[j] = double.IsFinite(diagonal) ? Math.Max(largestDiagonal[j], diagonal) : largestDiagonal[j];
        }

        bool isFirst = double.IsNaN(radius);
        double squaredLength = isFirst ? Inner(At.X, At.X) : 0;
        for (int j = 0; j < n; j++)
        {
            // A variable with little influence at the start would be free to jump by many times its size.
            double least = squaredLength / (n * At.X[j] * At.X[j]);
            largestDiagonal[j] = double.IsFinite(least) ? Math.Max(largestDiagonal[j], least) : largestDiagonal[j];
            Scale[j] = largestDiagonal[j] > 0 ? 1 / Math.Sqrt(largestDiagonal[j]) : ScaleWithoutCurvature(j);
        }

        if (isFirst)
        {
            // A start at or near 0 takes its length from the gradient.
            radius = Math.Max(FirstRadius * Math.Sqrt(Inner(At.X, At.X)), (squaredLength > 0 ? 0.01 : 1) * Vectors.Norm(Pack(At.Gradient)));
        }
    }

    /// <summary>Newton's method on 1/‖v(λ)‖ = 1/radius, which approaches the damping from below (Moré and Sorensen).</summary>
    [MethodImpl(Hot)]
    private void FitToRadius()
    {
        damping = 0;
        for (int round = 0; round < 12; round++)
        {
            while (!TryFactor(damping, damping == 0 ? RoundingPivot : 0))
            {
                damping = Math.Max(100 * damping, LeastDamping);
            }

            Span<double> step = Pack(At.Gradient);
            Factor.SolveLower(step);
            Factor.SolveUpper(step);
            stepLength = Vectors.Norm(step);
            if (!(stepLength > 1.1 * radius))
            {
                return;
            }

            Factor.SolveLower(step);
            double ratio = stepLength / Vectors.Norm(step), increase = ratio * ratio * (stepLength - radius) / radius;
            if (!(increase > 0 && double.IsFinite(increase)))
            {
                return;
            }

            damping += increase;
        }
    }
}
