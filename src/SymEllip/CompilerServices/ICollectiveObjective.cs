using System.ComponentModel;

namespace SymEllip.CompilerServices;

/// <summary>An objective that several processes evaluate together, each running its own copy of the solver.</summary>
/// <remarks>
/// Every process gets the same bits from every evaluation, so the copies can part only on what is local: the clock
/// and cancellation. The solver puts those to <see cref="Agree"/>, at the same places whatever its options are.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ICollectiveObjective : IObjective
{
    /// <summary>Returns the largest <paramref name="vote"/> of any process; 0 is a vote to go on.</summary>
    int Agree(int vote);
}
