using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Arithmetic on the ranges of loops that is right for empty ones too.</summary>
internal static class Ranges
{
    /// <summary>How many ints lie in from ≤ i &lt; to.</summary>
    public static Value Trips(this Builder builder, Value from, Value to) =>
        from.IsZero && IsSize(to) ? to : builder.Emit(Ops.Select, builder.Emit(Ops.Less, from, to), builder.Emit(Ops.Sub, to, from), Value.Of(0));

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
