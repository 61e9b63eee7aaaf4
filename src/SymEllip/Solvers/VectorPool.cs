namespace SymEllip.Solvers;

/// <summary>
/// Lends one solve its vectors, and keeps long ones for the thread's next solve of the same size. On wide sparse
/// problems, the page faults of fresh memory take as long as a third of the arithmetic.
/// </summary>
internal sealed class VectorPool(int length) : IDisposable
{
    /// <summary>Shorter arrays are not on the large object heap, and are cheap to make.</summary>
    private const int LeastPooled = 10_000;

    /// <summary>The doubles (32 MB) that a thread keeps at most.</summary>
    private const int MostKept = 1 << 22;

    [ThreadStatic]
    private static Stack<double[]>? kept;

    private List<double[]>? lent;

    /// <summary>A vector of zeros, valid until the pool is disposed of.</summary>
    public double[] Rent()
    {
        if (length < LeastPooled)
        {
            return new double[length];
        }

        double[] vector;
        if (kept is { Count: > 0 } && kept.Peek().Length == length)
        {
            Array.Clear(vector = kept.Pop());
        }
        else
        {
            vector = new double[length];
        }

        (lent ??= []).Add(vector);
        return vector;
    }

    public double[] Copy(ReadOnlySpan<double> values)
    {
        double[] vector = Rent();
        values.CopyTo(vector);
        return vector;
    }

    public void Dispose()
    {
        if (lent is null)
        {
            return;
        }

        if (kept is null || (kept.Count > 0 && kept.Peek().Length != length))
        {
            kept = [];
        }

        for (int k = 0; k < lent.Count && kept.Count < MostKept / length; k++)
        {
            kept.Push(lent[k]);
        }

        lent = null;
    }
}
