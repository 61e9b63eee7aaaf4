using System.Runtime.CompilerServices;

namespace SymEllip.LinearAlgebra;

/// <summary>The factor L of a symmetric matrix A = LLᵀ. Zeros that begin a row cost nothing, so a banded matrix is cheap.</summary>
internal sealed class Cholesky(int capacity)
{
    /// <summary>Row i holds L[i, 0..i) and then 1/L[i, i].</summary>
    private readonly double[] rows = new double[capacity * (capacity + 1) / 2];
    private readonly int[] firstNonZero = new int[capacity];

    /// <summary>How many rows are factored.</summary>
    public int Size { get; private set; }

    /// <summary>Where to write A[i, 0..i] before calling <see cref="TryAppend"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int i) => rows.AsSpan(i * (i + 1) / 2, i + 1);

    public void Clear() => Size = 0;

    /// <summary>Factors the next row, unless its pivot L[i, i]² would be no more than <paramref name="leastPivot"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAppend(double leastPivot, out double pivot)
    {
        int i = Size, first = 0;
        Span<double> row = Row(i);
        while (first < i && row[first] == 0)
        {
            first++;
        }

        firstNonZero[i] = first;
        pivot = row[i];
        for (int j = first; j < i; j++)
        {
            Span<double> earlier = Row(j);
            int from = Math.Max(first, firstNonZero[j]);
            row[j] = (row[j] - Vectors.Dot(row[from..j], earlier[from..j])) * earlier[j];
            pivot -= row[j] * row[j];
        }

        if (!(pivot > leastPivot))
        {
            return false;
        }

        row[i] = 1 / Math.Sqrt(pivot);
        Size++;
        return true;
    }

    /// <summary>Overwrites b with L⁻¹b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Span<double> b)
    {
        for (int i = 0; i < Size; i++)
        {
            Span<double> row = Row(i);
            b[i] = (b[i] - Vectors.Dot(row[firstNonZero[i]..i], b[firstNonZero[i]..i])) * row[i];
        }
    }

    /// <summary>Overwrites b with L⁻ᵀb.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(Span<double> b)
    {
        for (int i = Size - 1; i >= 0; i--)
        {
            Span<double> row = Row(i), head = b[firstNonZero[i]..i];
            b[i] *= row[i];
            Vectors.AddScaled(head, -b[i], row[firstNonZero[i]..i], head);
        }
    }
}
