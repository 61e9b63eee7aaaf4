using System.ComponentModel;
using System.Numerics;
using System.Runtime.Intrinsics;

namespace SymEllip.CompilerServices;

/// <summary>Elementary functions of each lane of a vector, with the special values of the scalar functions.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class LaneMath
{
    /// <summary><see cref="Math.Exp"/> of each lane.</summary>
    public static Vector512<double> Exp(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Exp(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Exp"/> of each lane.</summary>
    public static Vector<double> Exp(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Exp(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Log(double)"/> of each lane.</summary>
    public static Vector512<double> Log(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Log(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Log(double)"/> of each lane.</summary>
    public static Vector<double> Log(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Log(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.Log1P"/> of each lane.</summary>
    public static Vector512<double> Log1P(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.Log1P(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.Log1P"/> of each lane.</summary>
    public static Vector<double> Log1P(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.Log1P(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.ExpM1"/> of each lane.</summary>
    public static Vector512<double> ExpM1(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.ExpM1(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.ExpM1"/> of each lane.</summary>
    public static Vector<double> ExpM1(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.ExpM1(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Tanh"/> of each lane.</summary>
    public static Vector512<double> Tanh(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Tanh(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Tanh"/> of each lane.</summary>
    public static Vector<double> Tanh(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Tanh(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Sin"/> of each lane.</summary>
    public static Vector512<double> Sin(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Sin(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Sin"/> of each lane.</summary>
    public static Vector<double> Sin(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Sin(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Cos"/> of each lane.</summary>
    public static Vector512<double> Cos(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Cos(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Cos"/> of each lane.</summary>
    public static Vector<double> Cos(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Cos(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Pow"/> of each lane.</summary>
    public static Vector512<double> Pow(Vector512<double> x, Vector512<double> y)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Pow(x[lane], y[lane]));
        }

        return x;
    }

    /// <summary><see cref="Math.Pow"/> of each lane.</summary>
    public static Vector<double> Pow(Vector<double> x, Vector<double> y)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, Math.Pow(x[lane], y[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.Erf"/> of each lane.</summary>
    public static Vector512<double> Erf(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.Erf(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.Erf"/> of each lane.</summary>
    public static Vector<double> Erf(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.Erf(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.Erfc"/> of each lane.</summary>
    public static Vector512<double> Erfc(Vector512<double> x)
    {
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.Erfc(x[lane]));
        }

        return x;
    }

    /// <summary><see cref="ScalarMath.Erfc"/> of each lane.</summary>
    public static Vector<double> Erfc(Vector<double> x)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            x = x.WithElement(lane, ScalarMath.Erfc(x[lane]));
        }

        return x;
    }
}
