using SymEllip.Generator.Analysis;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>Questions that only the finished program can answer, such as whether a value depends on a variable.</summary>
internal sealed class Doubts
{
    private readonly List<Doubt> all = [];

    public int Count => all.Count;

    /// <summary>Forgets those that arose in code which was thrown away.</summary>
    public void Truncate(int count) => all.RemoveRange(count, all.Count - count);

    /// <summary>Returns what raises again those from <paramref name="start"/> on, for code that is used a second time.</summary>
    public Action Remember(int start)
    {
        List<Doubt> raised = [.. all.Skip(start).Distinct()];
        return () => all.AddRange(raised);
    }

    /// <summary>A value goes where derivatives cannot follow: a fault if it has any. If not, an array must become a real one.</summary>
    public void Escapes(Value value, Fault fault)
    {
        if (value.Constant is null && value.Kind is Kind.Real or Kind.Array)
        {
            all.Add(new Escape(value, fault));
        }
    }

    /// <summary>What <paramref name="site"/> makes is needed whole.</summary>
    public void Needs(Site site) => all.Add(new Need(site));

    public void Allocates(Value array, Site site) => all.Add(new Allocation(array, site));

    /// <summary>A copy stands in for the array <paramref name="original"/>, which holds only while neither is written to.</summary>
    public void Borrows(Value copy, Value original, Fault fault) => all.Add(new Loan(copy, original, fault));

    public void Writes(Value array, Fault fault) => all.Add(new Write(array, fault));

    /// <summary>Returns the faults, and marks the sites that the next attempt must leave whole.</summary>
    public List<Fault> Settle(Program program, out bool mustRepeat)
    {
        var faults = new List<Fault>();
        mustRepeat = false;
        if (all.TrueForAll(doubt => doubt is Allocation))
        {
            return faults;
        }

        var activity = new Activity(program);
        Flow flow = activity.Flow;
        Escape[] escapes = [.. all.OfType<Escape>()];
        Loan[] loans = [.. all.OfType<Loan>()];
        faults.AddRange(escapes.Where(escape => activity[escape.Value]).Select(escape => escape.Fault));
        HashSet<Value> escaped = [.. escapes.Where(escape => escape.Value.Kind == Kind.Array).Select(escape => flow.ClassOf(escape.Value))];
        IEnumerable<Site> needed = all.OfType<Allocation>().Where(made => escaped.Contains(flow.ClassOf(made.Array))).Select(made => made.Site);
        foreach (Site site in needed.Concat(all.OfType<Need>().Select(need => need.Site)))
        {
            mustRepeat |= !site.IsOpaque;
            site.IsOpaque = true;
        }

        if (!mustRepeat)
        {
            // Nothing is left to make whole, so what still escapes would reach foreign code as a stand-in.
            faults.AddRange(escapes.Where(escape => escape.Value.Kind == Kind.Array && escape.Value.Op != Ops.Null).Select(escape => escape.Fault));
            HashSet<Value> exposed = [.. flow.Statements.OfType<Instruction>().Where(one => one.Op.IsForeign && one.Has(Effects.WritesData)).SelectMany(one => one.Args)];
            faults.AddRange(loans.Where(loan => exposed.Contains(loan.Original)).Select(loan => loan.Fault));
        }

        HashSet<Value> point = Aliases(flow, [program.Point]), data = Aliases(flow, mustRepeat ? [] : loans.Select(loan => loan.Copy));
        faults.AddRange(all.OfType<Write>().Where(write => point.Contains(write.Array) || data.Contains(write.Array))
            .Select(write => write.Fault with { Arguments = [point.Contains(write.Array) ? "the variable vector" : "data"] }));
        return faults;
    }

    /// <summary>The arrays that may be one of <paramref name="sources"/>. Unlike a class of <see cref="Flow"/>, this follows copies one way.</summary>
    private static HashSet<Value> Aliases(Flow flow, IEnumerable<Value> sources)
    {
        List<(object From, object To)> edges = [.. flow.Copies.Where(copy => copy.To.Kind == Kind.Array).Select(copy => ((object)copy.From, (object)copy.To))];
        foreach (Instruction one in flow.Statements.OfType<Instruction>().Where(one => one.Op == Ops.Slice || one.Op == Ops.LoadArray || one.Op == Ops.StoreArray))
        {
            object rows = Tuple.Create(flow.ClassOf(one.Args[0]));
            edges.Add(one.Op == Ops.StoreArray ? (one.Args[2], rows) : (one.Op == Ops.Slice ? one.Args[0] : rows, one.Result));
        }

        ILookup<object, object> next = edges.ToLookup(edge => edge.From, edge => edge.To);
        var reached = new HashSet<object>(sources);
        var work = new Stack<object>(reached);
        while (work.Count > 0)
        {
            foreach (object node in next[work.Pop()].Where(reached.Add))
            {
                work.Push(node);
            }
        }

        return [.. reached.OfType<Value>()];
    }

    private abstract record Doubt;

    private sealed record Escape(Value Value, Fault Fault) : Doubt;

    private sealed record Need(Site Site) : Doubt;

    private sealed record Allocation(Value Array, Site Site) : Doubt;

    private sealed record Loan(Value Copy, Value Original, Fault Fault) : Doubt;

    private sealed record Write(Value Array, Fault Fault) : Doubt;
}
