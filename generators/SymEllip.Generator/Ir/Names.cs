namespace SymEllip.Generator.Ir;

/// <summary>The types that generated code names often, and the aliases it gives them where the user's code leaves those free.</summary>
internal static class Names
{
    public const string Services = "global::SymEllip.CompilerServices.";
    public const string Reals = Services + "Reals";
    public const string RowView = Services + "RowView";
    public const string Frame = Services + "Frame";
    public const string Image = Services + "Image";
    public const string Lanes = Services + "Lanes";
    public const string LaneMath = Services + "LaneMath";
    public const string SpecialMath = Services + "SpecialMath";
    public const string HessianTerms = Services + "HessianTerms";
    public const string ScalarMath = "global::SymEllip.ScalarMath";
    public const string Math = "global::System.Math";
    public const string Vector512 = "global::System.Runtime.Intrinsics.Vector512";
    public const string Vector = "global::System.Numerics.Vector";

    /// <summary>A spelling comes before any other that it starts with.</summary>
    public static readonly (string Alias, string Full)[] Aliases =
    [
        ("Wide", Vector512 + "<double>"), ("Narrow", Vector + "<double>"), ("Vector512", Vector512), ("Vector", Vector),
        ("Math", Math), ("ScalarMath", ScalarMath), ("DataMatrix", "global::SymEllip.DataMatrix"),
        ("Reals", Reals), ("RowView", RowView), ("Frame", Frame), ("Image", Image), ("Lanes", Lanes),
        ("LaneMath", LaneMath), ("SpecialMath", SpecialMath), ("HessianTerms", HessianTerms),
        ("ObjectiveTraits", Services + "ObjectiveTraits"),
        ("IIndependentLoop", Services + "IIndependentLoop"),
        ("MethodImplAttribute", "global::System.Runtime.CompilerServices.MethodImplAttribute"),
        ("MethodImplOptions", "global::System.Runtime.CompilerServices.MethodImplOptions"),
    ];
}
