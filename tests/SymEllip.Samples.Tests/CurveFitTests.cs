using System.Globalization;
using System.Text.RegularExpressions;

namespace SymEllip.Samples.Tests;

public sealed class CurveFitTests : IDisposable
{
    private readonly Sample sample = new("CurveFit");

    public void Dispose() => sample.Dispose();

    /// <summary>The expected figures are from Gauss-Newton in 40-digit arithmetic.</summary>
    [Fact]
    public void It_fits_the_shipped_data_with_standard_errors_and_draws_it()
    {
        string output = Regex.Replace(sample.Run(), " +", " ");
        Assert.StartsWith("Converged", output);
        Assert.All(["amplitude 79.9062 +/- 0.992", "rate 0.356642 +/- 0.0107", "background 12.574 +/- 0.555"], line => Assert.Contains(line, output));
        sample.AssertPicture("curve-fit.png");
    }

    [Fact]
    public void A_background_that_would_be_negative_stops_at_its_bound()
    {
        var rows = Enumerable.Range(0, 20).Select(t => string.Create(CultureInfo.InvariantCulture, $"{2000 + t},{50 * Math.Exp(-0.2 * t) - 3}\n"));
        string output = sample.Run(sample.Write("below.csv", string.Concat(rows)), "--plot", "below.png");
        Assert.Matches(@"background +0\r?\n", output);
        Assert.Contains("No standard errors", output);
        sample.AssertPicture("below.png");
    }

    [Theory]
    [InlineData("1,2,3\n4,5,7\n", "must have two columns")]
    [InlineData("1,9\n2,5\n3,4\n", "at least 4 rows")]
    public void A_table_that_cannot_be_fitted_gets_one_line(string text, string cause) => sample.AssertRefused(cause, sample.Write("bad.csv", text));
}
