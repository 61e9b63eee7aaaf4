using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Runs the rewrites and analyses that come between lowering and differentiation.</summary>
internal static class Optimiser
{
    /// <param name="lowered">The objective as written.</param>
    /// <param name="fieldOf">The code of the field that holds a datum, by its number. That of a span is its memory.</param>
    public static Findings Run(Program lowered, Func<int, string> fieldOf)
    {
        // The shape of loops and arrays.
        Program program = new Detached().Run(lowered);
        program = CountedLoops.Find(program);
        program = Clones.Remove(program);
        program = Elements.Promote(program);
        program = FreshArrays.Allocate(program);
        program = Sums.Normalise(program);
        program = Images.Find(program, fieldOf);

        // Spellings that the analyses can read.
        program = Stabiliser.Stabilise(program);
        program = Shifts.Freeze(program);
        var degrees = new Degrees(program);
        Program? wrongSigns = SignCounter.For(program, degrees), dimension = Dimension.Of(program);

        // Spellings that they could not.
        program = Ties.Break(program);
        program = LogSumExps.Shift(program);
        Program? squares = SumOfSquares.Mark(program);
        return new Findings(Hoist(program), degrees.IsQuadratic, wrongSigns, squares is null ? null : Hoist(squares), dimension);
    }

    /// <summary>The last round hoists what a common width has made invariant.</summary>
    private static Program Hoist(Program program)
    {
        Program hoisted = Hoisting.Hoist(program), versioned = RowWidths.Assume(hoisted);
        return ReferenceEquals(hoisted, versioned) ? hoisted : Hoisting.Hoist(versioned);
    }

    /// <summary>Simplifies into a program with parameters of its own: later stages change values, and the lowered program is cached.</summary>
    private sealed class Detached : Rewriter
    {
        protected override Procedure Rewrite(Procedure procedure)
        {
            Value[] parameters = Array.ConvertAll(procedure.Parameters, parameter => new Value(parameter.Type, parameter.Name, parameter.Facts));
            Bind(procedure.Parameters, parameters);
            return new Procedure(procedure.Name, parameters, Builder.Finish(Rewrite(procedure.Body)));
        }
    }
}
