using System.Collections.Concurrent;

namespace SymEllip.Generator.Tests.Harness;

/// <summary>
/// A program from a file in Programs/. A line <c>=== name | note note</c> starts one, and a line <c>---</c>
/// starts its next source file.
/// </summary>
internal sealed record Table(string[] Notes, string[] Texts)
{
    private static readonly ConcurrentDictionary<string, Dictionary<string, Table>> Files = new();

    public static TheoryData<string, string> Names(params string[] files)
    {
        var names = new TheoryData<string, string>();
        foreach (string file in files)
        {
            Read(file).Keys.ToList().ForEach(name => names.Add(file, name));
        }

        return names;
    }

    public static Table Row(string file, string name) => Read(file)[name];

    /// <summary>The number in a note such as <c>n=12</c>.</summary>
    public int? Number(string name) =>
        Notes.Select(note => note.Split('=')).Where(parts => parts[0] == name).Select(parts => (int?)int.Parse(parts[1], null)).FirstOrDefault();

    private static Dictionary<string, Table> Read(string file) => Files.GetOrAdd(file, _ =>
        ("\n" + File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Programs", file + ".txt"))).Split("\n=== ").Skip(1)
            .Select(section => section.Split('\n', 2))
            .Select(parts => (Heading: parts[0].Split(" | "), Texts: parts[1].Trim().Split("\n---\n")))
            .ToDictionary(row => row.Heading[0], row => new Table(row.Heading.ElementAtOrDefault(1)?.Split(' ') ?? [], row.Texts)));
}
