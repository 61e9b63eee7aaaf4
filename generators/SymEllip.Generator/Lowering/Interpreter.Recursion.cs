using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Methods that are not inlined, but become functions of the program: those that call themselves, and large ones called often.
internal sealed partial class Interpreter
{
    private const int LargeBody = 1000, OftenCalled = 4;

    private readonly List<Routine> open = [], finished = [];
    private readonly HashSet<ISymbol> recursive = new(SymbolEqualityComparer.Default);

    /// <summary>For each method, where it has been inlined at great length.</summary>
    private readonly Dictionary<ISymbol, HashSet<Site>> longUses = new(SymbolEqualityComparer.Default);

    private Operand Expand(Call call, IBlockOperation body)
    {
        call = call with { Order = ruleOrder };
        if (open.FindLast(routine => Repeats(routine.Call, call)) is { } underWay)
        {
            return CallRoutine(underWay, call);
        }

        bool isOften = longUses.TryGetValue(call.Method, out HashSet<Site> uses) && uses.Count >= OftenCalled;
        if (recursive.Contains(call.Method) || isOften)
        {
            Routine? ready = finished.Find(routine => routine.IsShareable && Repeats(routine.Call, call) && Fits(routine, call));
            ready?.RaiseDoubts!();
            return CallRoutine(ready ?? Outline(call, body), call);
        }

        if (calls.Find(outer => Repeats(outer, call)) is { } first)
        {
            throw new RecursionException(first);
        }

        var (doubts, result) = (Doubts.Count, (Operand?)null);
        try
        {
            Attempt attempt = Try(() => result = Inline(call, () => RunBody(body)), isNested: false);
            if (IsLong(attempt.Block) && call.Method.MethodKind != MethodKind.AnonymousFunction && call.Inputs.All(input => !input.IsReadOnly || input.Get() is Plain or Scratch or Window or Composite))
            {
                (uses ?? (longUses[call.Method] = [])).Add(HereSite);
            }

            Commit(attempt);
            return result!;
        }
        catch (RecursionException recursion) when (ReferenceEquals(recursion.First, call))
        {
            recursive.Add(call.Method);
        }

        Doubts.Truncate(doubts);
        return Expand(call, body);
    }

    /// <summary>A call counts as long, or callers of a function would each double in size until they were large in their turn.</summary>
    private static bool IsLong(Block block) => block.Descendants() is var all && (all.Count > LargeBody || all.Exists(one => one is Instruction { Op.Callee: not null }));

    /// <summary>Whether two calls run the same code: one method, given the same delegates and objects.</summary>
    private static bool Repeats(Call a, Call b) =>
        a.Method.Same(b.Method) && a.Home == b.Home && a.Order == b.Order && a.Inputs.Zip(b.Inputs, (p, q) => !p.IsReadOnly || (p.Get(), q.Get()) switch
        {
            (Closure f, Closure g) => f.Method.Same(g.Method),
            (Instance u, Instance v) => u.Site == v.Site,
            _ => true,
        }).All(same => same);

    private bool Fits(Routine routine, Call call) =>
        routine.Slots.Zip(call.Inputs, (slot, input) => ReferenceEquals(Join(slot.Shape, input.Get(), slot.Type), slot.Shape)).All(fits => fits);

    /// <summary>Lowers a method as a function, again and again until what goes in and comes out of it is known.</summary>
    private Routine Outline(Call call, IBlockOperation body)
    {
        IEnumerable<ITypeSymbol> inputTypes = call.Method.Parameters.Select(parameter => Resolve(parameter.Type));
        inputTypes = call.Receiver is null ? inputTypes : inputTypes.Prepend(call.Method.ContainingType);
        string name = call.Method.MethodKind is MethodKind.Ordinary or MethodKind.LocalFunction ? call.Method.Name : "Function";
        var routine = new Routine($"{name}{cellCount++}", call, new Passed(Resolve(call.Method.ReturnType), Default(Resolve(call.Method.ReturnType))));
        routine.Slots.AddRange(call.Inputs.Zip(inputTypes, (input, type) => new Passed(type, input.Get())));
        open.Add(routine);
        int doubts = Doubts.Count, known = finished.Count;
        try
        {
            while (!TryOutline(routine, body))
            {
                Doubts.Truncate(doubts);
                finished.RemoveRange(known, finished.Count - known);
            }

            if (new Branch(Value.True, routine.Procedure!.Body, new Block([], []), []).FreeValues().Except(routine.Procedure.Parameters).Any())
            {
                throw Refuse(Rules.Unsupported, "a recursive method that is given a lazy sequence or a reference to an element");
            }

            routine.IsShareable = routine.Captures.Count == 0 && !scope.EndsInThrow && !Purity.EndsInThrow(Here);
            routine.RaiseDoubts = Doubts.Remember(doubts);
            finished.Add(routine);
            known = finished.Count;
            return routine;
        }
        finally
        {
            open.Remove(routine);
            finished.RemoveRange(known, finished.Count - known);
        }
    }

    private bool TryOutline(Routine routine, IBlockOperation body)
    {
        (routine.IsStable, routine.Age) = (true, cellCount);
        List<Value> parameters = [], yields = [];
        Call call = routine.Call;
        Block block = Try(() =>
        {
            Cell[] own = [.. call.Inputs.Select((_, k) => NewCell(HereSite[k], routine.Slots[k].Type))], cells = [.. own, .. routine.Captures];
            Operand[] before = [.. cells.Select((_, k) => Renew(routine.Slots[k].Shape, parameters))];
            for (int k = 0; k < cells.Length; k++)
            {
                Write(cells[k], before[k]);
            }

            Place[] places = Array.ConvertAll(own, PlaceOf);
            Call inner = call.Receiver is null ? call with { Arguments = places } : call with { Receiver = places[0], Arguments = [.. places.Skip(1)] };
            Operand result = Inline(inner, () => RunBody(body));
            Widen(routine, routine.Result, result is Closure or Choice or Sequence or Instance or Reference ? ShapeOf(routine.Result.Type, isShared: false) : result);
            for (int k = 0; k < cells.Length; k++)
            {
                Widen(routine, routine.Slots[k], cells[k].Content!);
                routine.IsStable &= routine.Slots[k].IsWritten || cells[k].Content == before[k];
                routine.Slots[k].IsWritten |= cells[k].Content != before[k];
            }

            if (routine.IsStable)
            {
                AddLeaves(result, routine.Result.Shape, yields);
                cells.Zip(routine.Slots, (cell, slot) => (cell, slot)).Where(pair => pair.slot.IsWritten).ToList().ForEach(pair => AddLeaves(pair.cell.Content!, pair.slot.Shape, yields));
            }
        }).Block;
        routine.Procedure = new Procedure(routine.Name, [.. parameters], new Block(block.Statements, [.. yields]));
        return routine.IsStable;
    }

    private void Widen(Routine routine, Passed slot, Operand content)
    {
        Operand shape = Join(slot.Shape, content, slot.Type);
        routine.IsStable &= ReferenceEquals(shape, slot.Shape);
        slot.Shape = shape;
    }

    /// <summary>A cell from outside the function being lowered must become one of its parameters.</summary>
    private void NoteCapture(Cell cell)
    {
        if (open is [.., var routine] && cell.Age < routine.Age && !routine.Captures.Contains(cell))
        {
            routine.Captures.Add(cell);
            routine.Slots.Add(new Passed(cell.Type, cell.Content ?? Default(cell.Type)));
            routine.IsStable = false;
        }
    }

    private Operand CallRoutine(Routine routine, Call call)
    {
        Place[] places = [.. call.Inputs, .. routine.Captures.Select(PlaceOf)];
        List<Value> arguments = [], results = [];
        for (int k = 0; k < places.Length; k++)
        {
            Operand content = places[k].Get();
            Widen(routine, routine.Slots[k], content);
            AddLeaves(content, routine.Slots[k].Shape, arguments);
        }

        Operand result = Renew(routine.Result.Shape, results);
        (Place Place, Operand Content)[] written = [.. places.Zip(routine.Slots, (place, slot) => (place, slot)).Where(pair => pair.slot.IsWritten).Select(pair => (pair.place, Renew(pair.slot.Shape, results)))];
        builder.Append(new Instruction(Ops.Call(routine.Name), [.. arguments], [.. results], builder.IsGuarding));
        Array.ForEach(written, output => output.Place.Set(output.Content));
        return result;
    }

    /// <summary>The functions that the finished program calls; others belong to attempts that were thrown away.</summary>
    private Procedure[] CalledFrom(Procedure main)
    {
        List<Procedure> reached = [main];
        for (int k = 0; k < reached.Count && finished.Count > 0; k++)
        {
            HashSet<string?> callees = [.. reached[k].Body.Descendants().OfType<Instruction>().Select(one => one.Op.Callee)];
            reached.AddRange([.. finished.Select(routine => routine.Procedure!).Where(one => callees.Contains(one.Name)).Except(reached)]);
        }

        return [.. reached.Skip(1)];
    }

    /// <summary>Something that goes into a function or comes out of it.</summary>
    private sealed class Passed(ITypeSymbol type, Operand shape)
    {
        public ITypeSymbol Type { get; } = type;

        public Operand Shape { get; set; } = shape;

        public bool IsWritten { get; set; }
    }

    /// <summary>A method on its way to becoming a function.</summary>
    private sealed class Routine(string name, Call call, Passed result)
    {
        public string Name { get; } = name;

        public Call Call { get; } = call;

        public Passed Result { get; } = result;

        /// <summary>The call's inputs, then the <see cref="Captures"/>.</summary>
        public List<Passed> Slots { get; } = [];

        public List<Cell> Captures { get; } = [];

        /// <summary>Older cells than this belong to its callers.</summary>
        public int Age { get; set; }

        /// <summary>Whether the present attempt has learnt nothing new.</summary>
        public bool IsStable { get; set; }

        /// <summary>Whether it would serve a call from anywhere else.</summary>
        public bool IsShareable { get; set; }

        public Procedure? Procedure { get; set; }

        /// <summary>Its doubts go with the code that first called it, which may have been thrown away.</summary>
        public Action? RaiseDoubts { get; set; }
    }

    /// <summary>Unwinds to the call that turned out to repeat itself.</summary>
    private sealed class RecursionException(Call first) : Exception
    {
        public Call First { get; } = first;
    }
}
