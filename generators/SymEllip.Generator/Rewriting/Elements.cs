using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Keeps elements of scratch arrays in values: a load takes what was just stored, and a loop carries an element
/// that it updates, as in <c>h[k] += …</c>. An access that is surely in range stops being a guard.
/// </summary>
internal sealed class Elements(Program program) : Rewriter
{
    /// <summary>How many stores are remembered, which keeps the work linear.</summary>
    private const int MaxKnown = 64;

    private readonly Memory memory = new(program);
    private readonly Users users = new(program);

    /// <summary>For the accesses of an element that a loop carries, that element.</summary>
    private readonly Dictionary<Instruction, Element> carriedBy = [];
    private List<Element> known = [];

    public static Program Promote(Program program) => program.Instructions().Any(i => i.Op == Ops.Store) ? new Elements(program).Run(program) : program;

    protected override Procedure Rewrite(Procedure procedure)
    {
        known = [];
        return base.Rewrite(procedure);
    }

    protected override Value[] Rewrite(Block block)
    {
        List<Element> outer = known;
        known = [.. outer];
        Value[] yields = base.Rewrite(block);
        known = outer;
        return yields;
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        Op op = instruction.Op;
        if (carriedBy.TryGetValue(instruction, out Element element))
        {
            element.Content = op == Ops.Store ? args[2] : element.Content;
            return op == Ops.Store ? [] : [element.Content];
        }

        if (op == Ops.Load || op == Ops.Store)
        {
            return Access(instruction.Args[0], instruction.Args[1], op == Ops.Store ? args[2] : null);
        }

        Builder.IsGuarding &= !(op == Ops.Allocate && (args[0].Constant is >= 0 || Ranges.IsSize(args[0])));
        Forget(instruction);
        return base.Rewrite(instruction, args);
    }

    protected override Value[] Rewrite(Branch branch)
    {
        Value[] results = base.Rewrite(branch);
        Forget(branch);
        return results;
    }

    protected override Value[] Rewrite(Loop loop)
    {
        List<Element> elements = loop.Count is not null && loop.Has(Effects.WritesArray) ? Updated(loop) : [];
        if (elements.Count == 0)
        {
            Forget(loop);
            return base.Rewrite(loop);
        }

        var (from, to) = (this[loop.Count!.From], this[loop.Count.To]);
        bool isSafe = elements.TrueForAll(element => IsInRange(element.Array, element.Index) || Find(element.Array, element.Index) is not null);
        Value[] results = Builder.If(isSafe ? Value.True : Builder.Emit(Ops.Less, from, to), Carry, () => Map(loop.Initial));
        if (!isSafe)
        {
            Forget(loop);
        }

        return results;

        Value[] Carry()
        {
            Value[] first = [.. elements.Select(element =>
            {
                Builder.IsGuarding = true;
                return Access(element.Array, element.Index, null)[0];
            })];
            Forget(loop);
            Value[] last = Builder.For(from, to, [.. Map(loop.Initial), .. first], (index, carried) =>
            {
                for (int k = 0; k < elements.Count; k++)
                {
                    elements[k].Content = carried[loop.Carried.Length + k];
                }

                return [.. Iterate(loop, index, carried), .. elements.Select(element => element.Content)];
            }, loop.Count.Descending);
            for (int k = 0; k < elements.Count; k++)
            {
                Builder.IsGuarding = false;
                Access(elements[k].Array, elements[k].Index, last[loop.Carried.Length + k]);
            }

            return [.. last.Take(loop.Carried.Length)];
        }
    }

    /// <summary>The elements that a loop writes at the top of its body, and that are all it touches of their arrays.</summary>
    private List<Element> Updated(Loop loop)
    {
        var elements = new List<Element>();
        int depth = loop.Count!.Index.Depth;
        foreach (Instruction store in loop.Body.Statements.OfType<Instruction>().Where(i => i.Op == Ops.Store && i.Args[0].Depth < depth && i.Args[1].Depth < depth))
        {
            var (array, index, shared) = (store.Args[0], store.Args[1], memory.Flow.ClassOf(store.Args[0]));
            List<Statement> accesses = carriedBy.ContainsKey(store) || elements.Count == MaxKnown ? [] :
                [.. loop.Body.Statements.Where(statement => memory.Reads(statement).Contains(shared) || memory.Writes(statement).Contains(shared))];
            if (accesses.Count > 0 && accesses.TrueForAll(access =>
                access is Instruction { Op: var op } && (op == Ops.Load || op == Ops.Store) && access.Args[0] == array && access.Args[1] == index))
            {
                elements.Add(new Element(array, index));
                accesses.ForEach(access => carriedBy[(Instruction)access] = elements[^1]);
            }
        }

        return elements;
    }

    /// <summary>Writes a store of <paramref name="content"/>, or without one a load. The array and the index are the source's.</summary>
    private Value[] Access(Value array, Value index, Value? content)
    {
        Builder.IsGuarding &= !IsInRange(array, index);
        if (content is null)
        {
            return [Find(array, index)?.Content ?? Builder.Emit(Ops.Load, this[array], this[index])];
        }

        Builder.Do(Ops.Store, this[array], this[index], content);
        known.RemoveAll(other => MayOverlap(other, array, index));
        known.RemoveRange(0, known.Count / MaxKnown);
        known.Add(new Element(array, index) { Content = content });
        return [];
    }

    private Element? Find(Value array, Value index) => known.Find(element => element.Array == array && element.Index == index);

    private bool MayOverlap(Element element, Value array, Value index) => element.Array == array
        ? element.Index == index || element.Index.Constant is null || index.Constant is null
        : memory.Flow.ClassOf(element.Array) == memory.Flow.ClassOf(array) && (element.Array.Op != Ops.Allocate || array.Op != Ops.Allocate);

    private bool IsInRange(Value array, Value index) => index.Constant is int k
        ? k >= 0 && array.Op == Ops.Allocate && array.Args[0].Constant is int length && k < length
        : users.LoopOf(index) is { } loop && loop.Count?.Index == index && Fill.Covers(loop, array);

    private void Forget(Statement statement)
    {
        if (known.Count > 0 && statement.Has(Effects.WritesArray) && memory.Writes(statement) is var written)
        {
            known.RemoveAll(element => written.Contains(memory.Flow.ClassOf(element.Array)));
        }
    }

    /// <summary>An element of the source, and the copy of what it holds.</summary>
    private sealed class Element(Value array, Value index)
    {
        public Value Array { get; } = array;

        public Value Index { get; } = index;

        public Value Content { get; set; } = Value.Zero;
    }
}
