using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>How code inside the generated class spells types and constants.</summary>
internal sealed class TypeNames(Compilation compilation, INamedTypeSymbol container)
{
    private static readonly SymbolDisplayFormat Format =
        SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.ExpandValueTuple);

    private readonly Dictionary<ITypeSymbol, IrType> known = new(SymbolEqualityComparer.Default);

    public INamedTypeSymbol Container => container;

    /// <summary>The code to blame for a type that cannot be named.</summary>
    public SyntaxNode? User { get; set; }

    private Location Blamed => User?.GetLocation() ?? container.Locations[0];

    public string Name(ITypeSymbol type) => Ir(type).Name;

    public IrType Ir(ITypeSymbol type)
    {
        if (type.IsScalar())
        {
            return type.IsDouble() ? IrType.Real : type.IsInt() ? IrType.Int : IrType.Bool;
        }

        if (!known.TryGetValue(type, out IrType ir))
        {
            Check(type);
            known[type] = ir = IrType.Other(type.ToDisplayString(Format), type.IsRefLikeType);
        }

        return ir;
    }

    public bool CanReach(ISymbol member, ITypeSymbol? through = null) =>
        member.DeclaredAccessibility == Accessibility.Public || compilation.IsSymbolAccessibleWithin(member, container, member.IsStatic ? null : through);

    public RefusalException Unreachable(ISymbol symbol) => new(new Fault(Rules.Unreachable, Blamed, symbol));

    /// <summary>A constant expression of exactly this type.</summary>
    public string Literal(object? value, ITypeSymbol type) => value switch
    {
        null => $"default({Name(type)})",
        string text => SymbolDisplay.FormatLiteral(text, quote: true),
        bool truth => truth ? "true" : "false",
        _ => $"(({Name(type.Underlying() ?? type)})({Number(value)}))",
    };

    private static string Number(object value) => value switch
    {
        double real => Floating("double", real, "d"),
        float real => Floating("float", real, "f"),
        decimal exact => exact.ToString(CultureInfo.InvariantCulture) + "m",
        char letter => SymbolDisplay.FormatLiteral(letter, quote: true),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static string Floating(string type, double value, string suffix) =>
        double.IsNaN(value) ? type + ".NaN" : double.IsInfinity(value) ? type + (value > 0 ? ".PositiveInfinity" : ".NegativeInfinity") :
        (value == 0 && 1 / value < 0 ? "-0" : value.ToString("G17", CultureInfo.InvariantCulture)) + suffix;

    private void Check(ITypeSymbol type)
    {
        switch (type)
        {
            case IErrorTypeSymbol:
                throw new RefusalException(null);
            case IArrayTypeSymbol array:
                Check(array.ElementType);
                break;
            case ITypeParameterSymbol { DeclaringType: { } owner } when container.AndContainers().Any(owner.Same):
                break;
            case INamedTypeSymbol when type.IsInlineArray():
                throw new RefusalException(new Fault(Rules.Unsupported, Blamed, "an inline array"));
            case INamedTypeSymbol named when named.AndContainers().All(one => !one.IsFileLocal && (one.IsTupleType || one.CanBeReferencedByName) && CanReach(one.OriginalDefinition)):
                foreach (ITypeSymbol argument in named.AndContainers().SelectMany(one => one.TypeArguments))
                {
                    Check(argument);
                }

                break;
            case IPointerTypeSymbol or IFunctionPointerTypeSymbol or IDynamicTypeSymbol:
                throw new RefusalException(new Fault(Rules.Unsupported, Blamed, type is IDynamicTypeSymbol ? "'dynamic'" : "pointers"));
            default:
                throw Unreachable(type);
        }
    }
}
