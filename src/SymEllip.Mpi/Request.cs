using System.Numerics;

namespace SymEllip.Mpi;

/// <summary>The things that ranks do together.</summary>
internal enum Operation
{
    Leave,
    Total,
    Broadcast,
    Combine,
    Vote,
    IsConvex,
    Value,
    Gradient,
    HessianVector,
    HessianDiagonal,
    Hessian,
    GaussNewton,
    PlaneValue,
    PlaneGradient,
    PlaneExpansion,
}

/// <summary>What one rank is asking for. Ranks that are in step ask for the same.</summary>
/// <param name="Operation">What to do.</param>
/// <param name="Variables">The length of the point.</param>
/// <param name="Arguments">A checksum of everything else: which objective, the point, the directions.</param>
internal readonly record struct Request(Operation Operation, int Variables = 0, uint Arguments = 0)
{
    /// <summary>A 32-bit checksum of the request, so that its sum over up to 2²¹ ranks is exact in a double.</summary>
    public double Signature => BitOperations.Crc32C(Arguments, ((ulong)Operation << 32) | (uint)Variables);

    /// <summary>Extends a checksum by the bits of <paramref name="values"/>.</summary>
    public static uint Checksum(uint checksum, params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            checksum = BitOperations.Crc32C(checksum, BitConverter.DoubleToUInt64Bits(double.IsNaN(value) ? double.NaN : value));
        }

        return checksum;
    }
}
