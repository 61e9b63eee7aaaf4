using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Arithmetic on the ranges of loops that is right for empty ones too.</summary>
internal static class Ranges
{
    /// <summary>How many ints lie in from ≤ i &lt; to.</summary>
    public static Value Trips(this Builder builder, Value from, Value to) =>
        from.IsZero && IsSize(to) ? to : builder.Emit(Ops.Select, builder.Emit(Ops.Less, from, to), builder.Emit(Ops.Sub, to, from), Value.Of(0));

    /// <summary>How many of low, low + step, ... lie below or up to high, or at most 0 if none does. The distance may not fit an int.</summary>
    public static Value Strides(this Builder builder, Value low, Value high, bool isInclusive, int step)
    {
        int slack = isInclusive ? step : step - 1;
        return low.Constant is int a && high.Constant is int b
            ? Value.Of((int)(((long)b - a + slack) / step))
            : builder.Emit(Ops.Foreign(FormattableString.Invariant($"(int)(((long){{1}} - {{0}} + {slack}) / {step})"), Effects.None, IrType.Int), low, high);
    }

    /// <summary>A slice of a length that is not negative. Where it would not fit, it is empty and so throws only when it is read.</summary>
    public static Value Window(this Builder builder, Value array, Value start, Value length)
    {
        Value size = builder.Emit(Ops.Length, array), zero = Value.Of(0);
        if (start.IsZero && (length == size || length == builder.Trips(zero, size)))
        {
            return array;
        }

        Value fits = builder.Emit(Ops.And, builder.Emit(Ops.LessOrEqual, zero, start), builder.Emit(Ops.LessOrEqual, length, builder.Emit(Ops.Sub, size, start)));
        return builder.Emit(Ops.Slice, array, builder.Emit(Ops.Select, fits, start, zero), builder.Emit(Ops.Select, fits, length, zero));
    }

    /// <summary>Whether an int is the length of something, and so not negative.</summary>
    public static bool IsSize(Value value) => value.Op is { } op
        && (op == Ops.Length || op == Ops.DataLength || op == Ops.GridRows || op == Ops.GridColumns || op == Ops.MatrixRows || op == Ops.MatrixColumns);
}
