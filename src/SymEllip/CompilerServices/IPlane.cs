using System.ComponentModel;

namespace SymEllip.CompilerServices;

/// <summary>An objective that can be restricted to a plane more cheaply than it can be evaluated afresh.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IPlaneObjective : IObjective
{
    /// <summary>Creates the state of one solve in <paramref name="dimension"/> variables, with x, v and w all zero.</summary>
    IPlane CreatePlane(int dimension);
}

/// <summary>
/// The restriction (α, β) ↦ f(x + αv + βw), for one thread. It keeps the affine images A·x, A·v and A·w, each
/// computed during the first evaluation that needs it, so that later ones do not read the matrix.
/// </summary>
/// <remarks>
/// The point is x[j] + α·v[j] + β·w[j], rounded from left to right without fused operations; a term whose
/// coefficient is 0 is left out. The data must not change while the plane is in use.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IPlane : IDisposable
{
    /// <summary>The origin x. The span is valid until the origin next changes.</summary>
    ReadOnlySpan<double> Origin { get; }

    /// <summary>What evaluations cost, from the sizes met by the latest <see cref="Gradient"/>.</summary>
    ObjectiveCosts Costs { get; }

    /// <summary>Copies in the origin x and forgets its images.</summary>
    void SetOrigin(ReadOnlySpan<double> x);

    /// <summary>Copies in the first direction v and forgets its images.</summary>
    void SetFirst(ReadOnlySpan<double> v);

    /// <summary>Copies in the second direction w and forgets its images. An empty span means w = 0, at no cost.</summary>
    void SetSecond(ReadOnlySpan<double> w);

    /// <summary>Moves the origin to x + αv + βw, updating its images without reading the matrix.</summary>
    void Move(double alpha, double beta);

    /// <summary>Returns f(x + αv + βw).</summary>
    double Value(double alpha, double beta);

    /// <summary>Overwrites <paramref name="gradient"/> with the full gradient at x + αv + βw, and returns the value.</summary>
    double Gradient(double alpha, double beta, Span<double> gradient);

    /// <summary>Returns the value and the exact first and second derivatives in α and β at x + αv + βw.</summary>
    PlaneExpansion Expand(double alpha, double beta);
}

/// <summary>The second-order expansion of f(x + αv + βw) at one point.</summary>
/// <param name="Value">f.</param>
/// <param name="SlopeV">∇f·v.</param>
/// <param name="SlopeW">∇f·w.</param>
/// <param name="CurvatureVV">vᵀ∇²f v.</param>
/// <param name="CurvatureVW">vᵀ∇²f w.</param>
/// <param name="CurvatureWW">wᵀ∇²f w.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct PlaneExpansion(
    double Value, double SlopeV, double SlopeW, double CurvatureVV, double CurvatureVW, double CurvatureWW);

/// <summary>Estimates of work, in multiply-adds of a dense vectorised loop. They come from sizes, never from timings.</summary>
/// <param name="Gradient">One gradient.</param>
/// <param name="Hessian">Forming the dense Hessian or Gauss-Newton matrix, without factoring it.</param>
/// <param name="Diagonal">The Hessian's diagonal: a few gradients for a sum of small terms, and otherwise 2n of them.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct ObjectiveCosts(double Gradient, double Hessian, double Diagonal);
