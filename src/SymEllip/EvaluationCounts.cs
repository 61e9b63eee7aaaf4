using System.Globalization;

namespace SymEllip;

/// <summary>How often a solve has evaluated its objective.</summary>
public readonly struct EvaluationCounts
{
    /// <summary>Evaluations of the value alone at a full point.</summary>
    public long Values { get; internal init; }

    /// <summary>Evaluations of the full gradient, each with its value.</summary>
    public long Gradients { get; internal init; }

    /// <summary>Full-size second-order calls: Hessians, their diagonals and products, and Gauss-Newton matrices.</summary>
    public long Hessians { get; internal init; }

    /// <summary>
    /// Evaluations on a line or plane, root finding included. A hand-written objective answers them with full
    /// evaluations, which the other counts include.
    /// </summary>
    public long PlaneEvaluations { get; internal init; }

    /// <summary>Lists the four counts.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture, $"{Values} values, {Gradients} gradients, {Hessians} Hessians, {PlaneEvaluations} on the plane");
}
