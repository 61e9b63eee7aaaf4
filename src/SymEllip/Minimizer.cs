using SymEllip.Solvers;
using SymEllip.Solvers.Accelerated;
using SymEllip.Solvers.Published;

namespace SymEllip;

/// <summary>Finds a local minimum of a smooth function.</summary>
public static class Minimizer
{
    private static readonly MinimizeOptions Defaults = new();

    /// <summary>Minimises <paramref name="objective"/> from <paramref name="start"/>.</summary>
    /// <param name="objective">A generated objective, or one written by hand. Its exceptions pass through.</param>
    /// <param name="start">The first point. It is copied, and clamped to any bounds.</param>
    /// <param name="options">The method, limits, bounds and L1 weights.</param>
    /// <param name="cancellationToken">Ends the solve with <see cref="MinimizeStatus.Cancelled"/>, not an exception.</param>
    /// <returns>The best point found, with a status to check: a solve that fails does not throw.</returns>
    /// <exception cref="ArgumentException">The start or an option is invalid, or the method cannot honour an option.</exception>
    public static MinimizeResult Minimize(
        IObjective objective, ReadOnlySpan<double> start, MinimizeOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        options ??= Defaults;
        Arguments.Validate(objective, start, options);

        using var run = new Run(objective, start, options, cancellationToken);
        return options.Method switch
        {
            MinimizeMethod.Ellipcenters => ExactDescent.Ellipcenters(run),
            MinimizeMethod.ExactLineSearch => ExactDescent.ExactLineSearch(run),
            MinimizeMethod.GradientDescent => FixedStep.GradientDescent(run),
            MinimizeMethod.Nesterov => FixedStep.Nesterov(run),
            _ => AcceleratedEllipcenters.Solve(run),
        };
    }
}
