using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Runs the rewrites and analyses that come between lowering and differentiation.</summary>
internal static class Optimiser
{
    public static Findings Run(Program lowered)
    {
        Program program = Rewriter.Simplify(lowered);
        program = CountedLoops.Find(program);
        program = Clones.Remove(program);
        program = Sums.Normalise(program);
        program = Images.Find(program);

        var degrees = new Degrees(program);
        return new Findings(Hoisting.Hoist(program), degrees.IsQuadratic, null, null, null);
    }
}
