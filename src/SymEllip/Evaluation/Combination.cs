using System.Numerics;
using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Evaluation;

/// <summary>The vectors that span a plane.</summary>
[Flags]
internal enum Parts
{
    None = 0,
    X = 1,
    V = 2,
    W = 4,
    All = X | V | W,
}

/// <summary>One of a plane's vectors alone, or the point x + αv + βw.</summary>
internal readonly record struct Combination(Parts Parts, double Alpha = 0, double Beta = 0)
{
    /// <summary>The point x + αv + βw, without the terms that are 0.</summary>
    public static Combination Point(double alpha, double beta) =>
        new(Parts.X | (alpha != 0 ? Parts.V : 0) | (beta != 0 ? Parts.W : 0), alpha, beta);

    /// <summary>Whether it is a sum, and so needs <see cref="Write"/>.</summary>
    public bool IsSum => Parts is not (Parts.X or Parts.V or Parts.W);

    /// <summary>Writes the point to <paramref name="result"/>, which may be <paramref name="x"/>.</summary>
    public void Write(Reals x, Reals v, Reals w, Reals result)
    {
        if ((Parts & Parts.V) != 0)
        {
            AddScaled(x.Span, Alpha, v.Span, result.Span);
            x = result;
        }

        if ((Parts & Parts.W) != 0)
        {
            AddScaled(x.Span, Beta, w.Span, result.Span);
        }
    }

    /// <summary>Never fused, so that the solver can work out the very point that was evaluated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(ReadOnlySpan<double> x, double scale, ReadOnlySpan<double> v, Span<double> result)
    {
        int i = 0;
        for (; Vector.IsHardwareAccelerated && i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Lanes.Store(result, i, Lanes.Load<Vector<double>>(x, i) + (scale * Lanes.Load<Vector<double>>(v, i)));
        }

        for (; i < x.Length; i++)
        {
            result[i] = x[i] + (scale * v[i]);
        }
    }
}
