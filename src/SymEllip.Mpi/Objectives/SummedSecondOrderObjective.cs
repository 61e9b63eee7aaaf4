using SymEllip.CompilerServices;

namespace SymEllip.Mpi.Objectives;

/// <summary>The sum over ranks of objectives that have second derivatives.</summary>
internal class SummedSecondOrderObjective(Share share, int? dimension, Abilities abilities)
    : SummedObjective(share, dimension), ISecondOrderObjective, ISumOfSquares
{
    public bool IsQuadratic => abilities.HasFlag(Abilities.Quadratic);

    public bool IsSumOfSquares => abilities.HasFlag(Abilities.SumOfSquares);

    // Convexity depends on data that may change between solves, so the ranks are asked each time.
    public bool IsConvex
    {
        get
        {
            Span<double> unproved = [0];
            Share.Sum(
                At(Operation.IsConvex, []), Terms<ISecondOrderObjective>(), 0, unproved, [],
                static (f, _, unproved, _) => unproved[0] = f.IsConvex ? 0 : 1, counts: 1);
            return unproved[0] == 0;
        }
    }

    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product) => Share.Sum(
        At(Operation.HessianVector, x, direction), Terms<ISecondOrderObjective>(), new Ray(x, direction), [], product,
        static (f, ray, _, product) => f.HessianVector(ray.Point, ray.Direction, product));

    public void HessianDiagonal(ReadOnlySpan<double> x, Span<double> diagonal) => Share.Sum(
        At(Operation.HessianDiagonal, x), Terms<ISecondOrderObjective>(), x, [], diagonal,
        static (f, x, _, diagonal) => f.HessianDiagonal(x, diagonal));

    public void Hessian(ReadOnlySpan<double> x, Span<double> hessian) => Share.Sum(
        At(Operation.Hessian, x), Terms<ISecondOrderObjective>(), x, [], hessian,
        static (f, x, _, hessian) => f.Hessian(x, hessian));

    public SquaresTally GaussNewton(ReadOnlySpan<double> x, Span<double> matrix)
    {
        if (!IsSumOfSquares)
        {
            throw new InvalidOperationException("The objective is not a sum of squares on every rank.");
        }

        Span<double> tally = [0, 0, 0];
        Share.Sum(
            At(Operation.GaussNewton, x), Terms<ISumOfSquares>(), x, tally, matrix,
            static (f, x, tally, matrix) =>
            {
                SquaresTally own = f.GaussNewton(x, matrix);
                (tally[0], tally[1], tally[2]) = (own.Sum, own.Count, own.NegativeCount);
            },
            counts: 2);
        return new SquaresTally(Count: (long)tally[1], NegativeCount: (long)tally[2], Sum: tally[0]);
    }

    private readonly ref struct Ray(ReadOnlySpan<double> point, ReadOnlySpan<double> direction)
    {
        public ReadOnlySpan<double> Point { get; } = point;

        public ReadOnlySpan<double> Direction { get; } = direction;
    }
}
