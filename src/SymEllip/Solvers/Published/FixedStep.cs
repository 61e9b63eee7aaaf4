using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Published;

/// <summary>The two baselines that step by 1/L. Each takes one gradient an iteration.</summary>
internal static class FixedStep
{
    private const string Remedy = "Check that Smoothness bounds the Hessian's eigenvalues everywhere, or use the default method, which needs no bound.";

    private static readonly Stop Overshoots = new(
        MinimizeStatus.Stalled, $"Steps of 1/Smoothness no longer lower the objective, yet this point is not a minimiser. {Remedy}");

    private static readonly Stop Escapes = new(
        MinimizeStatus.NotFinite, $"Steps of 1/Smoothness led to where the objective or its gradient is NaN or infinite. {Remedy}");

    public static MinimizeResult GradientDescent(Run run) => Minimize(run, momentum: 0);

    public static MinimizeResult Nesterov(Run run)
    {
        double rootKappa = Math.Sqrt(run.Options.Smoothness!.Value) / Math.Sqrt(run.Options.StrongConvexity!.Value);
        return Minimize(run, momentum: 1 - 2 / (rootKappa + 1));
    }

    /// <summary>x⁺ = y − ∇f(y)/L and y⁺ = x⁺ + momentum·(x⁺ − x). The iterate reported is y, where the gradient is known.</summary>
    private static MinimizeResult Minimize(Run run, double momentum)
    {
        var progress = new Progress(run, Overshoots);
        double step = 1 / run.Options.Smoothness!.Value;
        double[] x = run.Plane.Origin.ToArray(), y = [.. x], gradient = new double[run.Dimension];
        double value = run.Objective.Gradient(y, gradient), norm = Vectors.Norm(gradient);

        Stop? stop;
        while ((stop = progress.Check(y, value, gradient, norm)) is null)
        {
            for (int j = 0; j < x.Length; j++)
            {
                double next = y[j] - step * gradient[j];
                (y[j], x[j]) = (next + momentum * (next - x[j]), next);
            }

            value = run.Objective.Gradient(y, gradient);
            norm = Vectors.Norm(gradient);
            run.EndIteration(y, value, norm);
        }

        return run.Finish(stop == Stop.NotFiniteAhead ? Escapes : stop, y, value, norm);
    }
}
