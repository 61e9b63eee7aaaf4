using System.Runtime.ExceptionServices;
using SymEllip.Mpi.Native;

namespace SymEllip.Mpi;

/// <summary>Sums over ranks, in such a way that a rank that fails, leaves or asks for something else is noticed by all.</summary>
/// <remarks>
/// MPI hangs, or mixes up buffers, when ranks call different collectives. So whatever ranks do together opens with the
/// same one: a sum of six numbers and the signature of the request. Anything longer follows only once the signatures
/// have matched. A rank that failed signs with NaN.
/// </remarks>
internal sealed class Lockstep(MpiWorld world)
{
    private const int Numbers = 6;

    private readonly Lock gate = new();
    private bool left;

    public MpiWorld World => world;

    /// <summary>Replaces up to six <paramref name="numbers"/>, and a <paramref name="vector"/>, by their sums over ranks.</summary>
    public void Sum(Request request, Span<double> numbers, Span<double> vector = default, Exception? failure = null)
    {
        lock (gate)
        {
            Meet(request with { Arguments = Request.Checksum(request.Arguments, vector.Length) }, numbers, failure);
            if (!vector.IsEmpty)
            {
                world.Sum(vector);
            }
        }
    }

    /// <summary>Returns every rank's <paramref name="own"/> value, in rank order.</summary>
    public T[] Gather<T>(Request request, T own)
        where T : unmanaged
    {
        lock (gate)
        {
            Meet(request, [], failure: null);
            return world.Gather([own]);
        }
    }

    /// <summary>Waits for all ranks to leave, telling any that ask for more work that this one has gone, and ends MPI.</summary>
    public void Leave()
    {
        lock (gate)
        {
            if (left)
            {
                return;
            }

            left = true;
            var request = new Request(Operation.Leave);
            while (!InStep(request.Signature, []))
            {
                Disagreement.Explain(world, request, failure: null);
            }

            world.Finish();
        }
    }

    private void Meet(Request request, Span<double> numbers, Exception? failure)
    {
        ObjectDisposedException.ThrowIf(left, typeof(Cluster));
        if (InStep(failure is null ? request.Signature : double.NaN, numbers))
        {
            return;
        }

        string explanation = Disagreement.Explain(world, request, failure);
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        throw new ClusterException(explanation);
    }

    private bool InStep(double signature, Span<double> numbers)
    {
        Span<double> message = stackalloc double[Numbers + 1];
        numbers.CopyTo(message[..Numbers]);
        message[Numbers] = signature;
        world.WaitAndSum(message);
        message[..numbers.Length].CopyTo(numbers);
        return message[Numbers] == signature * world.Size;
    }
}
