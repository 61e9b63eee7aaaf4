using SymEllip.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers;

/// <summary>The plane of an objective that has none of its own: it forms each point and evaluates there.</summary>
internal sealed class PointwisePlane(CountedObjective objective, int n) : IPlane
{
    private readonly double[] x = new double[n], v = new double[n], w = new double[n];
    private readonly double[] point = new double[n], gradient = new double[n], product = new double[n];
    private readonly HessianProducts products = new(objective, n);
    private bool hasSecond;

    public ReadOnlySpan<double> Origin => x;

    /// <summary>Nothing is known of the objective, so a gradient is taken as O(n) and second derivatives as n gradients.</summary>
    public ObjectiveCosts Costs => new(Gradient: 20.0 * n, Hessian: 20.0 * n * n, Diagonal: 20.0 * n * n);

    public void SetOrigin(ReadOnlySpan<double> origin) => origin.CopyTo(x);

    public void SetFirst(ReadOnlySpan<double> first) => first.CopyTo(v);

    public void SetSecond(ReadOnlySpan<double> second)
    {
        hasSecond = !second.IsEmpty;
        second.CopyTo(w);
    }

    public void Move(double alpha, double beta) => PointAt(alpha, beta).CopyTo(x, 0);

    public double Value(double alpha, double beta) => objective.Value(PointAt(alpha, beta));

    public double Gradient(double alpha, double beta, Span<double> result) => objective.Gradient(PointAt(alpha, beta), result);

    public PlaneExpansion Expand(double alpha, double beta)
    {
        double value = Gradient(alpha, beta, gradient);
        if (!double.IsFinite(value))
        {
            return new PlaneExpansion(value, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
        }

        products.Multiply(point, gradient, v, product);
        var line = new PlaneExpansion(value, Vectors.Dot(gradient, v), 0, Vectors.Dot(v, product), 0, 0);
        if (!hasSecond)
        {
            return line;
        }

        double cross = Vectors.Dot(w, product);
        products.Multiply(point, gradient, w, product);
        return line with { SlopeW = Vectors.Dot(gradient, w), CurvatureVW = cross, CurvatureWW = Vectors.Dot(w, product) };
    }

    public void Dispose()
    {
    }

    private double[] PointAt(double alpha, double beta)
    {
        Vectors.PointOnPlane(x, alpha, v, hasSecond ? beta : 0, w, point);
        return point;
    }
}
