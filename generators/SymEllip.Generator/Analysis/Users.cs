using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>One use of a value: as a statement's argument, or as a yield of one of its blocks.</summary>
/// <param name="Statement">Null for a procedure's own yield.</param>
/// <param name="Position">The index among the arguments or the yields.</param>
/// <param name="IsYield">Whether it is a yield.</param>
internal sealed record Use(Statement? Statement, int Position, bool IsYield = false);

/// <summary>Where each value is used, and where each statement stands.</summary>
internal sealed class Users
{
    private readonly Dictionary<Value, List<Use>> uses = [];
    private readonly Dictionary<Statement, Place> places = [];
    private readonly Dictionary<Value, Loop> loops = [];

    public Users(Program program)
    {
        foreach (Procedure procedure in program.Procedures)
        {
            Add(procedure.Body, null);
        }
    }

    public IReadOnlyList<Use> this[Value value] => uses.TryGetValue(value, out List<Use> list) ? list : [];

    public Place PlaceOf(Statement statement) => places[statement];

    /// <summary>The index in <paramref name="block"/> of the statement that is or encloses <paramref name="statement"/>; −1 if there is none.</summary>
    public int IndexIn(Block block, Statement? statement)
    {
        while (statement is not null && places[statement].Block != block)
        {
            statement = places[statement].Parent;
        }

        return statement is null ? -1 : places[statement].Index;
    }

    /// <summary>The loop that has <paramref name="value"/> as its index or carries it.</summary>
    public Loop? LoopOf(Value value) => loops.TryGetValue(value, out Loop loop) ? loop : null;

    private void Add(Block block, Statement? parent)
    {
        for (int k = 0; k < block.Statements.Count; k++)
        {
            Statement statement = block.Statements[k];
            places[statement] = new Place(block, k, parent);
            Add(statement.Args, statement, isYield: false);
            if (statement is Loop loop)
            {
                Array.ForEach(loop.Parameters, parameter => loops[parameter] = loop);
            }

            foreach (Block inner in statement.Blocks)
            {
                Add(inner, statement);
            }
        }

        Add(block.Yields, parent, isYield: true);
    }

    private void Add(Value[] values, Statement? statement, bool isYield)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (values[k].Constant is null)
            {
                (uses.TryGetValue(values[k], out List<Use> list) ? list : uses[values[k]] = []).Add(new Use(statement, k, isYield));
            }
        }
    }
}

/// <summary>A statement's block, its index there, and the statement that has the block.</summary>
internal sealed record Place(Block Block, int Index, Statement? Parent);
