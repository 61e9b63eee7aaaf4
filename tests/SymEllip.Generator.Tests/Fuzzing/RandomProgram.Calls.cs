namespace SymEllip.Generator.Tests.Fuzzing;

/// <summary>Helpers, lambdas, LINQ, tuples and structs.</summary>
internal sealed partial class RandomProgram
{
    private const string Pair = """
        public record struct Pair(double X, double Y)
        {
            public readonly double Norm2 => X * X + Y * Y;
            public static Pair operator +(Pair a, Pair b) => new(a.X + b.X, a.Y + b.Y);
            public static Pair operator *(Pair a, Pair b) => new(a.X * b.X - a.Y * b.Y, a.X * b.Y + a.Y * b.X);
            public static Pair operator *(double k, Pair a) => new(k * a.X, k * a.Y);
            public void Turn(double by) => (X, Y) = (X - by * Y, Y + by * X);
        }
        """;

    private const string Ruled = """
        [Derivative(nameof(WaveSlope))]
        static double Wave(double t) => Math.Sin(2 * t);
        static double WaveSlope(double t) => 2 * Math.Cos(2 * t);
        """;

    /// <summary>The shrinker knows these by name and keeps their way out.</summary>
    private static readonly string[] Recursions =
    [
        "static double Recurse(double t, int depth) => depth <= 0 ? t : 0.5 * t * Recurse(t - 0.3, depth - 1);",
        "static double Recurse(double t, int depth) => depth <= 0 ? t * t : Recurse(0.5 * t, depth - 1) - Recurse(Math.Sin(t), depth - 2);",
        "static double Recurse(double t, int depth) => Math.Abs(t) < 0.31 || depth <= 0 ? t : 1.5 * Recurse(t / 2, depth - 1);",
    ];

    private string Call(int depth) => Choose(
        (If(statementsLeft > 0, 5), () => $"{Helper()}({Real(depth - 1)}, {Leaf()})"),
        (If(statementsLeft > 0 && scope.Vector is not null, 3), () => $"{VectorHelper()}({scope.Vector}{Pick("", "", "[..3]", "[^3..]")}, {Leaf()})"),
        (If(statementsLeft > 0 && scope.Arrays.Length > 0, 3), () => $"{VectorHelper()}({Pick(scope.Arrays)}, {Leaf()})"),
        (If(scope.Functions.Length > 0, 12), () => $"{Pick(scope.Functions)}({Real(depth - 1)})"),
        (2, () => Member("static double Square(double t) => t * t;", $"Square({Real(depth - 1)})")),
        (1, () => Member(Ruled, $"Wave({Real(depth - 1)})")),
        (2, () => Member(Recursions[className.Sum(letter => letter) % Recursions.Length], $"Recurse({Real(depth - 1)}, {random.Next(4)})")));

    private string Helper()
    {
        string name = Name("Helper");
        statementsLeft--;
        var inner = new Scope { Values = ["p", "r"], Targets = ["p", "r"], MayReturn = true };
        members.Add($"static double {name}(double p, double r)" + Within(inner, () => Chance(0.5) ? $" => {Real(2)};" : "\n" + Body()));
        return name;
    }

    private string VectorHelper()
    {
        string name = Name("Helper");
        statementsLeft--;
        var inner = new Scope { Values = ["p"], Vector = "e", VectorIsSpan = true, MayReturn = true };
        members.Add($"static double {name}(ReadOnlySpan<double> e, double p)\n" + Within(inner, Body));
        return name;
    }

    /// <summary>Declares a local function or lambda, or calls a helper that writes to its arguments.</summary>
    private string CallStatement()
    {
        string name = Name("Local"), t = Name("t");
        return Choose(
            (3, () => Function($"double {name}(double {t}) => {Lambda(t)};")),
            (2, () => Function($"Func<double, double> {name} = {t} => {Lambda(t)};")),
            (If(scope.Sums.Length > 0, 1), () => $"void {name}(double {t}) => {Pick(scope.Sums)} += {Lambda(t)};\n{name}({Leaf()});\n{name}({Leaf()});"),
            (If(scope.Targets.Length > 0, 3), ByReference),
            (If(scope.Arrays.Length > 0, 4), () => Member(
                "static void Scale(Span<double> e, double by)\n{\n    for (int j = 0; j < e.Length; j++) e[j] = by * e[j] + e[0];\n}",
                $"Scale({Pick(scope.Arrays)}, 0.3 * {Leaf()});")));

        string Function(string declaration)
        {
            scope = scope with { Functions = [.. scope.Functions, name] };
            return declaration;
        }
    }

    private string Lambda(params string[] parameters) => Within(scope.Captured(parameters) with { Targets = [], Loops = scope.Loops + 1 }, () => Real(2));

    /// <summary>The two references may be to the same variable.</summary>
    private string ByReference()
    {
        string name = Name("Update"), result = Name("u");

        // A lambda cannot capture a ref parameter, and none is written two loops deep.
        var inner = new Scope { Values = ["p", "r", "t"], Targets = ["p", "r"], Loops = 2 };
        string body = Within(inner, () => Braces(Assign(), Assign(), $"result = {Real(1)};"));
        members.Add($"static void {name}(ref double p, ref double r, double t, out double result)\n{body}");
        string call = $"{name}(ref {Pick(scope.Targets)}, ref {(scope.Arrays.Length > 0 && Chance(0.4) ? Element() : Pick(scope.Targets))}, {Leaf()}, out double {result});";
        Introduce(result);
        return call;
    }

    /// <summary>Declares a tuple or a struct, whose parts join the scope.</summary>
    private string Aggregate()
    {
        string name = Name("g"), first = Real(1), second = Real(1), third = Leaf();
        return Choose(
            (2, () => Declared($"var {name} = (X: {first}, Y: {second});", targets: false, name + ".X", name + ".Y")),
            (2, () => Declared($"var ({name}x, {name}y) = ({first}, {second});", targets: true, name + "x", name + "y")),
            (1, () => Declared($"var ({name}x, {name}y) = Math.SinCos({first});", targets: true, name + "x", name + "y")),
            (1, () => Member(
                "static (double Low, double High) Order(double p, double r) => p < r ? (p, r) : (r, p);",
                Declared($"var {name} = Order({first}, {second});", targets: true, name + ".Low", name + ".High"))),
            (4, () => Member(Pair, Declared($"var {name} = new Pair({first}, {second});\n" + Pick(
                $"{name} = {name} * {name} + {third} * {name};",
                $"{name} += {name} with {{ X = {third} }};",
                $"{name}.Turn({third});",
                $"var {name}Copy = {name};\n{name}.X = {third};\n{name}.Y *= {name}Copy.X;"), targets: false, name + ".Norm2", name + ".X", name + ".Y"))));

        string Declared(string text, bool targets, params string[] parts)
        {
            scope = scope with { Values = [.. scope.Values, .. parts], Targets = [.. scope.Targets, .. targets ? parts : []] };
            return text;
        }
    }

    /// <summary>Fills a list or an object in a loop, or reads an iterator, and declares a local from it.</summary>
    private string Container()
    {
        string name = Name("c"), t = Name("t");
        return Choose(
            (2, () => Filled(
                $"var {name} = new List<double> {{ {Leaf()} }};",
                () => $"{name}.Add({Real(1)}{Pick("", $" + 0.5 * {name}[^1]")});",
                Pick($"{name}[0] * {name}[^1]", $"{name}.Average({t} => {t} * {t})", $"{name}.Max()", $"{name}.Order().First()"))),
            (1, () => Member(
                "sealed class Tally\n{\n    public double Total { get; private set; }\n    public void Add(double t) => Total += t * t;\n}",
                Filled($"var {name} = new Tally();", () => $"{name}.Add({Real(1)});", $"{name}.Total"))),
            (1, () => Member(
                "static IEnumerable<double> Powers(double t)\n{\n    double p = 1;\n    for (int k = 0; k < 4; k++) yield return p *= t;\n}",
                Declare($"Powers({Leaf()}).{Pick("Sum()", "Skip(1).Take(2).Sum()", "Last()", $"Where({t} => {t} > 0.13).Sum()")}"))));

        string Filled(string declaration, Func<string> add, string result) =>
            $"{declaration}\n{CountedLoop(() => Chance(0.4) ? $"if ({Condition(0)}) {add()}" : add())}\n{Declare(result)}";
    }

    private string Linq(int depth)
    {
        string t = Name("t"), s = Name("t");
        Scope captured = scope.Captured() with { Targets = [], Loops = scope.Loops + 1 }, counted = captured with { Counters = [.. scope.Counters, t] };
        bool array = captured.Vector is not null;
        return Choose(
            (1, () => $"Enumerable.Range(1, {random.Next(1, 6)}).{End(counted)}"),
            (If(scope.HasData, 3), () => $"Enumerable.Range(0, {Data("double[]", "y")}.Length).{End(counted with { Rows = [.. scope.Rows, t] })}"),
            (If(scope.HasData, 2), () => $"{Pick(Data("double[]", "y"), Data("List<double>", "list"))}.{End(With(t))}"),
            (If(scope.HasData, 1), () => $"{Samples()}.{End(With(t + ".T", t + ".Y"))}"),
            (If(scope.HasData, 1), () => $"{Data("double[]", "y")}.Zip({Data("double[]", "weights")}).{End(With(t + ".First", t + ".Second"))}"),
            (If(array, 3), () => $"{scope.Vector}.{End(With(t))}"),
            (If(array, 1), () => $"{scope.Vector}.{Pick("Sum", "Average")}()"),
            (If(array && scope.HasData, 2), () => $"{scope.Vector}.Zip({Data("double[]", "center")}, ({t}, {s}) => {Term(With(s, t))}).Sum()"),
            (If(array, 1), () => $"{scope.Vector}.Select(({t}, {s}) => {Term(With(t) with { Columns = [.. scope.Columns, s], Counters = [.. scope.Counters, s] })}).Sum()"),
            (If(captured.Arrays.Length > 0, 3), () => $"{Pick(captured.Arrays)}.{End(With(t))}"));

        Scope With(params string[] values) => captured with { Values = [.. captured.Values, .. values] };

        string Term(Scope inner) => Within(inner, () => Real(Math.Max(1, depth - 1)));

        string End(Scope inner) => Choose(
            (4, () => $"Sum({t} => {Term(inner)})"),
            (1, () => $"Average({t} => {Term(inner)})"),
            (2, () => $"Select({t} => {Term(inner)}).{Pick("Sum()", "Average()", $"Sum({s} => {s} * {s})", $"Where({s} => {s} > 0.13).Sum()")}"),
            (2, () => $"Where({t} => {Within(inner, () => Condition(0))}).Sum({t} => {Term(inner)})"));
    }
}
