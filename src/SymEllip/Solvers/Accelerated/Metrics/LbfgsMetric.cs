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
    private readonly Pair[] pairs = Pair.Allocate(capacity + 1, at.X.Length);
    private readonly double[] seed = diagonal.Inverse;
    private int newest, count, moves, nextSeeding;
    private double seedScale = 1;

    public override bool LearnsFromPairs => true;

    /// <summary>The work of one <see cref="Apply"/>.</summary>
    public double Cost => ((4.0 * capacity) + 4) * seed.Length;

    public Diagonal Diagonal => diagonal;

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
        else if (diagonal.Softening > 1e4)
        {
            // The pairs describe a stiffer function, and the new seed would magnify them beyond reason.
            (count, seedScale) = (0, 1);
        }

        FitSeedScale();
    }

    [MethodImpl(Hot)]
    public override void Apply(ReadOnlySpan<double> gradient, Span<double> result)
    {
        ReadOnlySpan<double> source = gradient;
        for (int age = 0; age < count; age++)
        {
            Pair pair = PairOfAge(age);
            pair.Share = Vectors.Dot(pair.Step, source) / pair.Curvature;
            Vectors.AddScaled(source, -pair.Share, pair.Change, result);
            source = result;
        }

        Vectors.Multiply(seedScale, seed, source, result);
        at.Region?.ZeroHeld(result);
        for (int age = count - 1; age >= 0; age--)
        {
            Pair pair = PairOfAge(age);
            Vectors.AddScaled(result, pair.Share - (Vectors.Dot(pair.Change, result) / pair.Curvature), pair.Step, result);
        }

        at.Region?.ZeroHeld(result);
    }

    [MethodImpl(Hot)]
    public override void Learn(double scale, ReadOnlySpan<double> direction, ReadOnlySpan<double> after, ReadOnlySpan<double> before)
    {
        Pair pair = PairOfAge(-1);
        Vectors.Scale(scale, direction, pair.Step);
        Vectors.AddScaled(after, -1, before, pair.Change);
        at.Region?.ZeroHeld(pair.Change);
        pair.Curvature = Vectors.Dot(pair.Step, pair.Change);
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
        double[] scratch = PairOfAge(-1).Change;
        Vectors.Multiply(1, seed, pair.Change, scratch);
        double scale = pair.Curvature / Vectors.Dot(scratch, pair.Change);
        seedScale = double.IsNormal(scale) ? scale : seedScale;
    }

    private Pair PairOfAge(int age) => pairs[(newest - age + pairs.Length) % pairs.Length];

    private sealed class Pair(int n)
    {
        public double[] Step { get; } = GC.AllocateUninitializedArray<double>(n);

        public double[] Change { get; } = GC.AllocateUninitializedArray<double>(n);

        public double Curvature { get; set; }

        /// <summary>The coefficient that the first loop of the recursion hands to the second.</summary>
        public double Share { get; set; }

        public static Pair[] Allocate(int count, int n) => [.. Enumerable.Range(0, count).Select(_ => new Pair(n))];
    }
}
