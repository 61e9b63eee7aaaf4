using System.Numerics.Tensors;

namespace SymEllip.Samples.LogisticRegression;

/// <summary>Mean logistic loss with a squared penalty on the weights, for labels ±1.</summary>
internal static partial class Models
{
    [Objective]
    public static double Logistic(ReadOnlySpan<double> w, double bias, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
            loss += Math.Log(1 + Math.Exp(-y[i] * (a.Dot(i, w) + bias)));
        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }

    [Objective]
    public static double NoIntercept(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double mu) => Logistic(w, 0, a, y, mu);
}
