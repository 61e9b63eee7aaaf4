using System.Diagnostics;
using System.Text;

namespace SymEllip.Samples.Tests;

/// <summary>Runs a sample as a user does, in its own process, from an empty folder and in a German locale.</summary>
internal sealed class Sample(string name) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("symellip");

    public string PathOf(string file) => Path.Combine(folder.FullName, file);

    public string Write(string file, string text, Encoding? encoding = null)
    {
        File.WriteAllText(PathOf(file), text, encoding ?? new UTF8Encoding(false));
        return file;
    }

    public Process Start(params string[] arguments) =>
        Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, name + ".dll"), .. arguments])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LC_ALL"] = "de_DE.UTF-8" },
        })!;

    /// <summary>Returns the output of a run that must succeed without a word on standard error.</summary>
    public string Run(params string[] arguments)
    {
        var (code, output, error) = Finish(Start(arguments));
        Assert.True(code == 0 && error == "", $"Exit code {code}: {error}");
        return output;
    }

    public void AssertRefused(string cause, params string[] arguments)
    {
        var (code, output, error) = Finish(Start(arguments));
        Assert.Contains(cause, Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries)), StringComparison.Ordinal);
        Assert.Equal((2, ""), (code, output));
    }

    public void AssertPicture(string file) => Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(PathOf(file))[1..4]);

    public static (int Code, string Output, string Error) Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
            {
                process.Kill();
                Assert.Fail("The sample did not end.");
            }

            return (process.ExitCode, output.Result, error.Result);
        }
    }

    public void Dispose() => folder.Delete(recursive: true);
}
