using System.Numerics.Tensors;

namespace SymEllip.Samples.Distributed;

internal static partial class Models
{
    /// <summary>The objective as it is written for one machine. <c>Cluster.Mean</c> weights each rank's by its rows.</summary>
    [Objective]
    public static double Logistic(ReadOnlySpan<double> w, DataMatrix a, [Data] double[] y, [Data] double mu)
    {
        double loss = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            loss += Math.Log(1 + Math.Exp(-y[i] * a.Dot(i, w)));
        }

        return loss / a.Rows + mu / 2 * TensorPrimitives.SumOfSquares(w);
    }
}
