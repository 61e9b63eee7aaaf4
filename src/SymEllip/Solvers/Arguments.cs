using static System.FormattableString;

namespace SymEllip.Solvers;

/// <summary>Finds the mistakes in a call to <see cref="Minimizer.Minimize"/>, before anything is evaluated.</summary>
internal static class Arguments
{
    public static void Validate(IObjective objective, ReadOnlySpan<double> start, MinimizeOptions options)
    {
        if (StartMistake(objective, start) is { } inStart)
        {
            throw new ArgumentException(inStart, nameof(start));
        }

        if ((LimitMistake(options) ?? MethodMistake(options) ?? RegionMistake(options, start.Length)) is { } inOptions)
        {
            throw new ArgumentException(inOptions, nameof(options));
        }
    }

    private static string? StartMistake(IObjective objective, ReadOnlySpan<double> start)
    {
        if (objective.Dimension is int dimension && dimension != start.Length)
        {
            return Invariant($"The start has length {start.Length}, but the objective's Dimension is {dimension}.");
        }

        for (int j = 0; j < start.Length; j++)
        {
            if (!double.IsFinite(start[j]))
            {
                return Invariant($"start[{j}] is {start[j]}; every variable must start at a finite number.");
            }
        }

        return null;
    }

    private static string? LimitMistake(MinimizeOptions options) => options switch
    {
        { GradientTolerance: < 0 or double.NaN } => Invariant($"GradientTolerance is {options.GradientTolerance}; it must be 0 or more, or null."),
        { MaxIterations: < 0 } => Invariant($"MaxIterations is {options.MaxIterations}; it must be 0 or more."),
        { TimeLimit: { Ticks: < 0 } limit } when limit != Timeout.InfiniteTimeSpan => Invariant($"TimeLimit is {limit}; it must not be negative."),
        _ => null,
    };

    private static string? MethodMistake(MinimizeOptions options) => options switch
    {
        { Method: < MinimizeMethod.AcceleratedEllipcenters or > MinimizeMethod.Nesterov } => $"Method is {options.Method}, which is not a MinimizeMethod.",
        { Smoothness: <= 0 or double.NaN or double.PositiveInfinity } => Invariant($"Smoothness is {options.Smoothness}; it must be positive and finite."),
        { StrongConvexity: <= 0 or double.NaN or double.PositiveInfinity } =>
            Invariant($"StrongConvexity is {options.StrongConvexity}; it must be positive and finite."),
        _ when options.StrongConvexity > options.Smoothness =>
            Invariant($"StrongConvexity ({options.StrongConvexity}) exceeds Smoothness ({options.Smoothness}), which no function allows."),
        { Method: MinimizeMethod.GradientDescent or MinimizeMethod.Nesterov, Smoothness: null } =>
            $"{options.Method} needs Smoothness, an upper bound on the Hessian's eigenvalues.",
        { Method: MinimizeMethod.Nesterov, StrongConvexity: null } => "Nesterov needs StrongConvexity, a lower bound on the Hessian's eigenvalues.",
        { Method: MinimizeMethod.AcceleratedEllipcenters } => null,
        { LowerBounds: not null } => Unsupported(options, nameof(options.LowerBounds)),
        { UpperBounds: not null } => Unsupported(options, nameof(options.UpperBounds)),
        { L1Weights: not null } => Unsupported(options, nameof(options.L1Weights)),
        _ => null,
    };

    private static string Unsupported(MinimizeOptions options, string option) =>
        $"{options.Method} cannot honour {option}. Use the default method, AcceleratedEllipcenters.";

    private static string? RegionMistake(MinimizeOptions options, int n) =>
        ArrayMistake(options.LowerBounds, nameof(options.LowerBounds), n, static b => b < double.PositiveInfinity, "a number or -Infinity")
        ?? ArrayMistake(options.UpperBounds, nameof(options.UpperBounds), n, static b => b > double.NegativeInfinity, "a number or +Infinity")
        ?? ArrayMistake(options.L1Weights, nameof(options.L1Weights), n, static w => w is >= 0 and < double.PositiveInfinity, "finite and not negative")
        ?? CrossedBounds(options.LowerBounds, options.UpperBounds);

    private static string? ArrayMistake(double[]? values, string name, int n, Func<double, bool> isValid, string requirement)
    {
        if (values is not null && values.Length != n)
        {
            return Invariant($"{name} has length {values.Length}, but the start has length {n}.");
        }

        for (int j = 0; j < values?.Length; j++)
        {
            if (!isValid(values[j]))
            {
                return Invariant($"{name}[{j}] is {values[j]}; it must be {requirement}.");
            }
        }

        return null;
    }

    private static string? CrossedBounds(double[]? lower, double[]? upper)
    {
        for (int j = 0; upper is not null && j < lower?.Length; j++)
        {
            if (lower[j] > upper[j])
            {
                return Invariant($"LowerBounds[{j}] is {lower[j]}, above UpperBounds[{j}], which is {upper[j]}.");
            }
        }

        return null;
    }
}
