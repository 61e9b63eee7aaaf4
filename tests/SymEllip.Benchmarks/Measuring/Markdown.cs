namespace SymEllip.Benchmarks.Measuring;

/// <summary>Prints tables a row at a time, as they are measured.</summary>
internal static class Markdown
{
    public static void Table(string title, params string[] columns)
    {
        Console.WriteLine($"\n## {title}\n");
        Row(columns);
        Console.WriteLine("|---|" + string.Concat(columns.Skip(1).Select(_ => "--:|")));
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Note(string text) => Console.WriteLine($"\n{text}");

    public static string Seconds(double seconds) =>
        seconds >= 1 ? $"{Digits(seconds)} s" : seconds >= 1e-3 ? $"{Digits(seconds * 1e3)} ms" : $"{Digits(seconds * 1e6)} µs";

    public static string Memory(double bytes) => bytes >= 1e6 ? $"{Digits(bytes / 1e6)} MB" : $"{Digits(bytes / 1e3)} kB";

    public static string Ratio(double ratio) => $"{Digits(ratio)}×";

    private static string Digits(double value) => value >= 100 ? $"{value:N0}" : value >= 10 ? $"{value:F1}" : $"{value:F2}";
}
