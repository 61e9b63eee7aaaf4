using System.CommandLine;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SymEllip.Benchmarks.Tables;

Dictionary<string, Action<Settings>> tables = new()
{
    ["solve"] = SolveTables.AgainstPeers,
    ["mlnet"] = SolveTables.AgainstMLNet,
    ["small"] = SmallSolveTable.Print,
    ["dense"] = DerivativeTables.DenseGradient,
    ["derivatives"] = DerivativeTables.AgainstTheMethod,
    ["threads"] = DerivativeTables.Threads,
    ["variables"] = GrowthTables.Variables,
    ["data"] = GrowthTables.Data,
    ["generator"] = GeneratorTable.Print,
    ["first"] = FirstSolveTable.Print,
};

var names = new Argument<string[]>("tables") { Description = "The tables to print; all of them by default." };
names.AcceptOnlyFromAmong([.. tables.Keys]);
var data = new Option<DirectoryInfo>("--data") { Description = "The folder of the LIBSVM files, or the one above it. Default: SYMELLIP_DATA." };
data.AcceptExistingOnly();
var only = new Option<string>("--only") { Description = "Keep only the rows whose name contains this." };
var quick = new Option<bool>("--quick") { Description = "Small sizes and short timings: shows that everything runs, not how fast." };
var child = new Option<string>(FirstSolveTable.ChildOption) { Hidden = true };
var command = new RootCommand("Times SymEllip beside its peers, and prints the results as Markdown.") { names, data, only, quick, child };
command.SetAction(parsed =>
{
    if (parsed.GetValue(child) is { } problem)
    {
        FirstSolveTable.RunChild(problem);
        return;
    }

    var settings = new Settings(
        parsed.GetValue(data)?.FullName ?? Environment.GetEnvironmentVariable("SYMELLIP_DATA"), parsed.GetValue(only) ?? "", parsed.GetValue(quick));
    int bits = Vector512.IsHardwareAccelerated ? 512 : Vector<byte>.Count * 8;
    Console.WriteLine(
        $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}, "
        + $"{Environment.ProcessorCount} cores, {bits}-bit vectors.{(settings.Quick ? " Quick mode: these are not measurements." : "")}");
    foreach (string name in parsed.GetValue(names) is { Length: > 0 } chosen ? chosen : [.. tables.Keys])
    {
        tables[name](settings);
    }
});
return command.Parse(args).Invoke();
