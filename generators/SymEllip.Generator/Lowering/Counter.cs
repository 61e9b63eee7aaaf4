using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Ir;
using SymEllip.Generator.Rewriting;

namespace SymEllip.Generator.Lowering;

/// <summary>The header of a <c>for</c> loop whose own int steps by a constant towards a bound.</summary>
internal sealed record Counter(ILocalSymbol Index, IOperation Bound, bool IsInclusive, int Step)
{
    public static Counter? Of(IForLoopOperation loop)
    {
        (IOperation? target, int step) = loop.AtLoopBottom is [IExpressionStatementOperation { Operation: var update }] ? update switch
        {
            IIncrementOrDecrementOperation one => (one.Target, one.Kind == OperationKind.Increment ? 1 : -1),
            ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Add, Value.ConstantValue.Value: int by and > 0 } add => (add.Target, by),
            ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Subtract, Value.ConstantValue.Value: 1 } subtract => (subtract.Target, -1),
            _ => default,
        } : default;
        if (target is not ILocalReferenceOperation { Local: { IsRef: false } index } || !index.Type.IsInt() || !loop.Locals.Any(index.Same)
            || loop.Condition is not IBinaryOperation { LeftOperand: ILocalReferenceOperation tested, OperatorMethod: null } test || !tested.Local.Same(index))
        {
            return null;
        }

        return (test.OperatorKind, step) switch
        {
            (BinaryOperatorKind.LessThan, > 0) or (BinaryOperatorKind.GreaterThan, -1) => new Counter(index, test.RightOperand, IsInclusive: false, step),
            (BinaryOperatorKind.LessThanOrEqual, > 0) or (BinaryOperatorKind.GreaterThanOrEqual, -1) => new Counter(index, test.RightOperand, IsInclusive: true, step),
            _ => null,
        };
    }

    /// <summary>Writes the range of the loop's index. With a step above 1, that index counts the iterations.</summary>
    public Count Count(Builder builder, Value start, Value bound)
    {
        var index = new Value(IrType.Int, Step > 1 ? "step" : Index.Name);
        Value limit = IsInclusive == (Step > 0) ? builder.Emit(Ops.Add, bound, Value.Of(1)) : bound;
        return Step switch
        {
            1 => new Count(index, start, limit),
            -1 => new Count(index, limit, builder.Emit(Ops.Add, start, Value.Of(1)), Descending: true),
            _ => new Count(index, Value.Of(0), builder.Strides(start, bound, IsInclusive, Step)),
        };
    }

    /// <summary>Writes the user's variable for a value of the loop's index.</summary>
    public Value At(Builder builder, Value start, Value index) => Step > 1 ? builder.Emit(Ops.Add, start, builder.Emit(Ops.Mul, Value.Of(Step), index)) : index;
}
