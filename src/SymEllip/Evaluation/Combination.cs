using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SymEllip.CompilerServices;
using SymEllip.Kernels;
using static SymEllip.Kernels.Simd;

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
internal readonly unsafe record struct Combination(Parts Parts, double Alpha = 0, double Beta = 0)
{
    /// <summary>The point x + αv + βw, without the terms that are 0.</summary>
    public static Combination Point(double alpha, double beta) =>
        new(Parts.X | (alpha != 0 ? Parts.V : 0) | (beta != 0 ? Parts.W : 0), alpha, beta);

    /// <summary>Whether it is a sum, and so needs <see cref="Write"/>.</summary>
    public bool IsSum => Parts is not (Parts.X or Parts.V or Parts.W);

    /// <summary>Writes the point to <paramref name="result"/>, which may be <paramref name="x"/>.</summary>
    [MethodImpl(Hot)]
    public void Write(Reals x, Reals v, Reals w, Reals result)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Write<Vector512<double>>(x.Start, v.Start, w.Start, result);
        }
        else
        {
            Write<Vector<double>>(x.Start, v.Start, w.Start, result);
        }
    }

    /// <summary>Never fused, so that the solver can work out the very point that was evaluated.</summary>
    [MethodImpl(Inline)]
    private void Write<TVector>(double* x, double* v, double* w, Reals result)
        where TVector : unmanaged
    {
        bool hasV = (Parts & Parts.V) != 0, hasW = (Parts & Parts.W) != 0;
        if (!hasV && !hasW)
        {
            return;
        }

        TVector alpha = Splat<TVector>(Alpha), beta = Splat<TVector>(Beta);
        nint i = 0;
        for (; i + Width<TVector>() <= result.Length; i += Width<TVector>())
        {
            TVector sum = Load<TVector>(ref *x, i);
            sum = hasV ? sum + (alpha * Load<TVector>(ref *v, i)) : sum;
            Store(hasW ? sum + (beta * Load<TVector>(ref *w, i)) : sum, result.Start + i);
        }

        for (; i < result.Length; i++)
        {
            double sum = hasV ? x[i] + (Alpha * v[i]) : x[i];
            result.Start[i] = hasW ? sum + (Beta * w[i]) : sum;
        }
    }
}
