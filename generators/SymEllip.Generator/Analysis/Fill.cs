using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>Loops that write every element of a scratch array.</summary>
internal static class Fill
{
    /// <summary>Whether a loop's index runs over exactly the elements of an array.</summary>
    public static bool Covers(Loop? loop, Value array) =>
        loop?.Count is { From.IsZero: true, To: var to }
        && (array.Op == Ops.Allocate || array.Op == Ops.Slice ? to == array.Args[^1] : to.Op == Ops.Length && to.Args[0] == array);

    /// <summary>The first store at the top of a loop's body by which it writes all of <paramref name="array"/>.</summary>
    public static Instruction? StoreOf(Statement statement, Value array) => statement is Loop loop && Covers(loop, array)
        ? loop.Body.Statements.OfType<Instruction>().FirstOrDefault(i => i.Op == Ops.Store && i.Args[0] == array && i.Args[1] == loop.Count!.Index)
        : null;

    /// <summary>Whether an array is allocated and then only read and written by element, so that no other value stands for it.</summary>
    public static bool IsUnshared(Users users, Value array) => array.Op == Ops.Allocate
        && users[array].All(use => use.Statement is Instruction { Op: var op } && (op == Ops.Load || op == Ops.Store || op == Ops.RowDot));

    /// <summary>Whether <paramref name="store"/> gives its array all the values that are ever read from it.</summary>
    public static bool Defines(Users users, Instruction store)
    {
        Value array = store.Args[0];
        if (!IsUnshared(users, array) || users.PlaceOf(store).Parent is not { } loop || StoreOf(loop, array) != store)
        {
            return false;
        }

        Place place = users.PlaceOf(loop);
        return users[array].All(use => use.Statement == store
            || (use.Statement!.Results.Length > 0 && users.IndexIn(place.Block, use.Statement) > place.Index));
    }
}
