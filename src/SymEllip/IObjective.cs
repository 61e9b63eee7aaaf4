namespace SymEllip;

/// <summary>A function to minimise, with its gradient. Implement it to supply a gradient written by hand.</summary>
public interface IObjective
{
    /// <summary>The number of variables, where it is known.</summary>
    int? Dimension => null;

    /// <summary>Returns the value at <paramref name="x"/>.</summary>
    double Value(ReadOnlySpan<double> x);

    /// <summary>Overwrites <paramref name="gradient"/> with the gradient at <paramref name="x"/>, and returns the value.</summary>
    double Gradient(ReadOnlySpan<double> x, Span<double> gradient);
}
