using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>Which arrays a statement may read and write, as classes of <see cref="Analysis.Flow"/>.</summary>
internal sealed class Memory(Program program)
{
    public Flow Flow => field ??= new Flow(program);

    public HashSet<Value> Reads(Statement statement) => Touched(statement, Effects.ReadsArray);

    public HashSet<Value> Writes(Statement statement) => Touched(statement, Effects.WritesArray);

    /// <summary>The statements at the top of a loop's body that do the same in every iteration, and so could run once before it.</summary>
    public List<Statement> Invariants(Loop loop)
    {
        var found = new List<Statement>();
        var values = new HashSet<Value>();
        int depth = loop.Parameters[0].Depth;
        Effects allowed = Effects.Throws | Effects.ReadsArray | (loop.Has(Effects.WritesData) ? Effects.None : Effects.ReadsData);
        HashSet<Value>? written = null;
        foreach (Statement statement in loop.Body.Statements)
        {
            if ((statement.Effects & ~allowed) == 0
                && Array.TrueForAll(statement.Args, IsInvariant) && (statement is Instruction || statement.FreeValues().TrueForAll(IsInvariant))
                && !(statement.Has(Effects.ReadsArray) && loop.Has(Effects.WritesArray) && (written ??= Writes(loop)).Overlaps(Reads(statement))))
            {
                found.Add(statement);
                values.UnionWith(statement.Results);
            }
        }

        return found;

        bool IsInvariant(Value value) => value.Depth < depth || values.Contains(value);
    }

    private HashSet<Value> Touched(Statement statement, Effects effect)
    {
        var classes = new HashSet<Value>();
        Collect(statement, effect, classes);
        return classes;
    }

    private void Collect(Statement statement, Effects effect, HashSet<Value> classes)
    {
        if (!statement.Has(effect))
        {
            return;
        }

        if (statement is not Instruction { Op: var op })
        {
            foreach (Statement inner in statement.Blocks.SelectMany(block => block.Statements))
            {
                Collect(inner, effect, classes);
            }

            return;
        }

        bool isOpaque = op.IsForeign || op.Callee is not null;
        foreach (Value array in statement.Args.Take(isOpaque || effect == Effects.ReadsArray ? statement.Args.Length : 1).Where(arg => arg.Kind == Kind.Array))
        {
            // A call may reach the rows of a jagged array too.
            Value? next = Flow.ClassOf(array);
            var seen = new HashSet<Value>();
            while (next is not null && seen.Add(next))
            {
                classes.Add(next);
                next = isOpaque ? Flow.RowsOf(next) : null;
            }
        }
    }
}
