using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Runs the rewrites and analyses that come between lowering and differentiation.</summary>
internal static class Optimiser
{
    public static Findings Run(Program lowered) => new(Rewriter.Simplify(lowered), IsQuadratic: false, null, null, null);
}
