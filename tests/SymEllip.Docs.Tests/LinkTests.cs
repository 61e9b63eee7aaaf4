using System.Text.RegularExpressions;

namespace SymEllip.Docs.Tests;

public partial class LinkTests
{
    public static TheoryData<string> AllPages => [.. Pages.All];

    [Theory]
    [MemberData(nameof(AllPages))]
    public void Links_within_the_repository_lead_somewhere(string page) =>
        Assert.All(Link().Matches(InlineCode().Replace(Pages.Prose(page), "")), link =>
        {
            string path = link.Groups["path"].Value is { Length: > 0 } file ? Path.Combine(Path.GetDirectoryName(page)!, file) : page;
            Assert.True(Path.Exists(Path.Combine(Pages.Root, path)), $"There is no {path}.");
            if (link.Groups["anchor"] is { Success: true, Value: var anchor })
                Assert.Contains(anchor, Heading().Matches(Pages.Prose(path)).Select(heading => AnchorOf(heading.Groups[1].Value)));
        });

    [Fact]
    public void The_README_links_to_every_page_of_the_docs() =>
        Assert.All(Pages.All.Where(page => Path.GetDirectoryName(page) == "docs"), page =>
            Assert.Contains($"(docs/{Path.GetFileName(page)})", Pages.Read("README.md"), StringComparison.Ordinal));

    private static string AnchorOf(string heading) =>
        string.Concat(heading.Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-' or '_')).Replace(' ', '-').ToLowerInvariant();

    [GeneratedRegex(@"\]\((?<path>[^):#]*)(?:#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("`[^`\n]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
