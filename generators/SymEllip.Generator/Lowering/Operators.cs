using Microsoft.CodeAnalysis.Operations;

namespace SymEllip.Generator.Lowering;

/// <summary>How C# spells its operators.</summary>
internal static class Operators
{
    private static readonly (string Method, string Sign, BinaryOperatorKind Binary, UnaryOperatorKind Unary)[] Table =
    [
        ("Addition", "+", BinaryOperatorKind.Add, default), ("Subtraction", "-", BinaryOperatorKind.Subtract, default),
        ("Multiply", "*", BinaryOperatorKind.Multiply, default), ("Division", "/", BinaryOperatorKind.Divide, default),
        ("Modulus", "%", BinaryOperatorKind.Remainder, default), ("LeftShift", "<<", BinaryOperatorKind.LeftShift, default),
        ("RightShift", ">>", BinaryOperatorKind.RightShift, default), ("UnsignedRightShift", ">>>", BinaryOperatorKind.UnsignedRightShift, default),
        ("BitwiseAnd", "&", BinaryOperatorKind.And, default), ("BitwiseOr", "|", BinaryOperatorKind.Or, default),
        ("ExclusiveOr", "^", BinaryOperatorKind.ExclusiveOr, default), ("Equality", "==", BinaryOperatorKind.Equals, default),
        ("Inequality", "!=", BinaryOperatorKind.NotEquals, default), ("LessThan", "<", BinaryOperatorKind.LessThan, default),
        ("LessThanOrEqual", "<=", BinaryOperatorKind.LessThanOrEqual, default), ("GreaterThan", ">", BinaryOperatorKind.GreaterThan, default),
        ("GreaterThanOrEqual", ">=", BinaryOperatorKind.GreaterThanOrEqual, default), ("UnaryPlus", "+", default, UnaryOperatorKind.Plus),
        ("UnaryNegation", "-", default, UnaryOperatorKind.Minus), ("LogicalNot", "!", default, UnaryOperatorKind.Not),
        ("OnesComplement", "~", default, UnaryOperatorKind.BitwiseNegation),
    ];

    public static string? Sign(BinaryOperatorKind kind) => Array.Find(Table, row => row.Binary == kind).Sign;

    public static string? Sign(UnaryOperatorKind kind) => Array.Find(Table, row => row.Unary == kind).Sign;

    /// <summary>The sign that calls a method such as <c>op_Addition</c>.</summary>
    public static string? Sign(string method) => Array.Find(Table, row => method.Replace("Checked", "") == "op_" + row.Method).Sign;
}
