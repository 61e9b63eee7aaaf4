namespace SymEllip.Generator.Tests;

/// <summary>Keeps generated code in view, so that a change to it is read by a person. Other tests run it.</summary>
public sealed class SnapshotTests
{
    [Fact]
    public Task Rosenbrock() => Snapshot("[Objective] public static double Rosenbrock(double x, double y) => Math.Pow(1 - x, 2) + 100 * Math.Pow(y - x * x, 2);");

    [Fact]
    public Task Logistic() => Snapshot("""
        [Objective]
        public static double Logistic(ReadOnlySpan<double> w, double bias, DataMatrix a, [Data] double[] y)
        {
            double loss = 0;
            for (int i = 0; i < a.Rows; i++)
                loss += Math.Log(1 + Math.Exp(-y[i] * (a.Dot(i, w) + bias)));
            return loss;
        }
        """);

    [Fact]
    public Task Recurrence() => Snapshot("""
        [Objective]
        public static double Growth(double rate, double level, int years)
        {
            for (int year = 0; year < years; year++)
                level += rate * level * (1 - level);
            return level;
        }
        """);

    private static SettingsTask Snapshot(string members) => Verify(new Build(members).Generated).UseDirectory("Snapshots");
}
