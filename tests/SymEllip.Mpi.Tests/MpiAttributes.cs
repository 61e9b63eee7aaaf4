namespace SymEllip.Mpi.Tests;

/// <summary>A theory that needs both MPI libraries, and perhaps <see cref="PublicData"/>.</summary>
internal sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute(bool needsData = false) => Skip = SkipReason ?? (needsData ? PublicData.SkipReason : null);

    public static string? SkipReason => IsOnPath(Job.Mpich) && IsOnPath(Job.OpenMpi) && IsOnPath("mpicc.mpich") && IsOnPath("mpicc.openmpi")
        ? null
        : "Install both MPI libraries: apt-get install mpich libmpich-dev openmpi-bin libopenmpi-dev.";

    private static bool IsOnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, program)));
}

/// <summary>A fact that needs both MPI libraries.</summary>
internal sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute() => Skip = MpiTheoryAttribute.SkipReason;
}
