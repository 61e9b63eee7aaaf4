namespace SymEllip;

/// <summary>Why a solve stopped. <see cref="MinimizeResult.Message"/> gives the detail.</summary>
public enum MinimizeStatus
{
    /// <summary>The point passed the stopping test; see <see cref="MinimizeOptions.GradientTolerance"/>.</summary>
    Converged = 1,

    /// <summary><see cref="MinimizeOptions.MaxIterations"/> was reached.</summary>
    IterationLimit,

    /// <summary><see cref="MinimizeOptions.TimeLimit"/> was reached.</summary>
    TimeLimit,

    /// <summary>The cancellation token was set.</summary>
    Cancelled,

    /// <summary>The objective falls without end, or levels off while the variables run away.</summary>
    NoMinimum,

    /// <summary>No step lowers the objective, yet the point does not pass the stopping test.</summary>
    Stalled,

    /// <summary>The objective or its gradient is NaN or infinite, and no shorter step avoids it.</summary>
    NotFinite,
}
