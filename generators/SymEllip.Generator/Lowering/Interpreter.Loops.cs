using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// The loop statements.
internal sealed partial class Interpreter
{
    private void Loop(ILoopOperation loop)
    {
        bool exits = Exits(loop);
        if (exits)
        {
            Within(loop.ExitLabel, Write);
        }
        else
        {
            Write();
        }

        void Write()
        {
            Func<Value>? stop = exits ? IsJumping : null;
            switch (loop)
            {
                case IForLoopOperation counting:
                    Declare(counting.ConditionLocals);
                    counting.Before.ToList().ForEach(Execute);
                    if (exits || HereSite.IsUncounted || !TryCounted(counting))
                    {
                        While(() => Test(counting.Condition), () => Iterate(loop), stop, () => counting.AtLoopBottom.ToList().ForEach(Execute));
                    }

                    break;
                case IWhileLoopOperation open:
                    While(() => Test(open.Condition), () => Iterate(loop), stop, testsFirst: open.ConditionIsTop);
                    break;
                case IForEachLoopOperation each:
                    ForEach(each, stop);
                    break;
            }
        }

        Value Test(IOperation? condition) => condition is null ? Value.True : Scalar(Evaluate(condition));
    }

    private void Iterate(ILoopOperation loop)
    {
        Resume();
        Within(loop.ContinueLabel, () => Execute(loop.Body));
    }

    /// <summary>Whether a <c>break</c> or <c>return</c> leaves this loop.</summary>
    private bool Exits(ILoopOperation loop) => Contains(loop.Body, part => part is IBranchOperation jump
        ? jump.Target.Same(loop.ExitLabel)
        : part is IReturnOperation && (part.Kind != OperationKind.YieldReturn || scope.Consumer?.Stop is not null));

    /// <summary>Lowers <c>for (int i = a; i &lt; b; i++)</c> and its like as a counted loop, unless the body changes i or b.</summary>
    private bool TryCounted(IForLoopOperation loop)
    {
        if (Counter.Of(loop) is not { } counter)
        {
            return false;
        }

        var (index, outerReads, doubts, bounds) = (Variable(counter.Index), reads, Doubts.Count, new HashSet<Cell>());
        Cell current = NewCell(HereSite["index"], intType);
        Value start = Scalar(index.Get()), bound = start;
        Write(current, start);
        scope.Variables[counter.Index] = PlaceOf(current);
        reads = bounds;
        Attempt header = Try(() => bound = Scalar(Evaluate(counter.Bound)), isNested: false);
        reads = outerReads;
        reads?.UnionWith(bounds);

        bool isCounted = !bounds.Contains(current) && !header.Changed.Any() && (header.Block.Effects & (Effects.WritesArray | Effects.WritesData)) == 0;
        Attempt whole = !isCounted ? header : Try(isNested: false, lower: () =>
        {
            Commit(header);
            Repeat(counter.Count(builder, start, bound), null, count =>
            {
                Plain value = Of(counter.At(builder, start, count!.Index));
                Place inner = Declare(counter.Index, intType);
                inner.Set(value);
                Iterate(loop);
                isCounted &= inner.Get() == value;
            });
        });
        scope.Variables[counter.Index] = index;
        if (isCounted && !whole.Changed.Any(bounds.Contains) && !MayChange(header.Block, whole.Block))
        {
            Commit(whole);
            return true;
        }

        Doubts.Truncate(doubts);
        HereSite.IsUncounted = true;
        return false;
    }

    /// <summary>Whether one block may write to memory that another reads.</summary>
    private static bool MayChange(Block reader, Block writer) =>
        reader.Descendants().OfType<Instruction>().Any(read =>
            (read.Has(Effects.ReadsData) && (writer.Effects & Effects.WritesData) != 0)
            || (read.Has(Effects.ReadsArray) && writer.Descendants().OfType<Instruction>().Any(write =>
                write.Has(Effects.WritesArray) && (read.Op != Ops.LoadArray || write.Op != Ops.Store))));

    private void ForEach(IForEachLoopOperation loop, Func<Value>? stop)
    {
        IOperation collection = loop.Collection is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : loop.Collection;
        Operand source = Evaluate(collection);
        Here = collection;
        Sequence sequence = (loop.IsAsynchronous ? null : SequenceOf(source)) ?? throw Refuse(Rules.Unsupported, "a foreach over something that is not an array, a span or an IEnumerable<T>");
        Here = loop;
        if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol.IsRef: true } alias)
        {
            For(Value.Of(0), Length(source), stop: stop, body: i =>
            {
                scope.Variables[alias.Symbol] = Element(source, i) with { IsReadOnly = alias.Symbol.RefKind != RefKind.Ref };
                Iterate(loop);
            });
            return;
        }

        sequence.Each(stop: stop, visit: element =>
        {
            if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol: var variable })
            {
                Declare(variable, Resolve(variable.Type)).Set(Convert(element, sequence.Element, Resolve(variable.Type)));
            }
            else
            {
                Declare(loop.Locals);
                Targets(loop.LoopControlVariable)(element, sequence.Element);
            }

            Iterate(loop);
        });
    }
}
