using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using SymEllip.CompilerServices;

namespace SymEllip.Evaluation;

/// <summary>
/// Runs the parts of a loop on the calling thread and the thread pool, without allocating as <see cref="Parallel"/>
/// does. The caller takes parts too, so a busy pool delays nothing.
/// </summary>
internal sealed class Team : IThreadPoolWorkItem
{
    private readonly Lock gate = new();
    private Partition partition;
    private int parts;
    private int unclaimed;
    private int unfinished;

    /// <summary>How many more pool threads may join; one queued for an earlier loop may arrive during this one.</summary>
    private int seats;
    private int queued;
    private (int Part, ExceptionDispatchInfo Error)? failure;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(in Partition loop, int partCount, int threads)
    {
        (partition, parts, unfinished, seats, failure) = (loop, partCount, partCount, threads - 1, null);
        Interlocked.Exchange(ref unclaimed, partCount);
        for (int wanted = threads - 1 - Volatile.Read(ref queued); wanted > 0; wanted--)
        {
            Interlocked.Increment(ref queued);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Work();
        var spinner = default(SpinWait);
        while (Volatile.Read(ref unfinished) > 0)
        {
            spinner.SpinOnce(sleep1Threshold: -1);
        }

        failure?.Error.Throw();
    }

    void IThreadPoolWorkItem.Execute()
    {
        // First of all: the next loop must not count on a thread that is about to leave.
        Interlocked.Decrement(ref queued);
        if (Interlocked.Decrement(ref seats) >= 0)
        {
            Work();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Work()
    {
        Frame frame = Frame.Rent(1);
        for (int left; (left = Interlocked.Decrement(ref unclaimed)) >= 0; Interlocked.Decrement(ref unfinished))
        {
            int part = parts - 1 - left;
            try
            {
                partition.RunPart(frame, part);
            }
            catch (Exception error)
            {
                // The earliest part's exception is the one that a single thread would have met.
                lock (gate)
                {
                    if (failure is not { } earlier || part < earlier.Part)
                    {
                        failure = (part, ExceptionDispatchInfo.Capture(error));
                    }
                }
            }

            frame.Reset();
        }

        frame.Return();
    }
}
