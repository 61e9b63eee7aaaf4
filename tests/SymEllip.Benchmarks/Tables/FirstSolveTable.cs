using System.Diagnostics;
using System.Runtime;
using static SymEllip.Benchmarks.Measuring.Markdown;

namespace SymEllip.Benchmarks.Tables;

/// <summary>Solves with default options in a new process. Code left unoptimised would show as a slow second solve.</summary>
internal static class FirstSolveTable
{
    public const string ChildOption = "--first-solve";

    private static readonly Dictionary<string, Func<Classification>> Problems = new()
    {
        ["breast cancer"] = Classification.BreastCancer,
        ["dense 20,000 × 500"] = () => Synthetic.Correlated(20_000, 500),
    };

    public static void Print(Settings settings)
    {
        Table("The first solve in a new process", "Data", "First solve", "Of which compiling", "Second solve", "Once warm");
        foreach (string name in Problems.Keys.Take(settings.Quick ? 1 : Problems.Count).Where(settings.Wants))
        {
            string host = Environment.ProcessPath!;
            string[] assembly = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(Models).Assembly.Location] : [];
            using var child = Process.Start(host, [.. assembly, ChildOption, name]);
            child.WaitForExit();
            if (child.ExitCode != 0)
            {
                throw new InvalidOperationException($"The process that solves {name} failed.");
            }
        }
    }

    public static void RunChild(string name)
    {
        Classification data = Problems[name]();
        void Solve() => Minimizer.Minimize(
            new Models.LogisticObjective(data.ToMatrix(), data.Labels, data.Mu) { MaxDegreeOfParallelism = 1 }, new double[data.Columns]);

        TimeSpan before = JitInfo.GetCompilationTime(currentThread: true);
        double first = Settings.Once(Solve);
        TimeSpan compiling = JitInfo.GetCompilationTime(currentThread: true) - before;
        double second = Settings.Once(Solve);
        Row(name, Seconds(first), Seconds(compiling.TotalSeconds), Seconds(second), Seconds(new Settings(null, "", Quick: false).Time(Solve)[0]));
    }
}
