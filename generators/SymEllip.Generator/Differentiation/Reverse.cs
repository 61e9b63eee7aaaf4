using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;
using static SymEllip.Generator.Differentiation.Blocks;

namespace SymEllip.Generator.Differentiation;

/// <summary>
/// Reverse differentiation. A sum is replayed: each iteration runs forwards and at once backwards, with no tape.
/// Any other loop saves what its backward sweep needs. Every active array has a shadow that collects its adjoints.
/// </summary>
/// <remarks>The statements made here define some values more than once, until <see cref="Rewriter.Simplify"/> copies them.</remarks>
internal sealed partial class Reverse
{
    private readonly Program program;
    private readonly Pullback pullback;
    private readonly Activity activity;
    private readonly Stability stability;
    private readonly Uses uses;
    private readonly Builder builder = new(isPlain: true);
    private readonly Dictionary<Value, Value> shadows = [];

    /// <summary>The instructions of the forward sweeps that may run again. A shadow is all zeros until the backward sweep.</summary>
    private readonly HashSet<Statement> repeatable = [];
    private int tapeSites;

    private Reverse(Program program, Pullback pullback)
    {
        this.program = program;
        this.pullback = pullback;
        activity = new Activity(program);
        stability = new Stability(program, activity.Flow);
        uses = new Uses(program);
    }

    /// <summary>A program that also takes the point's shadow, to which it adds the gradient, and then the outputs of <paramref name="pullback"/>.</summary>
    public static Program Gradient(Program program, Pullback pullback)
    {
        var reverse = new Reverse(program, pullback);
        Procedure main = program.Main;
        Value gradient = reverse.shadows[program.Point] = new Value(IrType.Array, "gradient", Facts.Output);
        Block body = reverse.Together(main.Body, [Value.One], _ => main.Body.Yields);
        return Rewriter.Simplify(new Program(
            new Procedure(main.Name, [.. main.Parameters, gradient, .. pullback.Outputs], body),
            [.. program.Functions, .. program.Functions.Where(reverse.IsActive).SelectMany(reverse.Split)]));
    }

    private bool IsActive(Procedure function) => function.Parameters.Concat(function.Body.Yields).Any(value => activity[value]);

    private Value Shadow(Value array) =>
        shadows.TryGetValue(array, out Value shadow) ? shadow : shadows[array] = new Value(IrType.Array, array.Name is null ? null : array.Name + "Bar");

    /// <summary>Follows <paramref name="values"/> with the shadows of the active arrays among them.</summary>
    private Value[] WithShadows(Value[] values) => [.. values, .. values.Where(value => value.Kind == Kind.Array && activity[value]).Select(Shadow)];

    /// <summary>A block's forward and backward sweeps, one after the other.</summary>
    private Block Together(Block block, Value[] seeds, Func<Adjoints, Value[]> yields)
    {
        var sweeps = new Sweeps(canDefer: true);
        Block backward = Backward(block, seeds, sweeps, yields);
        return new Block([.. sweeps.Forward, .. backward.Statements, .. sweeps.Deferred], backward.Yields);
    }

    /// <summary>Returns a block's backward sweep, given the adjoints of its yields, and puts the rest in <paramref name="sweeps"/>.</summary>
    private Block Backward(Block block, Value[] seeds, Sweeps sweeps, Func<Adjoints, Value[]> yields) => builder.Nest(() =>
    {
        var adjoints = new Adjoints(builder, activity);
        adjoints.Add(block.Yields, seeds);
        foreach (Statement statement in block.Statements.Reverse())
        {
            bool canRepeat = stability.CanRepeat(statement);
            bool canDefer = canRepeat && sweeps.CanDefer(statement);
            Halves halves = default;
            Block backward = builder.Nest(() =>
            {
                halves = Transform(statement, adjoints, canRepeat, canDefer);
                return [];
            });
            builder.Append(backward.Statements);
            if (canRepeat && statement is Instruction { Op.Callee: null })
            {
                repeatable.UnionWith(halves.Forward);
            }

            sweeps.Prepend(halves, backward, canDefer && (halves.Deferred is not null || (halves.Forward is [var only] && only == statement)));
        }

        return yields(adjoints);
    });

    /// <summary>Writes a statement's backward sweep, and returns what takes its place in the forward one.</summary>
    private Halves Transform(Statement statement, Adjoints adjoints, bool canRepeat, bool canDefer)
    {
        if (statement is Instruction { Op.Callee: null } instruction)
        {
            Pull(instruction, adjoints);
            return new Halves([instruction, .. OnShadows(instruction)]);
        }

        List<Value> free = statement.FreeValues();
        bool isActive = statement is Instruction call ? IsActive(program.Function(call.Op.Callee!)) : free.Concat(statement.Results).Any(value => activity[value]);
        if (!isActive || (canRepeat && statement.Results.All(result => result.Kind != Kind.Array && adjoints[result].IsZero)))
        {
            return new Halves([statement]);
        }

        return statement switch
        {
            Branch branch when canRepeat && (canDefer || pullback.ReplaysBranches) => Replay(branch, [.. free.Where(adjoints.Wants)], adjoints, canDefer),
            Branch branch => Tape(branch, [.. free.Where(adjoints.Wants)], adjoints),
            Loop loop when canRepeat && OnlySums(loop) => Replay(loop, adjoints, canDefer),
            Loop loop => Tape(loop, adjoints),
            _ => Tape((Instruction)statement, adjoints),
        };
    }

    private bool OnlySums(Loop loop) => Enumerable.Range(0, loop.Carried.Length).All(k => !activity[loop.Carried[k]] || uses.IsSum(loop, k));

    /// <summary>What makes, or stores, the shadow of an array that an instruction makes or stores.</summary>
    private Statement[] OnShadows(Instruction instruction)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        Value? array = op == Ops.StoreArray ? args[0] : instruction.Results.FirstOrDefault();
        if (array?.Kind != Kind.Array || !activity[array])
        {
            return [];
        }

        if (op.Has(Effects.Allocates))
        {
            var length = new Value(IrType.Int);
            Statement[] making = [Define(op == Ops.Allocate ? Ops.Copy : Ops.Length, [op == Ops.Allocate ? args[0] : array], length), Define(Ops.Allocate, [length], Shadow(array))];
            repeatable.UnionWith(making);
            return making;
        }

        return [Define(op, Array.ConvertAll(args, arg => arg.Kind == Kind.Array ? Shadow(arg) : arg), Array.ConvertAll(instruction.Results, Shadow))];
    }

    /// <summary>Passes an instruction's adjoint on to its arguments.</summary>
    private void Pull(Instruction instruction, Adjoints adjoints)
    {
        var (op, args) = (instruction.Op, instruction.Args);
        if ((op == Ops.Store || op == Ops.Accumulate) && activity[args[0]])
        {
            adjoints.Add(args[2], builder.Emit(Ops.Load, Shadow(args[0]), args[1]));
            if (op == Ops.Store)
            {
                builder.Do(Ops.Store, Shadow(args[0]), args[1], Value.Zero);
            }

            return;
        }

        if (op == Ops.Clone && activity[args[0]])
        {
            builder.For(Value.Of(0), builder.Emit(Ops.Length, args[0]), i =>
                builder.Do(Ops.Accumulate, Shadow(args[0]), i, builder.Emit(Ops.Load, Shadow(instruction.Result), i)));
            return;
        }

        if (instruction.Results.Length != 1 || adjoints[instruction.Result] is not { IsZero: false } adjoint || pullback.Intercepts(builder, instruction, adjoint))
        {
            return;
        }

        if (op == Ops.Load)
        {
            builder.Do(Ops.Accumulate, Shadow(args[0]), args[1], adjoint);
        }
        else if (op == Ops.RowDot)
        {
            builder.Do(Ops.AddRow, Shadow(args[2]), args[0], args[1], adjoint);
        }
        else if (op == Ops.Select)
        {
            adjoints.Add([args[1], args[2]], [builder.Emit(op, args[0], adjoint, Value.Zero), builder.Emit(op, args[0], Value.Zero, adjoint)]);
        }
        else
        {
            // The partials for inactive arguments must not seem to need their operands.
            Block partials = builder.Nest(() => [.. pullback.Partials(builder, instruction).Select((p, k) => adjoints.Wants(args[k]) ? p : Value.Zero)]);
            builder.Append(Needed(partials.Statements, partials.Yields));
            adjoints.Add(args, partials.Yields.Select(partial => builder.Emit(Ops.Chain, adjoint, partial)));
        }
    }

    /// <summary>What stands for a statement before the backward sweep, and what after it.</summary>
    private readonly record struct Halves(Statement[] Forward, Statement[]? Deferred = null);

    /// <summary>
    /// A block's forward sweep, collected from its end. What the backward sweep does not need is deferred until
    /// after it, where a replayed sum has yielded its value too: value and gradient then take one pass.
    /// </summary>
    private sealed class Sweeps(bool canDefer)
    {
        private readonly HashSet<Value> needed = [];
        private readonly Stack<Statement[]> forward = new(), deferred = new();

        public List<Statement> Forward => [.. forward.SelectMany(statements => statements)];

        public IEnumerable<Statement> Deferred => deferred.SelectMany(statements => statements);

        /// <summary>A check keeps its place, so that the exception is the user's and not one that it forestalls.</summary>
        public bool CanDefer(Statement statement) =>
            canDefer && statement.Results.Length > 0 && !statement.Results.Any(result => result.Kind == Kind.Array || needed.Contains(result))
            && statement is not Instruction { Op.Callee: not null };

        public void Prepend(Halves halves, Block backward, bool mayDefer)
        {
            if (!canDefer)
            {
                forward.Push(halves.Forward);
                return;
            }

            needed.UnionWith(FreeValues(backward));
            if (mayDefer && (halves.Deferred is not null || !halves.Forward[0].Results.Any(needed.Contains)))
            {
                deferred.Push(halves.Deferred ?? halves.Forward);
            }
            else
            {
                forward.Push(halves.Forward);
                needed.UnionWith(halves.Forward.SelectMany(statement => statement.FreeValues()));
            }
        }
    }
}
