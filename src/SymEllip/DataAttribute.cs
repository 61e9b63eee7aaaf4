namespace SymEllip;

/// <summary>Marks a parameter of an objective as constant data, not a variable to minimise over.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class DataAttribute : Attribute;
