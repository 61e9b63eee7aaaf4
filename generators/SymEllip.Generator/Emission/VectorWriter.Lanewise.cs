using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

// What has no vector form runs in a loop over the lanes, which neighbouring instructions share.
internal sealed partial class VectorWriter
{
    private readonly List<Instruction> postponed = [];

    /// <summary>The on-demand instructions of the present block that may throw, and that no lane loop in it has run yet.</summary>
    private List<Instruction> guards = [];

    private string Lane => field ??= Locals.Fresh("lane");

    private string EachLane => $"for (int {Lane} = 0; {Lane} < {type}.Count; {Lane}++)";

    public override void Write(Block block, IReadOnlyCollection<Statement?> omitted)
    {
        List<Instruction> outer = guards;
        guards = [];
        base.Write(block, omitted);
        WriteLaneLoop();
        if (guards.Count > 0)
        {
            ForEachLane(known => guards.ToList().ForEach(guard => InLane(guard.Result, known)));
        }

        guards = outer;
    }

    private void Postpone(Instruction instruction)
    {
        if (plan[instruction] == Spread.Lanewise)
        {
            postponed.Add(instruction);
        }
        else if (instruction.IsGuard)
        {
            guards.Add(instruction);
        }
    }

    private void WriteLaneLoop()
    {
        if (postponed.Count == 0)
        {
            return;
        }

        // A result that only its neighbours use needs no vector.
        Instruction[] group = [.. postponed];
        postponed.Clear();
        Value[] kept = [.. group.SelectMany(i => i.Results).Where(result => Sweep.Uses[result] > group.Sum(i => i.Args.Count(result.Equals)))];
        Array.ForEach(kept, Declare);
        ForEachLane(known =>
        {
            Array.ForEach(group, instruction => WriteInLane(instruction, known));
            Array.ForEach(kept, result => Insert(Locals[result], result, known));
        });
    }

    /// <summary>An on-demand int as a vector.</summary>
    private Expression Gather(Value value)
    {
        Expression result = Temporary(type, new("default"));
        ForEachLane(known => Insert(result.Text, value, known));
        return result;
    }

    private void Insert(string target, Value value, Dictionary<Value, Expression> known)
    {
        Expression scalar = InLane(value, known);
        Code.Line($"{target} = {Lanes}.With({target}, {Lane}, {(value.Kind == Kind.Bool ? $"{Lanes}.Mask({scalar})" : scalar.Text)});");
    }

    /// <summary>Writes a loop over the lanes that take part. <paramref name="write"/> gets the values that the lane has so far.</summary>
    private void ForEachLane(Action<Dictionary<Value, Expression>> write)
    {
        using (Code.Open(EachLane))
        {
            if (mask is not null)
            {
                Code.Line($"if (!double.IsNegative({mask}[{Lane}])) continue;");
            }

            write([]);
        }
    }

    private void WriteInLane(Instruction instruction, Dictionary<Value, Expression> known)
    {
        Value[] args = instruction.Args;
        Expression Argument(Value arg) => args.Length > 1 && plan.IsWide(args[0]) && arg == args[1]
            ? new Expression($"{InLane(arg, known).AtLeast(Precedence.Product)} * {type}.Count + {Lane}", Precedence.Sum)
            : InLane(arg, known);
        if (instruction.Op.IsStatement)
        {
            Array.ForEach(instruction.Results, result => known[result] = Temporary(result.Type.Name, new("default"), result.Name));
            Code.Line(Apply(instruction, Argument, result => known[result].Text).Text);
        }
        else
        {
            known[instruction.Result] = Temporary(instruction.Result.Type.Name, Apply(instruction, Argument), instruction.Result.Name);
        }

        guards.Remove(instruction);
    }

    private Expression InLane(Value value, Dictionary<Value, Expression> known)
    {
        if (plan[value] == Spread.OnDemand && !known.ContainsKey(value))
        {
            WriteInLane((Instruction)value.Definition!, known);
        }

        string element = $"{Scalar(value)}[{Lane}]";
        return known.TryGetValue(value, out Expression local) ? local : (plan[value], value.Kind) switch
        {
            (Spread.Uniform, _) => Scalar(value),
            (Spread.Affine, _) => new($"{Scalar(value)} + {(plan.Stride(value) == 1 ? "" : Expression.Literal(plan.Stride(value)!) + " * ")}{Lane}", Precedence.Sum),
            (_, Kind.Int) => new($"(int)(long){element}", Precedence.Unary),
            (_, Kind.Bool) => new($"double.IsNegative({element})"),
            _ => new(element),
        };
    }
}
