using System.Runtime.CompilerServices;

namespace SymEllip.Solvers.Accelerated;

/// <summary>
/// The bounds and L1 weights, and the face of them that the point is on: some variables are held, and the others
/// move inside a box on which the L1 term is linear.
/// </summary>
internal sealed class Region(MinimizeOptions options, int n)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly double[] lower = options.LowerBounds ?? Filled(n, double.NegativeInfinity);
    private readonly double[] upper = options.UpperBounds ?? Filled(n, double.PositiveInfinity);
    private readonly double[] weights = options.L1Weights ?? new double[n];
    private readonly double[] low = new double[n], high = new double[n];
    private readonly bool[] held = new bool[n];

    /// <summary>The gradient of the L1 term on the face.</summary>
    public double[] PenaltySlope { get; } = new double[n];

    public static Region? Of(MinimizeOptions options, int n) =>
        options is { LowerBounds: null, UpperBounds: null, L1Weights: null } ? null : new Region(options, n);

    public bool IsHeld(int j) => held[j];

    /// <summary>+1 if x is on the lower bound of a variable that can move, −1 on the upper, and otherwise 0.</summary>
    public int Inward(int j, double x) => (x == lower[j] ? 1 : 0) - (x == upper[j] ? 1 : 0);

    public void ClampToBounds(Span<double> x) => Clamp(x, lower, upper);

    public void ClampToFace(Span<double> x) => Clamp(x, low, high);

    [MethodImpl(Hot)]
    public double Penalty(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += weights[j] * Math.Abs(x[j]);
        }

        return sum;
    }

    /// <summary>Holds each variable that can move neither way without raising the objective, and frees the rest.</summary>
    [MethodImpl(Hot)]
    public void ChooseFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double weight = weights[j];
            bool mayRise = x[j] < upper[j] && !(gradient[j] + (x[j] >= 0 ? weight : -weight) > 0);
            bool mayFall = x[j] > lower[j] && !(gradient[j] + (x[j] > 0 ? weight : -weight) < 0);
            bool positive = x[j] > 0 || (x[j] == 0 && mayRise);
            held[j] = !mayRise && !mayFall;
            PenaltySlope[j] = positive ? weight : -weight;
            low[j] = weight > 0 && positive ? Math.Max(lower[j], 0) : lower[j];
            high[j] = weight > 0 && !positive ? Math.Min(upper[j], 0) : upper[j];
        }
    }

    /// <summary>Holds the variables on the edge of the face that a step along −v would take outside. Returns whether there were any.</summary>
    [MethodImpl(Hot)]
    public bool HoldBlocked(ReadOnlySpan<double> x, ReadOnlySpan<double> v)
    {
        bool any = false;
        for (int j = 0; j < x.Length; j++)
        {
            if (!held[j] && ((v[j] > 0 && x[j] == low[j]) || (v[j] < 0 && x[j] == high[j])))
            {
                any = held[j] = true;
            }
        }

        return any;
    }

    /// <summary>Reverses or shortens the components of a direction so that a tenth of it stays inside the bounds.</summary>
    public void TurnInward(ReadOnlySpan<double> x, Span<double> direction)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double above = upper[j] - x[j], below = x[j] - lower[j], length = Math.Abs(direction[j]);
            if (length > 10 * (direction[j] > 0 ? above : below))
            {
                direction[j] = above > below ? Math.Min(length, 10 * above) : -Math.Min(length, 10 * below);
            }
        }
    }

    /// <summary>The gradient of f + L1 in the free variables, and 0 in the others.</summary>
    [MethodImpl(Hot)]
    public void Reduce(ReadOnlySpan<double> gradient, Span<double> reduced)
    {
        for (int j = 0; j < gradient.Length; j++)
        {
            reduced[j] = held[j] ? 0 : gradient[j] + PenaltySlope[j];
        }
    }

    [MethodImpl(Hot)]
    public void ZeroHeld(Span<double> vector)
    {
        for (int j = 0; j < vector.Length; j++)
        {
            vector[j] = held[j] ? 0 : vector[j];
        }
    }

    /// <summary>The step along −v that first meets the edge of the face.</summary>
    [MethodImpl(Hot)]
    public double Room(ReadOnlySpan<double> x, ReadOnlySpan<double> v)
    {
        double room = double.PositiveInfinity;
        for (int j = 0; j < x.Length; j++)
        {
            if (v[j] != 0)
            {
                room = Math.Min(room, (x[j] - (v[j] > 0 ? low[j] : high[j])) / v[j]);
            }
        }

        return room;
    }

    /// <summary>Whether x + αv + βw, rounded as the plane rounds it, is on the face.</summary>
    [MethodImpl(Hot)]
    public bool Contains(ReadOnlySpan<double> x, double alpha, ReadOnlySpan<double> v, double beta, ReadOnlySpan<double> w)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double point = x[j] + (alpha * v[j]) + (beta == 0 ? 0 : beta * w[j]);
            if (!(low[j] <= point && point <= high[j]))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    private static void Clamp(Span<double> x, double[] least, double[] most)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = x[j] <= least[j] ? least[j] : x[j] >= most[j] ? most[j] : x[j];
        }
    }

    private static double[] Filled(int n, double value)
    {
        double[] values = new double[n];
        Array.Fill(values, value);
        return values;
    }
}
