using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace SymEllip.Benchmarks.Peers;

/// <summary>ML.NET's L-BFGS logistic regression, without its default L1 term, on data already in its cache.</summary>
internal sealed class MLNet
{
    private readonly MLContext context = new(seed: 1);
    private readonly IDataView view;

    public MLNet(Classification data)
    {
        Example ToExample(int i)
        {
            float[] values = [.. data.Row(i).Select(entry => (float)entry.Value)];
            return new Example(
                data.Labels[i] > 0,
                data.Starts is null ? new(data.Columns, values) : new(data.Columns, values.Length, values, [.. data.Row(i).Select(entry => entry.Column)]));
        }

        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, data.Columns);
        view = context.Data.Cache(context.Data.LoadFromEnumerable(Enumerable.Range(0, data.Rows).Select(ToExample), schema));
    }

    /// <summary>The weights, and then the intercept.</summary>
    public double[] Solve(double tolerance)
    {
        var options = new LbfgsLogisticRegressionBinaryTrainer.Options
        {
            L1Regularization = 0,
            L2Regularization = 1,
            NumberOfThreads = 1,
            OptimizationTolerance = (float)tolerance,
        };
        LinearBinaryModelParameters model = context.BinaryClassification.Trainers.LbfgsLogisticRegression(options).Fit(view).Model.SubModel;
        return [.. model.Weights, model.Bias];
    }

    private sealed record Example(bool Label, VBuffer<float> Features);
}
