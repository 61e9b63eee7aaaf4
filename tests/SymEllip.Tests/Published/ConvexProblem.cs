using MathNet.Numerics.LinearAlgebra;

namespace SymEllip.Tests.Published;

/// <summary>The function h of a <see cref="ConvexProblem"/>. Each has h(0) = h′(0) = 0 and 0 ≤ h″ ≤ 1.</summary>
public enum Bend
{
    None,
    LogCosh,
    TiltedSoftplus,
    Huber,
}

/// <summary>
/// A random f(x) = ½ dᵀAd + Σ h(bᵢ·d) with d = x − x*, whose minimiser, minimum (0), L and μ are known. Its own value and
/// gradient are written by hand, as the oracle for what the solver reports.
/// </summary>
internal sealed partial class ConvexProblem : IObjective
{
    private const double Sigmoid1 = 0.7310585786300049, Softplus1 = 1.3132616875182228;

    private readonly Bend bend;
    private readonly Matrix<double> a, b;

    public ConvexProblem(Bend bend, int n, int seed, bool isRadial = false)
    {
        var random = new Random(seed);
        double Uniform() => 2 * random.NextDouble() - 1;
        double unit = Math.Pow(10, Uniform()), spread = isRadial ? 1 : Math.Pow(10, 1.1 + Uniform());
        Matrix<double> rotation = CreateMatrix.Dense(n, n, (_, _) => Uniform()).QR().Q;
        Matrix<double> spectrum = CreateMatrix.DenseDiagonal(n, n, j => unit * Math.Pow(spread, j < 2 ? j : random.NextDouble()));

        this.bend = bend;
        a = rotation * spectrum * rotation.Transpose();
        a = (a + a.Transpose()) / 2;
        b = CreateMatrix.Dense(n + 2, n, (_, _) => bend == Bend.None ? 0 : 2 * Uniform());
        Minimiser = CreateVector.Dense(n, j => j % 3 < seed % 4 ? 0 : 2 + Uniform());
        Start = Minimiser + CreateVector.Dense(n, _ => 4 * Uniform());
        Mu = unit;
        L = Math.Max(unit, (a + b.TransposeThisAndMultiply(b)).L2Norm());
    }

    public Vector<double> Minimiser { get; }

    public Vector<double> Start { get; }

    public double L { get; }

    public double Mu { get; }

    public double Kappa => L / Mu;

    public double Eta => (Kappa - 1) / (Kappa + 1);

    public double Value(ReadOnlySpan<double> x) => Value(CreateVector.Dense(x.ToArray()));

    public double Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Gradient(CreateVector.Dense(x.ToArray())).ToArray().CopyTo(gradient);
        return Value(x);
    }

    public double Value(Vector<double> x) => (x - Minimiser) * (a * (x - Minimiser)) / 2 + (b * (x - Minimiser)).Sum(z => H(bend, z));

    public Vector<double> Gradient(Vector<double> x) => a * (x - Minimiser) + (b * (x - Minimiser)).Map(z => bend switch
    {
        Bend.LogCosh => Math.Tanh(z),
        Bend.TiltedSoftplus => 4 * (1 / (1 + Math.Exp(-z - 1)) - Sigmoid1),
        _ => Math.Clamp(z, -1, 1),
    }, Zeros.Include) * b;

    /// <summary>The same function as the generator compiles it.</summary>
    public IObjective Generated() => bend == Bend.None
        ? new BowlObjective(a.ToArray(), Minimiser.ToArray())
        : new BentObjective(a.ToArray(), Minimiser.ToArray(), DataMatrix.Dense(b.ToArray()), (b * Minimiser).ToArray(), bend);

    [Objective]
    private static double Bowl(ReadOnlySpan<double> x, double[,] a, [Data] double[] centre)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j < x.Length; j++)
            {
                sum += (x[i] - centre[i]) * a[i, j] * (x[j] - centre[j]);
            }
        }

        return sum / 2;
    }

    [Objective]
    private static double Bent(ReadOnlySpan<double> x, double[,] a, [Data] double[] centre, DataMatrix b, [Data] double[] offsets, Bend bend)
    {
        double sum = Bowl(x, a, centre);
        for (int i = 0; i < b.Rows; i++)
        {
            sum += H(bend, b.Dot(i, x) - offsets[i]);
        }

        return sum;
    }

    private static double H(Bend bend, double z) =>
        bend == Bend.LogCosh ? Math.Max(z, -z) + Math.Log((1 + Math.Exp(-2 * Math.Abs(z))) / 2)
        : bend == Bend.TiltedSoftplus ? 4 * (Math.Max(z + 1, 0) + Math.Log(1 + Math.Exp(-Math.Abs(z + 1))) - Softplus1 - Sigmoid1 * z)
        : Math.Abs(z) <= 1 ? z * z / 2 : Math.Abs(z) - 0.5;
}
