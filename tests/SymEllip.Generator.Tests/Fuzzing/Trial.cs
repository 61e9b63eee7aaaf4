using SymEllip.CompilerServices;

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
            foreach (int mostRows in new[] { 3, 20, 20 })
            {
                var sizes = new Sizes(N: random.Next(RandomProgram.LeastLength, 11), M: random.Next(mostRows));
                Instance instance = subject.WithData(sizes, random.Next());
                if (new Agreement(instance, random.Next()) { AvoidsFragilePoints = true }.Check(sizes, points: 2) > 0)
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
}
