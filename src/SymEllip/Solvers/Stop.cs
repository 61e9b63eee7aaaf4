namespace SymEllip.Solvers;

/// <summary>A reason to end a solve: its status, and a message that says what to try.</summary>
internal sealed record Stop(MinimizeStatus Status, string Message)
{
    public static readonly Stop SmallGradient = new(MinimizeStatus.Converged, "The gradient's norm is within GradientTolerance.");

    public static readonly Stop SmallStep = new(
        MinimizeStatus.Converged, "Every variable is within about 1e-8 of its own size from a local minimiser, or as near as rounding allows.");

    public static readonly Stop IterationLimit = new(
        MinimizeStatus.IterationLimit, "MaxIterations was reached. Raise it, or solve again from this point.");

    public static readonly Stop TimeLimit = new(MinimizeStatus.TimeLimit, "TimeLimit was reached. Raise it, or solve again from this point.");

    public static readonly Stop Cancelled = new(MinimizeStatus.Cancelled, "The solve was cancelled. To go on, solve again from this point.");

    public static readonly Stop Unbounded = new(
        MinimizeStatus.NoMinimum, "The objective falls without end. Check its sign (it is minimised), or add bounds or a penalty.");

    public static readonly Stop LevelsOff = new(
        MinimizeStatus.NoMinimum,
        "The objective levels off while the variables run away, as in a logistic fit to separable data. "
        + "Add a penalty or bounds, or try another start if a minimum lies elsewhere.");

    public static readonly Stop IllConditioned = new(
        MinimizeStatus.Stalled,
        "The objective still falls, in directions where the Hessian is singular to rounding: the variables are nearly dependent. "
        + "Add a small penalty on their size, centre and scale the data, or use a better basis.");

    public static readonly Stop WrongGradient = new(
        MinimizeStatus.Stalled,
        "The gradient disagrees with the value: differences of Value give another slope than Gradient does. "
        + "Correct the gradient, or mark the method [Objective] to have it generated.");

    public static readonly Stop NoProgress = new(
        MinimizeStatus.Stalled,
        "No step lowers the objective, yet this point is not shown to be a minimiser. The objective may have a kink, a jump or noise here. "
        + "Smooth it, give absolute values of variables as L1Weights, or set GradientTolerance to accept less accuracy.");

    public static readonly Stop ToleranceTooTight = new(
        MinimizeStatus.Stalled,
        "Rounding keeps the gradient's norm above GradientTolerance, although the point is as near a minimiser as can be told. Raise it or leave it null.");

    public static readonly Stop NotFiniteAtStart = new(
        MinimizeStatus.NotFinite, "The objective or its gradient is NaN or infinite at the start. Start inside its domain, and check the data for NaN.");

    public static readonly Stop NotFiniteAhead = new(
        MinimizeStatus.NotFinite,
        "The objective or its gradient becomes NaN or infinite just beyond this point. If this is the edge of its domain, add bounds that keep inside it.");
}
