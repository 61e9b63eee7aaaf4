using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Emission;

/// <summary>Replaces the operations that only differentiation cares about, and makes softplus and its derivatives share one exponential.</summary>
internal sealed class Finishing : Rewriter
{
    private static readonly HashSet<Op> Replaced = [Functions.Softplus, Functions.Sigmoid, Ops.Freeze, Ops.Ruled, Ops.Residual, Ops.FormTerm];

    public static Program Apply(Program program) => program.Instructions().Any(instruction => Replaced.Contains(instruction.Op)) ? new Finishing().Run(program) : program;

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        Op op = instruction.Op;
        if (op == Functions.Softplus || op == Functions.Sigmoid)
        {
            Term u = Builder.Term(args[0]);
            Term small = Term.Apply(Functions.Exp, -Term.Apply(Functions.Abs, u.Value.Op == Ops.Neg ? -u : u));
            Term large = 1 / (1 + small);
            return op == Functions.Sigmoid
                ? [Term.Apply(Ops.Select, u < 0, small * large, large).Value]
                : [(Term.Apply(Ops.Select, u < 0, 0, u) + Term.Apply(Functions.Log1P, small)).Value];
        }

        return op == Ops.Freeze ? args :
            op == Ops.Ruled ? [args[1]] :
            op == Ops.Residual ? [Builder.Emit(Ops.Square, args)] :
            op == Ops.FormTerm ? [Builder.Emit(Ops.Mul, args)] : base.Rewrite(instruction, args);
    }
}
