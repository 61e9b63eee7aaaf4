using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>Writes statements as C#: what scalar and vector code have in common.</summary>
internal abstract class BodyWriter(Sweep sweep, CodeWriter code, Locals locals)
{
    /// <summary>The longest expression that is written where it is used.</summary>
    private const int LongestInlined = 200;

    /// <summary>The values that have no local, with whether their expression may throw.</summary>
    private readonly Dictionary<Value, (Expression Code, bool MayThrow)> inlined = [];

    protected Sweep Sweep { get; } = sweep;

    protected CodeWriter Code { get; } = code;

    protected Locals Locals { get; } = locals;

    public Expression Scalar(Value value) =>
        value.Constant is { } constant ? Expression.Literal(constant) : inlined.TryGetValue(value, out var known) ? known.Code : new Expression(Locals[value]);

    /// <summary>Writes a block's statements, except for those in <paramref name="omitted"/>, whose arguments the caller then uses.</summary>
    public virtual void Write(Block block, IReadOnlyCollection<Statement?> omitted)
    {
        var users = new Dictionary<Value, Statement>();
        foreach (Statement statement in block.Statements)
        {
            Array.ForEach(statement.Args, arg => users[arg] = statement);
        }

        foreach (Statement statement in block.Statements.Where(statement => !omitted.Contains(statement)))
        {
            Write(statement, statement.Results is [var result] && Sweep.Uses[result] == 1 && users.TryGetValue(result, out Statement user) ? user : null);
        }
    }

    /// <summary>Writes a statement; <paramref name="user"/> is the only use of its result, if that is in the same block.</summary>
    protected virtual void Write(Statement statement, Statement? user)
    {
        switch (statement)
        {
            case Branch branch:
                Write(branch);
                break;
            case Loop loop:
                Write(loop);
                break;
            case Instruction { Op.TapeSite: not null } tape:
                Tape.Write(tape, Code, Locals, Slot);
                break;
            case Instruction { Op.IsStatement: true } instruction:
                Array.ForEach(instruction.Results, Declare);
                Code.Line(Apply(instruction, Scalar, result => Locals[result]).Text);
                break;
            case Instruction instruction:
                Define(instruction, Apply(instruction, Scalar), user);
                break;
        }
    }

    protected virtual string TypeOf(Value value) => value.Type.Name;

    /// <summary>The expression for <paramref name="value"/> in the form that <paramref name="target"/> has.</summary>
    protected virtual Expression As(Value value, Value target) => Scalar(value);

    protected virtual Tape.Slot Slot(Value value) => new(value, Scalar);

    protected virtual bool TakesExpressions(Instruction user) => user.Op is { IsForeign: false, TapeSite: null } && user.Op != Ops.Square;

    /// <summary>An instruction's scalar code.</summary>
    protected Expression Apply(Instruction instruction, Func<Value, Expression> argument, Func<Value, string>? result = null)
    {
        Op op = instruction.Op;
        Expression[] args = Array.ConvertAll(instruction.Args, arg => argument(arg));
        string[] results = result is null ? [] : Array.ConvertAll(instruction.Results, value => result(value));
        if (op.Callee is { } callee)
        {
            return new Expression($"{MethodWriter.NameOf(Sweep, callee)}({string.Join(", ", ["frame", .. args.Select(a => a.Text), .. results.Select(r => "out " + r)])});");
        }

        // A literal can choose another overload or fail to compile, and a lambda must not capture a variable that changes.
        bool copiesAll = op.IsForeign && op.Code.Contains("=>");
        bool copiesConstants = op.IsForeign || ((op == Ops.IntDiv || op == Ops.IntRem) && instruction.Args[1].Constant is int and <= 0);
        for (int k = 0; k < args.Length; k++)
        {
            if (copiesAll || (copiesConstants && instruction.Args[k].Constant is not null) || (op.IsForeign && !Locals.IsName(args[k].Text)))
            {
                args[k] = Temporary(instruction.Args[k].Type.Name, args[k]);
            }
        }

        return Expression.Format(op.Code, op.IsForeign ? Precedence.Conditional : op.Precedence, [.. args, .. results.Select(name => new Expression(name))]);
    }

    protected Expression Temporary(string type, Expression value, string? wish = null)
    {
        string name = Locals.Fresh(wish);
        Code.Line($"{type} {name} = {value};");
        return new Expression(name);
    }

    /// <summary>Gives an instruction's result a local, unless its only user can take the expression itself.</summary>
    protected virtual void Define(Instruction instruction, Expression value, Statement? user)
    {
        Value result = instruction.Result;
        bool mayThrow = instruction.Has(Effects.Throws) || instruction.Args.Any(arg => inlined.TryGetValue(arg, out var known) && known.MayThrow);
        Effects movable = Effects.Throws | (Sweep.Program.DataIsConstant ? Effects.ReadsData : Effects.None);
        bool fits = user is Instruction next ? TakesExpressions(next) && !(mayThrow && (next.Op == Ops.Select || !Sweep.Program.DataIsConstant)) : user is Branch && !mayThrow;
        inlined.Remove(result);
        if (fits && result.Name is null && !instruction.Op.IsForeign && !instruction.Has(~movable) && value.Text.Length <= LongestInlined)
        {
            inlined[result] = (value, mayThrow);
        }
        else
        {
            Assign(result, value);
        }
    }

    protected virtual void Assign(Value result, Expression value) => Code.Line($"{TypeOf(result)} {Locals[result]} = {value};");

    protected void Declare(Value value) => Code.Line($"{TypeOf(value)} {Locals[value]} = default;");

    protected virtual void Write(Branch branch)
    {
        Array.ForEach(branch.Results, result => Code.Line($"{TypeOf(result)} {Locals[result]};"));
        bool IsEmpty(Block arm) => arm.Statements.Count + arm.Yields.Length == 0;
        Expression condition = Scalar(branch.Condition);
        string header = IsEmpty(branch.Then) ? $"if (!{condition.AtLeast(Precedence.Primary)})" : $"if ({condition})";
        foreach (Block arm in branch.Blocks.Where(arm => !IsEmpty(arm)))
        {
            using (Code.Open(header))
            {
                Write(arm, []);
                for (int k = 0; k < arm.Yields.Length; k++)
                {
                    Code.Line($"{Locals[branch.Results[k]]} = {As(arm.Yields[k], branch.Results[k])};");
                }
            }

            header = "else";
        }
    }

    protected virtual void Write(Loop loop)
    {
        Start(loop);
        if (loop.Count is not { } count)
        {
            Repeat(loop, $"while ({Locals[loop.Carried[0]]})");
            return;
        }

        string i = Locals[count.Index.Named("i")];
        Repeat(loop, count.Descending
            ? $"for (int {i} = {Scalar(count.To)}; {i}-- > {Scalar(count.From)};)"
            : $"for (int {i} = {Scalar(count.From)}; {i} < {Scalar(count.To)}; {i}++)");
    }

    /// <summary>Declares a loop's carried values, which afterwards are its results.</summary>
    protected void Start(Loop loop)
    {
        for (int k = 0; k < loop.Carried.Length; k++)
        {
            Value carried = loop.Carried[k];
            Code.Line($"{TypeOf(carried)} {Locals[carried]} = {As(loop.Initial[k], carried)};");
            Locals[loop.Results[k]] = Locals[carried];
        }
    }

    /// <summary>Writes a loop's body under <paramref name="header"/>.</summary>
    protected void Repeat(Loop loop, string header)
    {
        string? mark = loop.Has(Effects.Allocates) && Sweep.FootprintOf(loop).FreesScratch ? Temporary("long", new("frame.Mark"), "mark").Text : null;
        using (Code.Open(header))
        {
            Value[] carried = loop.Carried, yields = loop.Body.Yields;
            Instruction?[] sums = [.. carried.Select((_, k) => Sweep.Uses.IsSum(loop, k) ? Sweep.Uses.Reduction(loop, k) : null)];
            Write(loop.Body, sums);

            // All the next values are taken before any carried one changes.
            Expression[] next = [.. yields.Select((value, k) => sums[k] is { } sum ? As(sum.Args[sum.Args[0] == carried[k] ? 1 : 0], carried[k]) : As(value, carried[k]))];
            for (int k = 0; k < next.Length; k++)
            {
                next[k] = sums[k] is null && carried.Contains(yields[k]) ? Temporary(TypeOf(carried[k]), next[k]) : next[k];
            }

            foreach (int k in Enumerable.Range(0, next.Length).OrderBy(k => sums[k] is null))
            {
                Code.Line($"{Locals[carried[k]]} {(sums[k] is null ? "" : sums[k]!.Op == Ops.Add ? "+" : "-")}= {next[k]};");
            }

            if (mark is not null)
            {
                Code.Line($"frame.Release({mark});");
            }
        }
    }
}
