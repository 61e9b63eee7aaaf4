namespace SymEllip.Generator.Ir;

/// <summary>A variable parameter. Its name is without any <c>@</c>.</summary>
internal sealed record Variable(string Name, bool IsVector);

/// <summary>A data parameter, or the instance of an instance method.</summary>
/// <param name="Name">Its name in the constructor, without any <c>@</c>.</param>
/// <param name="Type">Its type in the constructor, with nullable annotations.</param>
/// <param name="Access">What follows the field's name to give the procedure's parameter, such as <c>.Span</c>.</param>
/// <param name="RefusesNull">Whether the constructor throws on null.</param>
/// <param name="Default">The code of its default value, if it has one.</param>
internal sealed record Datum(string Name, string Type, string Access = "", bool RefusesNull = false, string? Default = null);

/// <summary>All that lowering learns of one objective. It holds no symbol or location, and is equal by content.</summary>
internal sealed class ObjectiveModel : IEquatable<ObjectiveModel>
{
    /// <summary>The generated file's name: unique in the compilation, even ignoring case.</summary>
    public required string HintName { get; init; }

    /// <summary>Directives that passed-through code needs at the top of the file.</summary>
    public string[] Usings { get; init; } = [];

    public required string? Namespace { get; init; }

    /// <summary>The enclosing declarations from the outermost, such as <c>partial record struct Model&lt;T&gt;</c>.</summary>
    public required string[] Containers { get; init; }

    public required string Accessibility { get; init; }

    public required string MethodName { get; init; }

    /// <summary>In the order of the point.</summary>
    public required Variable[] Variables { get; init; }

    /// <summary>In the order of the main procedure's parameters after the point.</summary>
    public required Datum[] Data { get; init; }

    /// <summary>The aliases of <see cref="Names.Aliases"/> that mean something else where the method is.</summary>
    public string[] TakenAliases { get; init; } = [];

    /// <summary>Static members for the generated class that foreign code calls, such as accessors.</summary>
    public string[] Members { get; init; } = [];

    /// <summary>Members for the innermost container.</summary>
    public string[] ContainerMembers { get; init; } = [];

    public required Program Program { get; init; }

    public string ClassName => MethodName + "Objective";

    private string Fingerprint => field ??= string.Join("\n\n", new IEnumerable<object?>[]
    {
        [HintName, Namespace, Accessibility, MethodName, Program], Usings, Containers, Variables, Data, TakenAliases, Members, ContainerMembers,
    }.Select(part => string.Join("\n", part)));

    /// <summary>The same class around another program.</summary>
    public ObjectiveModel WithProgram(Program program, string[]? usings = null, string[]? members = null, string[]? containerMembers = null) => new()
    {
        HintName = HintName,
        Namespace = Namespace,
        Containers = Containers,
        Accessibility = Accessibility,
        MethodName = MethodName,
        Variables = Variables,
        Data = Data,
        TakenAliases = TakenAliases,
        Usings = usings ?? [],
        Members = members ?? [],
        ContainerMembers = containerMembers ?? [],
        Program = program,
    };

    public bool Equals(ObjectiveModel? other) => Fingerprint == other?.Fingerprint;

    public override bool Equals(object? obj) => Equals(obj as ObjectiveModel);

    public override int GetHashCode() => HintName.GetHashCode();
}
