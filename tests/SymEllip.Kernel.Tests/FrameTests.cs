using System.Collections.Concurrent;
using SymEllip.CompilerServices;
using SymEllip.Evaluation;

namespace SymEllip.Kernel.Tests;

public sealed class FrameTests
{
    private const int Terms = 1003;

    [Fact]
    public void A_shared_loop_gives_the_same_bits_on_any_number_of_threads_even_when_loops_overlap()
    {
        double[] expected = Sum(1, i => 1.0 / (i + 1));
        Assert.Equal(Enumerable.Range(1, Terms).Sum(i => 1.0 / i), expected[0], 1e-13);
        Assert.Equal(Terms, expected[1]);
        Parallel.For(0, 3000, trial => Assert.Equal(expected, Sum(1 + (trial % 5), i => 1.0 / (i + 1))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_shared_loop_throws_what_its_earliest_iteration_throws(int threads)
    {
        for (int trial = 0; trial < 5; trial++)
        {
            Assert.Equal("500", Assert.Throws<FormatException>(() => Sum(threads, i => i < 500 ? 1 : throw new FormatException($"{i}"))).Message);
            Assert.Equal(Terms, Sum(threads, _ => 1)[0]);
        }
    }

    [Fact]
    public void A_loop_inside_a_shared_loop_may_be_shared_too() => Assert.Equal(Terms * Terms, Sum(3, _ => Sum(3, _ => 1)[0])[0]);

    [Theory]
    [InlineData(1, 1e9)]
    [InlineData(4, 1e4)]
    public void One_thread_or_little_work_keeps_a_loop_on_the_calling_thread(int threads, double work)
    {
        ConcurrentBag<int> seen = [];
        double Term(int i)
        {
            seen.Add(Environment.CurrentManagedThreadId);
            Thread.SpinWait(200);
            return i;
        }

        Sum(threads, Term, work);
        Assert.Equal([Environment.CurrentManagedThreadId], seen.Distinct());
    }

    [Fact]
    public void The_tape_gives_its_entries_back_in_reverse_across_its_chunks()
    {
        var random = new Random(14);
        int[] lengths = [.. Enumerable.Range(0, 3000).Select(k => random.Next(k % 100 == 0 ? 20_000 : 40))];
        for (int round = 0; round < 2; round++, Array.Reverse(lengths))
        {
            Frame frame = Frame.Rent(1);
            for (int k = 0; k < lengths.Length; k++)
            {
                frame.Push(lengths[k]).Span.Fill(k);
            }

            for (int k = lengths.Length - 1; k >= 0; k--)
            {
                Assert.False(frame.Pop(lengths[k]).Span.ContainsAnyExcept(k));
            }

            frame.Return();
        }
    }

    [Fact]
    public void Releasing_scratch_arrays_leaves_the_earlier_ones_alone()
    {
        Frame frame = Frame.Rent(1);
        Reals kept = frame.Copy([1, 2, 3]);
        long mark = frame.Mark;
        foreach (int length in new[] { 5, 100_000, 0, 300_000, 7 })
        {
            Reals array = frame.Allocate(length);
            Assert.False(array.IsNull || array.Span.ContainsAnyExcept(0));
            array.Span.Fill(9);
            frame.Release(mark);
        }

        Assert.Equal([1, 2, 3], kept.Span.ToArray());
        frame.Return();
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void A_vector_of_the_wrong_length_throws_on_a_plane_too(int length)
    {
        Frame frame = Frame.Rent(1), storage = Frame.Rent(1);
        frame.Images = new ImageCache(storage, 5);
        frame.Images.Set(Parts.X, [1, 2, 3, 4, 5]);
        RowView view = RowView.Of(DataMatrix.Dense(new double[,] { { 1, 10, 100 } }));
        double Product(int count) => frame.Multiply(view, frame.Images.Of(Parts.X).Slice(1, count), 0, 1).Rows(frame, 0, 1)[0];
        Assert.Equal(432, Product(3));
        Assert.Throws<ArgumentException>(() => Product(length));
        storage.Return();
        frame.Return();
    }

    /// <summary>The sum of the terms, and how many there were.</summary>
    private static double[] Sum(int threads, Func<int, double> term, double work = 1e9)
    {
        Frame frame = Frame.Rent(threads);
        try
        {
            Reals sum = frame.Allocate(1), count = frame.Allocate(1);
            var loop = new SumLoop(term);
            frame.Run(ref loop, 0, Terms, work, [sum, count]);
            return [sum[0], count[0]];
        }
        finally
        {
            frame.Return();
        }
    }

    private readonly struct SumLoop(Func<int, double> term) : IIndependentLoop
    {
        public void Run(Frame frame, int from, int to, ReadOnlySpan<Reals> totals)
        {
            for (int i = from; i < to; i++)
            {
                totals[0][0] += term(i);
                totals[1][0]++;
            }
        }
    }
}
