using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SymEllip.Mpi.Native;

/// <summary>The calls that SymEllip makes on MPI_COMM_WORLD, from one thread at a time.</summary>
/// <remarks>MPI's default error handler stays in place: a failure of the transport prints its cause and ends the whole job.</remarks>
internal sealed unsafe class MpiWorld
{
    // Sleeping for a millisecond adds at most 2% to a wait that is already this long.
    private static readonly TimeSpan LongWait = TimeSpan.FromMilliseconds(50);

    private readonly MpiAbi abi;
    private readonly delegate* unmanaged<nint, double*, int, nint, nint, nint, int> allreduce;
    private readonly delegate* unmanaged<nint, double*, int, nint, nint, nint, nint*, int> beginAllreduce;
    private readonly delegate* unmanaged<nint*, int*, nint, int> test;
    private readonly delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int> allgather;
    private readonly delegate* unmanaged<int> finalize;

    private MpiWorld(nint library)
    {
        nint Export(string name) => NativeLibrary.GetExport(library, name);

        abi = MpiAbi.Of(library);
        allreduce = (delegate* unmanaged<nint, double*, int, nint, nint, nint, int>)Export("MPI_Allreduce");
        beginAllreduce = (delegate* unmanaged<nint, double*, int, nint, nint, nint, nint*, int>)Export("MPI_Iallreduce");
        test = (delegate* unmanaged<nint*, int*, nint, int>)Export("MPI_Test");
        allgather = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int>)Export("MPI_Allgather");
        finalize = (delegate* unmanaged<int>)Export("MPI_Finalize");

        int initialized, threading, rank, size;
        Check(((delegate* unmanaged<int*, int>)Export("MPI_Initialized"))(&initialized));
        if (initialized != 0)
        {
            throw new InvalidOperationException("MPI starts only once in a process. Start one cluster and pass it around.");
        }

        Check(((delegate* unmanaged<nint, nint, int, int*, int>)Export("MPI_Init_thread"))(0, 0, MpiAbi.ThreadSerialized, &threading));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(abi.World, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(abi.World, &size));
        (Rank, Size) = (rank, size);
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>How many collectives this rank has joined.</summary>
    public long Collectives { get; private set; }

    /// <summary>How many bytes this rank has put into them.</summary>
    public long Bytes { get; private set; }

    public static MpiWorld Start(Launcher launcher)
    {
        using var handlers = new FaultHandlers();
        var world = new MpiWorld(launcher.LoadLibrary());

        // Under the other family's mpiexec, a library starts each process as a job of its own, without a word.
        if (launcher.Size is int launched && launched != world.Size)
        {
            world.Finish();
            throw new ClusterException(
                $"mpiexec started {launched} ranks, but the MPI library sees {world.Size}: they belong to different MPIs. " +
                $"Set {Launcher.LibraryVariable} to the library of that mpiexec.");
        }

        return world;
    }

    /// <summary>Adds up <paramref name="values"/> over ranks that are known to be here. MPI gives each the same bits.</summary>
    public void Sum(Span<double> values)
    {
        Count(values.Length * (long)sizeof(double));
        fixed (double* buffer = values)
        {
            Check(allreduce(abi.InPlace, buffer, values.Length, abi.Double, abi.Sum, abi.World));
        }
    }

    /// <summary>The same for ranks that may still be working. A blocking call would spin on a core that they may need.</summary>
    public void WaitAndSum(Span<double> values)
    {
        Count(values.Length * (long)sizeof(double));
        fixed (double* buffer = values)
        {
            nint request = 0;
            Check(beginAllreduce(abi.InPlace, buffer, values.Length, abi.Double, abi.Sum, abi.World, &request));
            long start = Stopwatch.GetTimestamp();
            while (!Completes(&request))
            {
                if (Stopwatch.GetElapsedTime(start) < LongWait)
                {
                    Thread.Yield();
                }
                else
                {
                    Thread.Sleep(1);
                }
            }
        }
    }

    /// <summary>Returns every rank's <paramref name="own"/> values, which are equally many, end to end in rank order.</summary>
    public T[] Gather<T>(ReadOnlySpan<T> own)
        where T : unmanaged
    {
        int bytes = own.Length * sizeof(T);
        Count(bytes);
        var all = new T[own.Length * Size];
        fixed (T* send = own, receive = all)
        {
            Check(allgather(send, bytes, abi.Byte, receive, bytes, abi.Byte, abi.World));
        }

        return all;
    }

    public void Finish() => Check(finalize());

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new ClusterException($"The MPI library returned error {code}.");
        }
    }

    // A collective advances only while it is polled, by about one message each time.
    private bool Completes(nint* request)
    {
        int done = 0;
        for (int poll = 0; poll < 64 && done == 0; poll++)
        {
            Check(test(request, &done, abi.IgnoreStatus));
        }

        return done != 0;
    }

    private void Count(long bytes)
    {
        Collectives++;
        Bytes += bytes;
    }
}
