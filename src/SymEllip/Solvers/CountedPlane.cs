using SymEllip.CompilerServices;

namespace SymEllip.Solvers;

/// <summary>The plane of any objective, with its evaluations counted.</summary>
internal sealed class CountedPlane : IPlane
{
    private readonly CountedObjective objective;
    private readonly IPlane inner;

    public CountedPlane(CountedObjective objective, int dimension)
    {
        this.objective = objective;
        IsNative = objective.Inner is IPlaneObjective;
        inner = objective.Inner is IPlaneObjective native ? native.CreatePlane(dimension) : new PointwisePlane(objective, dimension);
    }

    /// <summary>Whether the objective supplies the plane. If not, <see cref="Expand"/> costs up to three full evaluations.</summary>
    public bool IsNative { get; }

    public ReadOnlySpan<double> Origin => inner.Origin;

    public ObjectiveCosts Costs => inner.Costs;

    public void SetOrigin(ReadOnlySpan<double> x) => inner.SetOrigin(x);

    public void SetFirst(ReadOnlySpan<double> v) => inner.SetFirst(v);

    public void SetSecond(ReadOnlySpan<double> w) => inner.SetSecond(w);

    public void Move(double alpha, double beta) => inner.Move(alpha, beta);

    public double Value(double alpha, double beta)
    {
        objective.CountPlaneEvaluation();
        return inner.Value(alpha, beta);
    }

    public double Gradient(double alpha, double beta, Span<double> gradient)
    {
        if (IsNative)
        {
            objective.CountGradient();
        }

        return inner.Gradient(alpha, beta, gradient);
    }

    public PlaneExpansion Expand(double alpha, double beta)
    {
        objective.CountPlaneEvaluation();
        return inner.Expand(alpha, beta);
    }

    public void Dispose() => inner.Dispose();
}
