using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Optimization.TrustRegion;
using Point = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace SymEllip.Benchmarks.Peers;

/// <summary>A sum of squares with hand-written derivatives, in each form that Math.NET's solvers take.</summary>
/// <param name="Observed">What <paramref name="Model"/> should equal.</param>
/// <param name="Model">The predictions.</param>
/// <param name="Jacobian">Their derivatives.</param>
/// <param name="Gradient">Fills the gradient of the sum, and returns the sum.</param>
/// <param name="Hessian">The Hessian of the sum.</param>
internal sealed record HandWrittenFit(
    double[] Observed, Func<Point, double[]> Model, Func<Point, double[,]> Jacobian, Func<double[], double[], double> Gradient, Func<Point, double[,]> Hessian);

/// <summary>Math.NET's solvers, each as a function from a tolerance to a point, or to null if it gives up.</summary>
internal static class MathNetSolvers
{
    private const int MostIterations = 100_000;

    public static Func<double, double[]?> LBfgs(Func<double[], double[], double> gradient, double[] start, int memory) => Guarded(tolerance =>
        new LimitedMemoryBfgsMinimizer(tolerance, 0, 0, memory, MostIterations).FindMinimum(Objective(gradient), Wrap([.. start])).MinimizingPoint);

    public static IEnumerable<(string Name, Func<double, double[]?> Solve)> All(HandWrittenFit fit, double[] start)
    {
        IObjectiveModel Model() => ObjectiveFunction.NonlinearModel(
            (p, _) => Wrap(fit.Model(p)), (p, _) => Matrix<double>.Build.DenseOfArray(fit.Jacobian(p)), Wrap(fit.Observed), Wrap(fit.Observed));
        IObjectiveFunction SecondOrder() => ObjectiveFunction.GradientHessian(p =>
        {
            double[] gradient = new double[p.Count];
            return (fit.Gradient(p.AsArray(), gradient), Wrap(gradient), Matrix<double>.Build.DenseOfArray(fit.Hessian(p)));
        });

        yield return ("L-BFGS", LBfgs(fit.Gradient, start, 10));
        yield return ("BFGS", Guarded(tolerance =>
            new BfgsMinimizer(tolerance, 0, 0, MostIterations).FindMinimum(Objective(fit.Gradient), Wrap([.. start])).MinimizingPoint));
        yield return ("Newton", Guarded(tolerance =>
            new NewtonMinimizer(tolerance, 1000).FindMinimum(SecondOrder(), Wrap([.. start])).MinimizingPoint));
        yield return ("Levenberg-Marquardt", Guarded(tolerance =>
            new LevenbergMarquardtMinimizer(gradientTolerance: tolerance).FindMinimum(Model(), start).MinimizingPoint));
        yield return ("dogleg", Guarded(tolerance =>
            new TrustRegionDogLegMinimizer(tolerance, 0, 0).FindMinimum(Model(), start).MinimizingPoint));
    }

    private static Point Wrap(double[] values) => Point.Build.Dense(values);

    private static IObjectiveFunction Objective(Func<double[], double[], double> evaluate) => ObjectiveFunction.Gradient(p =>
    {
        double[] gradient = new double[p.Count];
        return (evaluate(p.AsArray(), gradient), Wrap(gradient));
    });

    private static Func<double, double[]?> Guarded(Func<double, Point> solve) => tolerance =>
    {
        try
        {
            return solve(tolerance).AsArray();
        }
        catch (OptimizationException)
        {
            return null;
        }
    };
}
