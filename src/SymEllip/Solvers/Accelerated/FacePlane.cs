using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated;

/// <summary>The plane through the current point, with the L1 term added. Off the face, values are NaN and nothing is evaluated.</summary>
internal sealed class FacePlane(Position at, double[] v, double[] w)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly CountedPlane plane = at.Run.Plane;
    private readonly Region? region = at.Region;
    private double penalty, penaltyV, penaltyW;

    /// <summary>Makes it the line along v.</summary>
    [MethodImpl(Hot)]
    public void SetFirst()
    {
        plane.SetFirst(v);
        if (region is not null)
        {
            (penalty, penaltyV) = (region.Penalty(at.X), Vectors.Dot(region.PenaltySlope, v));
        }
    }

    /// <summary>Makes w the second direction, or leaves the plane a line.</summary>
    [MethodImpl(Hot)]
    public void SetSecond(bool exists)
    {
        plane.SetSecond(exists ? w : []);
        penaltyW = exists && region is not null ? Vectors.Dot(region.PenaltySlope, w) : 0;
    }

    [MethodImpl(Hot)]
    public bool Contains(double alpha, double beta) => double.IsFinite(alpha + beta) && (region?.Contains(at.X, alpha, v, beta, w) ?? true);

    [MethodImpl(Hot)]
    public double Value(double alpha, double beta) => Contains(alpha, beta) ? plane.Value(alpha, beta) + Penalty(alpha, beta) : double.NaN;

    /// <summary>Fills the position's trial gradient, and returns the value.</summary>
    [MethodImpl(Hot)]
    public double Gradient(double alpha, double beta) =>
        Contains(alpha, beta) ? plane.Gradient(alpha, beta, at.TrialGradient) + Penalty(alpha, beta) : double.NaN;

    [MethodImpl(Hot)]
    public PlaneExpansion Expand(double alpha, double beta)
    {
        if (!Contains(alpha, beta))
        {
            return new PlaneExpansion(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
        }

        PlaneExpansion e = plane.Expand(alpha, beta);
        return region is null ? e : e with { Value = e.Value + Penalty(alpha, beta), SlopeV = e.SlopeV + penaltyV, SlopeW = e.SlopeW + penaltyW };
    }

    private double Penalty(double alpha, double beta) => penalty + (alpha * penaltyV) + (beta * penaltyW);
}
