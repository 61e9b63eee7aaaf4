using static SymEllip.Tests.Solvers.MghModels;

namespace SymEllip.Tests.Solvers;

/// <summary>A problem of Moré, Garbow and Hillstrom, with its standard start and published local minima.</summary>
internal sealed record MghProblem(string Name, ISecondOrderObjective Objective, double[] Start, params double[] Minima)
{
    private static readonly double[] BardData = [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39];

    private static readonly double[] GaussianData =
        [0.0009, 0.0044, 0.0175, 0.0540, 0.1295, 0.2420, 0.3521, 0.3989, 0.3521, 0.2420, 0.1295, 0.0540, 0.0175, 0.0044, 0.0009];

    public static readonly MghProblem[] All =
    [
        new("Rosenbrock", new ChainedRosenbrockObjective(), [-1.2, 1], 0),
        new("Freudenstein and Roth", new FreudensteinRothObjective(), [0.5, -2], 0, 48.9842),
        new("Powell badly scaled", new PowellBadlyScaledObjective(), [0, 1], 0),
        new("Brown badly scaled", new BrownBadlyScaledObjective(), [1, 1], 0),
        new("Beale", new BealeObjective(), [1, 1], 0),
        new("Jennrich and Sampson", new JennrichSampsonObjective(), [0.3, 0.4], 124.362),
        new("Helical valley", new HelicalValleyObjective(), [-1, 0, 0], 0),
        new("Bard", new BardObjective(BardData), [1, 1, 1], 8.21487e-3),
        new("Gaussian", new GaussianObjective(GaussianData), [0.4, 1, 0], 1.12793e-8),
        new("Gulf", new GulfObjective(), [5, 2.5, 0.15], 0),
        new("Box", new Box3Objective(), [0, 10, 20], 0),
        new("Powell singular", new ExtendedPowellObjective(), [3, -1, 0, 1], 0),
        new("Wood", new WoodObjective(), [-3, -1, -3, -1], 0),
        new("Brown and Dennis", new BrownDennisObjective(), [25, 5, -5, -1], 85822.2),
        new("Biggs", new BiggsObjective(), [1, 2, 1, 1, 1, 1], 0, 5.65565e-3),
        new("Watson 6", new WatsonObjective(), new double[6], 2.28767e-3),
        new("Watson 9", new WatsonObjective(), new double[9], 1.39976e-6),
        new("Watson 12", new WatsonObjective(), new double[12], 4.72238e-10),
        new("Penalty I", new Penalty1Objective(), Ten(j => j), 7.08765e-5),
        new("Variably dimensioned", new VariablyDimensionedObjective(), Ten(j => 1 - j / 10.0), 0),
        new("Trigonometric", new TrigonometricObjective(), Ten(_ => 0.1), 0, 2.79506e-5),
        new("Brown almost linear", new BrownAlmostLinearObjective(), Ten(_ => 0.5), 0, 1),
        new("Broyden tridiagonal", new BroydenTridiagonalObjective(), Ten(_ => -1), 0),
        new("Linear, rank 1", new LinearRankOneObjective(), [1, 1, 1, 1, 1], 15.0 / 7),
    ];

    public static double[] RosenbrockStart(int n) => [.. Enumerable.Range(0, n).Select(j => j % 2 == 0 ? -1.2 : 1)];

    private static double[] Ten(Func<int, double> entry) => [.. Enumerable.Range(1, 10).Select(entry)];
}
