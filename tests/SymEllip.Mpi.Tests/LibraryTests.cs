using System.Globalization;
using System.Runtime.InteropServices;
using SymEllip.Mpi.Native;

namespace SymEllip.Mpi.Tests;

public sealed class LibraryTests
{
    [Theory]
    [InlineData("PMI_SIZE", "apt-get install mpich")]
    [InlineData("OMPI_COMM_WORLD_SIZE", "apt-get install openmpi-bin")]
    [InlineData("NO_LAUNCHER", "apt-get install mpich.*apt-get install openmpi-bin")]
    public void Without_a_library_the_error_says_what_to_install(string variable, string pattern)
    {
        Launcher launcher = Launcher.Detect(name => name == variable ? "2" : null) with { Libraries = ["libmpi-absent.so"] };
        Assert.Matches(pattern, Assert.Throws<ClusterException>(() => launcher.LoadLibrary()).Message);
    }

    [MpiFact]
    public void The_library_of_another_mpiexec_is_refused() =>
        Job.Run([.. Job.Under(Job.OpenMpi, 2), .. Job.Scenarios, "unequal"], library: "libmpich.so.12").AssertFailedWith("belong to different MPIs");

    /// <summary>A C program prints each constant of mpi.h: a number, or the exported symbol whose address it is.</summary>
    [MpiTheory]
    [InlineData("mpicc.mpich", "libmpich.so.12")]
    [InlineData("mpicc.openmpi", "libmpi.so.40")]
    public void The_handles_and_constants_are_those_of_the_header(string compiler, string libraryName)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["constants.c"], """
            #define _GNU_SOURCE
            #include <dlfcn.h>
            #include <mpi.h>
            #include <stdio.h>
            static void show(long value) {
                Dl_info at;
                if (dladdr((void *)value, &at) && at.dli_saddr == (void *)value) puts(at.dli_sname); else printf("%ld\n", value);
            }
            int main(void) {
                show((long)MPI_COMM_WORLD); show((long)MPI_DOUBLE); show((long)MPI_BYTE); show((long)MPI_SUM);
                show((long)MPI_IN_PLACE); show((long)MPI_STATUS_IGNORE); show(MPI_THREAD_SERIALIZED);
                return MPI_SUCCESS != 0 || sizeof(MPI_Request) > sizeof(void *);
            }
            """);
        Ending built = Job.Run([compiler, "-fPIE", "-pie", folder["constants.c"], "-o", folder["constants"], "-ldl"]);
        Assert.True(built.ExitCode == 0, built.Errors);
        Ending printed = Job.Run([folder["constants"]]);

        using var handlers = new FaultHandlers();
        nint library = NativeLibrary.Load(libraryName);
        MpiAbi abi = MpiAbi.Of(library);
        Assert.Equal(0, printed.ExitCode);
        Assert.Equal(
            printed.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => nint.TryParse(line, CultureInfo.InvariantCulture, out nint number) ? number : NativeLibrary.GetExport(library, line)),
            [abi.World, abi.Double, abi.Byte, abi.Sum, abi.InPlace, abi.IgnoreStatus, MpiAbi.ThreadSerialized]);
    }
}
