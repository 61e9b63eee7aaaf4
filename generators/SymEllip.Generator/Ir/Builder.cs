namespace SymEllip.Generator.Ir;

/// <summary>
/// Writes one procedure. It folds what <see cref="Folding"/> can, and unless it is plain it also reuses equal
/// instructions and moves pure ones out of loops.
/// </summary>
/// <param name="dataIsConstant">Whether nothing can change the data, so that equal reads of it may be shared.</param>
/// <param name="isPlain">Whether every instruction stays where it is written.</param>
internal sealed class Builder(bool dataIsConstant = false, bool isPlain = false)
{
    private readonly List<Scope> scopes = [new Scope(isLoop: false)];

    /// <summary>These count writes, so that a read is shared only with one that saw the same memory.</summary>
    private int arrayEpoch, dataEpoch;

    /// <summary>Whether what is written now is the user's own computation, whose exceptions and effects must stay.</summary>
    public bool IsGuarding { get; set; }

    /// <summary>How many blocks are open. A value whose <see cref="Value.Depth"/> is less comes from outside the innermost.</summary>
    public int Depth => scopes.Count - 1;

    public Term Term(Value value) => new(this, value);

    /// <summary>Writes an operation that has one result.</summary>
    public Value Emit(Op op, params Value[] args) =>
        Folding.Fold(this, op, args) ?? Emit(op, args, [op.Result ?? args[^1].Type])[0];

    /// <summary>Writes an operation that has no result.</summary>
    public void Do(Op op, params Value[] args)
    {
        if (!op.IsAddition || !args[^1].IsZero || IsGuarding)
        {
            Emit(op, args, []);
        }
    }

    /// <summary>Writes an operation, without folding, that has results of these types.</summary>
    public Value[] Emit(Op op, Value[] args, IrType[] types)
    {
        Effects effects = Instruction.EffectsOf(op, args) & (dataIsConstant ? ~Effects.ReadsData : ~Effects.None);
        bool isGuard = IsGuarding && (effects & (Effects.Throws | Effects.WritesData)) != 0;

        // A shared null would put unrelated arrays in one class of aliases.
        bool isShared = !isPlain && op.Callee is null && op != Ops.Null && (effects & ~(Effects.Throws | Effects.ReadsArray | Effects.ReadsData)) == 0;
        var key = new Key(op, args, (effects & Effects.ReadsArray) != 0 ? arrayEpoch : 0, (effects & Effects.ReadsData) != 0 ? dataEpoch : 0);
        for (int depth = Depth; isShared && depth >= 0; depth--)
        {
            // An earlier instruction can take over a guard only if it runs exactly when this one would.
            if (scopes[depth].Known.TryGetValue(key, out Instruction known) && (!isGuard || known.IsGuard || depth == Depth))
            {
                known.IsGuard |= isGuard;
                return known.Results;
            }
        }

        int home = isShared && effects == Effects.None ? Home(args) : Depth;
        Facts facts = op == Ops.Slice ? args[0].Facts : Facts.None;
        var instruction = new Instruction(op, args, Array.ConvertAll(types, type => new Value(type, null, facts) { Depth = home }), isGuard);
        scopes[home].Statements.Add(instruction);
        if (isShared)
        {
            scopes[home].Known[key] = instruction;
        }

        arrayEpoch += op.Has(Effects.WritesArray) ? 1 : 0;
        dataEpoch += op.Has(Effects.WritesData) ? 1 : 0;
        return instruction.Results;
    }

    /// <summary>Adds a statement as it is.</summary>
    public void Append(Statement statement)
    {
        scopes[^1].Statements.Add(statement);
        arrayEpoch += statement.Has(Effects.WritesArray) ? 1 : 0;
        dataEpoch += statement.Has(Effects.WritesData) ? 1 : 0;
    }

    /// <summary>Adds statements as they are.</summary>
    public void Append(IEnumerable<Statement> statements)
    {
        foreach (Statement statement in statements)
        {
            Append(statement);
        }
    }

    /// <summary>The zero, false or null of a type.</summary>
    public Value Default(IrType type) => type.Kind switch
    {
        Kind.Real => Value.Zero,
        Kind.Int => Value.Of(0),
        Kind.Bool => Value.False,
        Kind.Array => Emit(Ops.Null),
        _ => Emit(Ops.Foreign($"default({type.Name})", Effects.None, type)),
    };

    /// <summary>The truth of a condition, if it is constant or an enclosing branch has tested it.</summary>
    public bool? Truth(Value condition)
    {
        if (condition.Constant is bool constant)
        {
            return constant;
        }

        return isPlain ? null : scopes.Find(scope => scope.Condition == condition)?.Holds;
    }

    public Value[] If(Value condition, Func<Value[]> then, Func<Value[]> otherwise)
    {
        if (condition.Op == Ops.Not && !isPlain)
        {
            return If(condition.Args[0], otherwise, then);
        }

        if (Truth(condition) is { } truth)
        {
            return truth ? then() : otherwise();
        }

        Block yes = Nest(new Scope(isLoop: false) { Condition = condition, Holds = true }, then);
        Block no = Nest(new Scope(isLoop: false) { Condition = condition }, otherwise);
        var results = new Value[yes.Yields.Length];
        var kept = new List<int>();
        for (int k = 0; k < results.Length; k++)
        {
            var (a, b) = (yes.Yields[k], no.Yields[k]);
            if (!isPlain && a.Depth <= Depth && b.Depth <= Depth && (a == b || a.Kind != Kind.Other))
            {
                results[k] = Emit(Ops.Select, condition, a, b);
            }
            else
            {
                results[k] = new Value(a.Type, a.Name ?? b.Name, a.Facts & b.Facts) { Depth = Depth };
                kept.Add(k);
            }
        }

        if (kept.Count > 0 || yes.Statements.Count + no.Statements.Count > 0)
        {
            Value[] Kept(Value[] values) => [.. kept.Select(k => values[k])];
            Append(new Branch(condition, new Block(yes.Statements, Kept(yes.Yields)), new Block(no.Statements, Kept(no.Yields)), Kept(results)));
        }

        return results;
    }

    public void If(Value condition, Action then) => If(condition, () => { then(); return []; }, () => []);

    /// <summary>Writes a counted loop. <paramref name="body"/> gets the index and the carried values, and returns the next ones.</summary>
    public Value[] For(Value from, Value to, Value[] initial, Func<Value, Value[], Value[]> body, bool descending = false)
    {
        if (from == to || (from.Constant is int first && to.Constant is int last && last <= first))
        {
            return initial;
        }

        var index = new Value(IrType.Int) { Depth = Depth + 1 };
        return Repeat(new Count(index, from, to, descending), initial, carried => body(index, carried));
    }

    public void For(Value from, Value to, Action<Value> body) => For(from, to, [], (index, _) => { body(index); return []; });

    /// <summary>Writes Σ <paramref name="term"/>(i) over from ≤ i &lt; to.</summary>
    public Value Sum(Value from, Value to, Func<Value, Value> term) =>
        For(from, to, [Value.Zero], (index, sum) => [Emit(Ops.Add, sum[0], term(index))])[0];

    /// <summary>Writes a loop that runs while its first carried value is true.</summary>
    public Value[] While(Value[] initial, Func<Value[], Value[]> body) =>
        initial[0] == Value.False ? initial : Repeat(null, initial, body);

    /// <summary>Collects what <paramref name="write"/> writes into a block, for a statement that the caller puts together.</summary>
    public Block Nest(Func<Value[]> write) => Nest(new Scope(isLoop: false), write);

    /// <summary>The procedure's body.</summary>
    public Block Finish(params Value[] yields) => new(scopes[0].Statements, yields);

    private Value[] Repeat(Count? count, Value[] initial, Func<Value[], Value[]> body)
    {
        Value[] carried = Array.ConvertAll(initial, value => new Value(value.Type) { Depth = Depth + 1 });

        // A later iteration may have written what was read before the loop.
        arrayEpoch++;
        dataEpoch++;
        Block block = Nest(new Scope(isLoop: true), () => body(carried));
        Value[] results = Array.ConvertAll(carried, value => new Value(value.Type, value.Name) { Depth = Depth });
        Append(new Loop(count, initial, carried, block, results));
        return results;
    }

    private Block Nest(Scope scope, Func<Value[]> write)
    {
        scopes.Add(scope);
        Value[] yields = write();
        scopes.RemoveAt(Depth);
        return new Block(scope.Statements, yields);
    }

    /// <summary>The block just outside the outermost loop that none of <paramref name="args"/> changes in.</summary>
    private int Home(Value[] args)
    {
        int depth = 0;
        foreach (Value arg in args)
        {
            depth = Math.Max(depth, arg.Depth);
        }

        while (depth < Depth && !scopes[depth + 1].IsLoop)
        {
            depth++;
        }

        return Math.Min(depth, Depth);
    }

    private readonly record struct Key(Op Op, Value[] Args, int ArrayEpoch, int DataEpoch)
    {
        public bool Equals(Key other) =>
            (Op == other.Op || (Op.IsForeign && other.Op.IsForeign && Op.Code == other.Op.Code && Op.Result == other.Op.Result))
            && ArrayEpoch == other.ArrayEpoch && DataEpoch == other.DataEpoch
            && (Same(Args, other.Args) || (Op.IsCommutative && Args[0] == other.Args[1] && Args[1] == other.Args[0]));

        public override int GetHashCode()
        {
            int hash = Op.CodeHash + ArrayEpoch;
            foreach (Value arg in Args)
            {
                hash = unchecked((Op.IsCommutative ? hash : hash * 31) + (arg.GetHashCode() * (arg.GetHashCode() | 0x9E37)));
            }

            return hash;
        }

        private static bool Same(Value[] a, Value[] b)
        {
            bool same = a.Length == b.Length;
            for (int k = 0; same && k < a.Length; k++)
            {
                same = a[k].Equals(b[k]);
            }

            return same;
        }
    }

    private sealed class Scope(bool isLoop)
    {
        public bool IsLoop { get; } = isLoop;

        public Value? Condition { get; init; }

        public bool Holds { get; init; }

        public List<Statement> Statements { get; } = [];

        public Dictionary<Key, Instruction> Known { get; } = [];
    }
}
