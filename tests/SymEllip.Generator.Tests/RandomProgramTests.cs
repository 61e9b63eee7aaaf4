using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SymEllip.Generator.Tests.Fuzzing;
using Xunit.Abstractions;

namespace SymEllip.Generator.Tests;

/// <summary>
/// SYMELLIP_FUZZ_COUNT and SYMELLIP_FUZZ_SEED set how many programs run and the first one's seed.
/// SYMELLIP_FUZZ_SHRINK sets how many failures of each kind are cut down to a small program.
/// </summary>
public sealed class RandomProgramTests(ITestOutputHelper output)
{
    private const int Batch = 10;

    [Fact]
    public void Random_programs_agree_with_their_method_and_its_hyper_dual_twin()
    {
        int first = Setting("SEED", 0), count = Setting("COUNT", 300);
        var trials = new ConcurrentDictionary<int, Trial>();
        Parallel.ForEach(Enumerable.Range(first, count).Chunk(Batch), new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seeds =>
        {
            Build batch = Make(seeds.Select(RandomProgram.Write));
            bool builds = Record.Exception(() => (batch.Assembly, batch.TwinAssembly)) is null;
            foreach (int seed in seeds)
            {
                trials[seed] = Trial.Run(builds ? batch : Make([RandomProgram.Write(seed)]), seed);
            }
        });

        var facts = trials.Values.SelectMany(trial => trial.Facts).CountBy(fact => fact).ToDictionary();
        var failures = trials.Where(trial => trial.Value.Failure is not null).OrderBy(trial => RandomProgram.Write(trial.Key).Length)
            .GroupBy(trial => trial.Value.Failure!.Kind, trial => trial.Key).ToList();
        output.WriteLine($"{count} programs from seed {first}: {failures.Sum(seeds => seeds.Count())} failed, {string.Join(", ", facts.Select(fact => $"{fact.Value} {fact.Key}"))}");
        Assert.True(failures.Count == 0, string.Join("\n\n", failures.Select(seeds => Report(seeds.Key, [.. seeds], trials))));

        // The checks must not pass for want of programs that reach them.
        Assert.InRange(facts.GetValueOrDefault(Trial.Compared), count < 200 ? 0 : 0.85 * count, count);
        Assert.All([Trial.Quadratic, Trial.Convex, Trial.Squares], claim => Assert.InRange(facts.GetValueOrDefault(claim), count / 200 * 6, count));
    }

    [Fact]
    public void The_shrinker_keeps_only_what_the_failure_needs()
    {
        string file = Build.AsFile("""
            [Objective]
            static double F(double x0, [Data] double[] y)
            {
                double s = Math.Exp(x0);
                for (int i = 0; i < y.Length; i++) { s += y[i] * Math.Tanh(x0 + 2 * Math.Sin(s)); }
                return s * s;
            }
            """);

        string small = Shrinker.Shrink(file, candidate => candidate.Contains("Tanh", StringComparison.Ordinal));

        Assert.Contains("s += Math.Tanh(", small, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"Exp|Sin|for|y\b", small);
    }

    private static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable("SYMELLIP_FUZZ_" + name) is { } text ? int.Parse(text, null) : otherwise;

    /// <summary>Compiling is most of the cost, and looking for warnings is a third of that. The tables look for them.</summary>
    private static Build Make(IEnumerable<string> programs) =>
        new(programs, options => options.WithWarningLevel(0).WithNullableContextOptions(NullableContextOptions.Disable));

    private static string Report(string kind, int[] seeds, ConcurrentDictionary<int, Trial> trials)
    {
        IEnumerable<string> examples = seeds.Take(Math.Max(1, Setting("SHRINK", 1))).Select(seed =>
        {
            string program = Build.AsFile(RandomProgram.Write(seed));
            Build small = Make([Setting("SHRINK", 1) == 0 ? program : Shrinker.Shrink(program, candidate => Trial.Run(Make([candidate]), seed).Failure?.Kind == kind)]);
            return $"Seed {seed}: {(Trial.Run(small, seed).Failure ?? trials[seed].Failure)!.Detail}\n{small.Describe()}";
        });
        return $"{kind}, for {seeds.Length} seeds: {string.Join(' ', seeds.Take(30))}\n{string.Join("\n\n", examples)}";
    }
}
