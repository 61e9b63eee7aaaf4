namespace SymEllip;

/// <summary>
/// Marks a method to differentiate at build time. Method <c>Foo</c>, which returns <see cref="double"/> and sits
/// in a partial type, gets a nested class <c>FooObjective</c> that implements <see cref="ISecondOrderObjective"/>.
/// </summary>
/// <remarks>
/// Parameters of type <c>double</c>, <c>double[]</c> and <c>ReadOnlySpan&lt;double&gt;</c> are the variables, unless
/// marked <see cref="DataAttribute"/>. All others are data, which the generated class takes in its constructor.
/// </remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute;
