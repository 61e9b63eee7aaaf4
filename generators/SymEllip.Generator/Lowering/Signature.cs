using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>An objective's declaration: whether it is valid, which parameters are variables, and the class that it gets.</summary>
internal sealed class Signature(IMethodSymbol method, SemanticModel semantics, SyntaxNode declaration)
{
    public const string ObjectiveAttribute = "SymEllip.ObjectiveAttribute";

    private static readonly SymbolDisplayFormat Annotated =
        SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    public IMethodSymbol Method { get; } = method.PartialImplementationPart ?? method;

    public Sources Sources { get; } = Sources.Of(semantics);

    public TypeNames Types { get; } = new(semantics.Compilation, method.ContainingType);

    /// <summary>Data that the method compares with null, and so expects to be null at times.</summary>
    public HashSet<ISymbol> Optional { get; } = new(SymbolEqualityComparer.Default);

    public IEnumerable<IParameterSymbol> Variables => Method.Parameters.Where(IsVariable);

    public IEnumerable<IParameterSymbol> Data => Method.Parameters.Where(parameter => !IsVariable(parameter));

    public static bool IsVector(IParameterSymbol parameter) =>
        parameter.Type.ElementType().IsDouble() && (parameter.Type is IArrayTypeSymbol || parameter.Type.Is("System", "ReadOnlySpan"));

    /// <summary>Adds what is wrong with a declaration, and returns whether its class can be declared all the same.</summary>
    public static bool Check(IMethodSymbol method, SyntaxNode declaration, List<Fault> faults)
    {
        Location name = (declaration as MethodDeclarationSyntax)?.Identifier.GetLocation() ?? method.Locations[0];
        if (Objection(method, declaration, name) is { } objection)
        {
            faults.Add(objection);
            return false;
        }

        if (method.Name.Length == 0 || method.ReturnType.TypeKind == TypeKind.Error || declaration.Parent is not TypeDeclarationSyntax
            || method.Parameters.Any(parameter => parameter.Name.Length == 0 || parameter.Type.HasErrors())
            || method.Parameters.Select(parameter => parameter.Name).Distinct().Count() < method.Parameters.Length)
        {
            return false;
        }

        CheckContainers(method, declaration, name, faults);
        CheckParameters(method, name, faults);
        bool isDeclarable = faults.Count == 0;
        IMethodSymbol[] namesakes = [.. method.ContainingType.GetMembers(method.Name).OfType<IMethodSymbol>().Where(other => other.Attribute("ObjectiveAttribute") is not null)];
        if (namesakes.Length > 1)
        {
            faults.Add(new Fault(Rules.Overloaded, name, method.Name));
            isDeclarable &= namesakes[0].Same(method);
        }

        return isDeclarable;
    }

    /// <summary>Whether the constructor throws on null for this datum.</summary>
    public bool RefusesNull(IParameterSymbol parameter) =>
        parameter.Type.IsReferenceType && !(parameter.HasExplicitDefaultValue && parameter.ExplicitDefaultValue is null) && parameter.NullableAnnotation switch
        {
            NullableAnnotation.NotAnnotated => parameter.Type.TypeKind != TypeKind.TypeParameter,
            NullableAnnotation.None => !Optional.Contains(parameter) && (parameter.Type is IArrayTypeSymbol || parameter.Type.Is("SymEllip", "DataMatrix")),
            _ => false,
        };

    /// <summary>Fresh parameters for the main procedure: the point, the instance if there is one, and the data.</summary>
    public Value[] Parameters() =>
    [
        new Value(IrType.Array, "x", Facts.ReadOnly),
        .. Method.IsStatic ? [] : new[] { new Value(Types.Ir(Method.ContainingType), "instance", Method.ContainingType.IsReferenceType ? Facts.NonNull : Facts.None) },
        .. Data.Select(parameter => new Value(Types.Ir(parameter.Type), parameter.Name, RefusesNull(parameter) ? Facts.NonNull : Facts.None)),
    ];

    /// <summary>The class, around a program that only throws.</summary>
    public ObjectiveModel Model() => new()
    {
        HintName = HintName(),
        Namespace = Method.ContainingNamespace.IsGlobalNamespace ? null : Method.ContainingNamespace.ToDisplayString(),
        Containers = [.. Method.ContainingType.AndContainers().Reverse().Select(Declaration)],
        Accessibility = SyntaxFacts.GetText(Method.DeclaredAccessibility),
        MethodName = Method.Name,
        Variables = [.. Variables.Select(parameter => new Variable(parameter.Name, IsVector(parameter)))],
        Data = [.. Method.IsStatic ? [] : new[] { Instance() }, .. Data.Select(DatumOf)],
        TakenAliases = Sources.TakenAliases.GetOrAdd(declaration.Parent!, _ => TakenAliases()),
        Program = Lowered.Placeholder(Parameters()),
    };

    private static bool IsVariable(IParameterSymbol parameter) => (parameter.Type.IsDouble() || IsVector(parameter)) && parameter.Attribute("DataAttribute") is null;

    private static Fault? Objection(IMethodSymbol method, SyntaxNode declaration, Location name)
    {
        if (method.MethodKind != MethodKind.Ordinary || declaration is not MethodDeclarationSyntax syntax)
        {
            return new Fault(Rules.Signature, name, method.Name is "" ? "A lambda" : method.Name, "it is not an ordinary method of a type. Move its body to one, and mark that");
        }

        if (method.IsGenericMethod)
        {
            return new Fault(Rules.GenericMethod, name, method.Name);
        }

        if ((!method.ReturnType.IsDouble() && method.ReturnType.TypeKind != TypeKind.Error) || method.RefKind != RefKind.None)
        {
            return new Fault(Rules.Signature, syntax.ReturnType.GetLocation(), method.Name, "it does not return double. Return the number to minimise as a double");
        }

        return syntax is { Body: null, ExpressionBody: null, SemicolonToken.Span.Length: > 0 } && method.PartialImplementationPart is null
            ? new Fault(Rules.Signature, name, method.Name, "it has no body to differentiate. Mark a method that has one") : null;
    }

    private static void CheckContainers(IMethodSymbol method, SyntaxNode declaration, Location name, List<Fault> faults)
    {
        foreach (TypeDeclarationSyntax type in declaration.Ancestors().OfType<TypeDeclarationSyntax>())
        {
            if (type.Modifiers.Any(SyntaxKind.FileKeyword))
            {
                faults.Add(new Fault(Rules.Container, type.Identifier.GetLocation(), type.Identifier.ValueText, "is a file-local type, which a generated file cannot add to. Remove 'file'"));
            }
            else if (type.Identifier.Span.IsEmpty)
            {
                faults.Add(new Fault(Rules.Signature, name, method.Name, "it is not a member of a named type. Move it to a partial class"));
            }
            else if (!type.Modifiers.Any(SyntaxKind.PartialKeyword))
            {
                faults.Add(new Fault(Rules.NotPartial, type.Identifier.GetLocation(), type.Identifier.ValueText, method.Name));
            }
        }

        INamedTypeSymbol container = method.ContainingType;
        if (container.IsRefLikeType && !method.IsStatic)
        {
            faults.Add(new Fault(Rules.Container, name, container, "is a ref struct, which the generated class cannot keep. Make the method static, or remove 'ref'"));
        }

        if (container.AndContainers().FirstOrDefault(type => type.TypeParameters.Any(parameter => parameter.Variance != VarianceKind.None)) is { } variant)
        {
            faults.Add(new Fault(Rules.Container, name, variant, "is a variant interface, in which no class can be declared. Move the method to a class"));
        }

        // The analyzer checks again once the class exists, if that class says it could not be read.
        string className = method.Name + "Objective";
        if (container.GetMembers(className).Concat([container, .. container.TypeParameters]).FirstOrDefault(member => member.Name == className) is { } holder
            && (holder as INamedTypeSymbol)?.MemberNames.Contains(Lowered.UnreadMark) != true)
        {
            faults.Add(new Fault(Rules.NameClash, name, method.Name, holder));
        }
    }

    private static void CheckParameters(IMethodSymbol method, Location name, List<Fault> faults)
    {
        IParameterSymbol? vector = null;
        int before = faults.Count;
        foreach (IParameterSymbol parameter in method.Parameters)
        {
            if (parameter.RefKind is RefKind.Ref or RefKind.Out)
            {
                faults.Add(new Fault(Rules.Signature, parameter.Locations[0], method.Name, $"'{parameter.Name}' is passed by reference. Pass it by value"));
            }
            else if ((parameter.Type.IsRefLikeType && !parameter.Type.IsSpan()) || parameter.Type.TypeKind is TypeKind.Pointer or TypeKind.FunctionPointer or TypeKind.Dynamic)
            {
                faults.Add(new Fault(Rules.Signature, parameter.Locations[0], method.Name, $"the generated class cannot keep '{parameter.Name}' in a field. Pass an array, a span or an ordinary object"));
            }
            else if (IsVariable(parameter) && IsVector(parameter) && !(vector ??= parameter).Same(parameter))
            {
                faults.Add(new Fault(Rules.SecondVector, parameter.Locations[0], parameter.Name, vector.Name));
            }
        }

        if (faults.Count == before && !method.Parameters.Any(IsVariable))
        {
            faults.Add(new Fault(Rules.Signature, name, method.Name, "it has no variable. Give it a double, double[] or ReadOnlySpan<double> parameter without [Data]"));
        }
    }

    private static string Declaration(INamedTypeSymbol type)
    {
        string keyword = type.TypeKind == TypeKind.Interface ? "interface" : type.IsRecord ? type.IsValueType ? "record struct" : "record" : type.IsValueType ? "struct" : "class";
        string parameters = type.Arity == 0 ? "" : $"<{string.Join(", ", type.TypeParameters.Select(parameter => parameter.Identifier()))}>";
        return $"partial {keyword} {type.Identifier()}{parameters}";
    }

    private Datum Instance()
    {
        string name = "instance";
        while (Method.Parameters.Any(parameter => parameter.Name == name))
        {
            name += "_";
        }

        return new Datum(name, Types.Name(Method.ContainingType), RefusesNull: Method.ContainingType.IsReferenceType);
    }

    private Datum DatumOf(IParameterSymbol parameter)
    {
        bool hasDefault = Data.All(other => other.Ordinal < parameter.Ordinal || other.HasExplicitDefaultValue);
        string? fallback = !hasDefault ? null : parameter.ExplicitDefaultValue is { } value ? Types.Literal(value, parameter.Type) : "default";
        return parameter.Type.IsSpan()
            ? new Datum(parameter.Name, $"global::System.{parameter.Type.Name.Replace("Span", "Memory")}<{parameter.Type.ElementType()!.ToDisplayString(Annotated)}>", ".Span", Default: fallback)
            : new Datum(parameter.Name, parameter.Type.ToDisplayString(Annotated), "", RefusesNull(parameter), fallback);
    }

    /// <summary>A readable name, with a hash (FNV-1a) that tells apart names which differ only by case, arity or namespace.</summary>
    private string HintName()
    {
        uint hash = $"{Types.Name(Method.ContainingType)}.{Method.Name}".Aggregate(2166136261, (sum, letter) => unchecked((sum ^ letter) * 16777619));
        string readable = string.Concat($"{Method.ContainingType.Name}.{Method.Name}".Take(100).Select(letter => char.IsLetterOrDigit(letter) || letter == '.' ? letter : '_'));
        return $"{readable}.{hash.ToString("x8", CultureInfo.InvariantCulture)}.g.cs";
    }

    private string[] TakenAliases()
    {
        int position = ((MethodDeclarationSyntax)declaration).Identifier.SpanStart;
        return [.. Names.Aliases.Select(alias => alias.Alias).Where(alias => Sources.GlobalAliases.Contains(alias) || semantics.LookupSymbols(position, name: alias).Any(IsNearer))];

        // An alias of the generated file hides a type that a using directive imports, and nothing else.
        bool IsNearer(ISymbol symbol) =>
            symbol is not INamedTypeSymbol { ContainingType: null } type || type.ContainingNamespace.IsGlobalNamespace
            || (Method.ContainingNamespace.ToDisplayString() + ".").StartsWith(type.ContainingNamespace.ToDisplayString() + ".", StringComparison.Ordinal);
    }
}
