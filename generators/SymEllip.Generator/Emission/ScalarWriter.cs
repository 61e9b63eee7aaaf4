using SymEllip.Generator.Differentiation;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>Writes ordinary code. It hands large independent loops to threads, and those with a plan to <see cref="VectorWriter"/>.</summary>
internal sealed class ScalarWriter(Sweep sweep, CodeWriter code, Locals locals, MethodWriter method) : BodyWriter(sweep, code, locals)
{
    /// <summary>A method can have only 65,535 locals, so past this many the reals go to an array.</summary>
    public const int MostLocals = 20_000;

    /// <summary>A loop whose work is known to be less stays on one thread.</summary>
    private const double LeastSharedWork = 1e6;

    /// <summary>The JIT inlines nothing once a method has 1,024 locals, so vector loops leave a method of more statements than this.</summary>
    private const int MostStatements = 60;

    private Value? work;
    private int spilled;

    /// <summary>The array for the reals that find no local.</summary>
    public string? Spill { get; init; }

    /// <summary>How many statements the method has.</summary>
    public int Size { get; init; }

    /// <summary>Writes a counted loop, in lanes if it has a plan.</summary>
    public void WriteHere(Loop loop, Expression from, Expression to)
    {
        Start(loop);
        string i = Locals[loop.Count!.Index.Named("i")];
        if (Sweep.PlanOf(loop) is not { } plan)
        {
            Repeat(loop, $"for (int {i} = {from}; {i} < {to}; {i}++)");
            return;
        }

        int size = loop.Body.Descendants().Count;
        Isolate(Size - size > MostStatements, loop, loop.Carried, [from, to], () =>
        {
            Code.Line($"int {i} = {from};");
            foreach (string vector in new[] { Names.Vector512, Names.Vector })
            {
                using (Code.Open($"{(vector == Names.Vector ? "else " : "")}if ({vector}.IsHardwareAccelerated)"))
                {
                    Isolate(size > MostStatements, loop, loop.Parameters, [to], () => new VectorWriter(Sweep, Code, Locals, plan, vector).WriteLanes(loop, to));
                }
            }

            Repeat(loop, $"for (; {i} < {to}; {i}++)");
        });
    }

    protected override void Write(Statement statement, Statement? user)
    {
        if (statement is Instruction instruction && instruction.Op == Work.Estimate)
        {
            work = instruction.Args[0];
        }
        else
        {
            base.Write(statement, user);
        }
    }

    protected override void Assign(Value result, Expression value)
    {
        if (Spill is not null && result.Kind == Kind.Real && Locals.Count > MostLocals)
        {
            Code.Line($"{Locals[result] = $"{Spill}[{spilled++}]"} = {value};");
        }
        else
        {
            base.Assign(result, value);
        }
    }

    protected override void Write(Loop loop)
    {
        (Value? estimate, work) = (work, null);
        if (estimate is not null && estimate.Constant is not < LeastSharedWork && Totals(loop) is { } totals)
        {
            Share(loop, estimate, totals);
            return;
        }

        if (estimate is not null)
        {
            Code.Line($"frame.Count({Scalar(estimate)});");
        }

        if (Sweep.PlanOf(loop) is null)
        {
            base.Write(loop);
        }
        else
        {
            WriteHere(loop, Scalar(loop.Count!.From), Scalar(loop.Count.To));
        }
    }

    /// <summary>Writes part of a loop, which changes the locals of <paramref name="state"/>, as a local function if that is <paramref name="wanted"/>.</summary>
    private void Isolate(bool wanted, Loop loop, Value[] state, Expression[] bounds, Action write)
    {
        if (!wanted || Spill is not null)
        {
            write();
            return;
        }

        (string Type, string Name)[] parameters =
        [
            .. state.Concat(Blocks.FreeValues(loop.Body).Except(loop.Parameters)).Select(value => (value.Type.Name, Locals[value]))
                .Concat(bounds.Where(bound => Locals.IsName(bound.Text)).Select(bound => ("int", bound.Text))).Distinct(),
        ];
        string Tuple(Func<Value, string> part) => state.Length == 1 ? part(state[0]) : $"({string.Join(", ", state.Select(part))})";
        string name = Locals.Fresh("Loop"), results = Tuple(value => Locals[value]);
        Code.Line($"{(state.Length == 0 ? "" : results + " = ")}{name}(frame{string.Concat(parameters.Select(p => ", " + p.Name))});");
        Code.Line(MethodWriter.Optimised);
        using (Code.Open($"static {(state.Length == 0 ? "void" : Tuple(value => value.Type.Name))} {name}({Names.Frame} frame{string.Concat(parameters.Select(p => $", {p.Type} {p.Name}"))})"))
        {
            write();
            if (state.Length > 0)
            {
                Code.Line($"return {results};");
            }
        }
    }

    private List<Value>? Totals(Loop loop) =>
        loop.Carried.Select((value, k) => value.Kind == Kind.Real && Sweep.Uses.IsSum(loop, k)).All(isSum => isSum) && Sweep.FootprintOf(loop).IsIndependent(Sweep.Uses)
            ? Sweep.FootprintOf(loop).Totals() : null;

    private void Share(Loop loop, Value estimate, List<Value> totals)
    {
        var (type, fields) = method.Outline(loop, totals);
        string part = Temporary("var", new($"new {type} {{ {string.Join(", ", fields.Select(field => $"{field.Name} = {Scalar(field.Value)}"))} }}"), "loop").Text;
        Expression[] sums = loop.Carried.Length == 0 ? [] : [Temporary(Names.Reals, new($"frame.Allocate({loop.Carried.Length})"), "sums")];
        Code.Line($"frame.Run(ref {part}, {Scalar(loop.Count!.From)}, {Scalar(loop.Count.To)}, {Scalar(estimate)}, [{string.Join(", ", sums.Concat(totals.Select(Scalar)))}]);");
        for (int k = 0; k < loop.Results.Length; k++)
        {
            Assign(loop.Results[k], new($"{(loop.Initial[k].IsZero ? "" : Scalar(loop.Initial[k]) + " + ")}{sums[0]}[{k}]"));
        }
    }
}
