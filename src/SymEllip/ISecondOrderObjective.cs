namespace SymEllip;

/// <summary>An objective with exact second derivatives. Every generated objective is one.</summary>
public interface ISecondOrderObjective : IObjective
{
    /// <summary>Whether the function is proved to be a polynomial of degree at most 2. False means not proved.</summary>
    bool IsQuadratic { get; }

    /// <summary>Whether the function is proved convex, given the present signs of its data. False means not proved.</summary>
    bool IsConvex { get; }

    /// <summary>Overwrites <paramref name="product"/> with the Hessian at <paramref name="x"/> times <paramref name="direction"/>.</summary>
    void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product);

    /// <summary>Overwrites <paramref name="diagonal"/> with the diagonal of the Hessian at <paramref name="x"/>.</summary>
    void HessianDiagonal(ReadOnlySpan<double> x, Span<double> diagonal);

    /// <summary>Overwrites <paramref name="hessian"/>, n × n values in row-major order, with the Hessian at <paramref name="x"/>.</summary>
    void Hessian(ReadOnlySpan<double> x, Span<double> hessian);
}
