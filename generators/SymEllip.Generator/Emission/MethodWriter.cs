using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>Writes a sweep as a method, followed by its functions and by a struct for each loop that threads may share.</summary>
internal sealed class MethodWriter(Sweep sweep, ObjectiveModel model, CodeWriter code)
{
    /// <summary>A solve is often over before tiered compilation would have optimised its code.</summary>
    public const string Optimised =
        "[global::System.Runtime.CompilerServices.MethodImplAttribute(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]";

    private readonly CodeWriter structs = new(code.Aliases, code.Depth);
    private int loops;

    public static string NameOf(Sweep sweep, string function) => $"{sweep.Method}_{new string([.. function.Select(c => char.IsLetterOrDigit(c) ? c : '_')])}";

    public static string FieldOf(Datum datum) => "_" + datum.Name;

    /// <summary>Writes an override of the sweep's method, which takes a frame and, if <paramref name="takesPoint"/>, the point and the arrays.</summary>
    public void WriteOverride(bool takesPoint)
    {
        Procedure main = sweep.Program.Main;
        Value[] arrays = takesPoint ? [main.Parameters[0], .. main.Parameters.Skip(1 + model.Data.Length)] : [];
        var locals = new Locals(main.Body.Descendants());
        string result = main.Body.Yields.Length == 0 ? "void" : "double";
        code.Line(Optimised);
        Write($"protected override {result} {sweep.Method}({Parameters(arrays, locals)})", main, locals, []);
        foreach (Procedure function in sweep.Program.Functions)
        {
            locals = new Locals(function.Body.Descendants());
            string parameters = Parameters(function.Parameters, locals);
            string[] outs = [.. function.Body.Yields.Select(_ => locals.Fresh("result"))];
            code.Line();
            code.Line(Optimised);
            Write($"private static void {NameOf(sweep, function.Name)}({parameters}{string.Concat(outs.Select((name, k) => $", out {function.Body.Yields[k].Type.Name} {name}"))})", function, locals, outs);
        }

        code.Append(structs);
    }

    /// <summary>Writes the sweep as the body of a getter.</summary>
    public void WriteGetter() => Write("get", sweep.Program.Main, new Locals(sweep.Program.Statements()), []);

    /// <summary>Writes a loop as an <c>IIndependentLoop</c>, and returns its name and the values that its fields take.</summary>
    public (string Type, (string Name, Value Value)[] Fields) Outline(Loop loop, List<Value> totals)
    {
        List<Statement> statements = loop.Body.Descendants();
        var locals = new Locals(statements);
        string type = $"{sweep.Method}Loop{++loops}", first = locals.Fresh("first"), last = locals.Fresh("last"), list = locals.Fresh("totals");
        locals.Reserve("Run");
        (string Name, Value Value)[] fields =
            [.. Differentiation.Blocks.FreeValues(loop.Body).Except(loop.Parameters).Except(totals).Select(value => (locals[value], value))];
        structs.Line();
        using (structs.Open($"private ref struct {type} : {Names.Services}IIndependentLoop"))
        {
            Array.ForEach(fields, field => structs.Line($"public {field.Value.Type.Name} {field.Name};"));
            structs.Line();
            structs.Line(Optimised);
            using (structs.Open($"public readonly void Run({Names.Frame} frame, int {first}, int {last}, scoped global::System.ReadOnlySpan<{Names.Reals}> {list})"))
            using (Unchecked(structs, statements))
            {
                Array.ForEach(fields, field => structs.Line($"var {field.Name} = this.{field.Name};"));
                int next = Math.Min(loop.Carried.Length, 1);
                totals.ForEach(total => structs.Line($"var {locals[total]} = {list}[{next++}];"));
                var fromZero = new Loop(loop.Count, Array.ConvertAll(loop.Initial, _ => Value.Zero), loop.Carried, loop.Body, loop.Results);
                new ScalarWriter(sweep, structs, locals, this) { Size = statements.Count }.WriteHere(fromZero, new(first), new(last));
                for (int k = 0; k < loop.Results.Length; k++)
                {
                    structs.Line($"{list}[0][{k}] += {locals[loop.Results[k]]};");
                }
            }
        }

        return (type, fields);
    }

    private static string Parameters(Value[] values, Locals locals) =>
        $"{Names.Frame} frame{string.Concat(values.Select(value => $", {value.Type.Name} {locals[value]}"))}";

    /// <summary>Keeps ints wrapping round in a project that checks for overflow. Where the user's code checks, it says so itself.</summary>
    private static CodeWriter.Braces? Unchecked(CodeWriter code, List<Statement> statements) =>
        statements.Exists(statement => statement is Instruction { Results: [{ Kind: Kind.Int or Kind.Other }], Op: var op } && (op.IsForeign || op == Ops.Mul || op == Ops.ToInt))
            ? code.Open("unchecked") : null;

    private void Write(string header, Procedure procedure, Locals locals, string[] outs)
    {
        List<Statement> statements = procedure.Body.Descendants();
        using (code.Open(header))
        using (Unchecked(code, statements))
        {
            bool isMain = procedure == sweep.Program.Main;
            HashSet<Value> used = [.. Differentiation.Blocks.FreeValues(procedure.Body)];
            for (int k = 0; isMain && k < model.Data.Length; k++)
            {
                if (procedure.Parameters[k + 1] is var datum && used.Contains(datum))
                {
                    code.Line($"{datum.Type.Name} {locals[datum.Named(model.Data[k].Name)]} = this.{FieldOf(model.Data[k])}{model.Data[k].Access};");
                }
            }

            if (!isMain)
            {
                code.Line("global::System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();");
            }

            var writer = new ScalarWriter(sweep, code, locals, this) { Size = statements.Count, Spill = statements.Count > ScalarWriter.MostLocals ? locals.Fresh("spill") : null };
            if (writer.Spill is not null)
            {
                code.Line($"{Names.Reals} {writer.Spill} = frame.Reserve({statements.Count * 2});");
            }

            writer.Write(procedure.Body, []);
            foreach (var (value, k) in procedure.Body.Yields.Select((value, k) => (value, k)))
            {
                code.Line($"{(isMain ? "return" : outs[k] + " =")} {writer.Scalar(value)};");
            }
        }
    }
}
