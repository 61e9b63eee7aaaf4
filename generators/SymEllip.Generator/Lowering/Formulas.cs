using SymEllip.Generator.Ir;
using static SymEllip.Generator.Ir.Functions;

namespace SymEllip.Generator.Lowering;

/// <summary>Library functions of doubles that are formulas in the rows of <see cref="Functions"/>.</summary>
internal static class Formulas
{
    private const double Ln2 = 0.6931471805599453, Ln10 = 2.302585092994046;

    /// <summary>Those of <c>Math</c>, <c>double</c>, <c>ScalarMath</c> and <c>TensorPrimitives</c>; null for any other.</summary>
    public static Term? OfMath(string name, Term[] u) => Find(name, u.Length) is { } row ? At(row, u) : (name, u.Length) switch
    {
        ("Log", 2) => At(Log, u[0]) / At(Log, u[1]),
        ("LogP1", 1) => At(Log1P, u),
        ("Log2P1", 1) => At(Log1P, u) / Ln2,
        ("Log10P1", 1) => At(Log1P, u) / Ln10,
        ("Exp2M1", 1) => At(ExpM1, Ln2 * u[0]),
        ("Exp10M1", 1) => At(ExpM1, Ln10 * u[0]),
        ("AsinPi", 1) => At(Asin, u) / Math.PI,
        ("AcosPi", 1) => At(Acos, u) / Math.PI,
        ("AtanPi", 1) => At(Atan, u) / Math.PI,
        ("Atan2Pi", 2) => At(Atan2, u) / Math.PI,
        ("DegreesToRadians", 1) => u[0] * Math.PI / 180,
        ("RadiansToDegrees", 1) => u[0] * 180 / Math.PI,
        ("Ieee754Remainder", 2) => At(IEEERemainder, u),
        ("Reciprocal" or "ReciprocalEstimate", 1) => 1 / u[0],
        ("ReciprocalSqrt" or "ReciprocalSqrtEstimate", 1) => 1 / At(Sqrt, u),
        ("MultiplyAdd" or "MultiplyAddEstimate", 3) => (u[0] * u[1]) + u[2],
        ("AddMultiply", 3) => (u[0] + u[1]) * u[2],
        ("Lerp", 3) => (u[0] * (1 - u[2])) + (u[1] * u[2]),
        ("Clamp" or "ClampNative", 3) => At(Min, At(Max, u[0], u[1]), u[2]),
        ("MaxNative", 2) => At(Max, u),
        ("MinNative", 2) => At(Min, u),
        ("Add", 2) => u[0] + u[1],
        ("Subtract", 2) => u[0] - u[1],
        ("Multiply", 2) => u[0] * u[1],
        ("Divide", 2) => u[0] / u[1],
        ("Negate", 1) => -u[0],
        _ => null,
    };

    /// <summary>Those of Math.NET's <c>SpecialFunctions</c>; null for any other.</summary>
    public static Term? OfMathNet(string name, Term[] u) => (name, u.Length) switch
    {
        ("GammaLn", 1) => At(LogGamma, u),
        ("BetaLn", 2) => At(LogGamma, u[0]) + At(LogGamma, u[1]) - At(LogGamma, u[0] + u[1]),
        ("Erf", 1) => At(Erf, u),
        ("Erfc", 1) => At(Erfc, u),
        ("Logistic", 1) => At(Sigmoid, u),
        ("Log1p", 1) => At(Log1P, u),
        ("Expm1" or "ExponentialMinusOne", 1) => At(ExpM1, u),
        ("Hypotenuse", 2) => At(Hypot, u),
        _ => null,
    };

    private static Term At(Op op, params Term[] arguments) => Term.Apply(op, arguments);
}
