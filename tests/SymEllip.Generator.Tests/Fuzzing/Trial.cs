using SymEllip.CompilerServices;
using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests.Fuzzing;

/// <summary>What came of checking one random program.</summary>
/// <param name="Failure">The check that it failed, if any.</param>
/// <param name="Facts">What it showed of the checks' reach: whether derivatives were compared, and which claims were put to the test.</param>
internal sealed record Trial(CheckFailure? Failure, string[] Facts)
{
    public const string Compared = "compared", Quadratic = "quadratic", Convex = "convex", Squares = "sums of squares";

    /// <summary>Checks the program of <paramref name="seed"/>, which may share its build with others.</summary>
    public static Trial Run(Build build, int seed)
    {
        try
        {
            var subject = new Subject(build, build.Objectives.Single(method => method.DeclaringType!.Name == RandomProgram.ClassName(seed)));
            var random = new Random(seed);
            HashSet<string> facts = [];
            foreach (Sizes sizes in SizesFor(subject, random))
            {
                Instance instance = subject.WithData(sizes, random.Next());
                if (new Agreement(instance, random.Next()) { Ceiling = 1e5, AvoidsTies = true }.Check(sizes, points: sizes.M < 100 ? 3 : 1) > 0)
                {
                    var objective = instance.Objective;
                    (string Fact, bool Holds)[] seen =
                        [(Compared, true), (Quadratic, objective.IsQuadratic), (Convex, objective.IsConvex), (Squares, ((ISumOfSquares)objective).IsSumOfSquares)];
                    facts.UnionWith(seen.Where(item => item.Holds).Select(item => item.Fact));
                }
            }

            return new Trial(null, [.. facts]);
        }
        catch (CheckFailure failure)
        {
            return new Trial(failure, []);
        }
    }

    /// <summary>Small sizes and then, if the work is linear in the rows, enough of them for blocks or for threads.</summary>
    private static IEnumerable<Sizes> SizesFor(Subject subject, Random random)
    {
        foreach (int mostRows in new[] { 3, 20, 20 })
        {
            yield return new Sizes(random.Next(RandomProgram.LeastLength, 11), random.Next(mostRows));
        }

        long few = Operations(20), more = few < 3000 ? Operations(100) : 0;
        if (more > few && more < 5.5 * few)
        {
            yield return new Sizes(RandomProgram.LeastLength, random.Next(12) == 0 && more < 5000 ? random.Next(15_000, 20_000) : random.Next(100, 700));
        }

        // A nested loop may hide behind a branch, so this takes the most over several points and sets of data.
        long Operations(int rows) => Enumerable.Range(0, 24).Max(seed =>
        {
            Instance instance = subject.WithData(new Sizes(RandomProgram.LeastLength, rows), seed);
            Watch watch = Watch.Start();
            Record.Exception(() => instance.Twin([.. Agreement.RandomPoint(new Random(seed), instance.Dimension).Select(x => new Hyper(x, 0, 0, 0))]));
            return watch.Operations;
        });
    }
}
