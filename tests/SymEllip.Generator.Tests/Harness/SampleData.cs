using System.Collections;
using System.Collections.Immutable;
using System.Reflection;
using SymEllip.Generator.Tests.Reference;

namespace SymEllip.Generator.Tests.Harness;

/// <summary>The length of an objective's vector, and the number of rows in its data.</summary>
internal readonly record struct Sizes(int N, int M);

/// <summary>
/// Seeded data of any type. A program and its twin get the same numbers from the same seed.
/// A collection has M items, a row has N, and an integer in a collection indexes the vector. Names refine that.
/// </summary>
internal sealed class SampleData(Sizes sizes, int seed)
{
    private static readonly string[] Positive = ["weights", "mu", "sigma", "dt", "times"];
    private static readonly string[] OnePerVariable = ["center", "q"];

    // The points come from the same seed, and must not equal the data.
    private readonly Random random = new(seed ^ 0x5bd1e995);

    public object Make(Type type, string name) => Make(type, name.ToLowerInvariant(), nested: false);

    private object Make(Type type, string name, bool nested)
    {
        int length = nested || OnePerVariable.Contains(name) ? sizes.N : sizes.M;
        Type? definition = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        return type switch
        {
            { IsByRef: true } => Make(type.GetElementType()!, name, nested),
            { IsEnum: true } => Enum.GetValues(type).GetValue(random.Next(Enum.GetValues(type).Length))!,
            _ when type == typeof(double) => Real(name),
            _ when type == typeof(Hyper) => new Hyper(Real(name)),
            _ when type == typeof(float) => (float)Real(name),
            _ when type == typeof(bool) => random.Next(2) == 0,
            _ when type == typeof(string) => name,
            { IsPrimitive: true } => Convert.ChangeType(Integer(name, nested), type, null),
            _ when type == typeof(HyperMatrix) => new HyperMatrix(Grid(name, length)),
            _ when type == typeof(DataMatrix) => name == "sparse" ? Sparse(Grid(name, length)) : DataMatrix.Dense(Grid(name, length)),
            { IsArray: true } => Fill(type.GetElementType()!, name, type.IsSZArray ? [length] : [length, sizes.N]),
            _ when definition == typeof(Nullable<>) => Make(type.GenericTypeArguments[0], name, nested),
            _ when definition == typeof(ImmutableArray<>) => ImmutableArray.Create((dynamic)Items()),
            _ when definition == typeof(ReadOnlyMemory<>) || definition == typeof(List<>) => Activator.CreateInstance(type, [Items()])!,
            _ when type.IsByRefLike || (type.IsInterface && type.IsAssignableTo(typeof(IEnumerable))) => Items(),
            _ => Construct(type, nested),
        };

        Array Items() => Fill(type.GenericTypeArguments[0], name, [length]);
    }

    private static DataMatrix Sparse(double[,] grid)
    {
        List<int> starts = [0], columns = [];
        List<double> values = [];
        for (int i = 0; i < grid.GetLength(0); i++)
        {
            int[] filled = [.. Enumerable.Range(0, grid.GetLength(1)).Where(j => grid[i, j] != 0)];
            columns.AddRange(filled);
            values.AddRange(filled.Select(j => grid[i, j]));
            starts.Add(values.Count);
        }

        return DataMatrix.Sparse(grid.GetLength(0), grid.GetLength(1), starts.ToArray(), columns.ToArray(), values.ToArray());
    }

    private double Real(string name) => name switch
    {
        "labels" => (2 * random.Next(2)) - 1,
        "sparse" when random.Next(3) > 0 => 0,
        _ when Positive.Contains(name) => 0.1 + random.NextDouble(),
        _ => (2 * random.NextDouble()) - 1,
    };

    private int Integer(string name, bool nested) => name switch
    {
        "n" => sizes.N,
        "m" => sizes.M,
        "classes" or "counts" => random.Next(3),
        _ => nested ? random.Next(sizes.N) : 3,
    };

    private double[,] Grid(string name, int rows) => (double[,])Fill(typeof(double), name, [rows, sizes.N]);

    private Array Fill(Type element, string name, int[] lengths)
    {
        var array = Array.CreateInstance(element, lengths);
        for (int k = 0; k < array.Length; k++)
        {
            int[] place = lengths.Length == 1 ? [k] : [k / lengths[1], k % lengths[1]];
            array.SetValue(Make(element, name, nested: true), place);
        }

        return array;
    }

    private object Construct(Type type, bool nested)
    {
        ConstructorInfo? constructor = type.GetConstructors().MaxBy(candidate => candidate.GetParameters().Length);
        return constructor?.Invoke([.. constructor.GetParameters().Select(p => Make(p.ParameterType, p.Name!.ToLowerInvariant(), nested))])
            ?? Activator.CreateInstance(type)!;
    }
}
