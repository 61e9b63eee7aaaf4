using SymEllip.Generator.Analysis;
using SymEllip.Generator.Analysis.Convexity;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Keeps of an objective only what the data determines, and counts there the failures of the tests that its convexity rests on.</summary>
internal sealed class SignCounter(Degrees degrees, ILookup<Block, DataCheck> checks) : Rewriter
{
    private Value failures = Value.Zero;

    /// <summary>The program of <see cref="Findings.WrongSigns"/>, or null if the objective is not proved convex.</summary>
    public static Program? For(Program program, Degrees degrees)
    {
        if (!program.DataIsConstant || Prover.Prove(new Claim(program.Main.Body.Yields[0], Property.Convex), new Rules(program, degrees).For) is not { } checks)
        {
            return null;
        }

        if (checks.Count == 0)
        {
            return new Program(program.Main with { Body = new Block([], [Value.Zero]) }, []);
        }

        var users = new Users(program);
        return new SignCounter(degrees, checks.ToLookup(check => Home(check.Inputs.OrderBy(input => input.Depth).LastOrDefault()))).Run(program with { Functions = [] });

        Block Home(Value? input) => input?.Definition is { } definition ? users.PlaceOf(definition).Block : (input is null ? null : users.LoopOf(input)?.Body) ?? program.Main.Body;
    }

    protected override Procedure Rewrite(Procedure procedure)
    {
        Bind(procedure.Parameters, procedure.Parameters);
        return procedure with { Body = Builder.Finish(Rewrite(procedure.Body)[^1]) };
    }

    /// <summary>Returns the block's yields and then its count.</summary>
    protected override Value[] Rewrite(Block block)
    {
        Value outer = failures;
        failures = Value.Zero;
        foreach (Statement statement in block.Statements)
        {
            Write(statement);
        }

        foreach (DataCheck check in checks[block])
        {
            Count(check.Failures(Builder, input => Builder.Term(this[input])));
        }

        Value[] yields = [.. Map(block.Yields), failures];
        failures = outer;
        return yields;
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        Builder.IsGuarding = false;
        return instruction.Op.Callee is null && AreData(instruction.Args) ? base.Rewrite(instruction, args) : Unknown(instruction);
    }

    protected override Value[] Rewrite(Branch branch) => AreData(branch.Args) ? Counted(base.Rewrite(branch)) : Unknown(branch);

    protected override Value[] Rewrite(Loop loop)
    {
        if (degrees.Trips(loop) > Degree.Data)
        {
            return Unknown(loop);
        }

        Value[] initial = [.. Map(loop.Initial), Value.Zero];
        return Counted(loop.Count is { } count
            ? Builder.For(this[count.From], this[count.To], initial, Body, count.Descending)
            : Builder.While(initial, carried => Body(null, carried)));

        Value[] Body(Value? index, Value[] carried)
        {
            Value[] yields = Iterate(loop, index, carried);
            yields[^1] = Builder.Emit(Ops.Add, carried[^1], yields[^1]);
            return yields;
        }
    }

    private bool AreData(Value[] values) => Array.TrueForAll(values, value => degrees[value] == Degree.Data);

    /// <summary>Stands in for results that no test needs.</summary>
    private Value[] Unknown(Statement statement) => Array.ConvertAll(statement.Results, result => Builder.Default(result.Type));

    private void Count(Value more) => failures = Builder.Emit(Ops.Add, failures, more);

    private Value[] Counted(Value[] results)
    {
        Count(results[^1]);
        return results;
    }
}
