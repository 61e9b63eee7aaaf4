namespace SymEllip.Generator.Tests.Fuzzing;

/// <summary>Statements. One that declares something adds it to the scope.</summary>
internal sealed partial class RandomProgram
{
    private List<string> Statements(int count) => [.. Enumerable.Range(0, count).Select(_ => Statement())];

    private string Block(int most = 3) => Within(scope, () => Braces(Used(() => Statements(random.Next(1, most + 1)))));

    /// <summary>Follows statements with one that takes what they declared into the result, so that little of a program is dead.</summary>
    private List<string> Used(Func<List<string>> write)
    {
        Scope before = scope;
        List<string> statements = write();
        string terms = DeclaredSince(before);
        string[] sinks = before.Sums.Length > 0 ? before.Sums : before.Targets;
        return terms.Length > 0 && sinks.Length > 0 ? [.. statements, $"{Pick(sinks)} += 0.25 * ({terms[" + ".Length..]});"] : statements;
    }

    /// <summary>Most of what has been declared since, each after a plus sign.</summary>
    private string DeclaredSince(Scope before) => string.Concat(
        scope.Values.Except(before.Values)
            .Concat(scope.Arrays.Except(before.Arrays).Select(array => $"{array}[0] + {array}[1] - {array}[^1]"))
            .Concat(scope.Functions.Except(before.Functions).Select(function => $"{function}({Pick(scope.Values.Length > 0 ? scope.Values : ["0.3"])})"))
            .Where(_ => Chance(0.8)).Select(term => " + " + term));

    private string Statement()
    {
        bool nests = statementsLeft-- > 0, loops = nests && scope.Loops < 3;
        return Choose(
            (If(scope.Sums.Length > 0, scope.Loops > 0 ? 30 : 6), Accumulate),
            (12, () => Declare(Real(2))),
            (If(family == Family.General, 2), Guarded),
            (If(scope.Targets.Length > 0, 8), Assign),
            (If(loops, scope.Loops == 0 ? 30 : 7), () => CountedLoop(LoopBody)),
            (If(loops, 4), OpenLoop),
            (If(loops, 4), InnerSum),
            (If(loops && scope.Vector is not null && scope.Rows.Length > 0, 14), InnerProduct),
            (If(nests, 8), () => $"if ({Condition(1)})\n{Block(2)}{(Chance(0.5) ? $"\nelse\n{Block(2)}" : "")}"),
            (If(nests, 2), Switch),
            (If(nests, 4), DeclareArray),
            (If(scope.Arrays.Length > 0, 10), WriteArray),
            (If(nests, 4), Aggregate),
            (If(nests, 4), CallStatement),
            (If(nests, 2), DeclareCounter),
            (If(loops, 3), Container),
            (If(scope.Loops > 0, 3), () => $"if ({Condition(1)}) {Pick("break", "continue", "continue")};"),
            (If(scope.MayReturn, 2), () => $"if ({Condition(1)}) return {Real(1)}{string.Concat(scope.Sums.Select(sum => " + " + sum))};"),
            (If(scope.MayReturn && nests, 1), () => $"if ({Leaf()} > {Pick("0.93", "50", "50")}) throw new InvalidOperationException(\"Out of range.\");"));
    }

    private string LoopBody() => string.Join("\n", Used(() => [.. Statements(random.Next(3)), scope.Sums.Length > 0 ? Accumulate() : Statement()]));

    private string Accumulate()
    {
        string sum = Pick(scope.Sums), term = Real(random.Next(1, 4));
        return Choose(
            (20, () => $"{sum} += {term};"),
            (2, () => $"{sum} -= {term};"),
            (4, () => Pick($"{sum} = {sum} + {term};", $"{sum} = {term} + {sum};", $"{sum} = {sum} + {term} - {Leaf()};")),

            // These look like sums and are not.
            (3, () => Pick($"{sum} = {term} - {sum};", $"{sum} = 0.5 * {sum} + {term};", $"{sum} += Math.Sin({sum}) * {term};", $"{sum} = Math.Max({sum}, {term});", $"{sum} = {term};")));
    }

    private string Declare(string value)
    {
        string name = Name("u");
        Introduce(name);
        return $"{Pick("double", "var")} {name} = {value};";
    }

    /// <summary>A value that may be NaN, computed before the test that decides whether to use it.</summary>
    private string Guarded()
    {
        string t = Name("t"), risky = Name("t"), declarations = $"double {t} = {Real(1)}, {risky} = {Pick("Math.Sqrt", "Math.Log")}({t}) * {Leaf()};";
        return $"{declarations}\n{Declare($"{t} > 0.05 ? {Pick(risky, $"{risky} * {risky}", $"Math.Sin({risky})")} : {Leaf()}")}";
    }

    private void Introduce(params string[] locals) => scope = scope with { Values = [.. scope.Values, .. locals], Targets = [.. scope.Targets, .. locals] };

    private string Assign()
    {
        string target = Pick(scope.Targets), other = Pick(scope.Targets);
        return Choose(
            (6, () => $"{target} {Pick("=", "=", "+=", "-=")} {Real(2)};"),
            (3, () => $"{target} *= {(family == Family.General ? Fill(Pick("(1 + 0.3 * ~)", "~"), 2) : Leaf())};"),
            (1, () => $"{target} /= {Fill("^", 1)};"),
            (2, () => $"{target} = 0.6 * {target} + {Real(1)};"),
            (1, () => $"{target}{Pick("++", "--")};"),
            (1, () => $"{target} = {Pick(other, Coefficient())};"),
            (If(target != other, 3), () => $"({target}, {other}) = ({other}, {Pick(target, Real(1))});"));
    }

    /// <summary>A loop whose number of steps is known on entry, unless its body leaves it.</summary>
    private string CountedLoop(Func<string> body)
    {
        string k = Name("i"), v = Name("v");
        Scope inner = scope with { Loops = scope.Loops + 1 }, counted = inner with { Counters = [.. scope.Counters, k] };
        return Choose(
            (If(scope.HasData, scope.Rows.Length == 0 ? 12 : 1), () => Loop(Over(k, RowCount()), counted with { Rows = [.. scope.Rows, k] })),
            (If(scope.Vector is not null, 8), () => Loop(Over(k, $"{scope.Vector}.Length"), counted with { Columns = [.. scope.Columns, k] })),
            (If(scope.Vector is not null, 3), () => Loop($"for (int {k} = 0; {k} < {scope.Vector}.Length - 1; {k}++)", counted with { Columns = [.. scope.Columns, k, $"({k} + 1)"] })),
            (If(scope.Columns.Length > 0, 4), () => Loop($"for (int {k} = 0; {k} < {Pick(scope.Columns)}; {k}++)", counted with { Columns = [.. scope.Columns, k] })),
            (3, () => Loop(Over(k, $"{random.Next(11)}"), counted)),
            (If(scope.Vector is not null, 2), () => Loop($"foreach (double {v} in {scope.Vector}{Pick("", "", "[1..]")})", inner with { Values = [.. scope.Values, v] })),
            (If(scope.Arrays.Length > 0, 2), () => Loop($"foreach (var {v} in {Pick(scope.Arrays)})", inner with { Values = [.. scope.Values, v] })),
            (If(scope.HasData, 1), () => Loop($"foreach (var {v} in {Pick(Data("double[]", "y"), Data("List<double>", "list"))})", inner with { Values = [.. scope.Values, v] })),
            (If(scope.HasData, 1), () => Loop($"foreach (var ({v}t, {v}y) in {Samples()})", inner with { Values = [.. scope.Values, v + "t", v + "y"] })));

        string Loop(string header, Scope within) => $"{header}\n{Within(within, () => Braces(body()))}";
    }

    private string RowCount() => Choose((3, () => $"{Data("double[]", "y")}.Length"), (If(scope.Vector is not null, 2), () => $"{Matrix()}.Rows"), (1, () => Data("int", "m")));

    private string Over(string k, string count) => Choose(
        (12, () => $"for (int {k} = 0; {k} < {count}; {k}++)"),
        (2, () => $"for (int {k} = 1; {k} <= {count} - 1; ++{k})"),
        (2, () => $"for (int {k} = {count} - 1; {k} >= 0; {k}--)"),
        (1, () => $"for (int {k} = 0; {k} < {count}; {k} += {random.Next(2, 4)})"),
        (1, () => $"for (var {k} = 0; {k} != {count}; {k} = {k} + 1)"),
        (1, () => $"foreach (int {k} in Enumerable.Range(0, {count}))"));

    /// <summary>A loop that a variable may end. It counts in its header, which the shrinker leaves alone.</summary>
    private string OpenLoop()
    {
        string k = Name("k"), test = $"{k}++ < {random.Next(1, 6)}{(Chance(0.6) ? $" && {Condition(1)}" : "")}";
        scope = scope with { Counters = [.. scope.Counters, k] };
        string body = Within(scope with { Loops = scope.Loops + 1 }, () => Braces(LoopBody()));
        return $"int {k} = 0;\n" + Pick($"while ({test})\n{body}", $"do\n{body}\nwhile ({test});", $"for (; {test};)\n{body}");
    }

    /// <summary>A sum or two of their own, which the code after them uses as it likes.</summary>
    private string InnerSum()
    {
        string[] sums = [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => Name("s"))];
        string declaration = $"double {string.Join(", ", sums.Select(sum => $"{sum} = {Pick("0", "0", Leaf())}"))};";
        if (Chance(0.25))
        {
            string exponentials = Within(scope, () => CountedLoop(() => $"{sums[0]} += Math.Exp({Real(1)});"));
            return $"double {sums[0]} = {Pick("0", "0", "1")};\n{exponentials}\n{Declare($"Math.Log({sums[0]})")}";
        }

        string loop = Within(scope with { Sums = sums }, () => CountedLoop(LoopBody));
        Introduce(sums);
        return $"{declaration}\n{loop}";
    }

    /// <summary>An affine image written as a loop, or a near miss of one.</summary>
    private string InnerProduct()
    {
        string z = Name("z"), j = Name("j"), w = scope.Vector!, cell = Cell(Pick(scope.Rows), j);
        string start = Pick("0", "0", Leaf());
        string range = Pick($"0; {j} < {w}.Length", $"0; {j} < {w}.Length", $"0; {j} < {w}.Length", $"1; {j} < {w}.Length", $"0; {j} < {w}.Length - 1");
        string term = Chance(0.7) ? Pick($"{cell} * {w}[{j}]", $"{w}[{j}] * {cell}") : Pick(
            $"{cell} * {w}[{j}] * {Leaf()}", $"{cell} * {w}[{w}.Length - 1 - {j}]", $"{cell} * {w}[{j}] + {Leaf()}", $"({cell} - {w}[{j}]) * {w}[{j}]", $"{cell} * {w}[0]");
        Introduce(z);
        return $"double {z} = {start};\nfor (int {j} = {range}; {j}++) {z} {Pick("+=", "+=", "-=")} {term};";
    }

    private string Switch()
    {
        string subject = scope.Counters.Length > 0 ? $"{Pick(scope.Counters)} % 4" : $"(int)(2 * Math.Abs({Leaf()}))";
        string[] labels = ["case 0:", Pick("case 1:\ncase 3:", "case > 1:", $"case 1 when {Condition(0)}:"), .. Chance(0.7) ? new[] { "default:" } : []];
        return $"switch ({subject})\n{Braces(labels.Select(label => $"{label}\n{Block(2)}\nbreak;"))}";
    }

    private string DeclareCounter()
    {
        string k = Name("k"), value = Chance(0.5) ? $"(int)(3 * Math.Abs(Math.Sin({Leaf()})))" : $"{Condition(1)} ? 1 : {Integer()}";
        string counting = Chance(0.4) && scope.Loops < 2 ? "\n" + Within(scope with { Counters = [.. scope.Counters, k] }, () => CountedLoop(() => $"{LoopBody()}\nif ({Condition(0)}) {k}++;")) : "";
        scope = scope with { Counters = [.. scope.Counters, k] };
        return $"int {k} = {value};{counting}";
    }

    /// <summary>The name of an array on the heap starts with h, and that of a span with b.</summary>
    private string DeclareArray()
    {
        string heap = Name("h"), span = Name("b"), j = Name("j"), w = scope.Vector!;
        string text = Choose(
            (2, () => $"var {heap} = new double[{random.Next(LeastLength, 6)}];"),
            (2, () => Pick($"double[] {heap} = [{Items()}];", $"var {heap} = new[] {{ {Items()} }};")),
            (If(scope.Loops == 0, 2), () => Pick($"Span<double> {span} = stackalloc double[4];", $"Span<double> {span} = stackalloc double[] {{ {Items()} }};")),
            (If(w is not null, 1), () => $"double[] {heap} = {w}.ToArray();"),
            (If(w is not null, 3), () => $"var {heap} = new double[{w}.Length];\nfor (int {j} = 0; {j} < {heap}.Length; {j}++) {heap}[{j}] = "
                + Within(scope with { Columns = [.. scope.Columns, j], Counters = [.. scope.Counters, j], Loops = 2 }, () => Real(2)) + ";"),
            (If(scope.Arrays.Length > 0, 2), () => $"Span<double> {span} = {Pick(scope.Arrays)};"));
        scope = scope with { Arrays = [.. scope.Arrays, text.StartsWith("Span", StringComparison.Ordinal) ? span : heap] };
        return text;

        string Items() => $"{Real(1)}, {Real(1)}, {Real(1)}";
    }

    private string WriteArray()
    {
        string array = Pick(scope.Arrays), span = array[0] == 'b' ? array : $"{array}.AsSpan()", j = Name("j"), other = Pick(scope.Arrays);
        return Choose(
            (10, () => $"{Element()} {Pick("=", "=", "+=", "+=", "-=")} {Real(2)};"),
            (2, () => $"{Element()} *= {Leaf()};"),
            (2, () => $"({array}[0], {array}[^1]) = ({array}[^1], {array}[0]);"),
            (3, () => $"for (int {j} = 1; {j} < {array}.Length; {j}++) {array}[{j}] {Pick("=", "+=")} 0.5 * {array}[{j} - 1] {Pick("*", "+")} {Leaf()};"),
            (2, () => Pick($"{span}.Clear();", $"{span}[1..].Fill({Leaf()});", $"{span}[..2].CopyTo({span}[1..]);")),
            (If(array[0] == 'h' && other[0] == 'h' && array != other, 3), () => Pick($"({array}, {other}) = ({other}, {array});", $"{array} = {other};")));
    }
}
