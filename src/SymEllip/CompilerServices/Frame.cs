using System.ComponentModel;
using System.Runtime.CompilerServices;
using SymEllip.Evaluation;

namespace SymEllip.CompilerServices;

/// <summary>The working memory of one evaluation on one thread: scratch arrays, the tape, and the count of work.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Frame
{
    /// <summary>A frame that holds more doubles than this (32 MB) is kept only until the collector wants it.</summary>
    private const long LargestKept = 1 << 22;

    /// <summary>For what a sweep does many times over: inlined, it would use up the JIT's locals.</summary>
    private const MethodImplOptions Call = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    [ThreadStatic]
    private static Frame? firstFree;

    [ThreadStatic]
    private static WeakReference<Frame?>? largeFree;

    private Frame? nextFree;
    private Arena scratch;
    private Arena tape;
    private Stack<object?>? objects;
    private Team? team;

    private Frame()
    {
    }

    /// <summary>The height of the scratch memory, for <see cref="Release"/>.</summary>
    public long Mark => scratch.Mark;

    internal int Threads { get; private set; }

    /// <summary>The images of the plane that this evaluation lies on, if it does.</summary>
    internal ImageCache? Images { get; set; }

    /// <summary>The work met so far, in the unit of <see cref="ObjectiveCosts"/>.</summary>
    internal double Work { get; private set; }

    /// <summary>The sum, over the images met so far, of the square root of the work in their AᵀDA.</summary>
    internal double RootGramWork { get; private set; }

    internal Team Team => team ??= new Team();

    /// <summary>A scratch array of zeros.</summary>
    [MethodImpl(Call)]
    public Reals Allocate(int length)
    {
        Reals array = Take(length);
        array.Span.Clear();
        return array;
    }

    /// <summary>A scratch array that holds anything. It takes whole cache lines, so that no vector in it straddles two. A negative length counts as 0.</summary>
    [MethodImpl(Call)]
    public Reals Reserve(int length) => Take(Math.Max(length, 0));

    /// <summary>A scratch array that starts as a copy of <paramref name="values"/>.</summary>
    public Reals Copy(ReadOnlySpan<double> values)
    {
        Reals array = Take(values.Length);
        values.CopyTo(array.Span);
        return array;
    }

    /// <summary>Frees the scratch arrays made since <paramref name="mark"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release(long mark) => scratch.Release(mark);

    /// <summary>Adds an entry of <paramref name="count"/> values to the tape, for the caller to fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals Push(int count) => tape.Push(count);

    /// <summary>Removes the tape's latest entry, of <paramref name="count"/> values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals Pop(int count) => tape.Pop(count);

    /// <summary>Adds to the tape something that is not a number.</summary>
    public void PushObject(object? value) => (objects ??= new Stack<object?>()).Push(value);

    /// <summary>Removes the latest <see cref="PushObject"/>.</summary>
    public object? PopObject() => objects!.Pop();

    /// <summary>Notes the work of a loop that stays on this thread.</summary>
    public void Count(double work) => Work += work;

    /// <summary>
    /// Runs a loop whose iterations are independent, on several threads if <paramref name="work"/> repays that.
    /// The result does not depend on the number of threads.
    /// </summary>
    /// <param name="loop">The loop.</param>
    /// <param name="from">The first iteration.</param>
    /// <param name="to">One past the last iteration.</param>
    /// <param name="work">The work of all iterations.</param>
    /// <param name="totals">The arrays that any iteration may add to.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TLoop>(ref TLoop loop, int from, int to, double work, scoped ReadOnlySpan<Reals> totals)
        where TLoop : struct, IIndependentLoop, allows ref struct
    {
        Work += work;
        if (work < Partition.LeastWork)
        {
            loop.Run(this, from, to, totals);
        }
        else
        {
            Partition.Run(this, ref loop, from, to, work, totals);
        }
    }

    /// <summary>
    /// Prepares the product of rows <paramref name="from"/> to <paramref name="to"/> of a matrix with
    /// <paramref name="vector"/>. The caller must then ask for all those rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Image Multiply(RowView matrix, Reals vector, int from, int to)
    {
        RootGramWork += Math.Sqrt(matrix.GramCost(from, to));

        // A kept image forgets the vector's length, so one that does not fit must reach the matrix, which throws.
        return (matrix.Fits(vector.Length) ? Images?.Find(matrix, vector, from, to) : null) ?? new Image(matrix, vector);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static Frame Rent(int threads)
    {
        Frame? frame = firstFree;
        if (largeFree is not null && largeFree.TryGetTarget(out Frame? large))
        {
            largeFree.SetTarget(null);
            frame = large;
        }
        else if (frame is not null)
        {
            firstFree = frame.nextFree;
        }

        frame ??= new Frame();
        frame.nextFree = null;
        frame.Threads = threads;
        return frame;
    }

    /// <summary>Hands the frame back to this thread's pool.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Return()
    {
        Reset();
        if (scratch.Capacity + tape.Capacity > LargestKept)
        {
            (largeFree ??= new WeakReference<Frame?>(null)).SetTarget(this);
        }
        else
        {
            nextFree = firstFree;
            firstFree = this;
        }
    }

    /// <summary>Makes the frame ready for another evaluation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Reset()
    {
        scratch.Release(0);
        tape.Release(0);
        objects?.Clear();
        Images = null;
        Work = RootGramWork = 0;
    }

    /// <summary>A scratch array that holds anything. It takes whole cache lines, so that no vector in it straddles two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal unsafe Reals Take(int length) => new(scratch.Push(checked((int)(uint)length + 7) & ~7).Start, length);
}
