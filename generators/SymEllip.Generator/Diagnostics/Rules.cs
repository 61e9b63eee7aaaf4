using Microsoft.CodeAnalysis;

namespace SymEllip.Generator.Diagnostics;

/// <summary>Every diagnostic. An id is never reused, and each has an entry in docs/diagnostics.md.</summary>
internal static class Rules
{
    private const string Page = "docs/diagnostics.md#";

    public static readonly DiagnosticDescriptor NotPartial = Rule(
        "SE001", "The type around an objective must be partial",
        "'{0}' is not partial, so the class for '{1}' cannot be added to it. Add the 'partial' modifier.");

    public static readonly DiagnosticDescriptor SecondVector = Rule(
        "SE002", "Only one variable can be a vector",
        "'{0}' is a second vector variable after '{1}', and the point can hold only one. Mark it [Data] if it is constant, or take both as slices of one vector.");

    public static readonly DiagnosticDescriptor Signature = Rule(
        "SE003", "This method cannot be an objective",
        "'{0}' cannot be an objective because {1}.");

    public static readonly DiagnosticDescriptor GenericMethod = Rule(
        "SE004", "An objective cannot be a generic method",
        "'{0}' is generic, so there is no one function to differentiate. Call it from an objective that is not, or move its type parameters to the type.");

    public static readonly DiagnosticDescriptor Container = Rule(
        "SE005", "This type cannot hold an objective",
        "'{0}' {1}.");

    public static readonly DiagnosticDescriptor Overloaded = Rule(
        "SE006", "Objectives cannot be overloaded",
        "More than one objective is named '{0}', and each needs a class '{0}Objective'. Rename one.");

    public static readonly DiagnosticDescriptor NameClash = Rule(
        "SE007", "The generated class's name is taken",
        "The class for '{0}' is named '{0}Objective', and '{1}' already uses that name. Rename one of them.");

    public static readonly DiagnosticDescriptor OpaqueCall = Rule(
        "SE008", "A variable reaches a call that cannot be read",
        "A variable reaches '{0}', which cannot be differentiated because {1}.");

    public static readonly DiagnosticDescriptor FieldWrite = Rule(
        "SE009", "An objective writes to a field or property",
        "This writes to '{0}', which outlives the call, but an objective must be a function of its arguments alone. Use a local, or watch the solve with MinimizeOptions.OnIteration.");

    public static readonly DiagnosticDescriptor DataWrite = Rule(
        "SE010", "An objective writes to its data or its variables",
        "This may write to {0}, which the objective shares with its caller. Write to a copy made with ToArray(), or to a new array.");

    public static readonly DiagnosticDescriptor OpaqueDelegate = Rule(
        "SE011", "A variable reaches a delegate that cannot be read",
        "A variable reaches a delegate whose target is not known at build time, so it cannot be differentiated. Call a method, a local function or a lambda that is written in the objective.");

    public static readonly DiagnosticDescriptor Stored = Rule(
        "SE012", "A variable is converted or stored where derivatives are lost",
        "A value that depends on a variable goes into '{0}', which cannot carry its derivatives. Keep it in a double, or in an array, tuple, struct or record of doubles.");

    public static readonly DiagnosticDescriptor Unsupported = Rule(
        "SE013", "This construct cannot be differentiated",
        "SymEllip cannot differentiate {0}. Write it another way, or move it to a method that no variable reaches.");

    public static readonly DiagnosticDescriptor Limit = Rule(
        "SE014", "The objective is too deep or too large",
        "The objective is past a limit: {0}. Flatten it, or turn repeated code into a loop.");

    public static readonly DiagnosticDescriptor BadDerivative = Rule(
        "SE015", "A [Derivative] rule is not valid",
        "The [Derivative] rule on '{0}' cannot be used because {1}.");

    public static readonly DiagnosticDescriptor EqualityBranch = Rule(
        "SE016", "A branch tests a variable for equality",
        "This tests a variable for equality. Where it holds, the derivatives are those of the branch taken, which need not be the function's. Test a range, and give a formula that is right throughout it.",
        DiagnosticSeverity.Warning);

    public static readonly DiagnosticDescriptor Unreachable = Rule(
        "SE017", "Generated code cannot reach a type or member",
        "The generated class needs '{0}' but cannot name it. Make it internal or public, and give it a name if it has none.");

    public static readonly DiagnosticDescriptor Failure = Rule(
        "SE018", "SymEllip failed",
        "SymEllip failed on '{0}': {1}. This is a fault in SymEllip; please report it with the method's source.");

    public static readonly DiagnosticDescriptor GeneratedCode = Rule(
        "SE019", "An objective uses generated code",
        "'{0}' uses code that a source generator writes, which does not exist yet when objectives are read. Pass its value as data, or use it in a helper that no variable reaches.");

    private static DiagnosticDescriptor Rule(string id, string title, string message, DiagnosticSeverity severity = DiagnosticSeverity.Error) =>
        new(id, title, message, "SymEllip", severity, isEnabledByDefault: true, helpLinkUri: Page + id.ToLowerInvariant());
}
