namespace SymEllip.Generator.Ir;

/// <summary>What is known of a value beyond its type.</summary>
[Flags]
internal enum Facts
{
    None = 0,

    /// <summary>Data that the constructor has checked for null.</summary>
    NonNull = 1,

    /// <summary>An array that nothing writes during an evaluation: the point, a direction, or a slice of one.</summary>
    ReadOnly = 2,

    /// <summary>An array that the caller reads afterwards, and that the sweep only adds to.</summary>
    Output = 4,
}

/// <summary>A value that is assigned once. Constants are equal by content, and all others by identity.</summary>
internal sealed class Value(IrType type, string? name = null, Facts facts = Facts.None) : IEquatable<Value>
{
    public static readonly Value Zero = Of(0.0), One = Of(1.0), True = Of(true), False = Of(false);

    private static int made;

    /// <summary>Only a hash code, cheaper than the runtime's own.</summary>
    private readonly int serial = Interlocked.Increment(ref made);

    public IrType Type { get; } = type;

    public Kind Kind => Type.Kind;

    public Facts Facts { get; } = facts;

    /// <summary>A wish for the name in generated code. It need not be unique.</summary>
    public string? Name { get; set; } = name;

    /// <summary>The double, int or bool, if this is a constant.</summary>
    public object? Constant { get; private init; }

    /// <summary>The statement that has this as a result; null for constants, parameters, indices and carried values.</summary>
    public Statement? Definition { get; set; }

    /// <summary>How many blocks enclose the definition, as counted by the <see cref="Builder"/> that made it.</summary>
    public int Depth { get; set; }

    /// <summary>The operation that computes this value, if an instruction does.</summary>
    public Op? Op => (Definition as Instruction)?.Op;

    /// <summary>The arguments of <see cref="Op"/>.</summary>
    public Value[] Args => (Definition as Instruction)?.Args ?? [];

    public bool IsZero => Constant is 0.0 or 0;

    public bool IsOne => Constant is 1.0 or 1;

    public static bool operator ==(Value? a, Value? b) => a?.Equals(b) ?? b is null;

    public static bool operator !=(Value? a, Value? b) => !(a == b);

    public static Value Of(double value) => new(IrType.Real) { Constant = value };

    public static Value Of(int value) => new(IrType.Int) { Constant = value };

    public static Value Of(bool value) => new(IrType.Bool) { Constant = value };

    public bool Has(Facts fact) => (Facts & fact) != 0;

    /// <summary>Suggests a name unless there is one already.</summary>
    public Value Named(string? name)
    {
        if (Constant is null)
        {
            Name ??= name;
        }

        return this;
    }

    public bool Equals(Value? other) =>
        ReferenceEquals(this, other) || (Constant is double a && other?.Constant is double b
            ? BitConverter.DoubleToInt64Bits(a) == BitConverter.DoubleToInt64Bits(b)
            : Constant is not null && Constant.Equals(other?.Constant));

    public override bool Equals(object? obj) => Equals(obj as Value);

    public override int GetHashCode() => Constant?.GetHashCode() ?? serial;
}
