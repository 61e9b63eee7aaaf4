namespace SymEllip.Mpi;

/// <summary>MPI could not start, another rank failed or left, or the ranks did not ask for the same thing.</summary>
public sealed class ClusterException : Exception
{
    internal ClusterException(string message)
        : base(message)
    {
    }
}
