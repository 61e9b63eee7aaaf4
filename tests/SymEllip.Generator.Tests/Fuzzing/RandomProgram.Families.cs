using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests.Fuzzing;

/// <summary>Programs on both sides of the line between what may and may not be called quadratic, convex or a sum of squares.</summary>
internal sealed partial class RandomProgram
{
    private static readonly string[] NearlyConvex =
    [
        "(-#)", "(# - #)", "(& * &)", "($ * $)", "(# / (0.01 + @))", "(1 / (0.01 + #))", "Math.Abs(#)", "Math.Abs(# - 1)", "Math.Pow(# - 1, 2)", "Math.Pow(#, 3)", "Math.Pow(0.01 + &, -2)",
        "Math.Pow(^, @)", "Math.Pow(Math.Abs(&), @)", "Math.Pow(0.5, #)", "Math.Pow(Math.Abs(@) + 0.1, #)", "Math.Min(#, #)", "Math.Exp(-#)", "Math.Exp(@ * #)", "Math.Cosh(# - 1)", "Math.Log(^)", "(-Math.Log(^))",
        "Math.Sqrt(^)", "Math.Sqrt(1 + $ * $)", "double.Hypot(# - 1, &)", "ScalarMath.Sigmoid(#)", "ScalarMath.Softplus(-#)", "Math.Clamp(#, -0.5, 0.5)", "(@ * @ * #)", "((@ - @) * #)",
        "(Math.Log(Math.Abs(@) + 0.1) * #)", "Math.Log(Math.Exp(#) + @)", "(Math.Abs($) <= 0.7 ? 0.5 * $ * $ : 0.7 * (Math.Abs($) - 0.35))", "(Math.Abs($) <= 0.7 ? $ * $ : 0.7 * Math.Abs($))",
    ];

    /// <summary>Mostly of degree 2 at most, and sometimes just not.</summary>
    private string Polynomial(int depth) => Choose(
        (30, () => Fill(Pick("(# + #)", "(# - #)", "(@ * #)", "(# / (2.5 + @))", "(-#)", "(& * &)", "Math.Pow(&, 2)", "(Math.Exp(@) * #)", "&", "&"), depth)),
        (3, () => Fill(Pick("(# * #)", "($ * $)", "Math.Pow(#, 2)", "Math.Pow(Math.Abs(#), 2)", "Math.Pow(#, 1)", "Math.Sqrt(Math.Pow(&, 4))"), depth)),
        (2, () => Fill(Pick("Math.Abs(#)", "Math.Max(#, @)", "(# / ^)", "Math.Floor(#)", "((int)# * 1.0)", "Math.Pow(&, 3)", "(Math.Sign(&) * #)", "Math.Pow(^, @)"), depth)),
        (3, () => Conditional(depth)),
        (3, () => Call(depth)),
        (If(scope.Loops < 2, 2), () => Linq(depth)));

    /// <summary>Compositions that the rules of convexity allow, and some that they just do not.</summary>
    private string Curved(int depth) => Choose(
        (14, () => Fill(Pick("(# + #)", "(# - &)", "(@ * #)", "(# / (2.5 + @))", "Math.Max(#, #)", "Math.Exp(0.3 * #)", "Math.Log(1 + Math.Exp(#))", "Math.Log(Math.Exp(#) + Math.Exp(#))"), depth)),
        (14, () => Fill(Pick("Math.Abs(&)", "Math.Pow(&, 2)", "Math.Pow(&, 4)", "Math.Cosh(&)", "Math.Pow(Math.Max(0, #), 2)", "(-Math.Log(4 + &))", "(-Math.Sqrt(4 + &))", "Math.Pow(Math.Abs(&), 1.5)", "double.Hypot(&, &)", "(-Math.Min(&, &))", "&"), depth)),
        (9, () => Fill(Pick(NearlyConvex), depth)),
        (1, () => Fill(Pick(Rare), depth)),
        (2, () => Conditional(depth)),
        (2, () => Call(depth)),
        (If(scope.Loops < 2, 2), () => Linq(depth)));

    private string Affine() => Chance(0.5) ? Leaf() : $"({Coefficient()} * {Leaf()} {Pick("+", "-")} {Leaf()})";

    /// <summary>Squares of marked residuals. Any other term that depends on a variable comes in a program without marks.</summary>
    private string SquaresBody()
    {
        bool exact = Chance(0.7);
        List<string> statements = [$"double total = {Pick("0", Coefficient())};"];
        scope = scope with { MayReturn = false };
        Scope start = scope;
        statements.AddRange(Statements(random.Next(3)));
        for (int k = random.Next(1, 4); k > 0; k--)
        {
            statements.Add(Chance(0.7) ? CountedLoop(Square) : Within(scope, () => Braces(Square())));
        }

        string result = Pick("total", "0.5 * total", $"total / {Constant()}", $"total + {Coefficient()}");
        return Braces([.. statements, $"return {(exact ? result : Pick(result, $"{result} + {Leaf()}", "Math.Sqrt(9 + total)", "total * total", "-total"))};"]);

        string Square()
        {
            List<string> lines = [.. Statements(random.Next(2))];
            string r = Name("r");

            // The sine keeps the residual from being a multiple of some other, in which the split into squares would be open.
            lines.Add($"double {r} = ({(exact ? Twin.ResidualMark : "")}{Real(2)}{DeclaredSince(start)} - Math.Sin({Leaf()} + 0.01));");
            string square = Pick($"{r} * {r}", $"Math.Pow({r}, 2)", $"{Coefficient()} * {r} * {r}", $"{r} * {r} / {Constant()}", $"Math.Pow({r} / {Constant()}, 2)");
            lines.Add(exact || Chance(0.5) ? $"total += {square};" : Pick(
                $"total -= {square};", $"total += {Leaf()} * {r} * {r};", $"total += {r} * ({r} + 1);", $"if ({Condition(1)}) total += 1 + {square};",
                $"total = 0.5 * total + {square};", $"total += {r} > 0 ? {square} : 0;", $"total += Math.Pow({r}, 4);", $"total += {r} * ({r} += 1);"));
            return string.Join("\n", lines);
        }
    }
}
