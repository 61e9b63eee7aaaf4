using System.Text.Json;
using SymEllip.Mpi;
using SymEllip.Mpi.Jobs;

// Usage: JOB [FOLDER [DATA]]. A job of scenarios writes their outcomes to FOLDER/RANK.json.
using var cluster = Cluster.Start();
var outcomes = new Dictionary<string, Outcome>();
void Run(string name, Func<object> scenario) => outcomes.Add(name, Outcome.Of(scenario));

switch (args[0])
{
    case "fits":
        new Fits(cluster, args[2]).RunAll(Run);
        break;
    case "faults":
        new Faults(cluster).RunAll(Run);
        break;
    case "unhandled":
        new Faults(cluster).ThrowOnLastRank();
        return;
    case "unequal":
        new Faults(cluster).StartWithUnequalLengths();
        return;
    default:
        throw new ArgumentException($"There is no job '{args[0]}'.");
}

File.WriteAllText(Path.Combine(args[1], $"{cluster.Rank}.json"), JsonSerializer.Serialize(outcomes));
