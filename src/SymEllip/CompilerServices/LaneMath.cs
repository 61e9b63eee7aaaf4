using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SymEllip.Kernels;

namespace SymEllip.CompilerServices;

/// <summary>Elementary functions of each lane of a vector, within a few ulp and with the special values of the scalar functions.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class LaneMath
{
    /// <summary><see cref="Math.Exp"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Exp(Vector512<double> x) => Avx512Math.IsSupported ? Avx512Math.Exp(x) : Elementary.Exp(x);

    /// <summary><see cref="Math.Exp"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Exp(Vector<double> x) => Elementary.Exp(x);

    /// <summary><see cref="Math.Log(double)"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Log(Vector512<double> x) => Avx512Math.IsSupported ? Avx512Math.Log(x) : Elementary.Log(x);

    /// <summary><see cref="Math.Log(double)"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Log(Vector<double> x) => Elementary.Log(x);

    /// <summary><see cref="ScalarMath.Log1P"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Log1P(Vector512<double> x) => Avx512Math.IsSupported ? Avx512Math.Log1P(x) : Elementary.Log1P(x);

    /// <summary><see cref="ScalarMath.Log1P"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Log1P(Vector<double> x) => Elementary.Log1P(x);

    /// <summary><see cref="ScalarMath.ExpM1"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> ExpM1(Vector512<double> x) => Elementary.ExpM1(x);

    /// <summary><see cref="ScalarMath.ExpM1"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> ExpM1(Vector<double> x) => Elementary.ExpM1(x);

    /// <summary><see cref="Math.Tanh"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Tanh(Vector512<double> x) => Elementary.Tanh(x);

    /// <summary><see cref="Math.Tanh"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Tanh(Vector<double> x) => Elementary.Tanh(x);

    /// <summary><see cref="Math.Sin"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Sin(Vector512<double> x) => Elementary.Sin(x);

    /// <summary><see cref="Math.Sin"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Sin(Vector<double> x) => Elementary.Sin(x);

    /// <summary><see cref="Math.Cos"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Cos(Vector512<double> x) => Elementary.Cos(x);

    /// <summary><see cref="Math.Cos"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Cos(Vector<double> x) => Elementary.Cos(x);

    /// <summary><see cref="Math.Pow"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Pow(Vector512<double> x, Vector512<double> y) => Elementary.Pow(x, y);

    /// <summary><see cref="Math.Pow"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Pow(Vector<double> x, Vector<double> y) => Elementary.Pow(x, y);

    /// <summary><see cref="ScalarMath.Erf"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Erf(Vector512<double> x) => Elementary.Erf(x);

    /// <summary><see cref="ScalarMath.Erf"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Erf(Vector<double> x) => Elementary.Erf(x);

    /// <summary><see cref="ScalarMath.Erfc"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Erfc(Vector512<double> x) => Elementary.Erfc(x);

    /// <summary><see cref="ScalarMath.Erfc"/> of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<double> Erfc(Vector<double> x) => Elementary.Erfc(x);
}
