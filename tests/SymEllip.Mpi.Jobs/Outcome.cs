namespace SymEllip.Mpi.Jobs;

/// <summary>What one scenario came to on one rank.</summary>
/// <param name="Text">A status, or an exception's type and message.</param>
/// <param name="Numbers">Whatever the scenario measured.</param>
/// <param name="Point">The point that a solve returned.</param>
internal sealed record Outcome(string Text, double[] Numbers, double[] Point)
{
    public static Outcome Of(Func<object> scenario)
    {
        try
        {
            return scenario() switch
            {
                MinimizeResult result => new(result.Status.ToString(), [result.Value, result.Iterations], result.Point),
                double[] numbers => new("", numbers, []),
                var other => new($"{other}", [], []),
            };
        }
        catch (Exception error)
        {
            return new($"{error.GetType().Name}: {error.Message}", [], []);
        }
    }
}
