using System.Diagnostics;
using System.Runtime;

namespace SymEllip.Benchmarks.Measuring;

/// <summary>What the command line asked for, and the timing that follows from it.</summary>
internal sealed record Settings(string? DataFolder, string Only, bool Quick)
{
    private const double BatchSeconds = 2e-3;
    private const double LongestWarmUp = 3;

    /// <summary>The warm-up ends once the JIT has been idle this long: tiered compilation has then optimised the peers.</summary>
    private double IdleSeconds => Quick ? 0 : 0.4;

    private double TimedSeconds => Quick ? 0 : 0.5;

    private int LeastRounds => Quick ? 1 : 3;

    public bool Wants(string row) => row.Contains(Only, StringComparison.OrdinalIgnoreCase);

    /// <summary>A problem's size, or a tenth of it in quick mode.</summary>
    public int Size(int full) => Quick ? full / 10 : full;

    public static double Once(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return (Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency;
    }

    /// <summary>The bytes that an action allocates on a new thread, whose pools are empty.</summary>
    public static long BytesOnNewThread(Action action)
    {
        long bytes = 0;
        var thread = new Thread(() => bytes = Bytes(action));
        thread.Start();
        thread.Join();
        return bytes;
    }

    public static long Bytes(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>The median seconds of each action. They take turns, so that a change in the machine's speed meets all alike.</summary>
    public double[] Time(params Action[] actions)
    {
        int[] batches = [.. actions.Select(_ => 1)];
        double[] Round() => [.. actions.Select((action, k) => Once(() => Repeat(action, batches[k])) / batches[k])];

        GC.Collect();
        Stopwatch clock = Stopwatch.StartNew(), idle = Stopwatch.StartNew();
        do
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            batches = [.. Round().Select(seconds => (int)Math.Ceiling(BatchSeconds / Math.Max(seconds, 1e-8)))];
            if (JitInfo.GetCompiledMethodCount() != compiled)
            {
                idle.Restart();
            }
        }
        while (idle.Elapsed.TotalSeconds < IdleSeconds && clock.Elapsed.TotalSeconds < LongestWarmUp);

        List<double[]> rounds = [];
        for (clock.Restart(); rounds.Count < LeastRounds || clock.Elapsed.TotalSeconds < TimedSeconds;)
        {
            rounds.Add(Round());
        }

        return [.. actions.Select((_, k) => rounds.Select(round => round[k]).Order().ElementAt(rounds.Count / 2))];
    }

    private static void Repeat(Action action, int times)
    {
        for (int k = 0; k < times; k++)
        {
            action();
        }
    }
}
