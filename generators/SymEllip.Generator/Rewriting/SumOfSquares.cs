using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Marks the squares of an objective that is a constant plus a sum of squares with constant weights.</summary>
internal sealed class SumOfSquares(Program program) : Rewriter
{
    private readonly Degrees degrees = new(program);
    private readonly Users users = new(program);

    /// <summary>The values that reach the result linearly, each with the number of its uses that are on the way there.</summary>
    private readonly Dictionary<Value, int> summed = [];
    private readonly Stack<Value> work = new();
    private readonly HashSet<Value> entered = [];

    /// <summary>Values that hold what a summed one does, through an array or a loop, and so must be summed too.</summary>
    private readonly List<Value> aliases = [];

    private Activity Activity => field ??= new Activity(program);

    /// <summary>The program of <see cref="Findings.Squares"/>, or null if the objective is no such sum.</summary>
    public static Program? Mark(Program program) =>
        program.DataIsConstant && program.Instructions().Any(i => i.Op == Ops.Square) && new SumOfSquares(program) is var pass && pass.Trace() ? pass.Run(program) : null;

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (instruction.Results is not [var result] || !summed.ContainsKey(result))
        {
            return base.Rewrite(instruction, args);
        }

        return instruction.Op == Ops.Square
            ? [Builder.Emit(IsOnlySummed(result) ? Ops.Residual : Ops.Square, args)]
            : base.Rewrite(instruction, [.. instruction.Args.Select((arg, k) => arg.Op == Ops.Square && summed.ContainsKey(arg) ? Builder.Emit(Ops.Residual, this[arg.Args[0]]) : args[k])]);
    }

    private bool IsOnlySummed(Value value) => summed[value] == users[value].Count;

    private bool Trace()
    {
        Reach(program.Main.Body.Yields[0]);
        while (work.Count > 0)
        {
            if (Terms(work.Pop()) is not { } terms)
            {
                return false;
            }

            Array.ForEach(terms, Reach);
        }

        // A square that is also used otherwise is written twice, which only an instruction can tell apart.
        return summed.Keys.Any(value => value.Op == Ops.Square) && aliases.TrueForAll(summed.ContainsKey) && summed.Keys.All(value => IsOnlySummed(value) || value.Kind == Kind.Array
            || (value.Op == Ops.Square && users[value].All(use => use.Statement is Instruction { Op: var op } && op != Ops.Store)));
    }

    private void Reach(Value value)
    {
        if (!degrees.IsConstant(value))
        {
            if (!summed.TryGetValue(value, out int count))
            {
                work.Push(value);
            }

            summed[value] = count + 1;
        }
    }

    /// <summary>The values of which <paramref name="value"/> is a linear combination, or null if it is none.</summary>
    private Value[]? Terms(Value value)
    {
        if (Choice.Of(value) is var (condition, then, otherwise))
        {
            // A test on a variable may only cut the domain.
            static bool IsOutside(Value arm) => arm.Constant is double.NaN or double.PositiveInfinity;
            return value.Kind == Kind.Real && (degrees.IsConstant(condition) || IsOutside(then) || IsOutside(otherwise)) ? [then, otherwise] : null;
        }

        if (value.Kind == Kind.Array)
        {
            List<Instruction> accesses = Fill.IsUnshared(users, value) && !degrees.ArraysVary ? [.. users[value].Select(use => (Instruction)use.Statement!)] : [];
            aliases.AddRange(accesses.Where(access => access.Op != Ops.Store).Select(load => load.Result));
            return accesses.Count == 0 || accesses.Exists(degrees.IsSteered) ? null : [.. accesses.Where(access => access.Op == Ops.Store).Select(store => store.Args[2])];
        }

        if ((value.Definition as Loop ?? users.LoopOf(value)) is { } loop)
        {
            // A carried value and its result have the same terms, which count once.
            int k = Array.IndexOf(value.Definition is null ? loop.Carried : loop.Results, value);
            bool isFirst = entered.Add(loop.Carried[k]);
            aliases.AddRange(new[] { loop.Carried[k], loop.Results[k] }.Where(alias => users[alias].Count > 0));
            return degrees.Trips(loop) > Degree.Constant ? null :
                isFirst ? [loop.Initial[k], loop.Body.Yields[k]] : [];
        }

        // The square of a step varies, but has no derivative by which to be found as a residual.
        var (op, args) = (value.Op, value.Args);
        return op == Ops.Square ? Activity[value] ? [] : null :
            op == Ops.Add || op == Ops.Sub || op == Ops.Neg || (op == Ops.Mul && Array.Exists(args, degrees.IsConstant))
                || ((op == Ops.Div || op == Ops.Load) && degrees.IsConstant(args[1])) ? args : null;
    }
}
