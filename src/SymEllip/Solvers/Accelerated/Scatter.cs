namespace SymEllip.Solvers.Accelerated;

/// <summary>A fixed pseudo-random sequence, for directions that no symmetry of an objective can be aligned with.</summary>
internal struct Scatter
{
    private ulong state;

    /// <summary>A number of either sign, with a magnitude between 0.5 and 1.</summary>
    public double Next()
    {
        // Knuth's 64-bit linear congruential generator; only its high bits are used.
        state = unchecked((state * 6364136223846793005) + 1442695040888963407);
        double uniform = ((state >> 11) / (double)(1L << 53)) - 0.5;
        return uniform + Math.CopySign(0.5, uniform);
    }
}
