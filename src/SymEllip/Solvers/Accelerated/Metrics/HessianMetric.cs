using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;
using SymEllip.Solvers.Accelerated.Stopping;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>The inverse of the Hessian, scaled by its diagonal and damped until it is positive definite.</summary>
internal sealed class HessianMetric(Position at) : FactoredMetric(at)
{
    /// <summary>A pivot of the scaled Hessian below this is rounding; differences of gradients are that much less accurate.</summary>
    private readonly double roundingPivot = at.Run.Objective.IsSecondOrder ? 1e-13 : 1e-8;

    private readonly bool[] limited = new bool[at.X.Length];
    private HessianProducts? products;
    private double[]? unit;
    private bool formed, hasFlatVariable;
    private double damping, previousSlope;
    private int slowIterations;

    /// <summary>Keeps the rounding of the gradient from moving far along a singular direction. It falls if it holds back real progress.</summary>
    private double leastDamping = at.Run.Objective.IsSecondOrder ? 1e-11 : 1e-7;

    public override bool IsExact => true;

    /// <summary>Whether the Hessian is positive definite by a wide margin over its rounding.</summary>
    public bool IsWellConditioned => damping == 0 && !hasFlatVariable && LeastPivot > 1e4 * roundingPivot;

    /// <summary>Whether steps have long been slow along a singular direction, and doubles cannot describe the function well enough to do better.</summary>
    public bool IsBeyondPrecision => slowIterations >= 10 && IsGradientRounding();

    [MethodImpl(Hot)]
    public override void Moved(double slope)
    {
        bool heldBack = damping is > 0 and < 1e-6 && slope > previousSlope / 2 && At.Decrease > At.Noise;
        (slowIterations, previousSlope) = (heldBack ? slowIterations + 1 : 0, slope);
        bool lowers = slowIterations > 1 && leastDamping > roundingPivot / 100;
        leastDamping /= lowers ? 10 : 1;
        formed &= At.Run.Objective.IsQuadratic && !lowers;
    }

    [MethodImpl(Hot)]
    public override void Update()
    {
        bool faceChanged = ListFree();
        if (formed && !faceChanged && !hasFlatVariable)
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

    public override double InverseDiagonal(int j) => Scale[j] * Scale[j];

    public override Curvature FindLeastCurvature(ref Scatter scatter, Span<double> direction)
    {
        // Differences of gradients give a little curvature even at an inflection.
        if (IsWellConditioned && At.Run.Objective.IsSecondOrder)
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

    /// <summary>A variable whose scale was limited gets the curvature that the scale implies.</summary>
    protected override double AdjustDiagonal(int j, double entry) => limited[j] ? 1 : entry;

    /// <summary>Whether each derivative is one that rounding the variables could cause.</summary>
    [MethodImpl(Hot)]
    private bool IsGradientRounding()
    {
        int n = Scale.Length;
        foreach (int i in Free)
        {
            double rounding = 0;
            foreach (int j in Free)
            {
                rounding += Math.Abs(Matrix[(i * n) + j] * At.X[j]);
            }

            if (!(Math.Abs(At.Gradient[i]) <= 4 * Vectors.Epsilon * rounding))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>D is the diagonal, raised where it is so low that it would fling the variable far beyond its size.</summary>
    [MethodImpl(Hot)]
    private void ChooseScale()
    {
        int n = Scale.Length;
        hasFlatVariable = false;
        foreach (int j in Free)
        {
            double curvature = Math.Abs(Matrix[(j * n) + j]), pull = Math.Abs(At.Gradient[j]);
            bool flat = !(curvature is > Plateau.Underflow and < double.PositiveInfinity);
            double least = At.LeastCurvature(j);
            Scale[j] = flat ? ScaleWithoutCurvature(j) : 1 / Math.Sqrt(Math.Max(curvature, least));
            limited[j] = flat ? pull > 0 : curvature < least;
            hasFlatVariable |= flat;
        }
    }

    /// <summary>
    /// In an indefinite matrix a diagonal entry can be tiny beside its row. Shrinks scales until no scaled entry exceeds 1,
    /// beginning with the variable whose scale is the larger for its size.
    /// </summary>
    [MethodImpl(Hot)]
    private void Equilibrate()
    {
        int n = Scale.Length;
        foreach (int i in Free)
        {
            foreach (int j in Free)
            {
                double excess = j < i ? Math.Abs(Matrix[(i * n) + j]) * Scale[i] * Scale[j] : 0;
                if (excess is > 2 and < double.PositiveInfinity)
                {
                    double imbalance = Scale[i] / At.Size(i) / (Scale[j] / At.Size(j));
                    double share = Math.Clamp(Math.Sqrt(excess) * Math.Sqrt(imbalance), 1, excess);
                    (Scale[i], Scale[j]) = share >= 1 ? (Scale[i] / share, Scale[j] / (excess / share)) : (Scale[i], Scale[j] / excess);
                }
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
            Equilibrate();
            for (enough = 1; !TryFactor(enough, 0); enough = enough * Math.Max(enough, 4))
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
