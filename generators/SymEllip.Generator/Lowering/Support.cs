using Microsoft.CodeAnalysis;

namespace SymEllip.Generator.Lowering;

/// <summary>Spells uses of the user's members, and collects what the generated file must declare for them.</summary>
internal sealed class Support(TypeNames types, string objective)
{
    private const string Services = "global::System.Runtime.CompilerServices.";

    /// <summary>The name of each member, by its text with <see cref="Unnamed"/> in the name's place.</summary>
    private readonly Dictionary<string, string> names = [];

    public SortedSet<string> Usings { get; } = new(StringComparer.Ordinal);

    public List<string> Members { get; } = [];

    public List<string> ContainerMembers { get; } = [];

    private static string Unnamed => "\0";

    /// <summary>Text that a format string leaves as it is.</summary>
    public static string Braces(string text) => text.Replace("{", "{{").Replace("}", "}}");

    /// <summary>A list of a format string's arguments.</summary>
    public static string Holes(int count, int first = 0) => string.Join(", ", Enumerable.Range(first, count).Select(k => $"{{{k}}}"));

    /// <summary>A field or auto-property of <paramref name="receiver"/>, to read or to assign.</summary>
    public string Storage(ISymbol member, ITypeSymbol? receiverType, string receiver, bool isWrite)
    {
        INamedTypeSymbol owner = member.ContainingType;
        bool isOpen = member switch
        {
            IFieldSymbol plain => plain.CanBeReferencedByName && types.CanReach(plain, receiverType) && !(isWrite && plain.IsReadOnly),
            IPropertySymbol property => property.CanBeReferencedByName && (isWrite ? property.SetMethod : property.GetMethod) is { IsInitOnly: false } accessor && types.CanReach(accessor, receiverType),
            _ => false,
        };
        if (isOpen)
        {
            return $"{(member.IsStatic ? types.Name(owner) : receiver)}.{((member as IFieldSymbol)?.CorrespondingTupleField ?? member).Identifier()}";
        }

        IFieldSymbol field = member as IFieldSymbol ?? ((IPropertySymbol)member).BackingField() ?? throw types.Unreachable(member);
        if (field.Name.EndsWith(">P", StringComparison.Ordinal) && !isWrite && owner.Same(types.Container))
        {
            string parameter = field.Name.Substring(1, field.Name.Length - 3);
            return $"{receiver}.{Declare(ContainerMembers, $"private {types.Name(field.Type)} {Unnamed} => @{parameter};", $"{objective}Objective_{parameter}")}";
        }

        string accessorName = Accessor(field.IsStatic ? "StaticField" : "Field", field, "ref " + types.Name(field.Type), []);
        return $"{accessorName}({(field.IsStatic ? "default" : owner.IsValueType ? $"ref {Services}Unsafe.AsRef(in {receiver})" : receiver)})";
    }

    /// <summary>A call of a method, accessor, operator or constructor.</summary>
    public string Call(IMethodSymbol method, ITypeSymbol? receiverType, string? receiver, string[] arguments)
    {
        string[] passed = [.. arguments.Select((argument, k) => Modifier(method.Parameters[k]) + argument)];
        if (!types.CanReach(method, receiverType) || method.MethodKind == MethodKind.ExplicitInterfaceImplementation || method.IsInitOnly)
        {
            bool isNew = method.MethodKind == MethodKind.Constructor;
            string result = isNew ? types.Name(method.ContainingType) : method.ReturnsVoid ? "void" : (method.RefKind == RefKind.None ? "" : "ref ") + types.Name(method.ReturnType);
            string name = Accessor(isNew ? "Constructor" : method.IsStatic ? "StaticMethod" : "Method", method, result, [.. method.Parameters.Select(one => $"{Modifier(one)}{types.Name(one.Type)} p{one.Ordinal}")]);
            string target = method.IsStatic ? "default" : method.ContainingType.IsValueType ? $"ref {Services}Unsafe.AsRef(in {receiver})" : receiver!;
            return $"{name}({string.Join(", ", isNew ? passed : [target, .. passed])})";
        }

        string owner = receiver ?? (method.ContainingType.CanBeReferencedByName || method.ContainingType.IsTupleType ? types.Name(method.ContainingType) : throw types.Unreachable(method));
        string Property(int indices) => indices > 0 ? $"{owner}[{string.Join(", ", passed.Take(indices))}]" : $"{owner}.{method.AssociatedSymbol!.Identifier()}";
        return method.MethodKind switch
        {
            _ when !method.ContainingType.CanBeReferencedByName && !method.ContainingType.IsTupleType => throw types.Unreachable(method),
            MethodKind.Constructor => $"new {owner}({string.Join(", ", passed)})",
            MethodKind.PropertyGet => Property(passed.Length),
            MethodKind.PropertySet => $"{Property(passed.Length - 1)} = {arguments[^1]}",
            MethodKind.Conversion => $"(({types.Name(method.ReturnType)}){arguments[0]})",
            MethodKind.UserDefinedOperator or MethodKind.BuiltinOperator when Operators.Sign(method.Name) is { } sign => arguments.Length == 1 ? $"({sign}{arguments[0]})" : $"({arguments[0]} {sign} {arguments[1]})",
            _ when !method.CanBeReferencedByName => throw types.Unreachable(method),
            _ => $"{owner}.{method.Identifier()}{(method.IsGenericMethod ? $"<{string.Join(", ", method.TypeArguments.Select(types.Name))}>" : "")}({string.Join(", ", passed)})",
        };
    }

    /// <summary>Declares a method around copied source, and returns its name.</summary>
    public string Method(SourceCopy copy, ITypeSymbol? result)
    {
        string parameters = string.Join(", ", copy.Types.Select((type, k) => $"{(copy.IsWritten[k] ? "ref " : "")}{types.Name(type)} {copy.Variables[k]?.Identifier() ?? SourceCopy.Self}"));
        return Declare(Members, $"private static {(result is null ? "void" : types.Name(result))} {Unnamed}({parameters}) {copy.Body}", "PassedThrough");
    }

    /// <summary>Declares an array of constants, and returns its name.</summary>
    public string Table(IArrayTypeSymbol type, IEnumerable<object?> values) => Declare(
        Members, $"private static readonly {types.Name(type)} {Unnamed} = {{ {string.Join(", ", values.Select(value => types.Literal(value, type.ElementType)))} }};", "Constants");

    /// <summary>Declares a method that gives the positions of some doubles in sorted order, and returns its name.</summary>
    public string Ranking(bool isDescending)
    {
        const string Linq = "global::System.Linq.Enumerable.";
        return Declare(
            Members, $"private static int[] {Unnamed}(double[] keys) => {Linq}ToArray({Linq}OrderBy{(isDescending ? "Descending" : "")}({Linq}Range(0, keys.Length), k => keys[k]));", "Ranking");
    }

    private static string Modifier(IParameterSymbol parameter) => parameter.RefKind switch
    {
        RefKind.None => "",
        RefKind.Ref => "ref ",
        RefKind.Out => "out ",
        _ => "in ",
    };

    private static string MetadataName(INamedTypeSymbol type) =>
        (type.ContainingType is { } outer ? MetadataName(outer) + "+" : type.Namespace() is { Length: > 0 } space ? space + "." : "") + type.MetadataName;

    /// <summary>Declares an <c>[UnsafeAccessor]</c> for a member that the generated class may not name.</summary>
    private string Accessor(string kind, ISymbol member, string result, string[] parameters)
    {
        INamedTypeSymbol owner = member.ContainingType;
        if (owner.IsGenericType || types.Container.IsGenericType || member is IMethodSymbol { IsGenericMethod: true })
        {
            throw types.Unreachable((member as IFieldSymbol)?.AssociatedSymbol ?? member);
        }

        string name = types.Name(owner);
        string target = owner.IsStatic ? $"[{Services}UnsafeAccessorType(\"{MetadataName(owner)}, {owner.ContainingAssembly.Name}\")] object owner"
            : $"{(owner.IsValueType && !member.IsStatic ? "ref " : "")}{name} owner";
        return Declare(
            Members,
            $"[{Services}UnsafeAccessor({Services}UnsafeAccessorKind.{kind}{(kind == "Constructor" ? "" : $", Name = \"{member.MetadataName}\"")})]\n"
                + $"private static extern {result} {Unnamed}({string.Join(", ", kind == "Constructor" ? parameters : [target, .. parameters])});",
            "Reach" + string.Concat(member.Name.Replace("k__BackingField", "").Where(char.IsLetterOrDigit)));
    }

    private string Declare(List<string> members, string text, string wish)
    {
        if (!names.TryGetValue(text, out string name))
        {
            names[text] = name = $"{wish}_{names.Count}_";
            int at = text.IndexOf(Unnamed, StringComparison.Ordinal);
            members.Add(text.Substring(0, at) + name + text.Substring(at + 1));
        }

        return name;
    }
}
