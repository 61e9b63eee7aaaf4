using System.ComponentModel;

namespace SymEllip.CompilerServices;

/// <summary>A generated loop whose iterations may run in any order and at the same time.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IIndependentLoop
{
    /// <summary>Runs the iterations from <paramref name="first"/> up to <paramref name="last"/>, exclusive, adding to <paramref name="totals"/>.</summary>
    void Run(Frame frame, int first, int last, scoped ReadOnlySpan<Reals> totals);
}
