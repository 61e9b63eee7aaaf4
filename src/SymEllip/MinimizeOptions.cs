namespace SymEllip;

/// <summary>Settings for <see cref="Minimizer.Minimize"/>. The defaults suit most problems.</summary>
public sealed record MinimizeOptions
{
    /// <summary>The algorithm. The others exist for study and comparison; the default is much the fastest.</summary>
    public MinimizeMethod Method { get; init; }

    /// <summary>
    /// Stop once the Euclidean norm of the gradient (projected, with bounds or L1 weights) is at most this. That can
    /// save time, but depends on the units of the objective and the variables. When null, the solve goes on until
    /// every variable is within about 1e-8 of its own size from a local minimiser, or as near as rounding allows.
    /// </summary>
    public double? GradientTolerance { get; init; }

    /// <summary>The most iterations to take. The default is 10,000.</summary>
    public int MaxIterations { get; init; } = 10_000;

    /// <summary>How long the solve may take. The clock is read between evaluations, so it can overrun a little.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>L, an upper bound on the Hessian's eigenvalues, for the methods that step by 1/L.</summary>
    public double? Smoothness { get; init; }

    /// <summary>μ, a positive lower bound on the Hessian's eigenvalues, for <see cref="MinimizeMethod.Nesterov"/>.</summary>
    public double? StrongConvexity { get; init; }

    /// <summary>The least value of each variable, or −∞ for none. The objective is never evaluated below it.</summary>
    public double[]? LowerBounds { get; init; }

    /// <summary>The greatest value of each variable, or +∞ for none. The objective is never evaluated above it.</summary>
    public double[]? UpperBounds { get; init; }

    /// <summary>Adds Σ L1Weights[j]·|x[j]| to the objective. Variables that it drives to zero come out exactly zero.</summary>
    public double[]? L1Weights { get; init; }

    /// <summary>Called after each iteration, on the thread that called the solver.</summary>
    public Action<Iteration>? OnIteration { get; init; }
}
