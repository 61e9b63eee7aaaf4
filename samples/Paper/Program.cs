using System.CommandLine;
using SymEllip.Samples;
using SymEllip.Samples.Paper;

var pictures = new Option<string>("--pictures")
{
    Description = "The folder for convergence.png and step.png.",
    HelpName = "FOLDER",
    DefaultValueFactory = _ => Path.Combine(AppContext.BaseDirectory, "pictures"),
};
var seed = new Option<int>("--seed") { Description = "The seed of the random data.", HelpName = "N", DefaultValueFactory = _ => 1 };

var command = new RootCommand("Repeats the experiment of 'The Method of Ellipcenters for Strongly Convex Functions' (Y. Bello-Cruz).") { pictures, seed };
command.SetAction(arguments =>
{
    string folder = Directory.CreateDirectory(arguments.GetRequiredValue(pictures)).FullName;
    foreach (PublishedTable table in PublishedTable.All)
    {
        table.Compare(arguments.GetValue(seed));
    }

    Pictures.Convergence(Path.Combine(folder, "convergence.png"), arguments.GetValue(seed));
    Pictures.Step(Path.Combine(folder, "step.png"));
    Console.WriteLine($"convergence.png and step.png are in {folder}");
});
return Terminal.Run(command, args);
