using System.CommandLine;
using SymEllip;
using SymEllip.IO;
using SymEllip.Mpi;
using SymEllip.Samples;
using SymEllip.Samples.Distributed;

var file = new Argument<string>("FILE") { Description = "A LIBSVM file with two classes, which every rank can read." };
var checkpoint = new Option<string?>("--checkpoint") { Description = "Save the point to this file, and start from it if it exists.", HelpName = "PATH" };
var every = Count("--every", "Iterations between checkpoints.", 2);
var threads = Count("--threads", "Threads for each rank.", 1);
var method = new Option<MinimizeMethod>("--method") { Description = "The algorithm.", HelpName = "AcceleratedEllipcenters|Ellipcenters|ExactLineSearch" };

var command = new RootCommand("Fits L2 logistic regression (mu = 1/m, no intercept), with the rows shared among the ranks that mpiexec starts.")
{
    file, checkpoint, every, threads, method,
};
command.SetAction(arguments =>
{
    try
    {
        using var cluster = Cluster.Start();
        return Fit(cluster, arguments) ? 0 : 1;
    }
    catch (Exception error) when (error is ClusterException or InvalidDataException)
    {
        Console.Error.WriteLine($"error: {error.Message}");
        return 2;
    }
});
return Terminal.Run(command, args);

bool Fit(Cluster cluster, ParseResult arguments)
{
    Dataset shard = LibSvm.Read(
        arguments.GetRequiredValue(file), new LibSvmOptions { KeepRow = row => row % cluster.Size == cluster.Rank, Targets = TargetKind.TwoClasses });
    var (rows, columns) = (shard.TotalRows, shard.Features.Columns);
    var local = new Models.LogisticObjective(shard.Features, shard.Targets, mu: 1.0 / rows) { MaxDegreeOfParallelism = arguments.GetValue(threads) };

    // Only rank 0 touches the checkpoint, so the ranks need no shared disk for it.
    string? path = cluster.Rank == 0 ? arguments.GetValue(checkpoint) : null;
    Checkpoint start = File.Exists(path) ? Checkpoint.Read(path, rows, columns) : Checkpoint.AtOrigin(rows, columns);
    cluster.Broadcast(start.Point);
    if (start.Iterations > 0)
    {
        Console.WriteLine($"resumed     after iteration {start.Iterations}");
    }

    void Save(int iterations, ReadOnlyMemory<double> point)
    {
        if (path is not null)
        {
            (start with { Iterations = start.Iterations + iterations, Point = point.ToArray() }).Write(path);
        }
    }

    MinimizeResult result = Minimizer.Minimize(cluster.Mean(local, shard.Features.Rows), start.Point, new MinimizeOptions
    {
        Method = arguments.GetValue(method),
        OnIteration = iteration =>
        {
            if (iteration.Number % arguments.GetValue(every) == 0)
            {
                Save(iteration.Number, iteration.Point);
            }
        },
    });

    if (cluster.Rank == 0)
    {
        Console.WriteLine($"""
            data        {rows} rows, {columns} columns
            ranks       {cluster.Size}
            status      {result.Status}{(result.Converged ? "" : $": {result.Message}")}
            iterations  {result.Iterations}
            {(result.Converged ? "minimum" : "lowest"),-11} {result.Value:G12}
            """);
    }

    Save(result.Iterations, result.Point);
    return result.Converged;
}

static Option<int> Count(string name, string description, int byDefault)
{
    var option = new Option<int>(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => byDefault };
    option.Validators.Add(result =>
    {
        if (result.Tokens is [var token] && int.TryParse(token.Value, out int count) && count < 1)
        {
            result.AddError($"{name} must be 1 or more.");
        }
    });
    return option;
}
