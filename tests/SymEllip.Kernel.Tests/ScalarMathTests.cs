using MathNet.Numerics;
using SymEllip.CompilerServices;
using static SymEllip.Kernel.Tests.Accuracy;

namespace SymEllip.Kernel.Tests;

public sealed class ScalarMathTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void Functions_agree_with_their_exact_series()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double small = Draw(random, -0.5, 1), x = Draw(random, -7, 7), tail = 27 * random.NextDouble();
            AssertClose(Exact.Log1P(small), ScalarMath.Log1P(small), 2, $"Log1P({small:R})");
            AssertClose(Exact.ExpM1(small), ScalarMath.ExpM1(small), 3, $"ExpM1({small:R})");
            AssertClose(Exact.Erf(x), ScalarMath.Erf(x), 3, $"Erf({x:R})");
            AssertClose(Exact.Erfc(x), ScalarMath.Erfc(x), 5, $"Erfc({x:R})");
            AssertClose(Exact.Erfc(tail), ScalarMath.Erfc(tail), 5, $"Erfc({tail:R})");
        }
    }

    // The expected values are mpmath's, at 60 digits.
    [Theory]
    [InlineData(1e-100, 230.25850929940458, -1e100, 1e200)]
    [InlineData(1e-9, 20.723265836369194, -1000000000.5772156, 9.999999999999999e17)]
    [InlineData(0.3, 1.0957979948180756, -3.502524222200133, 12.245364546107732)]
    [InlineData(0.5, 0.5723649429247001, -1.9635100260214235, 4.934802200544679)]
    [InlineData(0.999999, 5.772164873855652e-7, -0.5772173098368019, 1.6449364709652798)]
    [InlineData(1.0000001, -5.772155829918507e-8, -0.5772155004081381, 1.6449338264368782)]
    [InlineData(1.4, -0.1196129141723713, -0.06138454458511624, 1.0253565905295976)]
    [InlineData(1.7, -0.09580769740706588, 0.2085478748734939, 0.7932328301639984)]
    [InlineData(1.9999999, -4.2278430309861296e-8, 0.4227842706050584, 0.6449341072596095)]
    [InlineData(2.000001, 4.2278465762452923e-7, 0.422784980032332, 0.644933662734667)]
    [InlineData(2.6, 0.35741186354897986, 0.7510474527734763, 0.4678068931245799)]
    [InlineData(7.25, 7.0521854507385395, 1.910453526883736, 0.14787923315893217)]
    [InlineData(11.99, 17.477885575426185, 2.441792283668335, 0.08697741048698757)]
    [InlineData(12.0, 17.502307845873887, 2.442661679975812, 0.08690187287176838)]
    [InlineData(150.5, 602.5139548705854, 5.010637145933704, 0.006666641975692716)]
    [InlineData(1000000000000000.0, 3.3538776394910668e16, 34.538776394910684, 1.0000000000000005e-15)]
    [InlineData(1e150, 3.4438776394910686e152, 345.38776394910684, 1e-150)]
    [InlineData(-1e-9, 20.723265837523627, 999999999.4227843, 9.999999999999999e17)]
    [InlineData(-0.4, 1.31452458994339, 0.9593807861068093, 9.886209670902357)]
    [InlineData(-0.75, 1.5757045971498584, -2.894120200042932, 18.975106932284888)]
    [InlineData(-3.5, -1.309006684993042, 1.388870926359529, 9.620879298050347)]
    [InlineData(-100.25, -363.4009232278215, 7.754238959208646, 19.729283325349364)]
    public void LogGamma_and_its_derivatives_are_right_near_zeros_poles_and_seams(double x, double value, double first, double second)
    {
        AssertClose(value, ScalarMath.LogGamma(x), 8, "LogGamma");
        AssertClose(second, SpecialMath.Trigamma(x), 8, "Trigamma");

        // Near its zeros, the error of digamma is small beside 1, not beside the value.
        Assert.Equal(first, SpecialMath.Digamma(x), 1e-15 * Math.Max(1, Math.Abs(first)));
    }

    [Fact]
    public void LogGamma_and_digamma_agree_with_MathNet()
    {
        for (double x = 0.01; x < 40; x += 0.0137)
        {
            // Math.NET's own error grows with the value: against mpmath it is 1e-13 at x = 13.05.
            double expected = SpecialFunctions.GammaLn(x);
            Assert.Equal(expected, ScalarMath.LogGamma(x), 2e-14 * Math.Max(1, expected));
            Assert.Equal(SpecialFunctions.DiGamma(x), SpecialMath.Digamma(x), 1e-12);
        }
    }

    [Fact]
    public void The_ends_of_each_range_give_the_limits()
    {
        double[] ends = [-Infinity, Infinity, double.NaN];
        Assert.Equal([0, Infinity, double.NaN], ends.Select(ScalarMath.Softplus));
        Assert.Equal([0, 1, double.NaN], ends.Select(ScalarMath.Sigmoid));
        Assert.Equal([double.NaN, Infinity, double.NaN], ends.Select(ScalarMath.Log1P));
        Assert.Equal([-1, Infinity, double.NaN], ends.Select(ScalarMath.ExpM1));
        Assert.Equal([Infinity, Infinity, double.NaN], ends.Select(ScalarMath.LogGamma));
        Assert.Equal([-1, 1, double.NaN], ends.Select(ScalarMath.Erf));
        Assert.Equal([2, 0, double.NaN], ends.Select(ScalarMath.Erfc));
        Assert.Equal([double.NaN, Infinity, double.NaN], ends.Select(SpecialMath.Digamma));
        Assert.Equal([double.NaN, 0, double.NaN], ends.Select(SpecialMath.Trigamma));
        Assert.Equal(-Infinity, ScalarMath.Log1P(-1));
        Assert.Equal([Infinity, Infinity, 0, 0], new[] { -3.0, 0, 1, 2 }.Select(ScalarMath.LogGamma));
    }

    [Fact]
    public void Softplus_and_sigmoid_keep_their_tails()
    {
        Assert.Equal(800, ScalarMath.Softplus(800));
        AssertClose(Math.Log(2), ScalarMath.Softplus(0), 1, "Softplus(0)");
        AssertClose(Math.Exp(-700), ScalarMath.Softplus(-700), 1, "Softplus(-700)");
        AssertClose(Math.Exp(-720), ScalarMath.Sigmoid(-720), 1, "Sigmoid(-720)");
        AssertClose(0.75, ScalarMath.Sigmoid(Math.Log(3)), 2, "Sigmoid(ln 3)");
    }

    [Theory]
    [InlineData(-Infinity)]
    [InlineData(-Infinity, -Infinity, -Infinity)]
    [InlineData(Infinity, 1.0, Infinity)]
    [InlineData(double.NaN, 1.0, double.NaN)]
    [InlineData(1000.6931471805599, 1000.0, 1000.0, -Infinity)]
    [InlineData(4.248354255291589e-18, 0.0, -40.0)]
    [InlineData(3.40760596444438, 1.0, 3.0, 2.0)]
    public void LogSumExp_neither_overflows_nor_loses_small_terms(double expected, params double[] values) =>
        AssertClose(expected, ScalarMath.LogSumExp(values), 2, "LogSumExp");
}
