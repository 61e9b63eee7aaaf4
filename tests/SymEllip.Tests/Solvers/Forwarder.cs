using SymEllip.CompilerServices;

namespace SymEllip.Tests.Solvers;

/// <summary>Passes on everything that a generated objective does, except forming the dense Hessian.</summary>
internal abstract class Forwarder(ISecondOrderObjective inner) : ISecondOrderObjective, IPlaneObjective
{
    public virtual bool IsQuadratic => inner.IsQuadratic;

    public virtual bool IsConvex => inner.IsConvex;

    private ISecondOrderObjective Counted
    {
        get
        {
            OnPass();
            return inner;
        }
    }

    public double Value(ReadOnlySpan<double> x) => Counted.Value(x);

    public double Gradient(ReadOnlySpan<double> x, Span<double> gradient) => Counted.Gradient(x, gradient);

    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product) => Counted.HessianVector(x, direction, product);

    public void HessianDiagonal(ReadOnlySpan<double> x, Span<double> diagonal) => Counted.HessianDiagonal(x, diagonal);

    public void Hessian(ReadOnlySpan<double> x, Span<double> hessian) => throw new InvalidOperationException("The dense Hessian was formed.");

    public IPlane CreatePlane(int dimension) => new Plane(this, ((IPlaneObjective)inner).CreatePlane(dimension));

    protected virtual ObjectiveCosts Adjust(ObjectiveCosts costs) => costs;

    /// <summary>Called whenever the objective is given a vector that it has not seen.</summary>
    protected virtual void OnPass()
    {
    }

    private sealed class Plane(Forwarder owner, IPlane inner) : IPlane
    {
        public ReadOnlySpan<double> Origin => inner.Origin;

        public ObjectiveCosts Costs => owner.Adjust(inner.Costs);

        public void SetOrigin(ReadOnlySpan<double> x) => inner.SetOrigin(Counted(x));

        public void SetFirst(ReadOnlySpan<double> v) => inner.SetFirst(Counted(v));

        public void SetSecond(ReadOnlySpan<double> w) => inner.SetSecond(Counted(w));

        public void Move(double alpha, double beta) => inner.Move(alpha, beta);

        public double Value(double alpha, double beta) => inner.Value(alpha, beta);

        public double Gradient(double alpha, double beta, Span<double> gradient) => inner.Gradient(alpha, beta, gradient);

        public PlaneExpansion Expand(double alpha, double beta) => inner.Expand(alpha, beta);

        public void Dispose() => inner.Dispose();

        private ReadOnlySpan<double> Counted(ReadOnlySpan<double> vector)
        {
            if (!vector.IsEmpty)
            {
                owner.OnPass();
            }

            return vector;
        }
    }
}
