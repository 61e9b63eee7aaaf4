using System.Globalization;
using System.Runtime.InteropServices;

namespace SymEllip.Mpi.Native;

/// <summary>The mpiexec that started this process, which decides the library to load.</summary>
/// <param name="Libraries">The files to try, in order.</param>
/// <param name="Size">How many ranks it started, where it says.</param>
/// <param name="Remedy">What to do when none of the files loads.</param>
internal sealed record Launcher(IReadOnlyList<string> Libraries, int? Size, string Remedy)
{
    public const string LibraryVariable = "SYMELLIP_MPI_LIBRARY";

    private const string InstallMpich = "MPICH (Debian and Ubuntu: apt-get install mpich)";
    private const string InstallOpenMpi = "Open MPI (Debian and Ubuntu: apt-get install openmpi-bin)";

    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    public static Launcher Detect(Func<string, string?> environment)
    {
        int? Number(string name) => int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;

        Launcher launcher =
            Number("OMPI_COMM_WORLD_SIZE") is int openMpiSize ? new(OpenMpi, openMpiSize, InstallOpenMpi)
            : Number("PMI_SIZE") is int mpichSize ? new(Mpich, mpichSize, InstallMpich)
            : new(environment("PMIX_RANK") is null ? [.. Mpich, .. OpenMpi] : [.. OpenMpi, .. Mpich], null, $"{InstallMpich} or {InstallOpenMpi}");
        return environment(LibraryVariable) is { Length: > 0 } path ? launcher with { Libraries = [path] } : launcher;
    }

    public nint LoadLibrary()
    {
        foreach (string name in Libraries)
        {
            if (NativeLibrary.TryLoad(name, out nint library) && NativeLibrary.TryGetExport(library, "MPI_Iallreduce", out _))
            {
                return library;
            }
        }

        throw new ClusterException(
            $"No MPI library could be loaded (tried {string.Join(", ", Libraries)}). " +
            $"Install {Remedy}, or set {LibraryVariable} to the path of the library.");
    }
}
