using System.Runtime.CompilerServices;
using SymEllip.LinearAlgebra;

namespace SymEllip.Solvers.Accelerated.Metrics;

/// <summary>Limited-memory BFGS: a diagonal, corrected by the latest secant pairs.</summary>
/// <param name="at">The position.</param>
/// <param name="capacity">How many pairs to keep.</param>
/// <param name="diagonal">The seed, which is read again at iterations 0, 1, 2, 4, 8 and so on.</param>
internal sealed class LbfgsMetric(Position at, int capacity, Diagonal diagonal) : Metric
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>A ring with one slot to spare, in which a pair is formed before it is known to be fit to keep.</summary>
    private readonly Pair[] pairs = Pair.Allocate(capacity + 1, at.Run.Pool);
    private readonly double[] seed = diagonal.Inverse;
    private int newest, count, moves, nextSeeding;
    private double seedScale = 1;

    public override bool LearnsFromPairs => true;

    /// <summary>The work of one <see cref="Apply"/>.</summary>
    public double Cost => ((4.0 * capacity) + 4) * seed.Length;

    public Diagonal Diagonal => diagonal;

    public override bool KnowsLength => count > 0;

    public override double MostStretch => 100;

    public override void Moved(double slope) => moves++;

    [MethodImpl(Hot)]
    public override void Update()
    {
        if (moves < nextSeeding)
        {
            return;
        }

        bool isRead = diagonal.TryRead(PairOfAge(-1).Change);
        nextSeeding = isRead && !at.Run.Objective.IsQuadratic ? Math.Max(1, 2 * moves) : int.MaxValue;
        if (!isRead)
        {
            // With no curvature to go by, the first step is as long as the start, or 1.
            double scale = Math.Max(Vectors.Norm(at.X), 1) / at.GradientNorm;
            seedScale = double.IsNormal(scale) ? scale : 1;
        }
        else if (count > 0 && diagonal.Softening > 1e4)
        {
            // The pairs describe a stiffer function, and the new seed would magnify them beyond reason.
            (count, seedScale) = (0, 1);
        }
        else if (count == 0 ? !at.Run.Objective.IsQuadratic : SeedFit() < 0.9)
        {
            diagonal.LevelRidge();
        }

        FitSeedScale();
    }

    [MethodImpl(Hot)]
    public override void Apply(ReadOnlySpan<double> gradient, Span<double> result)
    {
        // The two-loop recursion, with each update fused with the inner product that follows it.
        ReadOnlySpan<double> source = gradient;
        double inner = count == 0 ? 0 : Vectors.Dot(PairOfAge(0).Step, gradient);
        for (int age = 0; age < count; age++)
        {
            Pair pair = PairOfAge(age);
            pair.Share = inner / pair.Curvature;
            inner = Vectors.AddScaledThenDot(source, -pair.Share, pair.Change, result, age + 1 < count ? PairOfAge(age + 1).Step : result);
            source = result;
        }

        Vectors.Multiply(seedScale, seed, source, result);
        at.Region?.ZeroHeld(result);
        inner = count == 0 ? 0 : Vectors.Dot(PairOfAge(count - 1).Change, result);
        for (int age = count - 1; age >= 0; age--)
        {
            Pair pair = PairOfAge(age);
            inner = Vectors.AddScaledThenDot(result, pair.Share - (inner / pair.Curvature), pair.Step, result, age > 0 ? PairOfAge(age - 1).Change : result);
        }

        at.Region?.ZeroHeld(result);
    }

    [MethodImpl(Hot)]
    public override void Learn(double scale, ReadOnlySpan<double> direction, ReadOnlySpan<double> after, ReadOnlySpan<double> before)
    {
        Pair pair = PairOfAge(-1);
        Vectors.Scale(scale, direction, pair.Step);
        pair.Curvature = Vectors.AddScaledThenDot(after, -1, before, pair.Change, pair.Step);
        at.Region?.ZeroHeld(pair.Change);
        if (pair.Curvature > 0 && double.IsNormal(pair.Curvature))
        {
            (newest, count) = ((newest + 1) % pairs.Length, Math.Min(count + 1, capacity));
            FitSeedScale();
        }
    }

    /// <summary>Scales the seed to the curvature of the newest pair.</summary>
    [MethodImpl(Hot)]
    private void FitSeedScale()
    {
        if (count == 0)
        {
            return;
        }

        Pair pair = PairOfAge(0);
        double scale = pair.Curvature / Vectors.WeightedSquares(pair.Change, seed);
        seedScale = double.IsNormal(scale) ? scale : seedScale;
    }

    /// <summary>cos² of the angle between the newest step and the one that the seed predicts: 1 where the Hessian is diagonal.</summary>
    [MethodImpl(Hot)]
    private double SeedFit()
    {
        Pair pair = PairOfAge(0);
        double squares = 0;
        for (int j = 0; j < seed.Length; j++)
        {
            squares += pair.Step[j] * pair.Step[j] / seed[j];
        }

        return pair.Curvature / squares * (pair.Curvature / Vectors.WeightedSquares(pair.Change, seed));
    }

    private Pair PairOfAge(int age) => pairs[(newest - age + pairs.Length) % pairs.Length];

    private sealed class Pair(VectorPool pool)
    {
        public double[] Step { get; } = pool.Rent();

        public double[] Change { get; } = pool.Rent();

        public double Curvature { get; set; }

        /// <summary>The coefficient that the first loop of the recursion hands to the second.</summary>
        public double Share { get; set; }

        public static Pair[] Allocate(int count, VectorPool pool) => [.. Enumerable.Range(0, count).Select(_ => new Pair(pool))];
    }
}
