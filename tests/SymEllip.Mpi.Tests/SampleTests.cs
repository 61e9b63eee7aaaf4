using System.Diagnostics;
using System.Globalization;

namespace SymEllip.Mpi.Tests;

/// <summary>samples/Distributed, run as a user runs it.</summary>
public sealed class SampleTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [MpiTheory(needsData: true), InlineData(Job.Mpich), InlineData(Job.OpenMpi)]
    public void A_killed_rank_ends_the_job_and_a_restart_from_the_checkpoint_reaches_the_minimum(string mpiexec)
    {
        string[] fit = [.. Job.Sample, PublicData.PathOf("libsvm/a9a"), "--checkpoint", folder["point.json"]];

        // A shell notes each rank's process id and then becomes the rank. The published method needs thousands of iterations here.
        string[] noteId = ["sh", "-c", """echo $$ > "$0/rank$PMI_RANK$OMPI_COMM_WORLD_RANK"; exec "$@" """, folder.Path];
        using (var job = new Job([.. Job.Under(mpiexec, 2), .. noteId, .. fit, "--method", "Ellipcenters"]))
        {
            Assert.True(SpinWait.SpinUntil(() => File.Exists(folder["point.json"]) || job.HasExited, Job.Deadline), "No checkpoint was written.");
            using var rank = Process.GetProcessById(int.Parse(File.ReadAllText(folder["rank1"]), CultureInfo.InvariantCulture));
            rank.Kill();
            job.Wait().AssertFailedWith("(?i)killed|signal 9");
        }

        Ending restart = Job.Run([.. Job.Under(mpiexec, 3), .. fit]);
        Assert.True(restart.ExitCode == 0, restart.ToString());
        Assert.Matches(@"resumed +after iteration [1-9]", restart.Output);
        Assert.Matches($"minimum +{FitTests.A9aMinimum.ToString(CultureInfo.InvariantCulture)}\n", restart.Output);
        Assert.Matches("iterations +0\n", Job.Run([.. Job.Under(mpiexec, 3), .. fit]).Output);
    }

    [MpiTheory]
    [InlineData("""{"version": 2, "weights": []}""", "has format version 2")]
    [InlineData("""{"version": 1, "rows": 2, "iterations": 4, "point": [1, 2, 3]}""", "is for 2 rows and 3 columns")]
    [InlineData("""{"version": 1, "rows": 2, "iter""", "is not a checkpoint")]
    public void A_checkpoint_that_does_not_fit_is_refused_and_kept(string content, string pattern)
    {
        File.WriteAllText(folder["data"], "+1 1:1 2:1\n-1 1:2\n");
        File.WriteAllText(folder["point.json"], content);
        Job.Run([.. Job.Under(Job.Mpich, 2), .. Job.Sample, folder["data"], "--checkpoint", folder["point.json"]]).AssertFailedWith(pattern);
        Assert.Equal(content, File.ReadAllText(folder["point.json"]));
    }

    [Fact]
    public void Without_a_library_it_says_what_to_install() =>
        Job.Run([.. Job.Sample, "data"], library: folder["libmpi.so"]).AssertFailedWith("^error: No MPI library.*apt-get install mpich");
}
