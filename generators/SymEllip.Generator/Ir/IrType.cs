namespace SymEllip.Generator.Ir;

/// <summary>What the compiler knows about a value. Only <see cref="Real"/> and <see cref="Array"/> carry derivatives.</summary>
internal enum Kind
{
    Real,
    Int,
    Bool,

    /// <summary>A run of doubles that may depend on a variable: the point, a scratch array, or a slice of either.</summary>
    Array,

    /// <summary>Any other C# type, data arrays included.</summary>
    Other,
}

/// <summary>The type of a value, with its fully qualified C# spelling.</summary>
internal sealed record IrType(Kind Kind, string Name, bool IsRefLike = false)
{
    public static readonly IrType Real = new(Kind.Real, "double");
    public static readonly IrType Int = new(Kind.Int, "int");
    public static readonly IrType Bool = new(Kind.Bool, "bool");
    public static readonly IrType Array = new(Kind.Array, Names.Reals);
    public static readonly IrType View = Other(Names.RowView);
    public static readonly IrType Matrix = Other("global::SymEllip.DataMatrix");
    public static readonly IrType DataArray = Other("double[]");
    public static readonly IrType DataGrid = Other("double[,]");
    public static readonly IrType DataJagged = Other("double[][]");
    public static readonly IrType DataSpan = Other("global::System.ReadOnlySpan<double>", isRefLike: true);

    public static IrType Other(string name, bool isRefLike = false) => new(Kind.Other, name, isRefLike);
}
