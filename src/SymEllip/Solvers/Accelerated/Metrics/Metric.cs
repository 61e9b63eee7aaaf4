namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>What an exact metric knows of the Hessian in the free variables.</summary>
internal enum Curvature
{
    /// <summary>It is safely positive definite.</summary>
    Positive,

    /// <summary>It may have an eigenvalue that is 0 to rounding.</summary>
    Singular,

    /// <summary>It has a clearly negative eigenvalue.</summary>
    Negative,
}

/// <summary>A positive definite H ≈ (∇²f)⁻¹ in the free variables. It maps held variables to 0.</summary>
internal abstract class Metric
{
    /// <summary>Whether Hg is Newton's step, so that it measures the distance to the minimiser.</summary>
    public virtual bool IsExact => false;

    /// <summary>Whether Hg can be expected to have about the right length.</summary>
    public virtual bool KnowsLength => true;

    /// <summary>Whether Hg is as long as a step may be.</summary>
    public virtual bool HasTrustRegion => false;

    /// <summary>
    /// How many times longer than the metric expects a step on the plane may be. Along a direction without curvature
    /// the plane's derivatives are rounding, and their ratio would send the point anywhere.
    /// </summary>
    public virtual double MostStretch => 30;

    public virtual bool LearnsFromPairs => false;

    /// <summary>Brings H up to date with the position and its face.</summary>
    public abstract void Update();

    /// <summary>result = H·gradient.</summary>
    public abstract void Apply(ReadOnlySpan<double> gradient, Span<double> result);

    /// <summary>Like <see cref="Apply"/>, where a cheap approximation will do.</summary>
    public virtual void ApplyRoughly(ReadOnlySpan<double> gradient, Span<double> result) => Apply(gradient, result);

    /// <summary>Takes a secant pair: a move of scale·direction changed the gradient from <paramref name="before"/> to <paramref name="after"/>.</summary>
    public virtual void Learn(double scale, ReadOnlySpan<double> direction, ReadOnlySpan<double> after, ReadOnlySpan<double> before)
    {
    }

    /// <summary>Notes that the position has moved from a point where g·Hg was <paramref name="slope"/>.</summary>
    public abstract void Moved(double slope);

    /// <summary>The part of the plane of v and w that a step may reach. An empty w is 0.</summary>
    public virtual Ellipse TrustRegion(ReadOnlySpan<double> v, ReadOnlySpan<double> w) => default;

    /// <summary>For an exact metric: about 1/|∂²f/∂xⱼ²|.</summary>
    public virtual double InverseDiagonal(int j) => throw new NotSupportedException();

    /// <summary>For an exact metric: classifies the Hessian and, unless it is positive, writes a direction of least curvature.</summary>
    public virtual Curvature FindLeastCurvature(ref Scatter scatter, Span<double> direction) => throw new NotSupportedException();
}
