using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>Finds the length of the point from a product with a whole <c>DataMatrix</c>, which accepts no other.</summary>
internal static class Dimension
{
    /// <summary>The program of <see cref="Findings.Dimension"/>, or null if no such product is always there.</summary>
    public static Program? Of(Program program)
    {
        var forms = new LinearForms();
        foreach (Instruction product in Unconditional(program.Main.Body).Where(instruction => instruction.Op == Ops.RowDot))
        {
            var (view, vector) = (product.Args[0], product.Args[2]);
            if ((view.Op == Ops.View || view.Op == Ops.ViewSymmetric) && view.Args[0].Has(Facts.NonNull) && program.Main.Parameters.Contains(view.Args[0])
                && Surplus(vector) is { } surplus)
            {
                var builder = new Builder();
                Value length = builder.Emit(Ops.Add, builder.Emit(Ops.MatrixColumns, view.Args[0]), Value.Of(surplus));
                return new Program(program.Main with { Body = builder.Finish(length) }, []);
            }
        }

        return null;

        // How much longer the point is than an array.
        int? Surplus(Value array) => array == program.Point ? 0 :
            array.Op == Ops.Slice && forms[array.Args[2]] is { Terms: [(var length, 1)], Constant: var change } && length.Op == Ops.Length
                ? Surplus(length.Args[0]) - (int)change
                : null;
    }

    /// <summary>The instructions outside branches, and in no loops but those over all of some data. A matrix without rows still states its width.</summary>
    private static IEnumerable<Instruction> Unconditional(Block block) => block.Statements.SelectMany(statement => statement switch
    {
        Instruction instruction => [instruction],
        Loop { Count: { From.IsZero: true } count } loop when Rewriting.Ranges.IsSize(count.To) => Unconditional(loop.Body),
        _ => [],
    });
}
