using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Reads the point in place of a copy of it that nothing changes, and writes every other clone as a loop.</summary>
internal sealed class Clones(Program program) : Rewriter
{
    private readonly LinearForms forms = new();
    private readonly Memory memory = new(program);
    private readonly Dictionary<Loop, List<Instruction>> copies = [];

    /// <summary>For each class of arrays, how many instructions may write to it.</summary>
    private readonly Dictionary<Value, int> writers = [];

    public static Program Remove(Program program)
    {
        List<Statement> statements = [.. program.Statements()];
        var pass = new Clones(program);
        foreach (Value array in statements.OfType<Instruction>().Where(i => i.Has(Effects.WritesArray) && i.Op.Callee is null).SelectMany(pass.memory.Writes))
        {
            pass.writers[array] = pass.Writers(array) + 1;
        }

        foreach (Loop loop in statements.OfType<Loop>().Where(loop => loop.Has(Effects.WritesArray)))
        {
            if (loop.Body.Statements.OfType<Instruction>().Where(store => pass.IsCopy(loop, store)).ToList() is { Count: > 0 } stores)
            {
                pass.copies[loop] = stores;
            }
        }

        return pass.copies.Count > 0 || statements.Exists(statement => statement is Instruction { Op: var op } && op == Ops.Clone) ? pass.Run(program) : program;
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (instruction.Op != Ops.Clone)
        {
            return base.Rewrite(instruction, args);
        }

        if (args[0].Has(Facts.ReadOnly) && Writers(instruction.Result) == 0)
        {
            return args;
        }

        Builder.IsGuarding = false;
        Value length = Builder.Emit(Ops.Length, args[0]), copy = Builder.Emit(Ops.Allocate, length);
        Builder.For(Value.Of(0), length, index => Builder.Do(Ops.Store, copy, index, Builder.Emit(Ops.Load, args[0], index)));
        return [copy];
    }

    protected override Value[] Rewrite(Loop loop)
    {
        Value[] results = base.Rewrite(loop);
        foreach (Instruction store in copies.TryGetValue(loop, out List<Instruction> stores) ? stores : [])
        {
            Value[] load = store.Args[2].Args;
            Value start = forms.Difference(load[1], store.Args[1]).Write(Builder, atom => this[atom]);
            Bind([store.Args[0]], [Builder.Window(this[load[0]], start, this[loop.Count!.To])]);
        }

        return results;
    }

    private int Writers(Value array) => writers.TryGetValue(memory.Flow.ClassOf(array), out int count) ? count : 0;

    /// <summary>Whether a store fills a whole array from consecutive entries of the point, and is its only writer.</summary>
    private bool IsCopy(Loop loop, Instruction store) =>
        store.Op == Ops.Store && loop.Count is { From.IsZero: true } count && store.Args is [var array, var index, var entry]
        && index == count.Index && array.Op == Ops.Allocate && array.Args[0] == count.To && array.Depth < index.Depth
        && entry.Op == Ops.Load && entry.Args[0].Has(Facts.ReadOnly) && entry.Args[0].Depth < index.Depth
        && Array.TrueForAll(forms.Difference(entry.Args[1], index).Terms, term => term.Atom.Depth < index.Depth) && Writers(array) == 1;
}
