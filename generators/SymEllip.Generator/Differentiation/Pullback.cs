using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Differentiation;

/// <summary>The local rules of a reverse sweep.</summary>
/// <param name="gaussNewton">
/// Whether every slope but that of a <see cref="Ops.Residual"/> is frozen. The gradient is then Σ 2c·r·∇r with ∇r
/// constant, and its derivative is the Gauss-Newton matrix. The squares are tallied on the way.
/// </param>
/// <param name="sites">The sites whose adjoints go to <see cref="Site.Adjoint"/> and not to the gradient, if any do.</param>
internal sealed class Pullback(bool gaussNewton = false, Sites? sites = null)
{
    private readonly Value tally = new(IrType.Array, "results", Facts.Output);

    /// <summary>The arrays that it writes besides the gradient.</summary>
    public Value[] Outputs => [.. sites is null ? [] : new[] { sites.Matrix }, .. gaussNewton ? new[] { tally } : []];

    /// <summary>A site's adjoint must be in the scope of its load.</summary>
    public bool ReplaysBranches => sites is not null;

    /// <summary>Sees an instruction's adjoint, and says whether it goes no further.</summary>
    public bool Intercepts(Builder builder, Instruction instruction, Value adjoint)
    {
        if (gaussNewton && instruction.Op == Ops.Residual)
        {
            Value weight = builder.Emit(Ops.Freeze, adjoint);
            Value IfLess(Value a, Value b) => builder.Emit(Ops.Select, builder.Emit(Ops.Less, a, b), Value.One, Value.Zero);
            builder.Do(Ops.Accumulate, tally, Value.Of(0), IfLess(Value.Zero, weight));
            builder.Do(Ops.Accumulate, tally, Value.Of(1), IfLess(weight, Value.Zero));
            builder.Do(Ops.Accumulate, tally, Value.Of(2), builder.Emit(Ops.Chain, weight, builder.Emit(Ops.Freeze, instruction.Result)));
        }

        if (sites?.Find(instruction.Op) is not { } site)
        {
            return false;
        }

        builder.Do(site.Adjoint, sites.Matrix, instruction.Result, adjoint);
        return true;
    }

    public IEnumerable<Value> Partials(Builder builder, Instruction instruction)
    {
        Op op = instruction.Op;
        Term[] u = Array.ConvertAll(instruction.Args, builder.Term);
        Term[] partials = op == Ops.FormTerm && sites is null && !gaussNewton ? [2 * u[1], 0] : op.Partials!(u, builder.Term(instruction.Result));
        return partials.Select(partial => gaussNewton && op != Ops.Residual ? builder.Emit(Ops.Freeze, partial.Value) : partial.Value);
    }
}
