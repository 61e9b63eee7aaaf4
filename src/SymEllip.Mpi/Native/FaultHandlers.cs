using System.Runtime.InteropServices;

namespace SymEllip.Mpi.Native;

/// <summary>Puts back, when disposed, the handlers by which .NET turns a hardware fault into an exception.</summary>
/// <remarks>
/// Transports such as UCX install their own as they load. A null reference or an integer division by zero would then
/// crash the process with a native stack trace, where it should throw.
/// </remarks>
internal sealed partial class FaultHandlers : IDisposable
{
    private const int SigFpe = 8, SigSegv = 11;

    // struct sigaction is only copied, never read. It takes 152 bytes on Linux and fewer elsewhere.
    private const int ActionSize = 256;

    private readonly List<(int Signal, byte[] Action)> saved = [];

    public FaultHandlers()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        foreach (int signal in (ReadOnlySpan<int>)[SigFpe, SigSegv])
        {
            var action = new byte[ActionSize];
            if (SigAction(signal, null, action) == 0)
            {
                saved.Add((signal, action));
            }
        }
    }

    public void Dispose()
    {
        foreach (var (signal, action) in saved)
        {
            _ = SigAction(signal, action, null);
        }
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int SigAction(int signal, [In] byte[]? action, [Out] byte[]? previous);
}
