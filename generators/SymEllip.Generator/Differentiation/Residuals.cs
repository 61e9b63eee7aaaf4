using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Differentiation;

/// <summary>What a block's backward sweep needs of its forward sweep, when the two run apart: values to save, and values to work out again.</summary>
internal sealed class Residuals
{
    /// <summary>Up to this cost, computing a number again is cheaper than a store and a load.</summary>
    private const double Cheap = 8;

    /// <param name="inputs">The block's own parameters, which the backward sweep does not have.</param>
    /// <param name="forward">The forward sweep.</param>
    /// <param name="backward">The backward sweep.</param>
    /// <param name="canRepeat">Whether an instruction may run again.</param>
    public Residuals(Value[] inputs, Block forward, Block backward, Func<Instruction, bool> canRepeat)
    {
        HashSet<Value> needed = [.. Blocks.FreeValues(backward)];
        HashSet<Value> lost = [.. inputs.Where(input => !needed.Contains(input))];
        Saved.AddRange(inputs.Where(needed.Contains));
        var repeatable = new List<Instruction>();
        foreach (Statement statement in forward.Statements)
        {
            if (statement is Instruction { Results.Length: 1 } instruction && !instruction.Args.Any(lost.Contains) && canRepeat(instruction)
                && (instruction.Has(Effects.Allocates) ? IsUnused(instruction.Result, forward) : instruction.Op.Cost <= Cheap || instruction.Result.Kind == Kind.Other))
            {
                repeatable.Add(instruction);
                continue;
            }

            Saved.AddRange(statement.Results.Where(needed.Contains));
            lost.UnionWith(statement.Results.Where(result => !needed.Contains(result)));
        }

        Repeated = [.. Blocks.Needed(repeatable, needed).Select(Blocks.Unguarded)];
    }

    public List<Value> Saved { get; } = [];

    /// <summary>To run after the saved values are back.</summary>
    public List<Statement> Repeated { get; }

    /// <summary>Whether the forward sweep never passes an array on, so that making it again makes no second copy.</summary>
    private static bool IsUnused(Value array, Block forward) =>
        !forward.Yields.Contains(array) && !forward.Descendants().Exists(s => s.Args.Contains(array) || s.Blocks.Any(block => block.Yields.Contains(array)));
}
