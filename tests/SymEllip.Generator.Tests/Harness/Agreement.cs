using System.Globalization;
using SymEllip.CompilerServices;
using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests.Harness;

/// <summary>Compares every generated member with the method as written and with its hyper-dual twin.</summary>
internal sealed class Agreement(Instance instance, int seed)
{
    private readonly Random random = new(seed);
    private readonly ISecondOrderObjective objective = instance.Objective;
    private readonly int n = instance.Dimension;

    /// <summary>Points with a larger intermediate result are passed over: the tolerance there would hide a mistake.</summary>
    public double Ceiling { get; init; } = 1e8;

    /// <summary>Whether to pass over points where rounding may decide a branch.</summary>
    public bool AvoidsTies { get; init; }

    /// <summary>Checks every objective of a build at each of the sizes.</summary>
    public static void Check(Build build, params IEnumerable<Sizes> sizes)
    {
        Assert.NotEmpty(build.Objectives);
        foreach (var subject in build.Objectives.Select(method => new Subject(build, method)))
        {
            int compared = sizes.Select((size, seed) => new Agreement(subject.WithData(size, seed), seed).Check(size, points: 2)).Sum();
            if (compared == 0)
            {
                throw new CheckFailure(CheckFailure.BadProgram, "it is finite at none of the points.");
            }
        }
    }

    public static void Near(string what, double[] expected, double[] actual, double tolerance)
    {
        for (int k = 0; k < expected.Length; k++)
        {
            if (!(Math.Abs(expected[k] - actual[k]) <= tolerance))
            {
                throw new CheckFailure($"{what} is wrong", FormattableString.Invariant($"entry {k} is {actual[k]}, not {expected[k]} ± {tolerance:g2}"));
            }
        }
    }

    /// <summary>Calls each member that evaluates the objective, and returns what it computes.</summary>
    public static (string Name, Func<double[]> Call)[] Members(ISecondOrderObjective objective, double[] x, double[] v) =>
    [
        ("Value", () => [objective.Value(x)]),
        ("Gradient", () => Filled(x.Length, output => objective.Gradient(x, output))),
        ("HessianVector", () => Filled(x.Length, output => objective.HessianVector(x, v, output))),
        ("HessianDiagonal", () => Filled(x.Length, output => objective.HessianDiagonal(x, output))),
        ("Hessian", () => Filled(x.Length * x.Length, output => objective.Hessian(x, output))),
        ("The plane", () =>
        {
            using IPlane plane = ((IPlaneObjective)objective).CreatePlane(x.Length);
            plane.SetOrigin(x);
            plane.SetFirst(v);
            plane.SetSecond(x);
            return Entries(plane.Expand(0, 0));
        }),
    ];

    /// <summary>An output starts as NaN, so that an entry that is skipped or added to shows.</summary>
    public static double[] Filled(int length, Action<double[]> write)
    {
        double[] output = [.. Enumerable.Repeat(double.NaN, length)];
        write(output);
        return output;
    }

    public static double[] RandomPoint(Random random, int n, double radius = 1) =>
        [.. Enumerable.Range(0, n).Select(_ => radius * ((2 * random.NextDouble()) - 1))];

    /// <summary>Returns at how many of the points the derivatives were compared.</summary>
    public int Check(Sizes sizes, int points)
    {
        // One plane serves all the points, so that an image that it should have forgotten shows.
        using IPlane plane = ((IPlaneObjective)objective).CreatePlane(n);
        var claims = new Claims(instance, random);
        int compared = 0;
        for (int k = 0; k < points; k++)
        {
            // A solve often starts at zeros, where terms vanish although their derivatives do not.
            double[] x = [.. RandomPoint(random, n).Select(value => k == 2 && random.Next(3) > 0 ? 0 : value)];
            try
            {
                if (Reference(x) is { } expected)
                {
                    CheckMembers(expected);
                    CheckPlane(plane, expected);
                    claims.Check(expected);
                    compared++;
                }
            }
            catch (Exception error)
            {
                string where = $"\nat x = [{string.Join(", ", x.Select(value => value.ToString("g4", CultureInfo.InvariantCulture)))}], {sizes}";
                throw error is CheckFailure failure
                    ? new CheckFailure(failure.Kind, failure.Detail + where)
                    : new CheckFailure($"Generated code threw {error.GetType().Name}", error + where);
            }
        }

        return compared;
    }

    private static double[] Entries(PlaneExpansion e) => [e.Value, e.SlopeV, e.SlopeW, e.CurvatureVV, e.CurvatureVW, e.CurvatureWW];

    /// <summary>An index out of range has a different exception for an array, a list and a slice.</summary>
    private static Type? KindOf(Exception? error) =>
        error is IndexOutOfRangeException or ArgumentException ? typeof(ArgumentException) : error?.GetType();

    private static void CheckPlaneAt(IPlane plane, double alpha, double beta, double[] v, double[] w, Expansion expected, int first)
    {
        double tolerance = expected.Tolerance * Math.Max(1, v.Length);
        double[] hv = expected.Times(v), hw = expected.Times(w);
        double[] six =
        [
            expected.Value, Expansion.Dot(expected.Gradient, v), Expansion.Dot(expected.Gradient, w),
            Expansion.Dot(v, hv), Expansion.Dot(w, hv), Expansion.Dot(w, hw),
        ];
        Action[] checks =
        [
            () => Near("The plane's Value", [expected.Value], [plane.Value(alpha, beta)], tolerance),
            () => Near("The plane's Expand", six, Entries(plane.Expand(alpha, beta)), tolerance),
            () => Near("The plane's Gradient", expected.Gradient, Filled(v.Length, g => plane.Gradient(alpha, beta, g)), tolerance),
        ];

        // Whichever member comes first computes the images that the others then read.
        for (int k = 0; k < checks.Length; k++)
        {
            checks[(first + k) % checks.Length]();
        }
    }

    /// <summary>Returns the true derivatives, or null where there are none to compare.</summary>
    private Expansion? Reference(double[] x)
    {
        double value = 0;
        if (Record.Exception(() => value = instance.Method(x)) is { } thrown)
        {
            foreach (var (name, call) in Members(objective, x, x))
            {
                if (Record.Exception(call) is var error && KindOf(error) != KindOf(thrown))
                {
                    throw new CheckFailure($"{name} does not throw as the method does", $"{error?.ToString() ?? "nothing"} for {thrown.GetType().Name}");
                }
            }

            return null;
        }

        if (!double.IsFinite(value))
        {
            return null;
        }

        var expected = Expansion.Of(instance.Twin, x);
        if (!expected.IsFinite || expected.Watch.Largest > Ceiling || (AvoidsTies && expected.Watch.Tied))
        {
            return null;
        }

        expected.Watch.See(Math.Abs(value));
        return Math.Abs(value - expected.Value) <= expected.Tolerance
            ? expected with { Value = value }
            : throw new CheckFailure(CheckFailure.BadProgram, $"its twin gives {expected.Value}, not {value}");
    }

    private void CheckMembers(Expansion expected)
    {
        double[] x = expected.X, v = RandomPoint(random, n);
        double[] diagonal = [.. x.Select((_, j) => expected.Hessian[(j * n) + j])];
        double[][] results = [[expected.Value], expected.Gradient, expected.Times(v), diagonal, expected.Hessian];
        foreach (var (result, (name, call)) in results.Zip(Members(objective, x, v)))
        {
            Near(name, result, call(), expected.Tolerance);
        }

        Near("The value from Gradient", [expected.Value], [objective.Gradient(x, new double[n])], expected.Tolerance);
    }

    private void CheckPlane(IPlane plane, Expansion expected)
    {
        const double Alpha = 0.375, Beta = -0.625;
        double[] v = RandomPoint(random, n), w = RandomPoint(random, n);
        plane.SetOrigin([.. expected.X.Select((value, j) => value - (Alpha * v[j]) - (Beta * w[j]))]);
        plane.SetFirst(v);
        plane.SetSecond(w);
        CheckPlaneAt(plane, Alpha, Beta, v, w, expected, random.Next(3));

        plane.Move(Alpha, Beta);
        plane.SetFirst(w);
        plane.SetSecond([]);
        CheckPlaneAt(plane, 0, 0, w, new double[n], expected, random.Next(3));
    }
}
