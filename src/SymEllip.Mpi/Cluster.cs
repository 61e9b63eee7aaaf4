using SymEllip.Mpi.Native;
using SymEllip.Mpi.Objectives;

namespace SymEllip.Mpi;

/// <summary>The processes, or ranks, that mpiexec started. Each holds some rows of the data and runs the same program.</summary>
/// <remarks>
/// Every method here, and every evaluation of an objective made here, is collective: all ranks must call it, in the same
/// order. If they do not, or one of them throws, the others get a <see cref="ClusterException"/> that says so.
/// </remarks>
public sealed class Cluster : IDisposable
{
    private readonly Lockstep ranks;

    private Cluster(MpiWorld world) => ranks = new Lockstep(world);

    /// <summary>The number of this process, from 0 to <see cref="Size"/> − 1.</summary>
    public int Rank => World.Rank;

    /// <summary>The number of processes. It is 1 for a program started without mpiexec.</summary>
    public int Size => World.Size;

    internal MpiWorld World => ranks.World;

    /// <summary>Starts MPI, with the library of the mpiexec that launched the program or the one that <c>SYMELLIP_MPI_LIBRARY</c> names.</summary>
    /// <exception cref="ClusterException">There is no MPI library, or it does not match mpiexec.</exception>
    /// <exception cref="InvalidOperationException">This process has started a cluster before. MPI starts only once.</exception>
    public static Cluster Start() => new(MpiWorld.Start(Launcher.Detect(Environment.GetEnvironmentVariable)));

    /// <summary>Returns the sum of every rank's <paramref name="local"/> objective, plus <paramref name="once"/>.</summary>
    /// <param name="local">The loss summed over this rank's rows, with no penalty and not divided by their number.</param>
    /// <param name="once">A term that counts once, such as a penalty. Every rank passes it; rank 0 evaluates it.</param>
    public ISecondOrderObjective Sum(ISecondOrderObjective local, ISecondOrderObjective? once = null) =>
        SecondOrder(Sum((IObjective)local, once));

    /// <inheritdoc cref="Sum(ISecondOrderObjective, ISecondOrderObjective?)"/>
    public IObjective Sum(IObjective local, IObjective? once = null)
    {
        ArgumentNullException.ThrowIfNull(local);
        return Share.Combine(ranks, local, weight: 1, once);
    }

    /// <summary>
    /// Returns the mean of every rank's <paramref name="local"/> objective, weighted by <paramref name="rows"/>. An objective
    /// written for one machine, as a mean loss plus a penalty, so becomes the same objective on all the data.
    /// </summary>
    /// <param name="local">The mean loss over this rank's rows, plus any penalty. It is not evaluated where there are no rows.</param>
    /// <param name="rows">The number of this rank's rows.</param>
    public ISecondOrderObjective Mean(ISecondOrderObjective local, long rows) => SecondOrder(Mean((IObjective)local, rows));

    /// <inheritdoc cref="Mean(ISecondOrderObjective, long)"/>
    public IObjective Mean(IObjective local, long rows)
    {
        ArgumentNullException.ThrowIfNull(local);
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        long total = Total(rows);
        if (total == 0)
        {
            throw new ArgumentException("No rank has any rows, so there is no mean.", nameof(rows));
        }

        return Share.Combine(ranks, local, weight: (double)rows / total, once: null);
    }

    /// <summary>Returns the sum of every rank's <paramref name="count"/>, such as the number of rows in all the shards.</summary>
    public long Total(long count) => ranks.Gather(new Request(Operation.Total), count).Sum();

    /// <summary>Overwrites <paramref name="values"/>, of one length on all ranks, with those of rank 0: a start that only it has, say.</summary>
    public void Broadcast(Span<double> values)
    {
        // x + (−0) is x for every x, both zeros included. The copy keeps the caller's values if the ranks are out of step.
        double[] sum = values.ToArray();
        if (Rank != 0)
        {
            Array.Fill(sum, -0.0);
        }

        ranks.Sum(new Request(Operation.Broadcast, values.Length), [], sum);
        sum.CopyTo(values);
    }

    /// <summary>Waits for the other ranks and ends MPI. Ranks that are still working get a <see cref="ClusterException"/>.</summary>
    public void Dispose() => ranks.Leave();

    private static ISecondOrderObjective SecondOrder(IObjective sum) => sum as ISecondOrderObjective
        ?? throw new ClusterException("Another rank passed an objective without second derivatives. Pass this one as an IObjective too.");
}
