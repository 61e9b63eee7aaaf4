using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>The inverse of the Hessian, scaled by its diagonal and damped until it is positive definite.</summary>
internal sealed class HessianMetric(Position at) : FactoredMetric(at)
{
    /// <summary>A pivot of the scaled Hessian below this is rounding; differences of gradients are that much less accurate.</summary>
    private readonly double roundingPivot = at.Run.Objective.IsSecondOrder ? 1e-14 : 1e-8;

    /// <summary>The least damping, which keeps the rounding of the gradient from moving a singular direction far.</summary>
    private readonly double leastDamping = at.Run.Objective.IsSecondOrder ? 1e-11 : 1e-7;

    private HessianProducts? products;
    private double[]? unit;
    private bool formed, hasFlatVariable;
    private double damping;

    public override bool IsExact => true;

    /// <summary>Whether the Hessian is positive definite by a wide margin over its rounding.</summary>
    public bool IsWellConditioned => damping == 0 && !hasFlatVariable && LeastPivot > 1e5 * roundingPivot;

    public override void Moved(double slope) => formed &= At.Run.Objective.IsQuadratic;

    [MethodImpl(Hot)]
    public override void Update()
    {
        bool faceChanged = ListFree();
        if (formed && !faceChanged)
        {
            return;
        }

        if (!At.Run.Objective.IsSecondOrder)
        {
            FormByDifferences();
        }
        else if (!formed)
        {
            At.Run.Objective.Hessian(At.X, Matrix);
        }

        formed = true;
        ChooseScale();
        damping = 0;
        if (!TryFactor(0, roundingPivot))
        {
            Damp();
        }
    }

    public override Curvature FindLeastCurvature(ref Scatter scatter, Span<double> direction)
    {
        if (IsWellConditioned)
        {
            return Curvature.Positive;
        }

        // Inverse iteration: the damping is just above the least eigenvalue's magnitude, so that one dominates.
        Span<double> scaled = Pack(direction);
        foreach (ref double entry in scaled)
        {
            entry = scatter.Next();
        }

        for (int round = 0; round < (damping > 1e-3 ? 16 : 3); round++)
        {
            Factor.SolveLower(scaled);
            Factor.SolveUpper(scaled);
            Vectors.Scale(1 / Vectors.Norm(scaled), scaled, scaled);
        }

        Unpack(scaled, direction);
        return damping > 1e-3 ? Curvature.Negative : Curvature.Singular;
    }

    [MethodImpl(Hot)]
    private void ChooseScale()
    {
        int n = Scale.Length;
        hasFlatVariable = false;
        foreach (int j in Free)
        {
            double curvature = Math.Abs(Matrix[(j * n) + j]);
            bool flat = !(curvature is > Stopping.Plateau.Underflow and < double.PositiveInfinity);
            Scale[j] = flat ? ScaleWithoutCurvature(j) : 1 / Math.Sqrt(curvature);
            hasFlatVariable |= flat;
            if (flat && At.Gradient[j] != 0)
            {
                Matrix[(j * n) + j] = At.Run.Objective.IsQuadratic ? 0 : 1 / (Scale[j] * Scale[j]);
            }
        }
    }

    /// <summary>Finds the least damping that makes the matrix positive, to within a factor of 4, and takes twice that.</summary>
    [MethodImpl(Hot)]
    private void Damp()
    {
        double tooLittle = leastDamping, enough = leastDamping;
        if (!TryFactor(enough, enough / 2))
        {
            for (enough = 1; !TryFactor(enough, 0); enough = Math.Min(enough * Math.Max(enough, 4), double.MaxValue / 4))
            {
                tooLittle = enough;
            }

            while (enough > 4 * tooLittle)
            {
                double middle = Math.Max(Math.Sqrt(tooLittle) * Math.Sqrt(enough), enough > 0.01 ? enough / 16 : 0);
                (tooLittle, enough) = TryFactor(middle, 0) ? (tooLittle, middle) : (middle, enough);
            }

            enough *= 2;
            TryFactor(enough, 0);
        }

        damping = enough;
    }

    [MethodImpl(Hot)]
    private void FormByDifferences()
    {
        int n = Scale.Length;
        products ??= new HessianProducts(At.Run.Objective, n);
        unit ??= new double[n];
        foreach (int j in Free)
        {
            unit[j] = 1;
            products.Multiply(At.X, At.FullGradient, unit, Matrix.AsSpan(j * n, n));
            unit[j] = 0;
        }

        // Of the two estimates of an entry, trust more the one whose step was larger on the Hessian's own scale.
        foreach (int i in Free)
        {
            double weightI = Weight(i);
            foreach (int j in Free)
            {
                double weightJ = Weight(j), share = weightI + weightJ is > 0 and < double.PositiveInfinity ? weightI / (weightI + weightJ) : 0.5;
                if (j < i)
                {
                    Matrix[(i * n) + j] = (share * Matrix[(i * n) + j]) + ((1 - share) * Matrix[(j * n) + i]);
                }
            }
        }

        double Weight(int j) => At.X[j] * At.X[j] * Math.Abs(Matrix[(j * n) + j]);
    }
}
