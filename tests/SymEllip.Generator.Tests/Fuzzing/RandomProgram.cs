namespace SymEllip.Generator.Tests.Fuzzing;

/// <summary>Which claim a random program is written to come close to, on one side or the other.</summary>
internal enum Family
{
    General,
    Polynomial,
    Convex,
    Squares,
}

/// <summary>
/// Writes a random objective, with its helpers, as a class of its own. Every loop ends and every index is in range
/// if the vector has at least <see cref="LeastLength"/> values. Data parameters are named as <see cref="SampleData"/> expects.
/// </summary>
internal sealed partial class RandomProgram
{
    public const int LeastLength = 3;

    private readonly Random random;
    private readonly Family family;
    private readonly string className;
    private readonly List<string> members = [];
    private readonly List<(string Type, string Name)> data = [];
    private Scope scope = new();
    private int names;
    private int statementsLeft;

    private RandomProgram(int seed)
    {
        // Neighbouring seeds would give Random correlated first values.
        random = new Random(unchecked((int)((uint)seed * 2654435761u >> 1)));
        className = ClassName(seed);
        family = Pick(Family.General, Family.General, Family.General, Family.Polynomial, Family.Convex, Family.Squares);
        statementsLeft = random.Next(2, family == Family.General ? 12 : 6);
    }

    public static string ClassName(int seed) => $"Seed{seed}Model";

    public static string Write(int seed) => new RandomProgram(seed).WriteClass();

    private static string Indent(string text) => "    " + text.Replace("\n", "\n    ", StringComparison.Ordinal);

    private static string Braces(params IEnumerable<string> statements) => $"{{\n{Indent(string.Join("\n", statements))}\n}}";

    private string WriteClass()
    {
        string? vector = Pick(null, "double[]", "double[]", "ReadOnlySpan<double>", "ReadOnlySpan<double>", "ReadOnlySpan<double>");
        string[] scalars = [.. Enumerable.Range(0, vector is null ? random.Next(1, 4) : random.Next(3)).Select(k => $"x{k}")];
        scope = new Scope
        {
            Values = [.. scalars],
            Targets = Chance(0.3) ? [.. scalars] : [],
            Vector = vector is null ? null : "w",
            VectorIsSpan = vector != "double[]",
            HasData = true,
            MayReturn = true,
        };
        string body = family == Family.Squares ? SquaresBody() : Body();

        // A static objective takes its data as parameters, and an instance gets it from the primary constructor.
        bool instance = Chance(0.15);
        string[] parameters =
        [
            .. scalars.Select(scalar => $"double {scalar}"),
            .. vector is null ? [] : new[] { $"{vector} w" },
            .. instance ? [] : data.Select(d => $"{(d.Type is "double" or "double[]" ? "[Data] " : "")}{d.Type} {d.Name}"),
        ];
        random.Shuffle(parameters);
        members.Insert(0, $"[Objective]\npublic {(instance ? "" : "static ")}double F({string.Join(", ", parameters)})\n{body}");
        string header = instance ? $"partial class {className}({string.Join(", ", data.Select(d => $"{d.Type} {d.Name}"))})" : $"static partial class {className}";
        return $"{header}\n{Braces(members)}\n";
    }

    private string Body()
    {
        string sum = Name("s");
        string first = $"double {sum} = {(Chance(0.6) ? "0" : Real(1))};";
        scope = scope with { Sums = [sum] };
        List<string> statements = [first, .. Used(() => Statements(random.Next(1, 5)))];
        string total = Pick(sum, sum, $"{sum} / {Constant()}", $"{Coefficient()} * {sum}");
        scope = scope with { Values = [.. scope.Values, .. Chance(0.3) ? scope.Sums : []] };
        return Braces([.. statements, $"return {total} + {Real(2)};"]);
    }

    private string Name(string prefix) => prefix + names++;

    private bool Chance(double probability) => random.NextDouble() < probability;

    private T Pick<T>(params ReadOnlySpan<T> options) => options[random.Next(options.Length)];

    /// <summary>Takes one of the productions, in proportion to their weights; a weight of 0 rules one out.</summary>
    private string Choose(params (int Weight, Func<string> Write)[] productions)
    {
        int ticket = random.Next(productions.Sum(production => production.Weight));
        return productions.First(production => (ticket -= production.Weight) < 0).Write();
    }

    private static int If(bool allowed, int weight) => allowed ? weight : 0;

    /// <summary>Writes something in another scope, whose declarations end with it.</summary>
    private string Within(Scope inner, Func<string> write)
    {
        Scope outer = scope;
        scope = inner;
        string text = write();
        scope = outer;
        return text;
    }

    /// <summary>Adds a data parameter, if it is not there yet, and returns its name.</summary>
    private string Data(string type, string name)
    {
        if (!data.Contains((type, name)))
        {
            data.Add((type, name));
        }

        return name;
    }

    /// <summary>Adds a fixed member of the class, if it is not there yet, and returns <paramref name="use"/>.</summary>
    private string Member(string declaration, string use)
    {
        if (!members.Contains(declaration))
        {
            members.Add(declaration);
        }

        return use;
    }

    /// <summary>What the code being written can refer to.</summary>
    private sealed record Scope
    {
        /// <summary>Doubles that can be read.</summary>
        public string[] Values { get; init; } = [];

        /// <summary>Doubles that can be assigned.</summary>
        public string[] Targets { get; init; } = [];

        /// <summary>Doubles that are as a rule only added to, so that most loops are sums.</summary>
        public string[] Sums { get; init; } = [];

        /// <summary>Indices into the rows of the data.</summary>
        public string[] Rows { get; init; } = [];

        /// <summary>Indices into the vector.</summary>
        public string[] Columns { get; init; } = [];

        /// <summary>Small integers that are not negative.</summary>
        public string[] Counters { get; init; } = [];

        /// <summary>Scratch arrays of <see cref="LeastLength"/> values or more.</summary>
        public string[] Arrays { get; init; } = [];

        /// <summary>Local functions and lambdas of one double.</summary>
        public string[] Functions { get; init; } = [];

        public string? Vector { get; init; }

        public bool VectorIsSpan { get; init; }

        public bool HasData { get; init; }

        public bool MayReturn { get; init; }

        public int Loops { get; init; }

        /// <summary>The scope inside a lambda or local function, which cannot capture a span.</summary>
        public Scope Captured(params string[] parameters) =>
            this with { Values = [.. Values, .. parameters], Vector = VectorIsSpan ? null : Vector, Arrays = [.. Arrays.Where(name => name[0] != 'b')] };
    }
}
