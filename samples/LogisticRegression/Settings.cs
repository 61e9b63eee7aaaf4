using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using SymEllip.IO;

namespace SymEllip.Samples.LogisticRegression;

/// <summary>What the command line asks for.</summary>
internal sealed record Settings(string File, CsvOptions Table, double? Mu, double L1, bool Intercept, MinimizeMethod Method, FileInfo? Plot, bool Json)
{
    public static RootCommand Command(Func<Settings, int> run)
    {
        var file = Terminal.FileArgument("A CSV, TSV or LIBSVM file, gzipped or not. The default is the Wisconsin breast-cancer data.");
        var label = new Option<string>("--label") { HelpName = "NAME", Description = "The column of labels, by name or number. The default is the last." };
        var mu = Penalty("--mu", "Adds X/2 times the sum of squared weights. The default is 1/rows, or 0 with --l1.");
        var l1 = Penalty("--l1", "Adds X times the sum of absolute weights, which makes some of them zero.");
        var noIntercept = new Option<bool>("--no-intercept") { Description = "Fixes the bias at 0." };
        var method = new Option<MinimizeMethod>("--method") { HelpName = "NAME", Description = $"One of {MethodNames}. The first is the default.", CustomParser = ParseMethod };
        var plot = Terminal.PlotOption("Draws the convergence and the fitted probabilities.");
        var json = new Option<bool>("--json") { Description = "Prints only the status, value, iterations, bias and weights, as JSON." };
        var ignore = new Option<string[]>("--ignore") { HelpName = "NAME", Description = "Leaves a column out. May be repeated." };
        var mark = new Option<string>("--decimal-mark") { Description = "Settles a table in which 1,234 could mean either." }.AcceptOnlyFromAmong(".", ",");
        var skipLines = new Option<int?>("--skip-lines") { HelpName = "N", Description = "The number of lines above the table, if the guess is wrong." };
        var header = new Option<bool?>("--has-header") { Arity = ArgumentArity.ExactlyOne, HelpName = "true|false", Description = "Whether the table starts with column names, if the guess is wrong." };

        var command = new RootCommand("Fits a logistic regression to data with two classes. The larger label, true, or the later word is +1.")
        {
            file, label, mu, l1, noIntercept, method, plot, json, ignore, mark, skipLines, header,
        };
        command.SetAction(given => run(new Settings(
            given.GetValue(file) ?? Path.Combine(AppContext.BaseDirectory, "breast-cancer.csv"),
            new CsvOptions
            {
                Targets = TargetKind.TwoClasses,
                Label = given.GetValue(label),
                IgnoredColumns = given.GetValue(ignore),
                DecimalMark = given.GetValue(mark)?[0],
                SkipLines = given.GetValue(skipLines),
                HasHeader = given.GetValue(header),
            },
            given.GetValue(mu) ?? (given.GetValue(l1) is null ? null : 0),
            given.GetValue(l1) ?? 0,
            !given.GetValue(noIntercept),
            given.GetValue(method),
            given.GetValue(plot),
            given.GetValue(json))));
        return command;
    }

    private static string MethodNames => string.Join(", ", Enum.GetNames<MinimizeMethod>());

    private static Option<double?> Penalty(string name, string description) => new(name)
    {
        HelpName = "X",
        Description = description,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (!double.TryParse(text, NumberStyles.Float, null, out double value) || !double.IsFinite(value) || value < 0)
                result.AddError($"{name} needs a number from 0 up, such as 0.01, not '{text}'.");
            return value;
        },
    };

    private static MinimizeMethod ParseMethod(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        foreach (var method in Enum.GetValues<MinimizeMethod>())
        {
            if (method.ToString().Equals(text.Replace("-", ""), StringComparison.OrdinalIgnoreCase))
                return method;
        }

        result.AddError($"--method needs one of {MethodNames}, not '{text}'.");
        return default;
    }
}
