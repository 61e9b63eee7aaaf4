using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace SymEllip.Samples.Tests;

/// <summary>The minima of public data sets are scikit-learn 1.2.1's.</summary>
public sealed class LogisticRegressionTests : IDisposable
{
    /// <summary>The odds of "yes" are 1:2 at x = 0 and 3:1 at x = 1, so without a penalty the bias is ln(1/2) and the weight ln 6.</summary>
    private const string Odds = "answer,x\nyes,0\nno,0\nno,0\nyes,1\nyes,1\nyes,1\nno,1\n";

    private static readonly string BreastCancer = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "breast-cancer.csv"));

    private readonly Sample sample = new("LogisticRegression");

    public void Dispose() => sample.Dispose();

    private JsonNode Json(params string[] arguments) => JsonNode.Parse(sample.Run([.. arguments, "--json"]))!;

    private static void AssertMinimum(double expected, JsonNode fit)
    {
        Assert.Equal("Converged", (string?)fit["status"]);
        Assert.Equal(expected, (double)fit["value"]!, 1e-9 * expected);
    }

    [Fact]
    public void Without_arguments_it_fits_the_breast_cancer_data()
    {
        string output = sample.Run();
        Assert.Matches(@"Minimum +0\.0945423747", output);
        Assert.Contains("545 of 569 right", output);
        Assert.Contains("'malignant' is +1", output);
    }

    [Fact]
    public void Json_has_exactly_five_members()
    {
        JsonNode fit = Json("--no-intercept", "--plot", "fit.png");
        Assert.Equal(["status", "value", "iterations", "bias", "weights"], fit.AsObject().Select(member => member.Key));
        AssertMinimum(0.103976155993, fit);
        Assert.Equal((0, 30), ((double)fit["bias"]!, fit["weights"]!.AsArray().Count));
        sample.AssertPicture("fit.png");
    }

    [Theory]
    [InlineData(65001, ",", ".", "\r\n")]
    [InlineData(1200, "\t", ",", "\r\n")]
    [InlineData(28591, ";", ",", "\r")]
    public void The_way_a_table_is_saved_does_not_change_the_fit(int codePage, string separator, string mark, string newline)
    {
        string text = ("Größen der Zellkerne\n\n" + BreastCancer).Replace(",", separator).Replace(".", mark).ReplaceLineEndings(newline);
        AssertMinimum(0.0945423747460, Json(sample.Write("saved.txt", text, Encoding.GetEncoding(codePage))));
    }

    [Theory]
    [InlineData("AcceleratedEllipcenters")]
    [InlineData("ellipcenters")]
    [InlineData("exact-line-search")]
    [InlineData("GradientDescent")]
    [InlineData("nesterov")]
    public void Every_method_finds_the_log_odds(string method)
    {
        string mu = method == "nesterov" ? "1e-9" : "0";
        JsonNode fit = Json(sample.Write("odds.csv", Odds), "--label", "answer", "--mu", mu, "--method", method);
        Assert.Equal(Math.Log(0.5), (double)fit["bias"]!, 1e-6);
        Assert.Equal(Math.Log(6), (double)fit["weights"]![0]!, 1e-6);
    }

    [Fact]
    public void L1_spares_the_intercept()
    {
        JsonNode fit = Json(sample.Write("odds.csv", Odds), "--label", "1", "--l1", "10");
        Assert.Equal(0, (double)fit["weights"]![0]!);
        Assert.Equal(Math.Log(4.0 / 3), (double)fit["bias"]!, 1e-7);
    }

    [DataFact]
    public void L1_replaces_the_squared_penalty()
    {
        JsonNode fit = Json(PublicData.PathOf("libsvm/german.numer"), "--l1", "0.01", "--no-intercept");
        AssertMinimum(0.512691469883, fit);
        Assert.Equal(13, fit["weights"]!.AsArray().Count(weight => (double)weight! != 0));
    }

    [DataTheory]
    [InlineData("a9a", 0.323379582465)]
    [InlineData("sofia_demo", 0.0185406268949)]
    public void It_fits_LIBSVM_files(string name, double minimum) => AssertMinimum(minimum, Json(PublicData.PathOf("libsvm/" + name), "--no-intercept"));

    [Fact]
    public void Names_are_shown_as_text()
    {
        string file = sample.Write("names.csv", "id,[red]x[/],mass [kg,:cat:\u001B[2J,y\nAnn,1,2,3,[a]\nBo,2,1,5,[/b\n");
        string output = sample.Run(file, "--ignore", "id");
        Assert.All(["[red]x[/]", "mass [kg", ":cat: [2J", "'[a]'"], name => Assert.Contains(name, output));
    }

    [Fact]
    public void Separable_data_without_a_penalty_has_no_minimum() =>
        Assert.Equal("NoMinimum", (string?)Json(sample.Write("split.csv", "x,y\n1,0\n2,0\n3,1\n4,1\n"), "--mu", "0")["status"]);

    [Theory]
    [InlineData("missing.csv", "missing.csv")]
    [InlineData("--frobnicate", "no option '--frobnicate'")]
    [InlineData("--mu -1", "--mu needs a number")]
    [InlineData("--l1 0,5", "--l1 needs a number")]
    [InlineData("--method newton", "one of AcceleratedEllipcenters")]
    [InlineData("--method ellipcenters --l1 1", "only with the default method")]
    [InlineData("--method nesterov --mu 0", "--mu above 0")]
    [InlineData("--plot nowhere/fit.png", "folder does not exist")]
    [InlineData("--label outcome", "no column 'outcome'")]
    public void A_bad_argument_gets_one_line(string arguments, string cause) => sample.AssertRefused(cause, arguments.Split(' '));

    [Theory]
    [InlineData("x,y\n1,0\nabc,1\n", "bad.txt, line 3, column 1")]
    [InlineData("x,y\n1,0\n2,1\n3,5\n", "'0', '1', '5'")]
    [InlineData("1 2000000000:1\n", "limit")]
    [InlineData("y\n0\n1\n", "no features")]
    public void A_bad_file_gets_one_line(string text, string cause) => sample.AssertRefused(cause, sample.Write("bad.txt", text));

    [Fact]
    public void Help_names_the_options()
    {
        string help = sample.Run("--help");
        Assert.All(["--label", "--mu", "--l1", "--no-intercept", "--method", "--plot", "--json"], option => Assert.Contains(option, help));
    }

    /// <summary>Sends SIGTERM, which the sample treats like Ctrl+C: a test that runs in the background inherits an ignored SIGINT.</summary>
    [UnixFact]
    public void A_signal_ends_a_long_fit_with_the_best_point_so_far()
    {
        string rows = BreastCancer[(BreastCancer.IndexOf('\n') + 1)..];
        Process fit = sample.Start(sample.Write("long.csv", string.Concat(Enumerable.Repeat(rows, 100))), "--method", "GradientDescent");
        Assert.Contains("56900 rows", fit.StandardOutput.ReadLine());
        Sample.Finish(Process.Start(new ProcessStartInfo("sh", ["-c", "kill " + fit.Id.ToString(CultureInfo.InvariantCulture)])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!);

        var (code, output, _) = Sample.Finish(fit);
        Assert.Equal(130, code);
        Assert.Matches(@"(?s)\(bias\).*Status +Cancelled.*Best value +0\.\d+", output);
    }

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no signals to send." : null;
    }
}
