namespace SymEllip;

/// <summary>Gives the derivatives of a function of one <see cref="double"/> that the generator cannot read.</summary>
/// <param name="first">The name of a method of the same type that returns the first derivative.</param>
/// <remarks>The function and its derivatives must have no side effects: they may be called from several threads.</remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class DerivativeAttribute(string first) : Attribute
{
    /// <summary>The name of the method that returns the first derivative.</summary>
    public string First { get; } = first;

    /// <summary>The name of the method that returns the second derivative. Without it, <see cref="First"/> is differentiated.</summary>
    public string? Second { get; set; }
}
