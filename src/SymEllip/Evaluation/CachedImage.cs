using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Evaluation;

/// <summary>A·x, A·v and A·w for some rows of one matrix, which multiplies the variables from <paramref name="offset"/> on.</summary>
internal sealed class CachedImage(ImageCache plane, Frame storage, RowView matrix, int offset, int from, int to)
{
    private readonly Reals x = storage.Take(to - from);
    private readonly Reals v = storage.Take(to - from);
    private readonly Reals w = storage.Take(to - from);

    /// <summary>The images that are up to date, or that the running loop will bring up to date.</summary>
    public Parts Known { get; set; }

    public bool IsOf(in RowView other, int otherOffset, int otherFrom, int otherTo) =>
        (offset, from, to) == (otherOffset, otherFrom, otherTo) && matrix.Equals(other);

    /// <summary>Computes these rows of the <paramref name="missing"/> images, and returns those of <paramref name="wanted"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Reals Rows(Frame frame, int first, int count, Combination wanted, Parts missing)
    {
        int start = first - from;
        for (Parts part = Parts.X; part <= missing; part = (Parts)((int)part << 1))
        {
            if ((missing & part) == 0)
            {
                continue;
            }

            Span<double> rows = Of(part).Slice(start, count).Span;
            if ((plane.Zero & part) != 0)
            {
                rows.Clear();
            }
            else
            {
                matrix.Multiply(first, plane.Of(part).Slice(offset, matrix.Columns).Span, rows);
            }
        }

        if (!wanted.IsSum)
        {
            return Of(wanted.Parts).Slice(start, count);
        }

        Reals sum = frame.Take(count);
        wanted.Write(x.Slice(start, count), v.Slice(start, count), w.Slice(start, count), sum);
        return sum;
    }

    /// <summary>Follows the origin to <paramref name="point"/>, or forgets A·x if an image that this needs is unknown.</summary>
    public void Move(Combination point)
    {
        if ((point.Parts & ~Known) == 0)
        {
            point.Write(x, v, w, x);
        }
        else
        {
            Known &= ~Parts.X;
        }
    }

    private Reals Of(Parts part) => part == Parts.X ? x : part == Parts.V ? v : w;
}
