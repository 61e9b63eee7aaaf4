namespace SymEllip.Generator.Tests.Reference;

/// <summary>Stands in for <c>TensorPrimitives</c> and for LINQ's sums.</summary>
public static class HyperVectors
{
    public static Hyper Sum(ReadOnlySpan<Hyper> x) => x.ToArray().Aggregate(new Hyper(0), (sum, term) => sum + term);

    public static Hyper Sum(this IEnumerable<Hyper> terms) => Sum(new ReadOnlySpan<Hyper>([.. terms]));

    public static Hyper Sum<T>(this IEnumerable<T> source, Func<T, Hyper> term) => source.Select(term).Sum();

    public static Hyper Average(this IEnumerable<Hyper> terms) =>
        terms.ToList() is { Count: > 0 } all ? all.Sum() / all.Count : throw new InvalidOperationException("There is nothing to average.");

    public static Hyper Average<T>(this IEnumerable<T> source, Func<T, Hyper> term) => source.Select(term).Average();

    public static Hyper Dot(ReadOnlySpan<Hyper> x, ReadOnlySpan<Hyper> y) => Pairs(x, y).Sum(pair => pair.X * pair.Y);

    public static Hyper SumOfSquares(ReadOnlySpan<Hyper> x) => Dot(x, x);

    public static Hyper Norm(ReadOnlySpan<Hyper> x) => Hyper.Sqrt(SumOfSquares(x));

    public static Hyper Distance(ReadOnlySpan<Hyper> x, ReadOnlySpan<Hyper> y) =>
        x.IsEmpty ? throw new ArgumentException("The vectors are empty.") : Norm([.. Pairs(x, y).Select(pair => pair.X - pair.Y)]);

    private static IEnumerable<(Hyper X, Hyper Y)> Pairs(ReadOnlySpan<Hyper> x, ReadOnlySpan<Hyper> y) =>
        x.Length == y.Length ? x.ToArray().Zip(y.ToArray()) : throw new ArgumentException("The vectors differ in length.");
}
