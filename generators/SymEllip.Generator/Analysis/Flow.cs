using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>Where values are copied unchanged, and which arrays may therefore share memory.</summary>
internal sealed class Flow
{
    private readonly Dictionary<Value, Value> parents = [];

    /// <summary>For a class of jagged arrays, a member of the class of their rows.</summary>
    private readonly Dictionary<Value, Value> rows = [];

    public Flow(Program program)
    {
        Statements = [.. program.Statements()];
        var pushes = new Dictionary<int, Value[]>();
        foreach (Instruction push in Statements.OfType<Instruction>().Where(i => i.Op.TapeSite is not null && i.Args.Length > 0))
        {
            pushes[push.Op.TapeSite!.Value] = push.Args;
        }

        foreach (Statement statement in Statements)
        {
            switch (statement)
            {
                case Branch branch:
                    Copy(branch.Then.Yields, branch.Results);
                    Copy(branch.Else.Yields, branch.Results);
                    break;
                case Loop loop:
                    Copy(loop.Initial, loop.Carried);
                    Copy(loop.Body.Yields, loop.Carried);
                    Copy(loop.Carried, loop.Results);
                    break;
                case Instruction { Op.Callee: { } callee } call:
                    Copy(call.Args, program.Function(callee).Parameters);
                    Copy(program.Function(callee).Body.Yields, call.Results);
                    break;
                case Instruction { Op.TapeSite: { } site, Results.Length: > 0 } pop:
                    Copy(pushes[site], pop.Results);
                    break;
                case Instruction instruction:
                    Add(instruction);
                    break;
            }
        }
    }

    /// <summary>All the program's statements, each before those inside it.</summary>
    public List<Statement> Statements { get; }

    /// <summary>Through branches, loops, selects, calls and the tape.</summary>
    public List<(Value From, Value To)> Copies { get; } = [];

    /// <summary>One array that stands for all that may share memory with <paramref name="value"/>; any other value stands for itself.</summary>
    public Value ClassOf(Value value)
    {
        Value root = value;
        while (root.Kind == Kind.Array && parents.TryGetValue(root, out Value parent))
        {
            root = parent;
        }

        if (root != value)
        {
            parents[value] = root;
        }

        return root;
    }

    /// <summary>The class of the arrays that <paramref name="array"/> may hold, if it is jagged.</summary>
    public Value? RowsOf(Value array) => rows.TryGetValue(ClassOf(array), out Value row) ? ClassOf(row) : null;

    private void Add(Instruction instruction)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        if (op == Ops.Select)
        {
            Copy([args[1], args[2]], [instruction.Result, instruction.Result]);
        }
        else if (op == Ops.Slice)
        {
            Unite(args[0], instruction.Result);
        }
        else if (op == Ops.LoadArray || op == Ops.StoreArray)
        {
            Hold(args[0], op == Ops.LoadArray ? instruction.Result : args[2]);
        }
    }

    private void Copy(Value[] from, Value[] to)
    {
        for (int k = 0; k < from.Length; k++)
        {
            Copies.Add((from[k], to[k]));
            if (to[k].Kind == Kind.Array)
            {
                Unite(from[k], to[k]);
            }
        }
    }

    private void Hold(Value array, Value row)
    {
        if (RowsOf(array) is { } known)
        {
            Unite(known, row);
        }
        else
        {
            rows[ClassOf(array)] = row;
        }
    }

    private void Unite(Value a, Value b)
    {
        (a, b) = (ClassOf(a), ClassOf(b));
        if (a != b)
        {
            parents[b] = a;
            if (rows.TryGetValue(b, out Value row))
            {
                Hold(a, row);
            }
        }
    }
}
