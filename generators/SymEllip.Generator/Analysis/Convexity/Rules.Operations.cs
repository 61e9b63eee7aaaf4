using SymEllip.Generator.Ir;
using static SymEllip.Generator.Analysis.Convexity.Property;
using static SymEllip.Generator.Ir.Functions;

namespace SymEllip.Generator.Analysis.Convexity;

/// <summary>The composition rules for operations.</summary>
internal sealed partial class Rules
{
    /// <summary>How far the helpers that only guess, or match a short formula, look.</summary>
    private const int MaxDepth = 6;

    private static Property Opposite(Property property) => property switch
    {
        Convex => Concave,
        Concave => Convex,
        NonNegative => NonPositive,
        NonPositive => NonNegative,
        LogConvex => LogConcave,
        _ => LogConvex,
    };

    /// <summary>Whether a weight is written as if it were negative, taking all data to be positive.</summary>
    private static bool LooksNegative(Value weight, int depth = MaxDepth) => weight.Constant is < 0.0 || (depth > 0 && weight.Op is { } op
        && (op == Ops.Neg ? !LooksNegative(weight.Args[0], depth - 1) :
            op == Ops.Sub ? weight.Args[0].IsZero :
            (op == Ops.Mul || op == Ops.Div) && LooksNegative(weight.Args[0], depth - 1) != LooksNegative(weight.Args[1], depth - 1)));

    /// <summary>Reads squares and products of one value as a power of it.</summary>
    private static (Value Base, int Exponent) PowerOf(Value value, int depth = MaxDepth)
    {
        if (depth > 0 && (value.Op == Ops.Square || value.Op == Ops.Mul))
        {
            var a = PowerOf(value.Args[0], depth - 1);
            var b = value.Op == Ops.Square ? a : PowerOf(value.Args[1], depth - 1);
            if (a.Base == b.Base || (b.Base.Op == Abs && b.Base.Args[0] == a.Base && a.Exponent % 2 == 0))
            {
                return (b.Base, a.Exponent + b.Exponent);
            }
        }

        return (value, 1);
    }

    private static Rule[] ForPower(Value u, double p, Property property) => property switch
    {
        NonNegative => p % 2 is 1 or -1 ? [From(Is(u, NonNegative))] : Always,
        Convex when p > 0 && p % 2 == 0 => [From(Is(u, AbsConvex))],

        // A fractional power is NaN below 0, which cuts the domain where an odd one would turn concave.
        Convex when p > 1 => [From(Is(u, Convex), Is(u, NonNegative)), .. p % 1 == 0 ? (Rule[])[] : [From(Is(u, Convex), Is(u, Concave))]],
        Convex when p < 0 => [p % 1 == 0 ? From(Is(u, Concave), Is(u, NonNegative)) : From(Is(u, Concave))],
        Concave when p is > 0 and < 1 => [From(Is(u, Concave))],
        _ => [],
    };

    private Rule[] ForOperation(Value value, Op op, Value[] args, Property property)
    {
        var (a, b) = (args[0], args[^1]);
        if (property == Defined)
        {
            bool isTotal = op == Ops.Add || op == Ops.Sub || op == Ops.Mul || op == Ops.Neg || op == Ops.Square || op == Abs || op == Max || op == Min
                || op == Exp || op == Softplus || op == Hypot;
            return isTotal ? [All(Defined, args)] : [];
        }

        bool negates = property is Convex or Concave || IsSign(property);
        return op == Ops.Add ? property == LogConcave ? [] : [All(property, a, b), .. ForSplitSoftplus(value, property)] :
            op == Ops.Sub ? negates ? [From(Is(a, property), Is(b, Opposite(property)))] : [] :
            op == Ops.Neg ? negates ? [From(Is(a, Opposite(property)))] : [] :
            op == Ops.Mul || op == Ops.Div ? ForProduct(value, op, a, b, property) :
            op == Ops.ToReal ? degrees.IsConstant(a) ? [From(Is(a, property))] : [] :
            op == Pow ? ForPow(a, b, property) :
            op == Max || op == Min ? ForExtreme(op, a, b, property) : ForFunction(op, args, property);
    }

    private Rule[] ForProduct(Value value, Op op, Value a, Value b, Property property)
    {
        if (IsSign(property))
        {
            Rule[] rules = [From(Is(a, NonNegative), Is(b, property)), From(Is(a, NonPositive), Is(b, Opposite(property)))];
            return LooksNegative(a) ? [rules[1], rules[0]] : rules;
        }

        if (property is LogConvex or LogConcave)
        {
            return [From(Is(a, property), Is(b, op == Ops.Mul ? property : Opposite(property)))];
        }

        if (degrees.IsConstant(b) || (op == Ops.Mul && degrees.IsConstant(a)))
        {
            var (weight, u) = degrees.IsConstant(b) ? (b, a) : (a, b);
            Rule positive = From(Is(weight, NonNegative), Is(u, property)), negative = From(Is(weight, NonPositive), Is(u, Opposite(property)));
            return property == RootConvex ? [positive] : LooksNegative(weight) ? [negative, positive] : [positive, negative];
        }

        if (property == RootConvex)
        {
            return [];
        }

        if (op == Ops.Div)
        {
            return degrees.IsConstant(a) ? [From(Is(a, property == Convex ? NonNegative : NonPositive), Is(b, Concave), Is(b, NonNegative))] : [];
        }

        bool IsEntropy(Value u, Value log) => log.Op == Log && log.Args[0] == u && degrees[u] == Degree.Linear;
        return PowerOf(value) is (var root, > 1 and var exponent) ? ForPower(root, exponent, property) :
            property != Convex ? [] : IsEntropy(a, b) || IsEntropy(b, a) ? Always : [All(LogConvex, a, b)];
    }

    private Rule[] ForPow(Value u, Value exponent, Property property) => (u.Constant, exponent.Constant, property) switch
    {
        (_, double p, _) => ForPower(u, p, property),
        (_, _, NonNegative) => [From(Is(u, NonNegative))],
        ( > 0.0, _, Convex or LogConvex) => [From(Is(exponent, u.Constant is > 1.0 ? Convex : Concave))],
        (_, _, Convex) when degrees[exponent] == Degree.Data =>
            [new Rule([Is(u, Convex), Is(u, NonNegative)], new DataCheck([exponent], (_, copy) => DataCheck.Unless(copy(exponent) >= 1)))],
        _ => [],
    };

    private Rule[] ForExtreme(Op op, Value a, Value b, Property property)
    {
        if (property == (op == Max ? NonNegative : NonPositive))
        {
            return forms[a].Plus(forms[b]).IsZero ? Always : a.Constant is null ? [All(property, b), All(property, a)] : [All(property, a), All(property, b)];
        }

        return IsSign(property) || (property is Convex or LogConvex or RootConvex) == (op == Max) ? [All(property, a, b)] : [];
    }

    private static Rule[] ForFunction(Op op, Value[] args, Property property)
    {
        Value u = args[0];
        bool Has(Shape shape) => (op.Shape & shape) == shape;
        bool isLog = op == Log || op == Log2 || op == Log10, isExp = op == Exp || op == Exp2 || op == Exp10;
        return property switch
        {
            NonNegative => Has(Shape.NonNegative) ? Always : op == Log1P || op == ExpM1 ? [From(Is(u, NonNegative))] : [],
            Convex when Has(Shape.Convex | Shape.Even) || op == Hypot => [All(AbsConvex, args)],
            Convex when Has(Shape.Convex | Shape.Increasing) => [All(Convex, args)],
            Convex when isLog || op == Log1P => [From(Is(u, LogConvex))],
            Convex when op == Sqrt => [From(Is(u, RootConvex))],
            Concave when isLog => [From(Is(u, Concave)), From(Is(u, LogConcave))],
            Concave when Has(Shape.Concave | Shape.Increasing) => [All(Concave, args)],
            RootConvex when op == Ops.Square => [From(Is(u, AbsConvex))],
            LogConvex when isExp => [From(Is(u, Convex))],
            LogConvex when op == Cosh => [From(Is(u, AbsConvex))],
            LogConcave when isExp || op == Sigmoid || op == Softplus => [From(Is(u, Concave))],
            LogConcave when op == Erfc => [From(Is(u, Convex))],
            _ => [],
        };
    }

    /// <summary>softplus(−|z|) is not convex, but it is together with max(±z, 0) or |z|/2.</summary>
    private IEnumerable<Rule> ForSplitSoftplus(Value sum, Property property)
    {
        if (property != Convex || Array.Find(sum.Args, term => term.Op == Softplus) is not { } tail
            || forms[tail.Args[0]] is not { Terms: [(var magnitude, < 0 and var slope)], Constant: 0 } || magnitude.Op != Abs || degrees[magnitude.Args[0]] != Degree.Linear)
        {
            yield break;
        }

        // Each kink's jump in slope at z = 0, of which the tail needs |slope|.
        LinearForm z = forms[magnitude.Args[0]], rest = forms[sum].Minus(forms[tail]);
        double Jump(Value kink) => kink == magnitude ? 2 : kink.Op == Max ? Math.Abs(forms.Difference(kink.Args[0], kink.Args[1]).RatioTo(z) ?? 0) : 0;
        if (rest[sum] == 0 && rest.Terms.Sum(term => term.Scale * Jump(term.Atom)) >= -slope)
        {
            yield return From([.. rest.Terms.Select(term => Is(term.Atom, term.Scale > 0 ? Convex : Concave))]);
        }
    }
}
