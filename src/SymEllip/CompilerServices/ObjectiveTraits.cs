using System.ComponentModel;

namespace SymEllip.CompilerServices;

/// <summary>What the generator found out about an objective.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum ObjectiveTraits
{
    /// <summary>Nothing special.</summary>
    None = 0,

    /// <summary>One of the variables is a vector.</summary>
    HasVector = 1,

    /// <summary>It is a polynomial of degree at most 2.</summary>
    Quadratic = 2,

    /// <summary>It is convex if its data has the right signs.</summary>
    Convex = 4,

    /// <summary>It is a weighted sum of squares.</summary>
    SumOfSquares = 8,

    /// <summary>Its terms each touch a few variables or images, so one sweep gives a whole second-order matrix.</summary>
    SmallTerms = 16,
}
