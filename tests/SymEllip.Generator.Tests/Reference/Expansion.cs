namespace SymEllip.Generator.Tests.Reference;

/// <summary>The value, gradient and Hessian of a function at <paramref name="X"/>, from one hyper-dual evaluation an entry.</summary>
internal sealed record Expansion(double[] X, double Value, double[] Gradient, double[] Hessian, Watch Watch)
{
    /// <summary>The error that a different order of operations may cause.</summary>
    public double Tolerance => 1e-11 * Watch.Largest;

    public bool IsFinite => Gradient.Concat(Hessian).Append(Value).All(double.IsFinite);

    public static Expansion Of(Func<Hyper[], Hyper> f, double[] x, bool linearResiduals = false)
    {
        Watch watch = Watch.Start(linearResiduals);
        int n = x.Length;
        double[] gradient = new double[n], hessian = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Hyper result = Along(i, j);
                gradient[i] = result.First;
                hessian[(i * n) + j] = hessian[(j * n) + i] = result.Mixed;
            }
        }

        return new Expansion(x, Along(-1, -1).Value, gradient, hessian, watch);

        Hyper Along(int i, int j) => f([.. x.Select((value, k) => new Hyper(value, k == i ? 1 : 0, k == j ? 1 : 0, 0))]);
    }

    public static double Dot(IEnumerable<double> a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    public double[] Times(double[] v) => [.. v.Select((_, i) => Dot(Hessian.Skip(i * v.Length), v))];
}
