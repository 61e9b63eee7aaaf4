using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Removes all that neither the results, the output arrays nor the guards need.</summary>
internal sealed class DeadCode
{
    private readonly Program program;
    private readonly HashSet<object> live = [];

    /// <summary>
    /// What must live if the key does, as the head of a chain in <see cref="links"/>. The nodes are values,
    /// statements, procedures and contents of arrays.
    /// </summary>
    private readonly Dictionary<object, int> needs = [];
    private readonly List<(object Needed, int Next)> links = [default];
    private readonly Dictionary<int, Instruction> pushes = [], pops = [];
    private Flow? flow;

    private DeadCode(Program program) => this.program = program;

    public static Program Remove(Program program) => new DeadCode(program).Run();

    private Program Run()
    {
        foreach (Procedure procedure in program.Procedures)
        {
            Scan(procedure.Body, procedure.Name);
            NeedAll(procedure.Name, procedure.Body.Yields);
        }

        foreach (Instruction pop in pops.Values)
        {
            Instruction push = pushes[pop.Op.TapeSite!.Value];
            Need(pop, push);
            for (int k = 0; k < pop.Results.Length; k++)
            {
                Need(pop.Results[k], push.Args[k]);
            }
        }

        var work = new Stack<object>([program.Main.Name]);
        while (work.Count > 0)
        {
            object node = work.Pop();
            if (!live.Add(node))
            {
                continue;
            }

            for (needs.TryGetValue(node, out int link); link > 0; link = links[link].Next)
            {
                work.Push(links[link].Needed);
            }

            // Most needs are plain from the instruction itself, and are not listed.
            if (node is Value { Definition: Instruction definition })
            {
                work.Push(definition);
            }
            else if (node is Instruction { Op.TapeSite: null } instruction)
            {
                Array.ForEach(instruction.Args, work.Push);
            }
        }

        return new Program(Sweep(program.Main), [.. program.Functions.Where(function => live.Contains(function.Name)).Select(Sweep)]);
    }

    private void Need(object node, object needed)
    {
        needs.TryGetValue(node, out int next);
        needs[node] = links.Count;
        links.Add((needed, next));
    }

    private void NeedAll(object node, Value[] values)
    {
        foreach (Value value in values)
        {
            Need(node, value);
        }
    }

    private Tuple<Value> Contents(Value array) => Tuple.Create((flow ??= new Flow(program)).ClassOf(array));

    private void Scan(Block block, string procedure, Statement? parent = null)
    {
        foreach (Statement statement in block.Statements)
        {
            if (parent is not null)
            {
                Need(statement, parent);
            }

            for (int k = 0; statement is not Instruction && k < statement.Results.Length; k++)
            {
                Need(statement.Results[k], statement is Loop owner ? owner.Carried[k] : statement);
                foreach (Block arm in statement is Branch ? statement.Blocks : [])
                {
                    Need(statement.Results[k], arm.Yields[k]);
                }
            }

            switch (statement)
            {
                case Instruction instruction:
                    Scan(instruction, procedure);
                    break;
                case Loop loop:
                    NeedAll(loop, loop.Count is { } count ? [count.From, count.To] : [loop.Carried[0]]);
                    for (int k = 0; k < loop.Carried.Length; k++)
                    {
                        Need(loop.Carried[k], loop);
                        NeedAll(loop.Carried[k], [loop.Initial[k], loop.Body.Yields[k]]);
                    }

                    break;
                default:
                    NeedAll(statement, statement.Args);
                    break;
            }

            foreach (Block inner in statement.Blocks)
            {
                Scan(inner, procedure, statement);
            }
        }
    }

    private void Scan(Instruction instruction, string procedure)
    {
        Op op = instruction.Op;
        if (op.TapeSite is { } site)
        {
            (instruction.Results.Length > 0 ? pops : pushes)[site] = instruction;
            return;
        }

        if (op.Callee is { } callee)
        {
            Need(instruction, callee);
        }

        if (instruction.IsGuard || (op.Callee is not null && op.Has(Effects.WritesArray | Effects.Tape)))
        {
            Need(procedure, instruction);
        }

        for (int k = 0; op.Callee is null && k < instruction.Args.Length; k++)
        {
            Value array = instruction.Args[k];
            if (array.Kind == Kind.Array && op.Has(Effects.WritesArray) && (k == 0 || op.IsForeign))
            {
                Need(array.Has(Facts.Output) ? procedure : Written(array), instruction);
            }

            if (array.Kind == Kind.Array && op.Has(Effects.ReadsArray) && !array.Has(Facts.ReadOnly))
            {
                Need(instruction, Contents(array));
            }
        }
    }

    /// <summary>The node that a write to <paramref name="array"/> serves: the program itself if an output may share its memory.</summary>
    private object Written(Value array) =>
        program.Main.Parameters.Any(output => output.Has(Facts.Output) && Contents(output).Equals(Contents(array))) ? program.Main.Name : Contents(array);

    private Procedure Sweep(Procedure procedure) => procedure with { Body = Sweep(procedure.Body, procedure.Body.Yields) };

    private Block Sweep(Block block, Value[] yields) => new([.. block.Statements.Where(live.Contains).Select(Sweep)], yields);

    private Statement Sweep(Statement statement)
    {
        if (statement is Instruction { Op.TapeSite: null })
        {
            return statement;
        }

        Statement kept = statement switch
        {
            Branch b => new Branch(b.Condition, Sweep(b.Then, Live(b.Then.Yields, b.Results)), Sweep(b.Else, Live(b.Else.Yields, b.Results)), Live(b.Results, b.Results)),
            Loop l => new Loop(l.Count, Live(l.Initial, l.Carried), Live(l.Carried, l.Carried), Sweep(l.Body, Live(l.Body.Yields, l.Carried)), Live(l.Results, l.Carried)),
            _ => Sweep((Instruction)statement),
        };
        Array.ForEach(kept.Results, result => result.Definition = kept);
        return kept;
    }

    private Instruction Sweep(Instruction tape) =>
        new(tape.Op, Live(tape.Args, pops[tape.Op.TapeSite!.Value].Results), Live(tape.Results, tape.Results), isGuard: false);

    private Value[] Live(Value[] values, Value[] deciding) => [.. values.Where((_, k) => live.Contains(deciding[k]))];
}
