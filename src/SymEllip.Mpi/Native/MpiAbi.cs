using System.Runtime.InteropServices;

namespace SymEllip.Mpi.Native;

/// <summary>The handles and constants of mpi.h, which differ between the two families of libraries.</summary>
/// <remarks>
/// MPICH's handles are 32-bit integers and Open MPI's are pointers. On the 64-bit platforms that .NET and MPI share,
/// either travels in a register or an 8-byte slot, so one set of signatures serves both.
/// </remarks>
internal sealed record MpiAbi(nint World, nint Double, nint Byte, nint Sum, nint InPlace, nint IgnoreStatus)
{
    /// <summary>MPI_THREAD_SERIALIZED: any thread may call, one at a time.</summary>
    public const int ThreadSerialized = 2;

    private static readonly MpiAbi Mpich =
        new(World: 0x44000000, Double: 0x4c00080b, Byte: 0x4c00010d, Sum: 0x58000003, InPlace: -1, IgnoreStatus: 1);

    public static MpiAbi Of(nint library) => NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world)
        ? new MpiAbi(
            world,
            Double: NativeLibrary.GetExport(library, "ompi_mpi_double"),
            Byte: NativeLibrary.GetExport(library, "ompi_mpi_byte"),
            Sum: NativeLibrary.GetExport(library, "ompi_mpi_op_sum"),
            InPlace: 1,
            IgnoreStatus: 0)
        : Mpich;
}
