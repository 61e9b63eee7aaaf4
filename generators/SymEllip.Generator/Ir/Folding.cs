namespace SymEllip.Generator.Ir;

/// <summary>Identities that change no result but the sign of a zero. Negations move outwards, where they cancel.</summary>
internal static class Folding
{
    /// <summary>A simpler value for <paramref name="op"/> on <paramref name="args"/>, or null if there is none.</summary>
    public static Value? Fold(Builder builder, Op op, Value[] args) => args.Length switch
    {
        1 => op == Ops.Copy ? args[0] : Unary(builder, op, args[0]),
        2 when op == Ops.Offset => args[0] == args[1] ? Value.Of(0) :
            args[0].Op == Ops.Slice ? builder.Emit(Ops.Add, builder.Emit(op, args[0].Args[0], args[1]), args[0].Args[1]) : null,
        2 => Constants(op, args[0].Constant, args[1].Constant) ?? (args[0].Kind == Kind.Bool ? Logic(op, args[0], args[1]) : Arithmetic(builder, op, args[0], args[1])),
        3 when op == Ops.Select => Select(builder, args[0], args[1], args[2]),
        _ => null,
    };

    private static Value? Unary(Builder builder, Op op, Value a) => a.Constant switch
    {
        double u when op == Ops.Neg => Value.Of(-u),
        double u when op == Ops.Square => Value.Of(u * u),
        double u when op == Functions.Abs => Value.Of(Math.Abs(u)),
        double u when op == Ops.ToInt => Value.Of(double.IsNaN(u) ? 0 : (int)Math.Max(int.MinValue, Math.Min(int.MaxValue, u))),
        double when op == Ops.Freeze => a,
        int k when op == Ops.Neg => Value.Of(unchecked(-k)),
        int k when op == Ops.ToReal => Value.Of((double)k),
        bool p when op == Ops.Not => Value.Of(!p),
        _ when a.Op == op && (op == Ops.Neg || op == Ops.Not) => a.Args[0],
        _ when a.Op == Ops.Neg && op == Ops.Square => builder.Emit(op, a.Args[0]),
        _ when a.Op == Ops.ToReal && op == Ops.ToInt => a.Args[0],
        _ when op == Ops.Length && (a.Op == Ops.Allocate || a.Op == Ops.Slice) => a.Args[^1],
        _ when op == Ops.Length && a.Op == Ops.Clone => builder.Emit(op, a.Args[0]),
        _ when op == Ops.IsNull && (a.Op == Ops.Null || a.Op?.Has(Effects.Allocates) == true) && a.Op.Callee is null => Value.Of(a.Op == Ops.Null),
        _ => null,
    };

    private static Value? Constants(Op op, object? first, object? second) => (first, second) switch
    {
        (double a, double b) =>
            op == Ops.Add ? Value.Of(a + b) : op == Ops.Sub ? Value.Of(a - b) : op == Ops.Mul ? Value.Of(a * b) : op == Ops.Div ? Value.Of(a / b) : Compare(op, a, b),
        (int a, int b) =>
            op == Ops.Add ? Value.Of(unchecked(a + b)) : op == Ops.Sub ? Value.Of(unchecked(a - b)) : op == Ops.Mul ? Value.Of(unchecked(a * b)) :
            op == Ops.IntDiv && b > 0 ? Value.Of(a / b) : op == Ops.IntRem && b > 0 ? Value.Of(a % b) : Compare(op, a, b),
        _ => null,
    };

    private static Value? Compare(Op op, double a, double b) =>
        op == Ops.Less ? Value.Of(a < b) : op == Ops.LessOrEqual ? Value.Of(a <= b) : op == Ops.Equal ? Value.Of(a == b) : null;

    private static Value? Logic(Op op, Value a, Value b)
    {
        if (op != Ops.And && op != Ops.Or)
        {
            return null;
        }

        Value neutral = Value.Of(op == Ops.And);
        return a == b || b == neutral ? a : a == neutral ? b : a.Constant is not null ? a : b.Constant is not null ? b : null;
    }

    private static Value? Arithmetic(Builder builder, Op op, Value a, Value b)
    {
        if (op == Ops.Add)
        {
            return a.IsZero ? b : b.IsZero ? a : b.Op == Ops.Neg ? builder.Emit(Ops.Sub, a, b.Args[0]) :
                a.Op == Ops.Neg ? builder.Emit(Ops.Sub, b, a.Args[0]) : null;
        }

        if (op == Ops.Sub)
        {
            return b.IsZero ? a : a.IsZero && a.Kind == Kind.Int ? builder.Emit(Ops.Neg, b) : b.Op == Ops.Neg ? builder.Emit(Ops.Add, a, b.Args[0]) :
                a.Kind == Kind.Int && a == b ? Value.Of(0) : null;
        }

        return op == Ops.Mul || op == Ops.Div || op == Ops.Chain ? Product(builder, op, a, b) :
            op == Functions.Pow ? b.IsZero ? Value.One : b.IsOne ? a : b.Constant is 2.0 ? builder.Emit(Ops.Square, a) : null : null;
    }

    private static Value? Product(Builder builder, Op op, Value a, Value b)
    {
        if (op != Ops.Div && b.Constant is not null && a.Constant is null)
        {
            (a, b) = (b, a);
        }

        if (op != Ops.Div && (a.IsOne || a.Constant is -1.0))
        {
            return a.IsOne ? b : builder.Emit(Ops.Neg, b);
        }

        if ((op == Ops.Chain || a.Kind == Kind.Int) && (a.IsZero || b.IsZero))
        {
            return a.IsZero ? a : b;
        }

        if (op == Ops.Chain && (a == b || (a.Constant is double factor && !double.IsNaN(factor - factor))))
        {
            return builder.Emit(Ops.Mul, a, b);
        }

        if (op == Ops.Div && b.Constant is double divisor && IsPowerOfTwo(divisor) && IsPowerOfTwo(1 / divisor))
        {
            return builder.Emit(Ops.Mul, Value.Of(1 / divisor), a);
        }

        return a.Op == Ops.Neg ? builder.Emit(Ops.Neg, builder.Emit(op, a.Args[0], b)) :
            b.Op == Ops.Neg ? builder.Emit(Ops.Neg, builder.Emit(op, a, b.Args[0])) :
            op == Ops.Mul && a == b && a.Kind == Kind.Real ? builder.Emit(Ops.Square, a) : null;
    }

    private static bool IsPowerOfTwo(double u) => u != 0 && !double.IsInfinity(u) && BitConverter.DoubleToInt64Bits(u) << 12 == 0;

    private static Value? Select(Builder builder, Value condition, Value a, Value b)
    {
        if (a == b || builder.Truth(condition) is not null)
        {
            return builder.Truth(condition) == false ? b : a;
        }

        if (condition.Op == Ops.Not)
        {
            return builder.Emit(Ops.Select, condition.Args[0], b, a);
        }

        return a.Constant is bool p ? builder.Emit(p ? Ops.Or : Ops.And, p ? condition : builder.Emit(Ops.Not, condition), b) :
            b.Constant is bool q ? builder.Emit(q ? Ops.Or : Ops.And, q ? builder.Emit(Ops.Not, condition) : condition, a) : null;
    }
}
