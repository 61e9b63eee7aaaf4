using SymEllip.CompilerServices;

namespace SymEllip.Mpi.Objectives;

/// <summary>The sum over ranks of objectives that have a gradient.</summary>
internal class SummedObjective(Share share, int? dimension) : ICollectiveObjective
{
    public int? Dimension => dimension;

    protected Share Share => share;

    public double Value(ReadOnlySpan<double> x)
    {
        Span<double> value = [0];
        share.Sum(At(Operation.Value, x), Terms<IObjective>(), x, value, [], static (f, x, value, _) => value[0] = f.Value(x));
        return value[0];
    }

    public double Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Span<double> value = [0];
        share.Sum(At(Operation.Gradient, x), Terms<IObjective>(), x, value, gradient, static (f, x, value, g) => value[0] = f.Gradient(x, g));
        return value[0];
    }

    public int Agree(int vote)
    {
        // Nearly always all vote 0, which one sum shows.
        var request = new Request(Operation.Vote, Arguments: share.Id);
        Span<double> objections = [vote == 0 ? 0 : 1];
        share.Ranks.Sum(request, objections);
        return objections[0] == 0 ? 0 : share.Ranks.Gather(request, vote).Max();
    }

    protected Request At(Operation operation, ReadOnlySpan<double> x, ReadOnlySpan<double> direction = default) =>
        new(operation, x.Length, Request.Checksum(Request.Checksum(share.Id, x), direction));

    protected (T Local, T? Once) Terms<T>()
        where T : class => ((T)share.Local, (T?)share.Once);
}
