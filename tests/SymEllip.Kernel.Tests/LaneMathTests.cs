using System.Numerics;
using System.Runtime.Intrinsics;
using SymEllip.CompilerServices;
using static SymEllip.Kernel.Tests.Accuracy;

namespace SymEllip.Kernel.Tests;

[Trait("Category", "Simd")]
public sealed class LaneMathTests
{
    private static readonly Dictionary<string, Function> Functions = new()
    {
        ["Exp"] = new(Math.Exp, LaneMath.Exp, LaneMath.Exp, -750, 712, 2),
        ["Log"] = new(Math.Log, LaneMath.Log, LaneMath.Log, 1e-300, 40, 3),
        ["Log1P"] = new(ScalarMath.Log1P, LaneMath.Log1P, LaneMath.Log1P, -0.999999, 40, 3),
        ["ExpM1"] = new(ScalarMath.ExpM1, LaneMath.ExpM1, LaneMath.ExpM1, -40, 40, 4),
        ["Tanh"] = new(Math.Tanh, LaneMath.Tanh, LaneMath.Tanh, -22, 22, 4),
        ["Sin"] = new(Math.Sin, LaneMath.Sin, LaneMath.Sin, -1.1e9, 1e6, 2),
        ["Cos"] = new(Math.Cos, LaneMath.Cos, LaneMath.Cos, -100, 100, 2),
        ["Erf"] = new(ScalarMath.Erf, LaneMath.Erf, LaneMath.Erf, -7, 7, 4),
        ["Erfc"] = new(ScalarMath.Erfc, LaneMath.Erfc, LaneMath.Erfc, -7, 29, 8),
    };

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Lanes_are_within_a_few_ulp_of_the_scalar_function(string name)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 10_000; trial++)
        {
            Check(name, Eight(_ => Draw(random, Functions[name].From, Functions[name].To)));
            Check(name, Eight(_ => BitConverter.Int64BitsToDouble(random.NextInt64())));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Special_values_give_what_the_scalar_function_gives(string name)
    {
        foreach (double special in SpecialValues)
        {
            Check(name, Eight(_ => special));
            Check(name, Eight(lane => lane == 1 ? special : 0.3 + lane));
        }
    }

    [Fact]
    public void Sine_and_cosine_keep_their_digits_near_their_zeros()
    {
        for (double k = 1; k < 5e8; k = Math.Ceiling(k * 1.01))
        {
            Check("Sin", Eight(lane => (k + lane) * Math.PI / 2));
            Check("Cos", Eight(lane => (k + lane) * Math.PI / 2));
        }
    }

    [Fact]
    public void Results_that_are_whole_numbers_are_exact()
    {
        Vector512<double> zero = Vector512<double>.Zero, one = Vector512<double>.One;
        Assert.Equal([one, one, one, zero], [LaneMath.Exp(zero), LaneMath.Cos(zero), LaneMath.Pow(one * 7, zero), LaneMath.Log(one)]);
        Assert.Equal([1, 1, 0], new[] { LaneMath.Exp(Vector<double>.Zero)[0], LaneMath.Cos(Vector<double>.Zero)[0], LaneMath.Log(Vector<double>.One)[0] });
    }

    [Fact]
    public void Pow_is_within_a_few_ulp_even_where_it_nearly_overflows()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 10_000; trial++)
        {
            double[] x = Eight(_ => trial % 2 == 0 ? Draw(random, 1e-9, 3) : Math.Exp(Draw(random, -700, 700)));
            CheckPow(x, Eight(lane => x[lane] == 1 ? 5 : Draw(random, -707, 707) / Math.Log(x[lane])));
        }
    }

    [Fact]
    public void Pow_has_the_special_values_of_the_scalar_function()
    {
        foreach (double x in SpecialValues)
        {
            foreach (double y in SpecialValues)
            {
                CheckPow(Eight(lane => lane == 1 ? x : 1.5), Eight(lane => lane == 1 ? y : 2.5));
            }
        }
    }

    private static double[] Eight(Func<int, double> lane) => [.. Enumerable.Range(0, 8).Select(lane)];

    private static void Check(string name, double[] x)
    {
        Function f = Functions[name];
        Compare(f.Wide(Vector512.Create(x)), f.Native(new Vector<double>(x)), lane => f.Scalar(x[lane]), f.Ulps, $"{name}({string.Join(' ', x)})");
    }

    private static void CheckPow(double[] x, double[] y) => Compare(
        LaneMath.Pow(Vector512.Create(x), Vector512.Create(y)),
        LaneMath.Pow(new Vector<double>(x), new Vector<double>(y)),
        lane => Math.Pow(x[lane], y[lane]),
        3,
        $"Pow({string.Join(' ', x.Zip(y))})");

    private static void Compare(Vector512<double> wide, Vector<double> native, Func<int, double> expected, double ulps, string what)
    {
        for (int lane = 0; lane < 8; lane++)
        {
            AssertClose(expected(lane), wide[lane], ulps, what);
            if (lane < Vector<double>.Count)
            {
                AssertClose(expected(lane), native[lane], ulps, what);
            }
        }
    }

    private sealed record Function(
        Func<double, double> Scalar,
        Func<Vector512<double>, Vector512<double>> Wide,
        Func<Vector<double>, Vector<double>> Native,
        double From,
        double To,
        double Ulps);
}
