using SymEllip.Mpi.Jobs;

namespace SymEllip.Mpi.Tests;

/// <summary>Fits to uneven and empty shards. The minima are scikit-learn's and SciPy's for the whole files.</summary>
public sealed class FitTests
{
    public const double A9aMinimum = 0.323379582465;

    public static TheoryData<string, int> Clusters => new()
    {
        { Job.Mpich, 1 }, { Job.Mpich, 2 }, { Job.Mpich, 3 }, { Job.OpenMpi, 1 }, { Job.OpenMpi, 2 }, { Job.OpenMpi, 3 },
    };

    [MpiTheory(needsData: true), MemberData(nameof(Clusters))]
    public void All_ranks_return_the_same_minimiser(string mpiexec, int ranks)
    {
        AssertMinimum(32_561 * A9aMinimum, Agreed(mpiexec, ranks, "a9a as a sum"));
        AssertMinimum(A9aMinimum, Agreed(mpiexec, ranks, "a9a as a mean"));
        AssertMinimum(0.0185406268949, Agreed(mpiexec, ranks, "wide"));
    }

    [MpiTheory(needsData: true), MemberData(nameof(Clusters))]
    public void Bounds_and_L1_weights_come_out_exact(string mpiexec, int ranks)
    {
        Outcome bounded = Agreed(mpiexec, ranks, "bounds"), sparse = Agreed(mpiexec, ranks, "l1");
        AssertMinimum(0.495100057895, bounded);
        AssertMinimum(0.512691469883, sparse);
        Assert.Equal(8, bounded.Point.Count(w => Math.Abs(w) == 0.25));
        Assert.Equal(13, sparse.Point.Count(w => w != 0));
    }

    [MpiTheory(needsData: true), MemberData(nameof(Clusters))]
    public void A_sum_stays_quadratic_convex_and_a_sum_of_squares(string mpiexec, int ranks)
    {
        Assert.Equal("(True, True, 2, False, True)", Agreed(mpiexec, ranks, "traits").Text);

        // Eight residuals of ±1 give s² = 8/6; t has mean 3.5 and squared deviations that add up to 42.
        Assert.Equal(
            [Math.Sqrt(8 / 6.0 * (1 / 8.0 + 3.5 * 3.5 / 42)), Math.Sqrt(8 / 6.0 / 42)],
            Agreed(mpiexec, ranks, "standard errors").Numbers,
            (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [MpiTheory(needsData: true), MemberData(nameof(Clusters))]
    public void A_sum_keeps_the_plane_so_a_quadratic_step_takes_two_gradients_and_two_short_sums(string mpiexec, int ranks)
    {
        // With the first gradient that is three, of two collectives each, and there is one vote on stopping.
        Assert.Equal([1, 3, 0, 2, 3 * 2 + 2 + 1], Agreed(mpiexec, ranks, "traffic").Numbers);
    }

    private static Outcome Agreed(string mpiexec, int ranks, string scenario)
    {
        Outcome[] outcomes = Job.Outcomes(mpiexec, ranks, "fits", scenario);
        Assert.DoesNotContain("Exception", outcomes[0].Text, StringComparison.Ordinal);
        Assert.All(outcomes, outcome =>
        {
            Assert.Equal(outcomes[0].Text, outcome.Text);
            Assert.Equal(outcomes[0].Numbers, outcome.Numbers);
            Assert.Equal(outcomes[0].Point, outcome.Point);
        });
        return outcomes[0];
    }

    private static void AssertMinimum(double expected, Outcome outcome)
    {
        Assert.Equal("Converged", outcome.Text);
        Assert.Equal(1, outcome.Numbers[0] / expected, 1e-9);
    }
}
