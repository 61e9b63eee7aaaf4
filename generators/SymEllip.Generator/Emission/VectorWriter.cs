using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>Writes a loop as its <see cref="LanePlan"/> says, for the vectors whose static class is <paramref name="vector"/>.</summary>
internal sealed partial class VectorWriter(Sweep sweep, CodeWriter code, Locals locals, LanePlan plan, string vector) : BodyWriter(sweep, code, locals)
{
    private const string Lanes = Names.Lanes;

    /// <summary>An arm that costs less is not worth skipping when no lane takes it.</summary>
    private const double CheapArm = 12;

    private readonly string type = vector + "<double>";

    /// <summary>The lanes that take part, or null if all do.</summary>
    private string? mask;

    /// <summary>Writes the iterations that fill whole vectors, and folds their lanes into the scalar carried values.</summary>
    public void WriteLanes(Loop loop, Expression to)
    {
        string i = Locals[loop.Count!.Index], fits = $"{i} <= {to} - {type}.Count";
        string[] scalars = Array.ConvertAll(loop.Carried, carried => Locals[carried]);
        for (int k = 0; k < scalars.Length; k++)
        {
            string start = Sweep.Uses.IsSum(loop, k) ? $"{type}.Zero" : $"{vector}.Create({scalars[k]})";
            Locals[loop.Carried[k]] = Temporary(type, new(start), scalars[k].TrimStart('@') + "Lanes").Text;
        }

        Repeat(loop, $"for (; {fits}; {i} += {type}.Count)");
        for (int k = 0; k < scalars.Length; k++)
        {
            Value carried = loop.Carried[k];
            Code.Line(Sweep.Uses.IsSum(loop, k)
                ? $"{scalars[k]} += {(carried.Kind == Kind.Int ? "(int)(long)" : "")}{vector}.Sum({Locals[carried]});"
                : $"{EachLane} {scalars[k]} = {Names.Math}.{Sweep.Uses.Reduction(loop, k)!.Op.Name}({scalars[k]}, {Locals[carried]}[{Lane}]);");
            Locals[carried] = scalars[k];
        }
    }

    protected override string TypeOf(Value value) => plan[value] >= Spread.Vector ? type : value.Type.Name;

    protected override Expression As(Value value, Value target) => plan[target] == Spread.Uniform ? Scalar(value) : Vector(value);

    protected override Tape.Slot Slot(Value value) => plan[value] == Spread.Uniform ? new(value, Scalar) : new(value, Vector, type);

    protected override bool TakesExpressions(Instruction user) => plan[user] <= Spread.Vector && base.TakesExpressions(user);

    protected override void Write(Statement statement, Statement? user)
    {
        if (statement is Instruction next && plan[next] >= Spread.Lanewise)
        {
            Postpone(next);
            return;
        }

        WriteLaneLoop();
        if (statement is not Instruction { Op.TapeSite: null } instruction)
        {
            base.Write(statement, user);
        }
        else if (plan[instruction] == Spread.Vector && instruction.Op.IsStatement)
        {
            Store(instruction);
        }
        else if ((plan[instruction] == Spread.Vector ? Operate(instruction) : OnWide(instruction)) is { } value)
        {
            Define(instruction, value, user);
        }
        else
        {
            base.Write(statement, user);
        }
    }

    protected override void Write(Branch branch)
    {
        if (plan[branch.Condition] == Spread.Uniform)
        {
            base.Write(branch);
            return;
        }

        string? outer = mask;
        Expression condition = Temporary(type, Vector(branch.Condition), "condition");
        Array.ForEach(branch.Results, Declare);
        foreach (Block arm in branch.Blocks.Where(arm => arm.Statements.Count > 0 || arm.Yields.Any(value => !value.IsZero)))
        {
            string taken = arm == branch.Then ? condition.Text : "~" + condition;
            mask = outer is null && arm == branch.Then ? taken : Temporary(type, new(outer is null ? taken : $"{outer} & {taken}"), "mask").Text;
            bool isCheap = arm.Effects == Effects.None && arm.Statements.Sum(statement => (statement as Instruction)?.Op.Cost ?? CheapArm) < CheapArm;
            using (Code.Open(isCheap ? null : $"if ({Lanes}.Any({mask}))"))
            {
                Write(arm, []);
                for (int k = 0; k < arm.Yields.Length; k++)
                {
                    if (!arm.Yields[k].IsZero)
                    {
                        Code.Line($"{Locals[branch.Results[k]]} |= {mask} & {Vector(arm.Yields[k]).AtLeast(Precedence.Unary)};");
                    }
                }
            }
        }

        mask = outer;
    }

    private Expression Vector(Value value) => plan[value] switch
    {
        Spread.Uniform => new($"{vector}.Create({(value.Kind == Kind.Bool ? $"{Lanes}.Mask({Scalar(value)})" : value.Kind == Kind.Int ? $"(double){Scalar(value).AtLeast(Precedence.Primary)}" : Scalar(value).Text)})"),
        Spread.Affine => new($"{Lanes}.{(vector == Names.Vector ? "Narrow" : "Wide")}Ramp({Scalar(value)}, {Expression.Literal(plan.Stride(value)!)})"),
        Spread.OnDemand => Gather(value),
        _ => Scalar(value),
    };

    /// <summary>The span and index of the elements that a load, a read or a store touches.</summary>
    private string Run(Instruction instruction)
    {
        Value[] args = instruction.Args;
        string array = Scalar(args[0]).AtLeast(Precedence.Primary);
        return instruction.Op == Ops.ReadGrid ? $"{Lanes}.Row({array}, {Scalar(args[1])}), {Scalar(args[2])}" :
            instruction.Op == Ops.Read ? $"{array}, {Scalar(args[1])}" : $"{array}.Span, {(plan.IsWide(args[0]) ? Widened(args[1]) : Scalar(args[1]))}";
    }

    private string Widened(Value index) => $"{Scalar(index).AtLeast(Precedence.Product)} * {type}.Count";

    private string Load(Instruction instruction) =>
        mask is null || plan.IsWide(instruction.Args[0]) ? $"{Lanes}.Load<{type}>({Run(instruction)})" : $"{Lanes}.LoadWhere({Run(instruction)}, {mask})";

    private Expression Operate(Instruction instruction)
    {
        Op op = instruction.Op;
        return op == Ops.ToReal ? Vector(instruction.Args[0]) :
            op.LaneCode is null ? new Expression(Load(instruction)) :
            Expression.Format(op.LaneCode.Replace("#", vector), op.LaneCode[^1] == ')' ? Precedence.Primary : op.Precedence, Array.ConvertAll(instruction.Args, Vector));
    }

    private void Store(Instruction instruction)
    {
        Value[] args = instruction.Args;
        bool isWide = plan.IsWide(args[0]);
        string value = Vector(args[2]).AtLeast(Precedence.Product), masked = mask is null ? value : $"({mask} & {value})";
        if (!isWide && plan[args[1]] == Spread.Uniform)
        {
            Code.Line($"{Scalar(args[0]).AtLeast(Precedence.Primary)}[{Scalar(args[1])}] += {vector}.Sum({masked});");
            return;
        }

        value = instruction.Op == Ops.Accumulate ? $"{Load(instruction)} + {masked}" :
            mask is null ? value : $"{vector}.ConditionalSelect({mask}, {value}, {Load(instruction)})";
        Code.Line(mask is null || isWide ? $"{Lanes}.Store({Run(instruction)}, {value});" : $"{Lanes}.StoreWhere({Run(instruction)}, {value}, {mask});");
    }

    /// <summary>The code of an instruction that counts the elements of a wide array, or null for any other.</summary>
    private Expression? OnWide(Instruction instruction)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        if (op == Ops.Length && plan.IsWide(args[0]))
        {
            return new Expression($"{Apply(instruction, Scalar)} / {type}.Count", Precedence.Product);
        }

        return (op == Ops.Allocate || op == Ops.Reserve || op == Ops.Slice) && plan.IsWide(instruction.Result)
            ? Apply(instruction, arg => arg.Kind == Kind.Int ? new Expression(Widened(arg), Precedence.Product) : Scalar(arg))
            : null;
    }
}
