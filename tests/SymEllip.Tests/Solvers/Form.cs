using SymEllip.CompilerServices;

namespace SymEllip.Tests.Solvers;

/// <summary>The ways in which one function can reach the solver. Between them they exercise every metric.</summary>
public enum Form
{
    /// <summary>As generated.</summary>
    Generated,

    /// <summary>With only a value and a gradient, like an objective written by hand.</summary>
    GradientOnly,

    /// <summary>With nothing proved and a Hessian too dear to form, like a very large problem.</summary>
    MatrixFree,
}

internal static class Forms
{
    public static readonly Form[] All = Enum.GetValues<Form>();

    public static IObjective As(this ISecondOrderObjective objective, Form form) => form switch
    {
        Form.GradientOnly => new HandWritten(objective.Value, objective.Gradient),
        Form.MatrixFree => new MatrixFree(objective),
        _ => objective,
    };

    /// <summary>Every name with every form.</summary>
    public static TheoryData<string, Form> Cross(IEnumerable<string> names)
    {
        var data = new TheoryData<string, Form>();
        foreach (string name in names)
        {
            Array.ForEach(All, form => data.Add(name, form));
        }

        return data;
    }

    private sealed class MatrixFree(ISecondOrderObjective inner) : Forwarder(inner)
    {
        public override bool IsQuadratic => false;

        public override bool IsConvex => false;

        protected override ObjectiveCosts Adjust(ObjectiveCosts costs) => costs with { Hessian = double.PositiveInfinity };
    }
}

/// <summary>Counts the products with the matrix of a quadratic form: one for each new vector of the plane, and one for each call off it.</summary>
internal sealed class PassCounter(ISecondOrderObjective inner) : Forwarder(inner)
{
    public int Passes { get; private set; }

    protected override void OnPass() => Passes++;
}

internal sealed class HandWritten(Func<ReadOnlySpan<double>, double> valueAt, Func<ReadOnlySpan<double>, Span<double>, double> gradientAt) : IObjective
{
    public double Value(ReadOnlySpan<double> x) => valueAt(x);

    public double Gradient(ReadOnlySpan<double> x, Span<double> gradient) => gradientAt(x, gradient);
}
