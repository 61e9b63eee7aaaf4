using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Differentiation;

/// <summary>Differentiates each site's adjoint along each site, and adds the results to a matrix.</summary>
internal sealed class SiteHessian(Program gradient, Sites sites) : Forward(gradient, sites.All.Count, [gradient.Point])
{
    private const string Add = Names.HessianTerms + ".Add({0}.Span, {1}, ";

    // Each adds h·(pqᵀ + qpᵀ) to a matrix of order n, where p and q are unit vectors or rows of views placed at an offset.

    /// <summary>(matrix, n, i, j, h).</summary>
    public static readonly Op Entry = Term("Entry", "{2}, {3}, {4});", 4);

    /// <summary>(matrix, n, view, offset, row, j, h).</summary>
    public static readonly Op RowEntry = Term("RowEntry", "{2}, {3}, {4}, [{6}], {5});", 64);

    /// <summary>(matrix, n, view, offset, row, view, offset, row, h).</summary>
    public static readonly Op RowPair = Term("RowPair", "{2}, {3}, {4}, {5}, {6}, {7}, [{8}]);", 256);

    /// <summary>Where the latest read of each site lies among the variables: an index, or a view, an offset and a row.</summary>
    private readonly Dictionary<Site, Value[]> places = [];

    protected override bool IsActive(Value value) => value.Kind == Kind.Real && base.IsActive(value);

    protected override Value[] Tangents(Instruction instruction, Value[] args, Value result) =>
        instruction.Op == Ops.Load || instruction.Op == Ops.RowDot ? Each(_ => Value.Zero) : base.Tangents(instruction, args, result);

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (sites.Find(instruction.Op) is not { } site)
        {
            return base.Rewrite(instruction, args);
        }

        if (instruction.Op == site.Mark)
        {
            // The read's own arguments are in scope, although the read itself may turn out to be unused.
            Value[] read = args[0].Args;
            Value Offset(Value array) => Builder.Emit(Ops.Offset, array, Source.Point);
            places[site] = args[0].Op == Ops.Load ? [Builder.Emit(Ops.Add, Offset(read[0]), read[1])] : [read[0], Offset(read[2]), read[1]];
            SetTangents(instruction.Result, Each(d => d == site.Number ? Value.One : Value.Zero));
            return args;
        }

        Value[] slopes = TangentsOf(instruction.Args[^1]);
        foreach (Site other in sites.All.Where(other => site.Sees(other) && !slopes[other.Number].IsZero && places.ContainsKey(other)))
        {
            var (p, q) = places[site].Length >= places[other].Length ? (places[site], places[other]) : (places[other], places[site]);
            Value h = Builder.Emit(Ops.Mul, Value.Of(other == site ? 0.5 : 1), slopes[other.Number]);
            Builder.Do(q.Length > 1 ? RowPair : p.Length > 1 ? RowEntry : Entry, [args[0], Builder.Emit(Ops.Length, Source.Point), .. p, .. q, h]);
        }

        return [];
    }

    private static Op Term(string name, string code, double cost) =>
        new(name, Add + code) { IsStatement = true, IsAddition = true, Effects = Effects.WritesArray | Effects.ReadsData | Effects.Throws, Cost = cost };
}
