using Microsoft.CodeAnalysis;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Where paths meet. A shape is an operand whose values matter only for their types.
internal sealed partial class Interpreter
{
    /// <summary>Longer chains of cases are cut into runs of this many, so that they do not nest.</summary>
    private const int CasesInARun = 8;

    private void If(Value condition, Action then, Action? otherwise = null)
    {
        otherwise ??= () => { };
        if (condition.Constant is bool holds)
        {
            (holds ? then : otherwise)();
        }
        else
        {
            Merge(condition, Try(then), Try(otherwise));
        }
    }

    private void Merge(Value condition, Attempt yes, Attempt no)
    {
        if (yes.Throws || no.Throws)
        {
            // What survives a guard follows it, in the same block.
            var nothing = new Block([], []);
            builder.Append(new Branch(condition, yes.Throws ? yes.Block : nothing, yes.Throws ? nothing : no.Block, []));
            Commit(yes.Throws ? no : yes);
            return;
        }

        var merged = new List<(Cell Cell, Operand Shape)>();
        var agreed = new List<Cell>();
        foreach (Cell cell in yes.Changed.Union(no.Changed))
        {
            if (yes.Content(cell) is Plain { Value.Constant: not null } constant && constant == no.Content(cell))
            {
                agreed.Add(cell);
            }
            else
            {
                merged.Add((cell, Join(yes.Content(cell) ?? Default(cell.Type), no.Content(cell) ?? Default(cell.Type), cell.Type)));
            }
        }

        Block first = Close(yes, () => Leaves(merged)), second = Close(no, () => Leaves(merged));
        builder.Append(new Branch(condition, first, second, Renew(merged)));
        agreed.ForEach(cell => Write(cell, yes.Content(cell)!));
    }

    private Operand Choose(Value condition, ITypeSymbol type, Func<Operand> then, Func<Operand> otherwise)
    {
        Cell result = NewCell(HereSite, type);
        If(condition, () => Write(result, then()), () => Write(result, otherwise()));
        return Read(result);
    }

    /// <summary>Short-circuit logic. A second operand that can do no harm is computed regardless, which saves a branch.</summary>
    private Value Logic(Op op, Value first, Func<Value> second)
    {
        Value decided = Value.Of(op == Ops.Or);
        if (first.Constant is not null)
        {
            return first == decided ? decided : second();
        }

        Cell result = NewCell(HereSite, boolType);
        Attempt more = Try(() => Write(result, second()));
        if (more.Block is { Effects: Effects.None, Statements.Count: <= 8 } && more.Block.Statements.All(one => one is Instruction) && more.Changed.Count() == 1)
        {
            Commit(more);
            return Emit(op, first, ReadScalar(result));
        }

        Attempt enough = Try(() => Write(result, decided));
        Merge(first, op == Ops.Or ? enough : more, op == Ops.Or ? more : enough);
        return ReadScalar(result);
    }

    /// <summary>Runs the body of the first case whose test holds.</summary>
    private void Cases(List<(Func<Value> Test, Action Body)> cases, Action otherwise)
    {
        Cell unmatched = Temporary("unmatched", Value.True);
        for (int start = 0; start == 0 || start < cases.Count; start += CasesInARun)
        {
            int end = Math.Min(start + CasesInARun, cases.Count), first = start;
            If(ReadScalar(unmatched), () =>
            {
                Write(unmatched, Value.False);
                From(first, end);
            });
        }

        void From(int k, int end)
        {
            if (k < end)
            {
                If(cases[k].Test(), cases[k].Body, () => From(k + 1, end));
            }
            else if (k < cases.Count)
            {
                Write(unmatched, Value.True);
            }
            else
            {
                otherwise();
            }
        }
    }

    /// <summary>Writes a loop over from ≤ i &lt; to. With <paramref name="stop"/> it ends after an iteration that makes that true.</summary>
    private void For(Value from, Value to, Action<Value> body, Func<Value>? stop = null)
    {
        if (stop is null)
        {
            Repeat(new Count(new Value(IrType.Int, "i"), from, to), null, count => body(count!.Index));
            return;
        }

        Cell index = Temporary("i", from);
        While(() => Emit(Ops.Less, ReadScalar(index), to), () => body(ReadScalar(index)), stop, () => Write(index, Emit(Ops.Add, ReadScalar(index), Value.Of(1))));
    }

    /// <summary>Writes a loop that tests <paramref name="condition"/> after each iteration, and unless told otherwise before the first.</summary>
    private void While(Func<Value> condition, Action body, Func<Value>? stop = null, Action? advance = null, bool testsFirst = true)
    {
        Cell more = Temporary("more", testsFirst ? condition() : Value.True);
        if (ReadScalar(more) == Value.False)
        {
            return;
        }

        Repeat(null, more, _ =>
        {
            body();
            Write(more, Logic(Ops.And, Emit(Ops.Not, stop?.Invoke() ?? Value.False), () =>
            {
                advance?.Invoke();
                return condition();
            }));
        });
    }

    /// <summary>Lowers a body again and again until it is known which cells it changes, and to what shapes.</summary>
    private void Repeat(Count? count, Cell? more, Action<Count?> body)
    {
        HashSet<Site> known = HereSite.Carried;
        List<(Cell Cell, Operand Shape)> state = [.. live.Where(cell => cell == more || known.Contains(cell.Site))
            .OrderBy(cell => cell != more).Select(cell => (cell, cell.Content ?? Default(cell.Type)))];
        for (int doubts = Doubts.Count; ; Doubts.Truncate(doubts))
        {
            Value[] carried = [];
            Attempt attempt = Try(() =>
            {
                carried = Renew(state);
                body(count);
            });
            bool isStable = true;
            foreach (Cell cell in attempt.Changed)
            {
                int k = state.FindIndex(entry => entry.Cell == cell);
                Operand shape = Join(k < 0 ? cell.Content ?? Default(cell.Type) : state[k].Shape, attempt.Content(cell)!, cell.Type);
                if (k < 0)
                {
                    known.Add(cell.Site);
                    state.Add((cell, shape));
                    isStable = false;
                }
                else if (!ReferenceEquals(shape, state[k].Shape))
                {
                    state[k] = (cell, shape);
                    isStable = false;
                }
            }

            if (isStable)
            {
                Value[] initial = Leaves(state);
                Block block = Close(attempt, () => Leaves(state));
                builder.Append(new Loop(count, initial, carried, block, Renew(state)));
                return;
            }
        }
    }

    /// <summary>The narrowest shape that both fit: <paramref name="a"/> itself if that will do.</summary>
    private Operand Join(Operand a, Operand b, ITypeSymbol type)
    {
        return (a, b) switch
        {
            (Blank or Plain or Scratch or Window, Blank) => a,
            (Blank, Plain or Scratch or Window) => b,
            (Blank, Composite whole) => Fieldwise(whole, k => new Blank(layout.Slots(whole.Type)[k].Type)),
            (Composite whole, Blank) => Fieldwise(whole, k => new Blank(layout.Slots(whole.Type)[k].Type)),
            (Plain p, Plain q) when p.Value.Type == q.Value.Type => q.IsShared && !p.IsShared ? q : p,
            (Scratch s, Scratch t) when s.Element.Same(t.Element) && s.Lengths.Length == t.Lengths.Length => a,
            (Scratch s, Plain or Window) when CanBorrow(b, s) => a,
            (Plain or Window, Scratch s) when CanBorrow(a, s) => b,
            (Window v, Window w) when v.Source.Value.Type == w.Source.Value.Type => a,
            (Composite c, Composite d) when c.Type.Same(d.Type) || c.Type.IsTupleType => Fieldwise(c, k => d.Fields[k]),
            (Composite c, Plain p) when c.Type.IsTupleType || c.Type.Same(p.Type) => Fieldwise(c, k => ShapeOf(layout.Slots(c.Type)[k].Type, p.IsShared)),
            (Plain p, Composite c) when c.Type.IsTupleType || c.Type.Same(p.Type) => Join(b, a, type),
            _ when ReferenceEquals(a, b) => a,
            (Closure or Choice, Closure or Choice) when JoinDelegates(a, b) is { } either => either,
            (Plain p, _) when p.Value.Type == types.Ir(type) => a,
            _ => ShapeOf(type, a is Plain { IsShared: true } || b is Plain { IsShared: true }),
        };

        Composite Fieldwise(Composite whole, Func<int, Operand> other)
        {
            Operand[] fields = [.. whole.Fields.Select((field, k) => Join(field, other(k), layout.Slots(whole.Type)[k].Type))];
            return fields.Where((field, k) => !ReferenceEquals(field, whole.Fields[k])).Any() ? whole with { Fields = fields } : whole;
        }
    }

    private Plain ShapeOf(ITypeSymbol type, bool isShared) => new(new Value(types.Ir(type)), type) { IsShared = isShared && !type.IsScalar() };

    private Value[] Leaves(List<(Cell Cell, Operand Shape)> state)
    {
        var leaves = new List<Value>();
        state.ForEach(entry => AddLeaves(entry.Cell.Content ?? new Blank(entry.Cell.Type), entry.Shape, leaves));
        return [.. leaves];
    }

    /// <summary>Converts an operand to a shape that it fits, and adds its values.</summary>
    private void AddLeaves(Operand operand, Operand shape, List<Value> leaves)
    {
        switch (shape)
        {
            case Plain plain:
                leaves.Add(plain.Value.Kind != Kind.Other && operand is Plain scalar ? scalar.Value : Whole(operand, plain.Type, Lost(operand, plain.Type)).Value);
                break;
            case Scratch like:
                Scratch scratch = Borrow(operand, like.Element, like.Lengths.Length);
                leaves.AddRange([scratch.Array, .. scratch.Lengths]);
                break;
            case Window like:
                Window window = operand as Window ?? new Window(Whole(new Blank(like.Source.Type), like.Source.Type, null), Value.Of(0), Value.Of(0));
                leaves.AddRange([window.Source.Value, window.Start, window.Length]);
                break;
            case Choice like:
                leaves.Add(Selector(operand, like.Options));
                break;
            case Composite like:
                Composite composite = TakeApart(operand, like.Type);
                leaves.AddRange(like.Type.CanBeNull() ? [composite.Exists] : []);
                for (int k = 0; k < like.Fields.Length; k++)
                {
                    AddLeaves(composite.Fields[k], like.Fields[k], leaves);
                }

                break;
        }
    }

    /// <summary>The fault of merging a variable into a value that is only known at run time.</summary>
    private Fault Lost(Operand operand, ITypeSymbol type) => operand is Closure ? Blame(Rules.OpaqueDelegate) : Blame(Rules.Stored, type);

    /// <summary>Fills each cell with fresh values of its shape, and returns them.</summary>
    private Value[] Renew(List<(Cell Cell, Operand Shape)> state)
    {
        var leaves = new List<Value>();
        state.ForEach(entry => Write(entry.Cell, Renew(entry.Shape, leaves)));
        return [.. leaves];
    }

    private static Operand Renew(Operand shape, List<Value> leaves)
    {
        return shape switch
        {
            Plain plain => new Plain(Fresh(plain.Value), plain.Type) { IsShared = plain.IsShared },
            Scratch scratch => new Scratch(Fresh(scratch.Array), scratch.Element, Array.ConvertAll(scratch.Lengths, Fresh)),
            Window window => new Window((Plain)Renew(window.Source, leaves), Fresh(window.Start), Fresh(window.Length)),
            Choice choice => choice with { Selector = Fresh(choice.Selector) },
            Composite whole => whole with
            {
                Exists = whole.Type.CanBeNull() ? Fresh(whole.Exists) : Value.True,
                Fields = Array.ConvertAll(whole.Fields, field => Renew(field, leaves)),
            },
            _ => shape,
        };

        Value Fresh(Value like)
        {
            leaves.Add(new Value(like.Type));
            return leaves[^1];
        }
    }
}
