using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Differentiation;

/// <summary>
/// The sweeps of one objective, each a composition of <see cref="Forward"/> and <see cref="Reverse"/>. After the
/// point and the data, a sweep takes the arrays of the <c>CompiledObjective</c> method that it becomes.
/// </summary>
internal static class Derivatives
{
    /// <summary>Past this many statements, the plane's own sweep is more code than it is worth.</summary>
    private const int LongestForPlane = 1500;

    /// <summary>The sweeps by method name, and whether the objective is a sum of small terms.</summary>
    public static (List<(string Method, Program Sweep)> Sweeps, bool HasSmallTerms) Of(Findings findings)
    {
        Program objective = findings.Program, gradient = Reverse.Gradient(objective, new Pullback());
        List<(string, Program)> sweeps = [("SweepValue", objective), ("SweepGradient", gradient), ("SweepHessianVector", Product(objective, gradient))];
        if (objective.Statements().Count() <= LongestForPlane)
        {
            sweeps.Add(("SweepPlane", Plane(objective)));
        }

        Sites? sites = Sites.Of(objective), squareSites = findings.Squares is null ? null : Sites.Of(findings.Squares);
        bool hasSmallTerms = sites is not null && (findings.Squares is null || squareSites is not null);
        if (hasSmallTerms)
        {
            sweeps.Add(("SweepHessian", Matrix(sites!, gaussNewton: false)));
        }

        if (findings.Squares is { } squares)
        {
            sweeps.Add(hasSmallTerms
                ? ("SweepGaussNewton", Matrix(squareSites!, gaussNewton: true))
                : ("SweepGaussNewtonVector", Product(squares, Reverse.Gradient(squares, new Pullback(gaussNewton: true)))));
        }

        return (sweeps, hasSmallTerms);
    }

    /// <summary>The derivative of a gradient along v. The gradient itself goes to scratch memory, and mostly away.</summary>
    private static Program Product(Program objective, Program gradient)
    {
        int inputs = objective.Main.Parameters.Length;
        Value[] own = gradient.Main.Parameters;
        Value v = Input("v"), product = Output("product");
        return Call(new Forward(gradient, 1, [gradient.Point, own[inputs]]).Run(gradient), [.. own.Take(inputs), v, product, .. own.Skip(inputs + 1)], builder =>
            [.. own.Take(inputs), builder.Emit(Ops.Allocate, builder.Emit(Ops.Length, own[0])), .. own.Skip(inputs + 1), v, product]);
    }

    private static Program Plane(Program objective)
    {
        Program first = new Forward(objective, 2, [objective.Point]).Run(objective);
        Value v = Input("v"), w = Input("w"), results = Output("results");
        Value[] inputs = objective.Main.Parameters;

        // The second pass yields f, fv and fw, and then the two derivatives of each of those.
        int[] wanted = [0, 1, 2, 5, 6, 8];
        Program second = new Forward(first, 2, [first.Point]).Run(first);
        return Call(second, [.. inputs, v, w, results], Arguments, (builder, yields) =>
        {
            for (int k = 0; k < wanted.Length; k++)
            {
                builder.Do(Ops.Store, results, Value.Of(k), yields[wanted[k]]);
            }
        });

        // Where v and w may share a variable with scratch arrays they get tangents too, which are 0.
        Value[] Arguments(Builder builder) =>
            [.. inputs, v, w, v, w, .. second.Main.Parameters.Skip(inputs.Length + 4).Select(_ => builder.Emit(Ops.Allocate, builder.Emit(Ops.Length, v)))];
    }

    private static Program Matrix(Sites sites, bool gaussNewton)
    {
        var pullback = new Pullback(gaussNewton, sites);
        Program marked = sites.Marked(), gradient = Reverse.Gradient(marked, pullback);
        Value[] inputs = marked.Main.Parameters;

        // Only slices of the gradient are left, and nothing uses them.
        return Call(new SiteHessian(gradient, sites).Run(gradient), [.. inputs, .. pullback.Outputs], _ => [.. inputs, inputs[0], .. pullback.Outputs]);
    }

    private static Value Input(string name) => new(IrType.Array, name, Facts.ReadOnly);

    private static Value Output(string name) => new(IrType.Array, name, Facts.Output);

    /// <summary>A program without results that takes <paramref name="parameters"/> and runs <paramref name="inner"/> on some arguments.</summary>
    private static Program Call(Program inner, Value[] parameters, Func<Builder, Value[]> arguments, Action<Builder, Value[]>? finish = null)
    {
        var builder = new Builder(isPlain: true);
        builder.Append(arguments(builder).Zip(inner.Main.Parameters, (argument, parameter) => (argument, parameter))
            .Where(pair => pair.argument != pair.parameter).Select(pair => Blocks.Define(Ops.Copy, [pair.argument], pair.parameter)));
        builder.Append(inner.Main.Body.Statements);
        finish?.Invoke(builder, inner.Main.Body.Yields);
        return Rewriter.Simplify(inner with { Main = new Procedure(inner.Main.Name, parameters, builder.Finish()) });
    }
}
