using System.Numerics;
using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;
using SymEllip.Kernels;

namespace SymEllip.Evaluation;

/// <summary>
/// One large loop, cut into parts that each add into totals of their own, which are then added in order. The cuts
/// depend on sizes alone, so any number of threads gives the same bits.
/// </summary>
internal unsafe struct Partition
{
    /// <summary>About 100 µs: below that, waking a second thread gains nothing.</summary>
    public const double LeastWork = 1e6;

    private const double WorkPerPart = LeastWork / 4;
    private const int MostParts = 64;

    /// <summary>Keeps clearing and adding the parts' totals to a few per cent of the loop.</summary>
    private const double WorkPerTotal = 48;

    /// <summary>The doubles (32 MB) that the totals of more than four parts may take together.</summary>
    private const double MostTotals = 1 << 22;

    /// <summary>A cache line of doubles, and the widest vector.</summary>
    private const int Line = 8;

    private delegate*<void*, Frame, int, int, ReadOnlySpan<Reals>, void> run;
    private void* loop;
    private Reals* totals;
    private int totalCount;
    private int from;
    private int to;
    private long step;

    /// <summary>The parts' totals, <see cref="stride"/> apart; the stride is 0 when parts run one after another.</summary>
    private double* memory;
    private int stride;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run<TLoop>(Frame frame, ref TLoop loop, int from, int to, double work, scoped ReadOnlySpan<Reals> totals)
        where TLoop : struct, IIndependentLoop, allows ref struct
    {
        long size = Line;
        foreach (Reals total in totals)
        {
            size += Padded(total.Length);
        }

        long count = (long)to - from;
        double most = Math.Min(Math.Min(work / WorkPerPart, work / (WorkPerTotal * size)), Math.Clamp(MostTotals / size, 4, MostParts));
        int parts = 1 << BitOperations.Log2((uint)Math.Max(1, Math.Min(most, count)));
        if (parts == 1 || size * parts > Array.MaxLength / 2)
        {
            loop.Run(frame, from, to, totals);
            return;
        }

        long step = (count + parts - 1) / parts;
        step = step > 4 * Line ? Padded(step) : step;
        parts = (int)((count + step - 1) / step);

        // The loop lives on the caller's stack, which does not move and outlasts the other threads' use of it.
        fixed (Reals* first = totals)
        {
            var partition = new Partition
            {
                run = &RunLoop<TLoop>,
                loop = Unsafe.AsPointer(ref loop),
                totals = first,
                totalCount = totals.Length,
                from = from,
                to = to,
                step = step,
            };
            partition.RunAll(frame, parts, (int)size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void RunPart(Frame frame, int part)
    {
        Span<Reals> own = stackalloc Reals[totalCount];
        double* next = memory + ((long)part * stride);
        for (int k = 0; k < totalCount; next += Padded(totals[k++].Length))
        {
            own[k] = new Reals(next, totals[k].Length);
            own[k].Span.Clear();
        }

        long start = from + (part * step);
        run(loop, frame, (int)start, (int)Math.Min(to, start + step), own);
    }

    private static long Padded(long length) => (length + Line - 1) / Line * Line;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RunLoop<TLoop>(void* loop, Frame frame, int from, int to, ReadOnlySpan<Reals> totals)
        where TLoop : struct, IIndependentLoop, allows ref struct =>
        Unsafe.AsRef<TLoop>(loop).Run(frame, from, to, totals);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunAll(Frame frame, int parts, int size)
    {
        long mark = frame.Mark;
        int threads = Math.Min(frame.Threads, parts);
        stride = threads > 1 ? size : 0;
        memory = frame.Take(threads > 1 ? size * parts : size).Start;
        if (threads > 1)
        {
            frame.Team.Run(this, parts, threads);
        }

        for (int part = 0; part < parts; part++)
        {
            if (threads == 1)
            {
                // A fresh frame, as on another thread: the caller's cached images would round differently.
                Frame own = Frame.Rent(1);
                RunPart(own, part);
                own.Return();
            }

            double* next = memory + ((long)part * stride);
            for (int k = 0; k < totalCount; next += Padded(totals[k++].Length))
            {
                DenseKernels.AddScaled(new ReadOnlySpan<double>(next, totals[k].Length), 1, totals[k].Span);
            }
        }

        frame.Release(mark);
    }
}
