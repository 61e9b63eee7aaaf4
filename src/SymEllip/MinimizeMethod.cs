namespace SymEllip;

/// <summary>The algorithm that <see cref="Minimizer"/> runs.</summary>
public enum MinimizeMethod
{
    /// <summary>
    /// The default: ellipcenter steps in a Hessian, Gauss-Newton or L-BFGS metric, with safeguards for functions that
    /// are badly scaled, not convex or undefined in places. The only method that takes bounds and L1 weights.
    /// </summary>
    AcceleratedEllipcenters,

    /// <summary>The Method of Ellipcenters as published, for smooth, strongly convex functions.</summary>
    Ellipcenters,

    /// <summary>Steepest descent to the minimum along each line.</summary>
    ExactLineSearch,

    /// <summary>Steepest descent with step 1/L. Needs <see cref="MinimizeOptions.Smoothness"/>.</summary>
    GradientDescent,

    /// <summary>
    /// Nesterov's method with step 1/L and constant momentum. Needs <see cref="MinimizeOptions.Smoothness"/> and
    /// <see cref="MinimizeOptions.StrongConvexity"/>.
    /// </summary>
    Nesterov,
}
