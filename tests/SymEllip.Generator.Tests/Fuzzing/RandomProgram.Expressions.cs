using System.Globalization;

namespace SymEllip.Generator.Tests.Fuzzing;

/// <summary>Expressions. Each is a primary expression of type double, so that it can stand anywhere.</summary>
internal sealed partial class RandomProgram
{
    private static readonly string[] Common =
    [
        "Math.Exp(0.3 * #)", "Math.Exp(-^)", "Math.Log(^)", "Math.Sqrt(^)", "Math.Sin(#)", "Math.Cos(#)", "Math.Tanh(#)", "Math.Abs(#)",
        "Math.Max(#, #)", "Math.Min(#, #)", "Math.Max(0, #)", "Math.Pow(#, 2)", "Math.Pow(#, 3)", "Math.Pow(^, ~)", "($ * $)", "(# / ^)", "(-#)",
        "Math.Log(1 + Math.Exp(#))", "(1 / (1 + Math.Exp(-#)))", "($ > 0.1 ? Math.Sqrt($) : #)", "($ <= 0.2 ? # : Math.Log($))",
    ];

    /// <summary>Forms that a rewrite may recognise, and near misses of them.</summary>
    private static readonly string[] Rewritable =
    [
        "Math.Log(Math.Exp(#) + 1)", "Math.Log(2 + Math.Exp(#))", "Math.Log(1 + 2 * Math.Exp(#))", "Math.Log(1 - Math.Exp(-^))",
        "Math.Log(Math.Exp(#) + Math.Exp(#))", "Math.Log(Math.Exp(#) + Math.Exp(#) + Math.Exp(#))", "Math.Log(Math.Exp(#) + ^)",
        "Math.Log(Math.Exp($ + 1) - Math.Exp($))", "(Math.Exp($) / (1 + Math.Exp($)))", "(Math.Exp($) / (1 + Math.Exp(-$)))",
        "(# / (1 + Math.Exp(#)))", "(1 / (1 - Math.Exp(^)))", "Math.Log(1 / (1 + Math.Exp(-#)))", "Math.Log(1 - 1 / (1 + Math.Exp(-~)))",
        "(Math.Exp($) / (Math.Exp($) + Math.Exp(#)))", "Math.Log(1 + ^)", "Math.Log(1 - ~)", "(Math.Exp(~) - 1)", "(1 - Math.Exp(~))", "(Math.Exp(~) + 1)",
        "Math.Log(Math.Exp(#))", "Math.Exp(Math.Log(^))", "Math.Log(^ * Math.Exp(#))", "Math.Sqrt($ * $)", "Math.Pow(Math.Sqrt(^), 2)",
        "Math.Pow(Math.Pow(#, 2), 0.5)", "Math.Pow(Math.Pow(#, 2), 1.5)", "Math.Pow(Math.Abs(#), 2)", "Math.Pow(Math.Abs(#), 3)", "($ * Math.Abs($))",
        "Math.Pow(#, 0)", "Math.Pow(#, 1)", "Math.Pow(#, 4)", "Math.Pow(^, -1)", "Math.Pow(-^, -2)", "Math.Pow(^, 0.5)", "Math.Pow(2, #)", "Math.Pow(Math.E, #)",
        "($ - $)", "(0 * #)", "(1 * #)", "(0 - #)", "(# / 1)", "(- -#)", "(# - -#)", "(# / (^ * ^))", "(# / (^ / ^))", "(# - (# - #))", "(+#)",
        "Math.Abs(-#)", "Math.Abs(Math.Abs(#))", "Math.Max($, -$)", "Math.Min($, -$)", "(Math.Max($, 0) + Math.Log(1 + Math.Exp(-Math.Abs($))))",
        "(Math.Min($, 0) * Math.Max(-$, 0))", "(Math.Abs($) <= 0.7 ? 0.5 * $ * $ : 0.7 * (Math.Abs($) - 0.35))",
    ];

    private static readonly string[] Rare =
    [
        "Math.Tan(~)", "Math.Asin(~)", "Math.Acos(~)", "Math.Atan(#)", "Math.Atan2(#, ^)", "Math.Atan2(^, #)", "Math.Sinh(~)", "Math.Cosh(~)", "Math.Asinh(#)",
        "Math.Acosh(1 + ^)", "Math.Atanh(~)", "Math.Cbrt(^)", "Math.Cbrt(-^)", "Math.Log2(^)", "Math.Log10(^)", "Math.Log(^, 1 + ^)", "Math.Floor(#)",
        "Math.Ceiling(#)", "Math.Round(#)", "Math.Truncate(#)", "(Math.Sign(#) * #)", "Math.CopySign(#, #)", "Math.Clamp(#, -^, ^)", "Math.FusedMultiplyAdd(#, #, #)",
        "Math.MaxMagnitude(#, #)", "Math.MinMagnitude(#, #)", "Math.ScaleB(#, -1)", "Math.IEEERemainder(#, ^)", "(# % ^)", "Math.SinCos(#).Cos", "((int)(2 * #) * #)",
        "double.Exp(~)", "double.Exp2(~)", "double.Exp10(~)", "double.ExpM1(~)", "double.Exp2M1(~)", "double.Exp10M1(~)", "double.LogP1(^)", "double.Log2P1(^)",
        "double.Log10P1(^)", "double.Hypot(#, ^)", "double.RootN(^, 4)", "double.RootN(-^, 3)", "double.SinPi(#)", "double.CosPi(#)", "double.TanPi(0.4 * ~)",
        "double.AsinPi(~)", "double.AcosPi(~)", "double.AtanPi(#)", "double.Atan2Pi(^, #)", "double.Lerp(#, #, #)", "double.DegreesToRadians(#)",
        "double.RadiansToDegrees(0.02 * #)", "double.MaxNumber(#, #)", "double.MinNumber(#, #)", "double.Abs(#)",
        "ScalarMath.Softplus(#)", "ScalarMath.Sigmoid(#)", "ScalarMath.Log1P(^)", "ScalarMath.ExpM1(~)", "ScalarMath.LogGamma(^)", "ScalarMath.Erf(#)",
        "ScalarMath.Erfc(#)", "ScalarMath.LogSumExp([#, #, #])", "(# switch { < -0.37 => #, < 0.41 => #, _ => # })",
    ];

    private string Real(int depth) => depth <= 0 ? Leaf() : family switch
    {
        Family.Polynomial => Polynomial(depth),
        Family.Convex => Curved(depth),
        _ => Choose(
            (12, Leaf),
            (26, () => Fill(Pick("(# + #)", "(# - #)", "(# * #)", "(# * #)"), depth)),
            (22, () => Fill(Pick(Common), depth)),
            (8, () => Fill(Pick(Rewritable), depth)),
            (8, () => Fill(Pick(Rare), depth)),
            (5, () => Conditional(depth)),
            (7, () => Call(depth)),
            (If(scope.Loops < 2, 4), () => Linq(depth)),
            (If(scope.Targets.Length > 0 && scope.MayReturn, 1), () => SideEffect(depth))),
    };

    /// <summary>
    /// In a pattern, # is any expression, ^ a positive one, ~ one between -1 and 1, &amp; one that is as a rule affine,
    /// @ a coefficient, and $ one that is written once and repeated.
    /// </summary>
    private string Fill(string pattern, int depth)
    {
        string? repeated = null;
        return string.Concat(pattern.Select(symbol => symbol switch
        {
            '#' => Real(depth - 1),
            '^' => Fill(Pick("(0.5 + Math.Abs(#))", "(1 + $ * $)", "(1.5 + Math.Sin(#))", "Math.Exp(0.3 * #)"), depth),
            '~' => Fill(Pick("(0.9 * Math.Sin(#))", "(0.8 * Math.Tanh(#))", "($ / (1 + $ * $))"), depth),

            // A repeated expression must not assign, or its copies would differ.
            '$' => repeated ??= Within(scope with { Targets = [] }, () => Real(Math.Min(depth - 1, 1))),
            '@' => Coefficient(),
            '&' => Affine(),
            _ => symbol.ToString(),
        }));
    }

    private string Conditional(int depth) => $"({Condition(depth - 1)} ? {Real(depth - 1)} : {Real(depth - 1)})";

    /// <summary>An assignment inside an expression, which C# orders from left to right.</summary>
    private string SideEffect(int depth)
    {
        string target = Pick(scope.Targets);
        return Pick($"({target} + ({target} = {Real(depth - 1)}) * {target})", $"({target}++ * {target})", $"({target} *= 0.5)");
    }

    private string Constant() => ((random.Next(40) + 3) / 20.0).ToString("0.0#", CultureInfo.InvariantCulture);

    /// <summary>A double that no variable goes into.</summary>
    private string Coefficient() => Choose(
        (6, Constant),
        (1, () => $"(-{Constant()})"),
        (If(family == Family.General, 2), () => $"(0.25 * {Integer()})"),
        (If(scope.HasData, 3), () => Data("double", Pick("c", "mu", "mu"))),
        (If(scope.Rows.Length > 0, 8), RowData),
        (If(scope.HasData && scope.Columns.Length > 0, 3), () => $"{Data("double[]", "center")}[{Pick(scope.Columns)}]"),
        (If(scope.Rows.Length > 0 && scope.Vector is not null, 4), () => Cell(Pick(scope.Rows), Column())));

    private string RowData()
    {
        string i = Pick(scope.Rows);
        return Choose(
            (6, () => $"{Data("double[]", Pick("y", "y", "weights", "labels"))}[{i}]"),
            (1, () => $"{Data("List<double>", "list")}[{i}]"),
            (1, () => $"((double){Data("float[]", "singles")}[{i}])"),
            (1, () => $"(0.5 * {Data("int[]", "counts")}[{i}])"),
            (1, () => $"{Samples()}[{i}].{Pick("T", "Y")}"));
    }

    private string Samples() => Member("public sealed record Sample(double T, double Y);", Data($"{className}.Sample[]", "samples"));

    private string Cell(string row, string column) => Choose(
        (2, () => $"{Data("double[,]", "grid")}[{row}, {column}]"),
        (2, () => $"{Data("double[][]", "jagged")}[{row}][{column}]"),
        (1, () => $"{Matrix()}[{row}, {column}]"));

    private string Matrix() => Data("DataMatrix", Pick("a", "a", "sparse"));

    private string Leaf() => Choose(
        (3, Coefficient),
        (If(scope.Values.Length > 0, 5), () => Pick(scope.Values)),
        (If(scope.Values.Length > 0, 4), () => scope.Values[^1]),
        (If(scope.Vector is not null, scope.Columns.Length > 0 ? 10 : 5), () => $"{scope.Vector}[{(Chance(0.1) ? Pick("^1", "^2") : Column())}]"),
        (If(scope.Vector is not null && scope.Rows.Length > 0, 6), () => $"{Matrix()}.Dot({Pick(scope.Rows)}, {scope.Vector})"),
        (If(scope.Vector is not null, 1), Reduction),
        (If(scope.Arrays.Length > 0, 6), Element));

    private string Element()
    {
        string array = Pick(scope.Arrays);
        return Chance(0.5) ? $"{array}[{random.Next(LeastLength)}]" : $"{array}[{Integer()} % {array}.Length]";
    }

    private string Reduction()
    {
        string w = scope.Vector!, part = Pick(w, w, $"{w}[1..]", $"{w}[..^1]", scope.VectorIsSpan ? $"{w}.Slice(1, 2)" : $"{w}.AsSpan(1, 2)");
        return Choose(
            (3, () => $"(0.3 * TensorPrimitives.{Pick("Sum", "SumOfSquares", "SumOfSquares", "Norm")}({part}))"),
            (1, () => $"TensorPrimitives.Dot({Pick($"{w}, {w}", $"{w}[1..], {w}[..^1]")})"),
            (1, () => $"ScalarMath.LogSumExp({part})"),
            (If(scope.HasData, 2), () => $"TensorPrimitives.{Pick("Dot", "Distance")}({w}, {Data("double[]", "center")})"),
            (If(scope.HasData, 1), () => $"(0.3 * {Data("DataMatrix", "q")}.QuadraticForm({w}))"),
            (If(scope.Rows.Length > 0, 4), () => $"TensorPrimitives.Dot({Data("double[][]", "jagged")}[{Pick(scope.Rows)}], {w})"),
            (If(scope.Arrays.Length > 0, 4), () => $"TensorPrimitives.{Pick("Sum", "SumOfSquares")}({Pick(scope.Arrays)})"));
    }

    /// <summary>An index into the vector.</summary>
    private string Column() => Choose(
        (2, () => $"{random.Next(LeastLength)}"),
        (If(scope.Columns.Length > 0, 12), () => Pick(scope.Columns)),
        (If(scope.Columns.Length > 0, 2), () => Pick($"{scope.Vector}.Length - 1 - {Pick(scope.Columns)}", $"{Pick(scope.Columns)} / 2")),
        (If(scope.Rows.Length > 0, 2), () => $"{Data("int[]", "index")}[{Pick(scope.Rows)}]"),
        (If(scope.Counters.Length > 0, 2), () => $"{Integer()} % {scope.Vector}.Length"));

    private string Integer()
    {
        string Small() => Pick([.. scope.Counters, .. scope.Counters, $"{random.Next(4)}"]);
        return Pick(Small(), Small(), $"({Small()} + 1)", $"({Small()} / 2)", $"({Small()} % 3)", $"({Small()} & 1)", $"Math.Abs({Small()} - {Small()})", $"Math.Min({Small()}, 2)");
    }

    private string Condition(int depth) => Choose(
        (If(family == Family.General || Chance(0.3), 8), () => $"{Real(depth)} {Pick("<", ">", "<=", ">=")} {(Chance(0.6) ? Pick("0", "0.13", "-0.21") : Real(depth))}"),
        (1, () => $"{Coefficient()} > 0.33"),
        (If(scope.Counters.Length > 0, 4), () => $"{Pick(scope.Counters)} {Pick("% 2 == 0", "% 3 != 1", "> 1", "< 4", "is 1 or 2")}"),
        (If(scope.HasData, 1), () => Data("bool", "flag")),
        (If(depth > 0, 2), () => $"({Condition(depth - 1)} {Pick("&&", "||")} {Condition(depth - 1)})"),
        (If(depth > 0, 1), () => $"!({Condition(depth - 1)})"));
}
