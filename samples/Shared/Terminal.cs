using System.CommandLine;
using SymEllip.IO;

namespace SymEllip.Samples;

/// <summary>Runs a sample's command so that bad input gets one line on standard error and exit code 2.</summary>
internal static class Terminal
{
    public static int Run(RootCommand command, string[] args)
    {
        ParseResult parsed = command.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors is [var first, ..])
            return Refuse(first.Message + " See --help.");

        try
        {
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception error) when (error is DataFormatException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            return Refuse(error.Message);
        }
        catch (OutOfMemoryException)
        {
            return Refuse("The data is too large for this machine's memory.");
        }
    }

    /// <summary>A path for a picture. It is checked before the work starts.</summary>
    public static Option<FileInfo> PlotOption(string description)
    {
        var option = new Option<FileInfo>("--plot") { Description = description, HelpName = "FILE.png" };
        option.Validators.Add(result =>
        {
            if (result.Tokens is not [{ Value: var path }])
                return;
            if (!path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
                result.AddError($"--plot needs a name that ends in .png, not '{path}'.");
            else if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
                result.AddError($"--plot cannot write '{path}', because its folder does not exist.");
        });
        return option;
    }

    /// <summary>The data file. Without its check, a mistyped option would be taken for a path.</summary>
    public static Argument<string?> FileArgument(string description)
    {
        var argument = new Argument<string?>("FILE") { Description = description, Arity = ArgumentArity.ZeroOrOne };
        argument.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', ..] path }] && !File.Exists(path))
                result.AddError($"There is no option '{path}'.");
        });
        return argument;
    }

    /// <summary>Text from a file, on one line and with nothing that a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    private static int Refuse(string message)
    {
        Console.Error.WriteLine("error: " + Printable(message));
        return 2;
    }
}
