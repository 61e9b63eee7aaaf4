using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>
/// A carried value that an iteration only combines with others by one associative operation, through any branches
/// and inner loops. The iteration then yields <c>carried ∘ term</c>, where the term is what it makes of the identity.
/// </summary>
internal sealed class Accumulator
{
    private readonly HashSet<Value> members = [];
    private readonly Stack<Value> work = new();
    private readonly List<(Loop Loop, int Position)> innerLoops = [];
    private readonly Users users;

    private Accumulator(Users users) => this.users = users;

    /// <summary><see cref="Ops.Add"/>, <see cref="Functions.Max"/> or <see cref="Functions.Min"/>.</summary>
    public Op Op { get; private set; } = null!;

    /// <summary>Whether the carried value is the first argument, which decides a tie.</summary>
    public bool ComesFirst { get; private set; } = true;

    /// <summary>The instructions that combine, each with the position of the argument that holds the running value.</summary>
    public Dictionary<Instruction, int> Steps { get; } = [];

    public static Accumulator? Find(Users users, Loop loop, int k)
    {
        var accumulator = new Accumulator(users);
        return loop.Carried[k].Kind is Kind.Real or Kind.Int && accumulator.Follow(loop, k) ? accumulator : null;
    }

    private bool Follow(Loop loop, int k)
    {
        Add(loop.Carried[k]);
        while (work.Count > 0)
        {
            Value value = work.Pop();
            if (!users[value].All(use => use.Statement == loop ? use.Position == k : Follow(value, use)))
            {
                return false;
            }
        }

        return Steps.Count > 0 && members.Contains(loop.Body.Yields[k]) && members.All(HoldsItOnce)
            && innerLoops.TrueForAll(inner => members.Contains(inner.Loop.Initial[inner.Position]) && members.Contains(inner.Loop.Body.Yields[inner.Position]));
    }

    private bool Follow(Value value, Use use)
    {
        switch (use.Statement)
        {
            case Branch branch when use.IsYield:
                return Add(branch.Results[use.Position]);
            case Loop inner:
                int k = use.IsYield ? use.Position : use.Position - (inner.Args.Length - inner.Initial.Length);
                innerLoops.Add((inner, k));
                return k >= 0 && Add(inner.Carried[k]) && Add(inner.Results[k]);
            case Instruction { Op: var op } step when op == Ops.Add || (op == Ops.Sub && use.Position == 0) || (op == Functions.FusedMultiplyAdd && use.Position == 2):
                return Step(step, use.Position, Ops.Add, comesFirst: true);
            case Instruction { Op: var op } step when op == Functions.Max || op == Functions.Min:
                return Step(step, use.Position, op, use.Position == 0);
            case Instruction { Op: var op } select when op == Ops.Select:
                return Add(select.Result);
            case Instruction { Op: var op } test when (op == Ops.Less || op == Ops.LessOrEqual) && value.Kind == Kind.Real:
                // The form m < v ? v : m skips a v that is NaN. With the arms exchanged it would forget all before one.
                Op extreme = use.Position == 0 ? Functions.Max : Functions.Min;
                return users[test.Result] is [{ Statement: Instruction choice }] && choice.Op == Ops.Select
                    && choice.Args[1] == test.Args[1 - use.Position] && choice.Args[2] == value
                    && Step(choice, 2, extreme, (op == Ops.Less) == (extreme == Functions.Max));
            default:
                return false;
        }
    }

    private bool Step(Instruction step, int position, Op op, bool comesFirst)
    {
        Op ??= op;
        ComesFirst = comesFirst;
        Steps[step] = position;
        return Op == op && Add(step.Result);
    }

    private bool HoldsItOnce(Value member) => member.Definition switch
    {
        Instruction step when Steps.ContainsKey(step) => step.Args.Count(members.Contains) == 1,
        Instruction select => members.Contains(select.Args[1]) && members.Contains(select.Args[2]),
        Branch branch => Array.TrueForAll(branch.Blocks, arm => members.Contains(arm.Yields[Array.IndexOf(branch.Results, member)])),
        _ => true,
    };

    private bool Add(Value value)
    {
        if (members.Add(value))
        {
            work.Push(value);
        }

        return true;
    }
}
