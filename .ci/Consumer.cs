// A user's program. CI builds it outside the repository: against the packages, with Native AOT, and against the clone.
using System.Numerics.Tensors;
using SymEllip;
using SymEllip.IO;

Dataset data = Csv.Read("breast-cancer.csv");
var (features, labels) = (data.Features, data.Targets);

var objective = new Models.LogisticObjective(features, labels, mu: 1.0 / features.Rows);
MinimizeResult result = Minimizer.Minimize(objective, new double[features.Columns + 1]);
var (weights, bias) = objective.Unpack(result.Point);
Console.WriteLine(result);
Console.WriteLine($"{labels.Where((y, i) => y * (features.Dot(i, weights) + bias) > 0).Count()} of {labels.Length} right");

MinimizeResult valley = Minimizer.Minimize(new Models.RosenbrockObjective(), [-1.2, 1]);
Console.WriteLine(valley);
return result.Converged && valley.Converged && valley.Point.All(x => Math.Abs(x - 1) < 1e-7) ? 0 : 1;

static partial class Models
{
    [Objective]
    public static double Logistic(
        ReadOnlySpan<double> w, double bias, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
            loss += Math.Log(1 + Math.Exp(-y[i] * (a.Dot(i, w) + bias)));
        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }

    [Objective]
    public static double Rosenbrock(double x, double y) => Math.Pow(1 - x, 2) + 100 * Math.Pow(y - x * x, 2);
}
