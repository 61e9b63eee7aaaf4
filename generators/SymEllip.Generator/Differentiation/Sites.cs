using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Differentiation;

/// <summary>A place where a program reads one variable, or one entry of an affine image.</summary>
internal sealed class Site(int number, Block[] path)
{
    public int Number { get; } = number;

    /// <summary>The blocks around it, from the outermost.</summary>
    public Block[] Path { get; } = path;

    public int Depth => Path.Length - 1;

    /// <summary>Wraps what is read. It may seem to throw, which keeps it in its block.</summary>
    public Op Mark { get; } = new($"Site {number}", "{0}") { Effects = Effects.Throws, Partials = (_, _) => [1] };

    /// <summary>(matrix, marked value, its adjoint).</summary>
    public Op Adjoint { get; } = new($"Adjoint {number}", "") { IsStatement = true, IsAddition = true, Effects = Effects.WritesArray };

    /// <summary>Of two sites, the inner or else the later one writes their term of the Hessian.</summary>
    public bool Sees(Site other) => other.Depth <= Depth && other.Path[^1] == Path[other.Depth] && (other.Depth < Depth || other.Number <= Number);
}

/// <summary>
/// The sites of a sum of small terms: one in which two reads meet in a nonlinear operation only if one of them is
/// still at hand where the other is made. One direction a site then gives the whole Hessian in one sweep.
/// </summary>
internal sealed class Sites
{
    /// <summary>Bounds the generated code, which has a few lines for each pair of a value and a site that it depends on.</summary>
    private const int MostDependences = 3000, MostSites = 96;

    private readonly Dictionary<Instruction, Site> byRead = [];
    private readonly Dictionary<Op, Site> byOp = [];

    /// <summary>The sites that each value depends on, each with the depth of the outermost block that its influence has come out to.</summary>
    private readonly Dictionary<Value, Dictionary<Site, int>> reach = [];
    private readonly Program program;
    private readonly Activity activity;
    private readonly Uses uses;
    private readonly Stability stability;
    private int dependences;

    private Sites(Program program)
    {
        this.program = program;
        activity = new Activity(program);
        uses = new Uses(program);
        stability = new Stability(program, activity.Flow);
    }

    /// <summary>The n × n matrix, or its diagonal.</summary>
    public Value Matrix { get; } = new(IrType.Array, "matrix", Facts.Output);

    public List<Site> All { get; } = [];

    /// <summary>The sites of <paramref name="program"/>, or null if it is not a sum of small terms.</summary>
    public static Sites? Of(Program program)
    {
        var sites = new Sites(program);
        return sites.Check([program.Main.Body]) ? sites : null;
    }

    public Site? Find(Op op) => byOp.TryGetValue(op, out Site site) ? site : null;

    /// <summary>The program with each site marked.</summary>
    public Program Marked() => new Marker(byRead).Run(program);

    private static bool CanMeet(KeyValuePair<Site, int> a, KeyValuePair<Site, int> b) =>
        (a.Value == a.Key.Depth && a.Value <= b.Value) || (b.Value == b.Key.Depth && b.Value <= a.Value);

    private Dictionary<Site, int> Reach(Value value) => reach.TryGetValue(value, out var sites) ? sites : [];

    private bool Check(Block[] path) => path[^1].Statements.All(statement => dependences <= MostDependences && All.Count <= MostSites
        && (statement is Instruction instruction ? Check(instruction, path) : Check(statement, path)));

    private bool Check(Statement compound, Block[] path)
    {
        if (!compound.Results.Concat(compound.FreeValues()).Any(value => activity[value]))
        {
            return true;
        }

        var loop = compound as Loop;
        if (!stability.CanRepeat(compound) || !compound.Blocks.All(block => Check([.. path, block]))
            || loop?.Carried.Where((carried, k) => activity[carried] && !uses.IsSum(loop, k)).Any() == true)
        {
            return false;
        }

        for (int k = 0; k < compound.Results.Length; k++)
        {
            Merge(compound.Results[k], [.. compound.Blocks.Select(block => block.Yields[k]), loop?.Initial[k] ?? Value.Zero], path.Length - 1);
        }

        return true;
    }

    private bool Check(Instruction instruction, Block[] path)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        if (instruction.Results.Any(result => activity[result] && (op.Callee is not null || (result.Kind == Kind.Array && !result.Has(Facts.ReadOnly)))))
        {
            return false;
        }

        if (instruction.Results is not [{ Kind: Kind.Real } value] || !activity[value])
        {
            return true;
        }

        if (op == Ops.Load || op == Ops.RowDot)
        {
            var site = new Site(All.Count, path);
            All.Add(byRead[instruction] = byOp[site.Mark] = byOp[site.Adjoint] = site);
            reach[value] = new() { [site] = site.Depth };
            return true;
        }

        Merge(value, args, int.MaxValue);
        (Value, Value)[] meetings =
            op == Ops.Add || op == Ops.Sub || op == Ops.Neg || op == Ops.Select ? [] :
            op == Ops.Mul || op == Ops.FormTerm ? [(args[0], args[1])] :
            op == Ops.Div ? [(value, args[1])] : [(value, value)];
        return meetings.All(pair => Reach(pair.Item1).All(a => Reach(pair.Item2).All(b => CanMeet(a, b))));
    }

    private void Merge(Value value, Value[] sources, int depth)
    {
        var merged = reach[value] = [];
        foreach (var source in sources.SelectMany(Reach))
        {
            merged[source.Key] = Math.Min(Math.Min(source.Value, depth), merged.TryGetValue(source.Key, out int other) ? other : depth);
        }

        dependences += merged.Count;
    }

    private sealed class Marker(Dictionary<Instruction, Site> sites) : Rewriter
    {
        protected override Value[] Rewrite(Instruction instruction, Value[] args)
        {
            Value[] results = base.Rewrite(instruction, args);
            Builder.IsGuarding = false;
            return sites.TryGetValue(instruction, out Site site) ? [Builder.Emit(site.Mark, results[0])] : results;
        }
    }
}
