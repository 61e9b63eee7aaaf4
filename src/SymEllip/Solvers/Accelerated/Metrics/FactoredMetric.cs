using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>H = (M + λD)⁻¹ for a dense matrix M and a positive diagonal D, by a Cholesky factor of D^-½·M·D^-½ + λI.</summary>
internal abstract class FactoredMetric(Position at) : Metric
{
    protected const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly int[] free = new int[at.X.Length];
    private readonly double[] packed = new double[at.X.Length];
    private int freeCount = -1;

    protected Position At => at;

    /// <summary>M, n × n in row-major order.</summary>
    protected double[] Matrix { get; } = new double[at.X.Length * at.X.Length];

    /// <summary>The diagonal of D^-½.</summary>
    protected double[] Scale { get; } = new double[at.X.Length];

    protected Cholesky Factor { get; } = new(at.X.Length);

    protected ReadOnlySpan<int> Free => free.AsSpan(0, freeCount);

    /// <summary>The least pivot of the latest factorisation, or the one at which it failed.</summary>
    protected double LeastPivot { get; private set; }

    [MethodImpl(Hot)]
    public override void Apply(ReadOnlySpan<double> gradient, Span<double> result)
    {
        Span<double> scaled = Pack(gradient);
        Factor.SolveLower(scaled);
        Factor.SolveUpper(scaled);
        Unpack(scaled, result);
    }

    /// <summary>Lists the free variables. Returns whether they have changed.</summary>
    [MethodImpl(Hot)]
    protected bool ListFree()
    {
        int count = 0;
        bool changed = false;
        for (int j = 0; j < free.Length; j++)
        {
            if (at.Region?.IsHeld(j) != true)
            {
                changed |= free[count] != j;
                free[count++] = j;
            }
        }

        changed |= count != freeCount;
        freeCount = count;
        return changed;
    }

    /// <summary>Factors with λ = <paramref name="damping"/>. Entries that are NaN or enormous, as at a singular point, count as 0, so some λ always serves.</summary>
    [MethodImpl(Hot)]
    protected bool TryFactor(double damping, double leastPivot)
    {
        ReadOnlySpan<int> variables = Free;
        double[] scale = Scale;
        Factor.Clear();
        LeastPivot = double.PositiveInfinity;
        for (int i = 0; i < variables.Length; i++)
        {
            Span<double> row = Factor.Row(i);
            ReadOnlySpan<double> source = Matrix.AsSpan(variables[i] * scale.Length, scale.Length);
            double rowScale = scale[variables[i]];
            for (int j = 0; j < row.Length; j++)
            {
                double entry = source[variables[j]] * rowScale * scale[variables[j]];
                row[j] = Math.Abs(entry) < 1e100 ? entry : 0;
            }

            row[i] = AdjustDiagonal(variables[i], row[i]) + damping;
            bool positive = Factor.TryAppend(leastPivot, out double pivot);
            LeastPivot = pivot > LeastPivot ? LeastPivot : pivot;
            if (!positive)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The diagonal entry of the scaled matrix to use for variable <paramref name="j"/>.</summary>
    protected virtual double AdjustDiagonal(int j, double entry) => entry;

    /// <summary>The D^-½ of a variable without curvature, which makes the undamped step as long as the variable's size.</summary>
    protected double ScaleWithoutCurvature(int j) =>
        Math.Abs(at.Gradient[j]) is > 0 and < double.PositiveInfinity and var pull ? Math.Sqrt(at.Size(j)) / Math.Sqrt(pull) : at.Size(j);

    /// <summary>The free entries of D^-½·vector, in a buffer that the next call reuses.</summary>
    [MethodImpl(Hot)]
    protected Span<double> Pack(ReadOnlySpan<double> vector)
    {
        ReadOnlySpan<int> variables = Free;
        for (int i = 0; i < variables.Length; i++)
        {
            packed[i] = vector[variables[i]] * Scale[variables[i]];
        }

        return packed.AsSpan(0, variables.Length);
    }

    /// <summary>The transpose of <see cref="Pack"/>.</summary>
    [MethodImpl(Hot)]
    protected void Unpack(ReadOnlySpan<double> scaled, Span<double> result)
    {
        ReadOnlySpan<int> variables = Free;
        if (variables.Length < result.Length)
        {
            result.Clear();
        }

        for (int i = 0; i < variables.Length; i++)
        {
            result[variables[i]] = scaled[i] * Scale[variables[i]];
        }
    }
}
