using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Evaluation;

/// <summary>The plane restriction of a generated objective.</summary>
internal sealed class CompiledPlane : IPlane
{
    private readonly CompiledObjective objective;
    private readonly int dimension;
    private readonly ImageCache vectors;
    private readonly Frame storage;
    private Frame? frame;

    /// <summary>Set during an evaluation: one that throws leaves images half computed.</summary>
    private bool interrupted;

    public CompiledPlane(CompiledObjective objective, int dimension)
    {
        this.objective = objective;
        this.dimension = dimension;
        frame = Frame.Rent(objective.MaxDegreeOfParallelism);
        storage = Frame.Rent(1);
        vectors = new ImageCache(storage, dimension);
    }

    public ReadOnlySpan<double> Origin => Vectors.Of(Parts.X).Span;

    public ObjectiveCosts Costs { get; private set; }

    private ImageCache Vectors
    {
        get
        {
            ObjectDisposedException.ThrowIf(frame is null, this);
            if (interrupted)
            {
                vectors.Forget(Parts.All);
                interrupted = false;
            }

            return vectors;
        }
    }

    public void SetOrigin(ReadOnlySpan<double> x)
    {
        CompiledObjective.CheckLength(x.Length, dimension, nameof(x));
        Vectors.Set(Parts.X, x);
    }

    public void SetFirst(ReadOnlySpan<double> v)
    {
        CompiledObjective.CheckLength(v.Length, dimension, nameof(v));
        Vectors.Set(Parts.V, v);
    }

    public void SetSecond(ReadOnlySpan<double> w)
    {
        CompiledObjective.CheckLength(w.Length, w.IsEmpty ? 0 : dimension, nameof(w));
        Vectors.Set(Parts.W, w);
    }

    public void Move(double alpha, double beta) => Vectors.Move(alpha, beta);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Value(double alpha, double beta)
    {
        Reals point = Begin(alpha, beta);
        double value = objective.ValueAt(frame!, point);
        interrupted = false;
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gradient(double alpha, double beta, Span<double> gradient)
    {
        CompiledObjective.CheckLength(gradient.Length, dimension, nameof(gradient));
        Reals point = Begin(alpha, beta);
        double value = objective.GradientAt(frame!, point, gradient);
        interrupted = false;
        Costs = objective.CostsAfterGradient(frame!, dimension);
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PlaneExpansion Expand(double alpha, double beta)
    {
        Reals point = Begin(alpha, beta);
        PlaneExpansion expansion = objective.ExpandAt(frame!, point, vectors.Of(Parts.V), vectors.Of(Parts.W));
        interrupted = false;
        return expansion;
    }

    public void Dispose()
    {
        if (frame is not null)
        {
            storage.Return();
            frame.Return();
            frame = null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Reals Begin(double alpha, double beta)
    {
        Reals point = Vectors.Select(alpha, beta);
        frame!.Reset();
        frame.Images = vectors;
        interrupted = true;
        return point;
    }
}
