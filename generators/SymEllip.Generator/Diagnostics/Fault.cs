using Microsoft.CodeAnalysis;

namespace SymEllip.Generator.Diagnostics;

/// <summary>A diagnostic in waiting. Most are never reported, so its message is not yet formatted.</summary>
internal sealed record Fault(DiagnosticDescriptor Rule, Location Location, params object[] Arguments)
{
    private static readonly SymbolDisplayFormat Short = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypes,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        memberOptions: SymbolDisplayMemberOptions.IncludeContainingType,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.UseSpecialTypes);

    /// <summary>What to report for an exception inside the generator.</summary>
    public static Fault Of(Exception exception, string objective, Location location) => exception switch
    {
        RefusalException refusal => refusal.Fault ?? new(Rules.Failure, location, objective, "it could not make sense of this code"),
        InsufficientExecutionStackException => new(Rules.Limit, location, "it is nested too deeply for the compiler's stack"),
        _ => new(Rules.Failure, location, objective, $"{exception.GetType().Name}: {exception.Message} {exception.StackTrace?.Split('\n')[0].Trim()}"),
    };

    public Diagnostic ToDiagnostic() =>
        Diagnostic.Create(Rule, Location, Array.ConvertAll(Arguments, argument => argument is ISymbol symbol ? symbol.ToDisplayString(Short) : argument));
}
