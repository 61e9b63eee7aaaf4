using System.Runtime.CompilerServices;
using SymEllip.CompilerServices;

namespace SymEllip.Evaluation;

/// <summary>
/// The vectors of a plane and their affine images. Generated code knows nothing of planes: a product is recognised
/// here, by its vector lying inside x, v, w or the point under evaluation.
/// </summary>
internal sealed class ImageCache(Frame storage, int dimension)
{
    /// <summary>Bounds the memory and the search when an objective makes a new matrix at every evaluation.</summary>
    private const int MostImages = 64;

    private readonly Reals x = storage.Allocate(dimension);
    private readonly Reals v = storage.Allocate(dimension);
    private readonly Reals w = storage.Allocate(dimension);
    private readonly Reals sum = storage.Take(dimension);
    private readonly List<CachedImage> images = [];
    private Combination point;

    /// <summary>The vectors known to be zero, whose images need no product.</summary>
    public Parts Zero { get; private set; } = Parts.V | Parts.W;

    public Reals Of(Parts part) => part == Parts.X ? x : part == Parts.V ? v : w;

    /// <summary>Replaces one vector; no values mean zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(Parts part, ReadOnlySpan<double> values)
    {
        if (!values.IsEmpty)
        {
            values.CopyTo(Of(part).Span);
            Zero &= ~part;
        }
        else if ((Zero & part) == 0)
        {
            Of(part).Span.Clear();
            Zero |= part;
        }
        else
        {
            return;
        }

        Forget(part);
    }

    public void Forget(Parts parts)
    {
        foreach (CachedImage image in images)
        {
            image.Known &= ~parts;
        }
    }

    /// <summary>Makes x + αv + βw the point under evaluation, and returns it.</summary>
    public Reals Select(double alpha, double beta)
    {
        point = Combination.Point(alpha, beta);
        point.Write(x, v, w, sum);
        return point.IsSum ? sum : x;
    }

    public void Move(double alpha, double beta)
    {
        var origin = Combination.Point(alpha, beta);
        origin.Write(x, v, w, x);
        Zero &= ~Parts.X;
        foreach (CachedImage image in images)
        {
            image.Move(origin);
        }
    }

    /// <summary>The product from the kept images, or null if <paramref name="vector"/> is not part of the plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Image? Find(in RowView matrix, Reals vector, int from, int to)
    {
        if (to <= from || vector.Length == 0 || vector.Length != matrix.Columns)
        {
            return null;
        }

        Combination wanted =
            IsIn(vector, sum) ? point :
            IsIn(vector, x) ? new Combination(Parts.X) :
            IsIn(vector, v) ? new Combination(Parts.V) :
            IsIn(vector, w) ? new Combination(Parts.W) : default;
        if (wanted.Parts == Parts.None
            || Lookup(matrix, vector.OffsetIn(wanted.IsSum ? sum : Of(wanted.Parts)), from, to) is not { } image)
        {
            return null;
        }

        Parts missing = wanted.Parts & ~image.Known;
        image.Known |= missing;
        return new Image(image, wanted, missing);
    }

    private static unsafe bool IsIn(Reals slice, Reals whole) => (nuint)(slice.Start - whole.Start) < (nuint)whole.Length;

    private CachedImage? Lookup(in RowView matrix, int offset, int from, int to)
    {
        foreach (CachedImage image in images)
        {
            if (image.IsOf(matrix, offset, from, to))
            {
                return image;
            }
        }

        if (images.Count == MostImages)
        {
            return null;
        }

        images.Add(new CachedImage(this, storage, matrix, offset, from, to));
        return images[^1];
    }
}
