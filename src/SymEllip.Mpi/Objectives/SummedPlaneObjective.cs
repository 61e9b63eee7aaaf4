using SymEllip.CompilerServices;

namespace SymEllip.Mpi.Objectives;

/// <summary>The sum over ranks of objectives that can be restricted to a plane, as generated ones can.</summary>
internal sealed class SummedPlaneObjective(Share share, int? dimension, Abilities abilities)
    : SummedSecondOrderObjective(share, dimension, abilities), IPlaneObjective
{
    public IPlane CreatePlane(int dimension)
    {
        var (local, once) = Terms<IPlaneObjective>();
        return new SummedPlane(Share, dimension, local.CreatePlane(dimension), once?.CreatePlane(dimension));
    }

    /// <summary>Every rank holds x, v and w and the images of its own rows, so only results cross the network.</summary>
    private sealed class SummedPlane(Share share, int dimension, IPlane local, IPlane? once) : IPlane
    {
        // A checksum of every change to x, v and w.
        private uint history = share.Id;

        public ReadOnlySpan<double> Origin => local.Origin;

        // Summed with each gradient: all ranks then choose the metric that one machine would choose for all the data.
        public ObjectiveCosts Costs { get; private set; }

        public void SetOrigin(ReadOnlySpan<double> x)
        {
            history = Request.Checksum(history, x);
            local.SetOrigin(x);
            once?.SetOrigin(x);
        }

        public void SetFirst(ReadOnlySpan<double> v)
        {
            history = Request.Checksum(history, v);
            local.SetFirst(v);
            once?.SetFirst(v);
        }

        public void SetSecond(ReadOnlySpan<double> w)
        {
            history = Request.Checksum(history, w);
            local.SetSecond(w);
            once?.SetSecond(w);
        }

        public void Move(double alpha, double beta)
        {
            history = Request.Checksum(history, alpha, beta);
            local.Move(alpha, beta);
            once?.Move(alpha, beta);
        }

        public double Value(double alpha, double beta)
        {
            Span<double> value = [0];
            share.Sum(
                At(Operation.PlaneValue, alpha, beta), (local, once), (alpha, beta), value, [],
                static (plane, at, value, _) => value[0] = plane.Value(at.alpha, at.beta));
            return value[0];
        }

        public double Gradient(double alpha, double beta, Span<double> gradient)
        {
            Span<double> sums = [0, 0, 0, 0];
            share.Sum(
                At(Operation.PlaneGradient, alpha, beta), (local, once), (alpha, beta), sums, gradient,
                static (plane, at, sums, gradient) =>
                {
                    sums[0] = plane.Gradient(at.alpha, at.beta, gradient);
                    (sums[1], sums[2], sums[3]) = plane.Costs;
                },
                counts: 3);
            Costs = new ObjectiveCosts(sums[1], sums[2], sums[3]);
            return sums[0];
        }

        public PlaneExpansion Expand(double alpha, double beta)
        {
            Span<double> e = stackalloc double[6];
            share.Sum(
                At(Operation.PlaneExpansion, alpha, beta), (local, once), (alpha, beta), e, [],
                static (plane, at, e, _) => (e[0], e[1], e[2], e[3], e[4], e[5]) = plane.Expand(at.alpha, at.beta));
            return new PlaneExpansion(e[0], e[1], e[2], e[3], e[4], e[5]);
        }

        public void Dispose()
        {
            local.Dispose();
            once?.Dispose();
        }

        private Request At(Operation operation, double alpha, double beta) =>
            new(operation, dimension, Request.Checksum(history, alpha, beta));
    }
}
