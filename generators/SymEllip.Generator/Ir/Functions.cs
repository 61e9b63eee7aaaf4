using static SymEllip.Generator.Ir.Shape;

namespace SymEllip.Generator.Ir;

/// <summary>The table of calculus: a function's code, partial derivatives and shape, in one row.</summary>
/// <remarks>A slope is written so that it, and its own derivative, keep their accuracy in the tails.</remarks>
internal static class Functions
{
    private const string M = Names.Math, S = Names.ScalarMath, L = Names.LaneMath;
    private const double Ln2 = 0.6931471805599453, Ln10 = 2.302585092994046, TwoOverRootPi = 1.1283791670955126;

    private static readonly Dictionary<(string Name, int Arity), Op> Table = [];

    public static readonly Op Sqrt = Unary(M, "Sqrt", (_, f) => 0.5 / f, Concave | Increasing | NonNegative, Names.Lanes, cost: 6);
    public static readonly Op Cbrt = Unary(M, "Cbrt", (_, f) => 1 / (3 * Square(f)), Increasing);
    public static readonly Op Exp = Unary(M, "Exp", (_, f) => f, Convex | Increasing | NonNegative, L);
    public static readonly Op Exp2 = Unary("double", "Exp2", (_, f) => Ln2 * f, Convex | Increasing | NonNegative);
    public static readonly Op Exp10 = Unary("double", "Exp10", (_, f) => Ln10 * f, Convex | Increasing | NonNegative);
    public static readonly Op ExpM1 = Unary(S, "ExpM1", (u, _) => At(Exp, u), Convex | Increasing, L);
    public static readonly Op Log = Unary(M, "Log", (u, _) => 1 / u, Concave | Increasing, L);
    public static readonly Op Log2 = Unary(M, "Log2", (u, _) => 1 / Ln2 / u, Concave | Increasing);
    public static readonly Op Log10 = Unary(M, "Log10", (u, _) => 1 / Ln10 / u, Concave | Increasing);
    public static readonly Op Log1P = Unary(S, "Log1P", (u, _) => 1 / (1 + u), Concave | Increasing, L);
    public static readonly Op Sigmoid = Unary(S, "Sigmoid", (u, f) => f * At(Sigmoid, -u), Increasing | NonNegative);
    public static readonly Op Softplus = Unary(S, "Softplus", (u, _) => At(Sigmoid, u), Convex | Increasing | NonNegative);

    public static readonly Op Sin = Unary(M, "Sin", (u, _) => At(Cos, u), None, L);
    public static readonly Op Cos = Unary(M, "Cos", (u, _) => -At(Sin, u), None, L);
    public static readonly Op Tan = Unary(M, "Tan", (_, f) => 1 + Square(f));
    public static readonly Op SinPi = Unary("double", "SinPi", (u, _) => Math.PI * At(CosPi, u));
    public static readonly Op CosPi = Unary("double", "CosPi", (u, _) => -Math.PI * At(SinPi, u));
    public static readonly Op TanPi = Unary("double", "TanPi", (_, f) => Math.PI * (1 + Square(f)));
    public static readonly Op Asin = Unary(M, "Asin", (u, _) => 1 / At(Sqrt, (1 - u) * (1 + u)), Increasing);
    public static readonly Op Acos = Unary(M, "Acos", (u, _) => -1 / At(Sqrt, (1 - u) * (1 + u)), Decreasing | NonNegative);
    public static readonly Op Atan = Unary(M, "Atan", (u, _) => 1 / (1 + Square(u)), Increasing);
    public static readonly Op Sinh = Unary(M, "Sinh", (u, _) => At(Cosh, u), Increasing);
    public static readonly Op Cosh = Unary(M, "Cosh", (u, _) => At(Sinh, u), Convex | Even | NonNegative);
    public static readonly Op Tanh = Unary(M, "Tanh", (u, _) => At(SechSquared, u), Increasing, L); // 1 − tanh² cancels to 0 in the tails
    public static readonly Op SechSquared = Row("SechSquared", 1, $"{M}.Pow({M}.Cosh({{0}}), -2)", null, (u, f) => [-2 * (f * At(Tanh, u[0]))], NonNegative);
    public static readonly Op Asinh = Unary(M, "Asinh", (u, _) => 1 / At(Hypot, u, 1), Increasing);
    public static readonly Op Acosh = Unary(M, "Acosh", (u, _) => 1 / (At(Sqrt, u - 1) * At(Sqrt, u + 1)), Concave | Increasing | NonNegative);
    public static readonly Op Atanh = Unary(M, "Atanh", (u, _) => 1 / ((1 - u) * (1 + u)), Increasing);

    public static readonly Op Erf = Unary(S, "Erf", (u, _) => TwoOverRootPi * At(Exp, -Square(u)), Increasing, L);
    public static readonly Op Erfc = Unary(S, "Erfc", (u, _) => -TwoOverRootPi * At(Exp, -Square(u)), Decreasing | NonNegative, L);
    public static readonly Op LogGamma = Unary(S, "LogGamma", (u, _) => At(Digamma, u));
    public static readonly Op Digamma = Unary(Names.SpecialMath, "Digamma", (u, _) => At(Trigamma, u));

    /// <summary>Arises only in second derivatives, so nothing differentiates it.</summary>
    public static readonly Op Trigamma = Unary(Names.SpecialMath, "Trigamma", null);

    // The strong zeros make u⁰ and 0ᵇ constant, as they are.
    public static readonly Op Pow = Binary(M, "Pow", (u, b, f) => [At(Ops.Chain, b, At(Pow, u, b - 1)), At(Ops.Chain, f, At(Log, u))], None, L);
    public static readonly Op Hypot = Binary("double", "Hypot", (a, b, f) => [a / f, b / f], NonNegative);
    public static readonly Op Atan2 = Binary(M, "Atan2", (y, x, _) => [x / At(Hypot, x, y) / At(Hypot, x, y), -y / At(Hypot, x, y) / At(Hypot, x, y)]);
    public static readonly Op IEEERemainder = Binary(M, "IEEERemainder", RemainderSlopes);
    public static readonly Op Rem = Row("Rem", 2, "({0} % {1})", null, (u, f) => RemainderSlopes(u[0], u[1], f));
    public static readonly Op FusedMultiplyAdd = Row("FusedMultiplyAdd", 3, M + ".FusedMultiplyAdd({0}, {1}, {2})", "#.FusedMultiplyAdd({0}, {1}, {2})", (u, _) => [u[1], u[0], 1], cost: 1);

    // Kinks. At a tie the slope is that of u > 0 for Abs, and of a > b for Max and Min.
    public static readonly Op Abs = Unary(M, "Abs", (u, _) => Pick(u < 0, -1, 1), Convex | Even | NonNegative, "#", cost: 1);
    public static readonly Op Max = Binary(M, "Max", (a, b, _) => [Pick(a < b, 0, 1), Pick(a < b, 1, 0)], Convex | Increasing, "#", cost: 2);
    public static readonly Op Min = Binary(M, "Min", (a, b, _) => [Pick(a < b, 1, 0), Pick(a < b, 0, 1)], Concave | Increasing, "#", cost: 2);

    // Steps.
    public static readonly Op Floor = Unary(M, "Floor", null, Increasing, "#", cost: 1);
    public static readonly Op Ceiling = Unary(M, "Ceiling", null, Increasing, "#", cost: 1);
    public static readonly Op Round = Unary(M, "Round", null, Increasing, "#", cost: 1);
    public static readonly Op Truncate = Unary(M, "Truncate", null, Increasing, "#", cost: 1);

    /// <summary>The row for a method of <c>Math</c>, <c>double</c> or <c>ScalarMath</c> on that many doubles.</summary>
    public static Op? Find(string name, int arity) => Table.TryGetValue((name, arity), out Op op) ? op : null;

    /// <summary>The operation is nullable only because rows name one another before all are assigned.</summary>
    private static Term At(Op? op, params Term[] args) => Term.Apply(op!, args);

    private static Term Square(Term u) => At(Ops.Square, u);

    private static Term Pick(Term condition, Term a, Term b) => At(Ops.Select, condition, a, b);

    private static Term[] RemainderSlopes(Term a, Term b, Term f) => [1, -At(Round, (a - f) / b)];

    private static Op Unary(string type, string name, Func<Term, Term, Term>? slope, Shape shape = None, string? lanes = null, double? cost = null) =>
        Row(name, 1, $"{type}.{name}({{0}})", lanes is null ? null : $"{lanes}.{name}({{0}})", slope is null ? null : (u, f) => [slope(u[0], f)], shape, cost);

    private static Op Binary(string type, string name, Func<Term, Term, Term, Term[]> slopes, Shape shape = None, string? lanes = null, double? cost = null) =>
        Row(name, 2, $"{type}.{name}({{0}}, {{1}})", lanes is null ? null : $"{lanes}.{name}({{0}}, {{1}})", (u, f) => slopes(u[0], u[1], f), shape, cost);

    private static Op Row(string name, int arity, string code, string? lanes, Func<Term[], Term, Term[]>? partials, Shape shape = None, double? cost = null) =>
        Table[(name, arity)] = new Op(name, code) { LaneCode = lanes, Partials = partials, Shape = shape, Cost = cost ?? (lanes is null ? 100 : 16) };
}
