using System.Text;
using System.Text.Unicode;
using SymEllip.Mpi.Native;

namespace SymEllip.Mpi;

/// <summary>Finds out why the ranks are out of step, and says it in the same words on all of them.</summary>
internal static class Disagreement
{
    private const int FailureBytes = 512;

    /// <summary>Every rank calls this after a meeting at which the signatures did not match.</summary>
    public static string Explain(MpiWorld world, Request request, Exception? failure)
    {
        var text = new byte[FailureBytes];
        if (failure is not null)
        {
            Utf8.FromUtf16($"{failure.GetType().Name}: {failure.Message}", text, out _, out _);
        }

        Request[] requests = world.Gather([request]);
        byte[] failures = world.Gather<byte>(text);

        // Unequal lengths come first, because they also make the objective throw on some rank.
        int other = Array.FindIndex(requests, r => r.Operation == requests[0].Operation && r.Variables != requests[0].Variables);
        if (other >= 0)
        {
            return AboutVariables(0, requests[0].Variables, other, requests[other].Variables);
        }

        for (int rank = 0; rank < world.Size; rank++)
        {
            ReadOnlySpan<byte> message = failures.AsSpan(rank * FailureBytes, FailureBytes).TrimEnd((byte)0);
            if (!message.IsEmpty)
            {
                return $"Rank {rank} failed with {Encoding.UTF8.GetString(message)}";
            }
        }

        other = Array.FindIndex(requests, r => r.Operation == Operation.Leave);
        if (other >= 0)
        {
            return $"Rank {other} left the cluster while others were still working. If it met an error, its own output has the cause.";
        }

        other = Array.FindIndex(requests, r => r.Operation != requests[0].Operation);
        if (other >= 0)
        {
            return $"The ranks are out of step: rank 0 asked for {requests[0].Operation} and rank {other} for {requests[other].Operation}. " +
                "Every rank must make the same calls on the cluster and its objectives, in the same order and with the same options.";
        }

        other = Array.FindIndex(requests, r => r != requests[0]);
        return $"Ranks 0 and {other} asked for {request.Operation} with different arguments. Every rank must use the same objective, start " +
            "and options, and the same vector instructions: where only some processors have AVX-512, set DOTNET_EnableAVX512=0 on all.";
    }

    public static string AboutVariables(int rank, int variables, int otherRank, int otherVariables) =>
        $"The ranks disagree on the number of variables: rank {rank} has {variables} and rank {otherRank} has {otherVariables}. " +
        "Give every shard the width of the whole data set.";
}
