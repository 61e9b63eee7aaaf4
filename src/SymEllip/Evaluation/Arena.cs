using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Evaluation;

/// <summary>A stack of doubles in pinned chunks, which never move and are kept for the next evaluation.</summary>
internal unsafe struct Arena
{
    private const int FirstChunk = 1 << 12;
    private const int LargestGrowth = 1 << 22;
    private const int CacheLine = 64;

    private Chunk[]? chunks;
    private int used;
    private double* bottom;
    private double* top;
    private double* end;

    /// <summary>The doubles held, in use or not.</summary>
    public long Capacity { get; private set; }

    /// <summary>The present height, for <see cref="Release"/>.</summary>
    public readonly long Mark
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ((long)used << 32) | (top - bottom);
    }

    /// <summary>Takes <paramref name="count"/> doubles, whatever they hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals Push(int count)
    {
        double* start = top;
        if (start + count >= end)
        {
            start = Advance(count);
        }

        top = start + count;
        return new Reals(start, count);
    }

    /// <summary>Gives back the latest <see cref="Push"/>, which stays readable until the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals Pop(int count)
    {
        double* start = top - count;
        if (start < bottom)
        {
            start = Retreat() - count;
        }

        top = start;
        return new Reals(start, count);
    }

    /// <summary>Gives back everything taken since <paramref name="mark"/>. The mark 0 empties the arena.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release(long mark)
    {
        int chunk = Math.Max((int)(mark >> 32), 1);
        if (chunk < used)
        {
            Enter(chunk);
        }

        top = bottom + (uint)mark;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double* Advance(int count)
    {
        if (chunks is null || used == chunks.Length)
        {
            Array.Resize(ref chunks, Math.Max(4, 2 * used));
        }

        if (used > 0)
        {
            chunks[used - 1].Height = (int)(top - bottom);
        }

        int needed = checked(count + 1 + (CacheLine / sizeof(double)));
        int held = chunks[used].Memory?.Length ?? 0;
        if (held < needed)
        {
            int length = Math.Max(needed, (int)Math.Clamp(Capacity, FirstChunk, LargestGrowth));
            chunks[used].Memory = GC.AllocateUninitializedArray<double>(length, pinned: true);
            Capacity += length - held;
        }

        Enter(used + 1);
        return bottom;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double* Retreat()
    {
        Enter(used - 1);
        return bottom + chunks![used - 1].Height;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int count)
    {
        double[] memory = chunks![count - 1].Memory!;
        double* start = (double*)Unsafe.AsPointer(ref memory[0]);
        used = count;
        bottom = (double*)(((nuint)start + CacheLine - 1) & ~(nuint)(CacheLine - 1));
        end = start + memory.Length;
    }

    private struct Chunk
    {
        public double[]? Memory;
        public int Height;
    }
}
