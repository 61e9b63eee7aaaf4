using SymEllip.Generator.Differentiation;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Emission;

/// <summary>Puts before each outermost loop an estimate of its work, which decides on threads and guides the solver.</summary>
internal sealed class Work : Rewriter
{
    /// <summary>(work): belongs to the next loop in its block.</summary>
    public static readonly Op Estimate = new("Estimate", "frame.Count({0});") { IsStatement = true, Effects = Effects.Allocates | Effects.Throws };

    /// <summary>An ordinary operation takes about twice as long as a multiply-add in a matrix kernel.</summary>
    private const double PerOperation = 2;

    /// <summary>The guess for a loop whose length is not known before the outermost one starts.</summary>
    private const double UsualTrips = 16;

    private static readonly Op RowWork = new("RowWork", Names.Image + ".RowWork({0})") { Result = IrType.Real };
    private static readonly Op GramWork = new("GramWork", Names.Image + ".GramWork({0})") { Result = IrType.Real };

    private bool isOutermost;

    /// <summary>The work of a block outside its loops. It is scalar code, and so takes four times as long.</summary>
    public static double Straight(Block block) => block.Statements.Sum(statement =>
        statement is Instruction instruction ? 4 * PerOperation * instruction.Op.Cost : statement is Branch ? statement.Blocks.Max(Straight) : 0);

    protected override Procedure Rewrite(Procedure procedure)
    {
        isOutermost = procedure == Source.Main;
        return base.Rewrite(procedure);
    }

    protected override Value[] Rewrite(Loop loop)
    {
        if (!isOutermost)
        {
            return base.Rewrite(loop);
        }

        Value work = Of(loop, [.. loop.FreeValues()]).Value;
        Builder.IsGuarding = true;
        Builder.Do(Estimate, work);
        Builder.IsGuarding = isOutermost = false;
        Value[] results = base.Rewrite(loop);
        isOutermost = true;
        return results;
    }

    private Term Of(Loop loop, HashSet<Value> known)
    {
        Term? Bound(Value value) => value.Constant is not null || known.Contains(value) ? Builder.Term(Builder.Emit(Ops.ToReal, this[value])) : null;
        Term trips = loop.Count is not { } count ? UsualTrips : (Bound(count.From), Bound(count.To)) switch
        {
            ({ } from, { } to) => from.Value.Constant is not null && to.Value.Constant is not null ? to - from : Term.Apply(Ops.Select, from < to, to - from, 0),
            (null, { } to) => 0.5 * to,
            _ => UsualTrips,
        };
        return trips * Of(loop.Body, known);
    }

    private Term Of(Block block, HashSet<Value> known)
    {
        double constant = 0;
        Term sum = Builder.Term(Value.Zero);
        foreach (Statement statement in block.Statements)
        {
            if (statement is not Instruction instruction)
            {
                sum += statement is Loop loop ? Of(loop, known) : 0.5 * (Of(statement.Blocks[0], known) + Of(statement.Blocks[1], known));
            }
            else if (Array.Find(instruction.Args, arg => arg.Type == IrType.View && known.Contains(arg)) is { } view)
            {
                sum += Builder.Term(Builder.Emit(instruction.Op == SiteHessian.RowPair ? GramWork : RowWork, this[view]));
            }
            else
            {
                constant += PerOperation * instruction.Op.Cost;
            }
        }

        return sum + constant;
    }
}
