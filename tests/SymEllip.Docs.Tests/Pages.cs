using System.Reflection;
using System.Text.RegularExpressions;

namespace SymEllip.Docs.Tests;

/// <summary>The repository's Markdown pages, by their paths from its root.</summary>
internal static partial class Pages
{
    public static string Root { get; } =
        typeof(Pages).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(item => item.Key == "RepositoryRoot").Value!;

    public static IEnumerable<string> All =>
        Directory.GetFiles(Root, "*.md")
            .Concat(Directory.GetFiles(Path.Combine(Root, "docs"), "*.md"))
            .Concat(Directory.GetDirectories(Path.Combine(Root, "samples")).SelectMany(folder => Directory.GetFiles(folder, "*.md")))
            .Select(path => Path.GetRelativePath(Root, path));

    public static string Read(string page) => File.ReadAllText(Path.Combine(Root, page)).ReplaceLineEndings("\n");

    public static string Prose(string page) => Fenced().Replace(Read(page), "");

    /// <summary>The C# blocks of a page. A block marked "output" belongs to the C# block before it.</summary>
    public static List<CodeBlock> CodeOf(string page)
    {
        string text = Read(page);
        List<CodeBlock> blocks = [];
        foreach (Match match in Fenced().Matches(text))
        {
            string marker = match.Groups["marker"].Value, indent = match.Groups["indent"].Value;
            string body = Regex.Replace(match.Groups["body"].Value, "^" + indent, "", RegexOptions.Multiline);
            if (marker == "output")
                blocks[^1] = blocks[^1] with { Output = body };
            else if (match.Groups["language"].Value is "csharp" or "cs" or "c#")
                blocks.Add(new CodeBlock(text.AsSpan(0, match.Groups["body"].Index).Count('\n') + 1, marker, body, null));
        }

        return blocks;
    }

    [GeneratedRegex(@"^(?: *<!-- (?<marker>.*?) -->\n+)?(?<indent> *)```(?<language>\S*)\n(?<body>(?s:.*?))^ *```$", RegexOptions.Multiline)]
    private static partial Regex Fenced();
}

/// <summary>A block of C#, with the comment above it that says how to check it, and the output shown below it.</summary>
internal sealed record CodeBlock(int Line, string Marker, string Code, string? Output);
