using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using SymEllip.Mpi.Jobs;

namespace SymEllip.Mpi.Tests;

/// <summary>A program started on this machine, alone or under mpiexec. Disposing of it ends whatever is still running.</summary>
internal sealed class Job : IDisposable
{
    public const string Mpich = "mpiexec.mpich", OpenMpi = "mpiexec.openmpi";

    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);

    /// <summary>Shared memory and the loopback interface only, with more ranks than cores, as any user.</summary>
    private static readonly Dictionary<string, string> Local = new()
    {
        ["HYDRA_LAUNCHER"] = "fork",
        ["HYDRA_IFACE"] = "lo",
        ["UCX_TLS"] = "self,sm",
        ["FI_PROVIDER"] = "tcp",
        ["FI_TCP_IFACE"] = "lo",
        ["OMPI_MCA_pml"] = "ob1",
        ["OMPI_MCA_btl"] = "self,vader",
        ["OMPI_MCA_btl_vader_single_copy_mechanism"] = "none",
        ["OMPI_MCA_oob_tcp_if_include"] = "lo",
        ["OMPI_MCA_plm"] = "isolated",
        ["OMPI_MCA_rmaps_base_oversubscribe"] = "1",
        ["OMPI_MCA_hwloc_base_binding_policy"] = "none",
        ["OMPI_ALLOW_RUN_AS_ROOT"] = "1",
        ["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1",
    };

    private static readonly ConcurrentDictionary<(string, string, int), Lazy<Dictionary<string, Outcome>[]>> Finished = new();

    private readonly Process process;
    private readonly Task<string> output, errors;

    public Job(string[] command, string? library = null)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in Local)
        {
            start.Environment[name] = value;
        }

        start.Environment["SYMELLIP_MPI_LIBRARY"] = library;
        process = Process.Start(start)!;
        (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public static string[] Sample => ["dotnet", Path.Combine(AppContext.BaseDirectory, "Distributed.dll")];

    public static string[] Scenarios => ["dotnet", typeof(Outcome).Assembly.Location];

    public bool HasExited => process.HasExited;

    public static string[] Under(string mpiexec, int ranks) => [mpiexec, "-n", $"{ranks}"];

    public static Ending Run(string[] command, string? library = null)
    {
        using var job = new Job(command, library);
        return job.Wait();
    }

    /// <summary>Each rank's outcome of one scenario. The job that holds it runs once for all tests.</summary>
    public static Outcome[] Outcomes(string mpiexec, int ranks, string job, string scenario) =>
        [.. Finished.GetOrAdd((mpiexec, job, ranks), _ => new(() => RunScenarios(mpiexec, ranks, job))).Value.Select(all => all[scenario])];

    public Ending Wait()
    {
        Assert.True(process.WaitForExit(Deadline) && Task.WaitAll([output, errors], Deadline), "The job hangs.");
        return new Ending(process.ExitCode, output.Result, errors.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private static Dictionary<string, Outcome>[] RunScenarios(string mpiexec, int ranks, string job)
    {
        using var folder = new ScratchFolder();
        Ending ending = Run([.. Under(mpiexec, ranks), .. Scenarios, job, folder.Path, job == "fits" ? PublicData.PathOf("libsvm") : "-"]);
        Assert.True(ending.ExitCode == 0, ending.ToString());
        return [.. Enumerable.Range(0, ranks).Select(rank => JsonSerializer.Deserialize<Dictionary<string, Outcome>>(File.ReadAllText(folder[$"{rank}.json"]))!)];
    }
}

internal sealed record Ending(int ExitCode, string Output, string Errors)
{
    public void AssertFailedWith(string pattern)
    {
        Assert.NotEqual(0, ExitCode);
        Assert.Matches(pattern, Output + Errors);
    }
}

internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("symellip-mpi-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
