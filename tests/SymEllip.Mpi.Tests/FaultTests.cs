using SymEllip.Mpi.Jobs;

namespace SymEllip.Mpi.Tests;

/// <summary>Three ranks, of which the last goes its own way.</summary>
public sealed class FaultTests
{
    public static TheoryData<string> Launchers => [Job.Mpich, Job.OpenMpi];

    [MpiTheory]
    [InlineData("dimensions", "^ClusterException: .*number of variables: rank 0 has 2 and rank 2 has 3")]
    [InlineData("lengths", "^ClusterException: .*number of variables: rank 0 has 2 and rank 2 has 3")]
    [InlineData("starts", "^ClusterException: Ranks 0 and 2 .*different arguments")]
    [InlineData("calls", "^ClusterException: The ranks are out of step")]
    [InlineData("once", "^ClusterException: .*Pass it on every rank")]
    [InlineData("twice", "^ArgumentException: .*already summed")]
    [InlineData("no rows", "^ArgumentException: No rank has any rows")]
    [InlineData("second start", "^InvalidOperationException: MPI starts only once")]
    [InlineData("null reference", "^NullReferenceException")]
    [InlineData("time limit", "^TimeLimit$")]
    [InlineData("cancellation", "^Cancelled$")]
    public void Every_rank_comes_to_the_same_end(string scenario, string pattern)
    {
        foreach (string mpiexec in Launchers)
        {
            Outcome[] ranks = Outcomes(mpiexec, scenario);
            Assert.Matches(pattern, ranks[0].Text);
            Assert.All(ranks, rank => Assert.Equal(ranks[0].Text, rank.Text));
            Assert.All(ranks, rank => Assert.Equal(ranks[0].Point, rank.Point));
        }
    }

    [MpiTheory, MemberData(nameof(Launchers))]
    public void An_exception_passes_through_on_its_rank_and_is_quoted_on_the_others(string mpiexec)
    {
        const string Quoted = "ClusterException: Rank 2 failed with IOException: The disk is gone.";
        Assert.Equal([Quoted, Quoted, "IOException: The disk is gone."], Outcomes(mpiexec, "exception").Select(rank => rank.Text));
    }

    [MpiTheory, MemberData(nameof(Launchers))]
    public void A_rank_that_leaves_early_is_named(string mpiexec)
    {
        Outcome[] ranks = Outcomes(mpiexec, "leaving");
        Assert.All(ranks[..2], rank => Assert.StartsWith("ClusterException: Rank 2 left", rank.Text, StringComparison.Ordinal));
        Assert.StartsWith("ObjectDisposedException", ranks[2].Text, StringComparison.Ordinal);
    }

    [MpiTheory, MemberData(nameof(Launchers))]
    public void The_cluster_still_works_after_those_errors(string mpiexec)
    {
        Assert.All(Outcomes(mpiexec, "broadcast"), rank => Assert.Equal([0.1, -2, 1e300], rank.Numbers));
        Assert.All(Outcomes(mpiexec, "recovery"), rank =>
        {
            Assert.Equal("Converged", rank.Text);
            Assert.Equal([2, 2], rank.Point, (a, b) => Math.Abs(a - b) < 1e-7);
        });
    }

    [MpiTheory, MemberData(nameof(Launchers))]
    public void Errors_that_nothing_catches_end_the_job_with_their_cause(string mpiexec)
    {
        Job.Run([.. Job.Under(mpiexec, 2), .. Job.Scenarios, "unhandled"]).AssertFailedWith("The disk is gone");
        Job.Run([.. Job.Under(mpiexec, 2), .. Job.Scenarios, "unequal"]).AssertFailedWith("disagree on the number of variables");
    }

    private static Outcome[] Outcomes(string mpiexec, string scenario) => Job.Outcomes(mpiexec, 3, "faults", scenario);
}
