using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>How a value depends on the point. Each includes those before it.</summary>
internal enum Degree
{
    /// <summary>It can be computed from the data alone.</summary>
    Data,

    /// <summary>The same at all points of one length.</summary>
    Constant,
    Linear,
    Quadratic,
    Other,
}

/// <summary>An upper bound on the degree of every value, and of what every array holds.</summary>
internal sealed class Degrees
{
    private readonly Dictionary<Value, Degree> degrees = [];
    private readonly HashSet<Statement> steered = [];
    private readonly Program program;
    private bool hasChanged, controlVaries;

    public Degrees(Program program)
    {
        this.program = program;
        Memory = new Memory(program);
        Raise(program.Point, Degree.Linear);
        while (hasChanged)
        {
            hasChanged = false;
            Visit(program.Main.Body, Degree.Data);
            Array.ForEach(program.Functions, function => Visit(function.Body, Degree.Constant));
        }
    }

    public Memory Memory { get; }

    /// <summary>Whether the point may decide which array a value is, or how long.</summary>
    public bool ArraysVary { get; private set; }

    /// <summary>Whether the objective is one polynomial of degree at most 2, by the same path at every point.</summary>
    public bool IsQuadratic => !controlVaries && program.DataIsConstant && this[program.Main.Body.Yields[0]] <= Degree.Quadratic;

    public Degree this[Value value] => value.Constant is null && degrees.TryGetValue(Memory.Flow.ClassOf(value), out Degree degree) ? degree : Degree.Data;

    /// <summary>Whether a value is the same at all points of one length.</summary>
    public bool IsConstant(Value value) => this[value] <= Degree.Constant;

    /// <summary>The degree of the number of times that a loop runs.</summary>
    public Degree Trips(Loop loop) => Opaque(loop.Count is { } count ? Max(this[count.From], this[count.To]) : this[loop.Carried[0]]);

    /// <summary>Whether the point decides if, or where, a statement writes to an array.</summary>
    public bool IsSteered(Statement write) => steered.Contains(write);

    private static Degree Max(Degree a, Degree b) => a > b ? a : b;

    private static Degree Min(Degree a, Degree b) => a < b ? a : b;

    /// <summary>The degree of any function at all of a value.</summary>
    private static Degree Opaque(Degree degree) => degree > Degree.Constant ? Degree.Other : degree;

    private static Degree Product(Degree a, Degree b) =>
        Min(a, b) <= Degree.Constant ? Max(a, b) : Max(a, b) == Degree.Linear ? Degree.Quadratic : Degree.Other;

    private void Raise(Value value, Degree degree)
    {
        if (degree > this[value] && value.Constant is null)
        {
            degrees[Memory.Flow.ClassOf(value)] = degree;
            hasChanged = true;
        }
    }

    /// <summary>Notes a value that is chosen among others, by something of the degree <paramref name="chooser"/>.</summary>
    private void Choose(Value chosen, Degree degree, Degree chooser)
    {
        Raise(chosen, Max(degree, chooser));
        if (chosen.Kind == Kind.Array && chooser == Degree.Other && !ArraysVary)
        {
            ArraysVary = hasChanged = true;
        }
    }

    private void Visit(Block block, Degree control)
    {
        controlVaries |= control == Degree.Other;

        // What is computed only at some points is not a function of the data alone.
        Degree floor = Min(control, Degree.Constant);
        foreach (Statement statement in block.Statements)
        {
            switch (statement)
            {
                case Branch branch:
                    Degree test = Opaque(this[branch.Condition]);
                    Array.ForEach(branch.Blocks, arm => Visit(arm, Max(control, test)));
                    for (int k = 0; k < branch.Results.Length; k++)
                    {
                        Choose(branch.Results[k], Max(this[branch.Then.Yields[k]], this[branch.Else.Yields[k]]), Max(floor, test));
                    }

                    break;
                case Loop loop:
                    Visit(loop, control, floor);
                    break;
                default:
                    Visit((Instruction)statement, control, floor);
                    break;
            }
        }
    }

    private void Visit(Loop loop, Degree control, Degree floor)
    {
        Degree trips = Max(floor, Trips(loop));
        Array.ForEach(loop.Parameters, parameter => Raise(parameter, trips));
        for (int k = 0; k < loop.Carried.Length; k++)
        {
            Raise(loop.Carried[k], this[loop.Initial[k]]);
        }

        Visit(loop.Body, Max(control, trips));
        for (int k = 0; k < loop.Carried.Length; k++)
        {
            Raise(loop.Carried[k], this[loop.Body.Yields[k]]);
            Choose(loop.Results[k], this[loop.Carried[k]], trips);
        }
    }

    private void Visit(Instruction instruction, Degree control, Degree floor)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        Degree all = floor, selectors = floor;
        foreach (Value arg in args)
        {
            all = Max(all, this[arg]);
            selectors = arg.Kind is Kind.Real or Kind.Array ? selectors : Max(selectors, Opaque(this[arg]));
        }

        if (instruction.Has(Effects.WritesArray))
        {
            Degree steering = op.Callee is null ? Max(control, selectors) : control;
            if (steering == Degree.Other)
            {
                steered.Add(instruction);
            }

            foreach (Value array in Memory.Writes(instruction))
            {
                Raise(array, Max(steering, op.Callee is not null ? floor : op.IsForeign ? Opaque(all) : this[args[^1]]));
            }

            if (op == Ops.StoreArray)
            {
                Choose(args[2], floor, steering);
            }
        }

        if (op.Callee is { } callee)
        {
            Procedure function = program.Function(callee);
            for (int k = 0; k < args.Length; k++)
            {
                Raise(function.Parameters[k], Max(Degree.Constant, this[args[k]]));
            }

            for (int k = 0; k < instruction.Results.Length; k++)
            {
                Raise(instruction.Results[k], Max(Degree.Constant, this[function.Body.Yields[k]]));
            }

            return;
        }

        foreach (Value result in instruction.Results)
        {
            Choose(result, Max(floor, DegreeOf(op, args, all)), selectors);
        }
    }

    private Degree DegreeOf(Op op, Value[] args, Degree all)
    {
        if (op == Ops.Length || op == Ops.IsNull)
        {
            return ArraysVary ? Degree.Other : Min(all, Degree.Constant);
        }

        bool isLinear = op == Ops.Add || op == Ops.Sub || op == Ops.Neg || op == Ops.Select || (op == Ops.Div && IsConstant(args[1]))
            || op == Ops.Load || op == Ops.Slice || op == Ops.Clone || op == Ops.RowDot || op == Ops.LoadArray;
        return isLinear ? all :
            op == Ops.Mul || op == Ops.Chain || op == Ops.FormTerm || op == Ops.Square ? Product(this[args[0]], this[args[^1]]) :
            op == Functions.FusedMultiplyAdd ? Max(Product(this[args[0]], this[args[1]]), this[args[2]]) : Opaque(all);
    }
}
