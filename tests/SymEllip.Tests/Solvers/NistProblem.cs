using System.Globalization;

namespace SymEllip.Tests.Solvers;

/// <summary>One of NIST's Statistical Reference Datasets for nonlinear regression, with its model.</summary>
internal sealed record NistProblem(ISecondOrderObjective Objective, double[][] Starts, double[] Certified, double[] StandardDeviations)
{
    public static readonly string[] Names =
    [
        "Bennett5", "BoxBOD", "Chwirut1", "Chwirut2", "DanWood", "ENSO", "Eckerle4", "Gauss1", "Gauss2", "Gauss3", "Hahn1", "Kirby2", "Lanczos1", "Lanczos2",
        "Lanczos3", "MGH09", "MGH10", "MGH17", "Misra1a", "Misra1b", "Misra1c", "Misra1d", "Nelson", "Rat42", "Rat43", "Roszman1", "Thurber",
    ];

    /// <summary>In every file the parameters begin on line 41 and the data on line 61.</summary>
    public static NistProblem Read(string name)
    {
        string[] lines = File.ReadAllLines(PublicData.PathOf($"nist/{name}.dat"));
        double[][] parameters = [.. lines.Skip(40).TakeWhile(line => line.Contains('=')).Select(line => Numbers(line.Split('=')[1]))];
        double[][] data = [.. lines.Skip(60).Select(Numbers).Where(row => row.Length > 0)];
        return new NistProblem(Model(name, data), [Column(parameters, 0), Column(parameters, 1)], Column(parameters, 2), Column(parameters, 3));
    }

    private static ISecondOrderObjective Model(string name, double[][] data)
    {
        double[] y = Column(data, 0), x = Column(data, 1);
        return name switch
        {
            "Bennett5" => new NistModels.Bennett5Objective(x, y),
            "BoxBOD" or "Misra1a" => new NistModels.SaturationObjective(x, y),
            "Chwirut1" or "Chwirut2" => new NistModels.ChwirutObjective(x, y),
            "DanWood" => new NistModels.DanWoodObjective(x, y),
            "ENSO" => new NistModels.EnsoObjective(x, y),
            "Eckerle4" => new NistModels.Eckerle4Objective(x, y),
            "Gauss1" or "Gauss2" or "Gauss3" => new NistModels.GaussObjective(x, y),
            "Hahn1" or "Thurber" => new NistModels.CubicRatioObjective(x, y),
            "Kirby2" => new NistModels.Kirby2Objective(x, y),
            "Lanczos1" or "Lanczos2" or "Lanczos3" => new NistModels.LanczosObjective(x, y),
            "MGH09" => new NistModels.Mgh09Objective(x, y),
            "MGH10" => new NistModels.Mgh10Objective(x, y),
            "MGH17" => new NistModels.Mgh17Objective(x, y),
            "Misra1b" => new NistModels.Misra1bObjective(x, y),
            "Misra1c" => new NistModels.Misra1cObjective(x, y),
            "Misra1d" => new NistModels.Misra1dObjective(x, y),
            "Nelson" => new NistModels.NelsonObjective(x, Column(data, 2), y),
            "Rat42" => new NistModels.Rat42Objective(x, y),
            "Rat43" => new NistModels.Rat43Objective(x, y),
            "Roszman1" => new NistModels.Roszman1Objective(x, y),
            _ => throw new ArgumentException($"No model for {name}.", nameof(name)),
        };
    }

    private static double[] Numbers(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private static double[] Column(double[][] rows, int index) => [.. rows.Select(row => row[index])];
}
