namespace SymEllip.Docs.Tests;

/// <summary>A C# block is a whole program, unless a comment on the line above it says otherwise.</summary>
public class CodeBlockTests
{
    public static TheoryData<string, int> Blocks()
    {
        TheoryData<string, int> blocks = [];
        foreach (string page in Pages.All)
        {
            foreach (CodeBlock block in Pages.CodeOf(page).Where(block => block.Marker != "fragment"))
                blocks.Add(page, block.Line);
        }

        return blocks;
    }

    [Theory]
    [MemberData(nameof(Blocks))]
    public void The_code_does_what_the_page_says(string page, int line)
    {
        CodeBlock block = Pages.CodeOf(page).Single(block => block.Line == line);
        switch (block.Marker.Split(' '))
        {
            case [""]:
                string printed = Clean(Snippet.OfProgram(block.Code)).Run();
                Assert.True(block.Output is null || block.Output == printed, $"The page shows\n{block.Output}but the program prints\n{printed}");
                break;
            case ["compile", "only"]:
                Clean(Snippet.OfProgram(block.Code));
                break;
            case ["members"]:
                Clean(Snippet.OfMembers(block.Code, mayBeTypes: false));
                break;
            case ["diagnostic", var id]:
                Assert.Contains(id, Snippet.OfMembers(block.Code, mayBeTypes: true).Problems.Select(problem => problem.Id));
                break;
            default:
                Assert.Fail($"'{block.Marker}' is none of: compile only, members, diagnostic ID, fragment.");
                break;
        }
    }

    private static Snippet Clean(Snippet snippet)
    {
        Assert.True(snippet.Problems.Length == 0, string.Join('\n', snippet.Problems.AsEnumerable()));
        return snippet;
    }
}
