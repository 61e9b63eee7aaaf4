using SymEllip.Generator.Ir;
using static SymEllip.Generator.Analysis.Convexity.Property;

namespace SymEllip.Generator.Analysis.Convexity;

/// <summary>The composition rules for data, loops, branches and arrays. Those for operations are in the other part.</summary>
internal sealed partial class Rules(Program program, Degrees degrees)
{
    private static readonly Rule[] Always = [new Rule([])];

    private readonly LinearForms forms = new();

    private Users Users => field ??= new Users(program);

    /// <summary>The instructions that make or write each class of arrays.</summary>
    private ILookup<Value, Instruction> Sources => field ??= degrees.Memory.Flow.Statements.OfType<Instruction>()
        .SelectMany(source => degrees.Memory.Writes(source).Concat(source.Results.Where(result => result.Kind == Kind.Array)), (source, array) => (source, array))
        .ToLookup(pair => degrees.Memory.Flow.ClassOf(pair.array), pair => pair.source);

    /// <summary>The ways to prove a claim, those whose tests of the data are likeliest to pass first.</summary>
    public IEnumerable<Rule> For(Claim claim)
    {
        var (value, property) = claim;
        bool isAffine = degrees[value] <= Degree.Linear || value.Op == Ops.Freeze;
        if (value.IsZero || (isAffine && property is Convex or Concave or AbsConvex) || (property == Defined && degrees[value] <= Degree.Quadratic))
        {
            return Always;
        }

        if (value.Kind == Kind.Array)
        {
            return ForArray(value, property);
        }

        return property switch
        {
            AbsConvex => [From(Is(value, Convex), Is(value, NonNegative)), From(Is(value, Concave), Is(value, NonPositive)), From(Is(value, Convex), Is(value, Concave))],
            _ when !degrees.IsConstant(value) => ByDefinition(value, property),
            NonNegative or NonPositive => ForSignOfData(value, property),
            _ => [From(Is(value, NonNegative))],
        };
    }

    private static Claim Is(Value value, Property property) => new(value, property);

    private static Rule From(params Claim[] premises) => new(premises);

    private static Rule All(Property property, params Value[] values) => new(Array.ConvertAll(values, value => Is(value, property)));

    private static bool IsSign(Property property) => property is NonNegative or NonPositive;

    private static Value WrongSign(Term value, Property sign) => DataCheck.Unless(sign == NonNegative ? value >= 0 : value <= 0);

    private IEnumerable<Rule> ForSignOfData(Value value, Property sign)
    {
        if (value.Constant is not null)
        {
            return (value.Constant is >= 0.0 or >= 0) == (sign == NonNegative) && value.Constant is not double.NaN ? Always : [];
        }

        if (sign == NonNegative && (value.Op?.Shape.HasFlag(Shape.NonNegative) == true || Rewriting.Ranges.IsSize(value.Op == Ops.ToReal ? value.Args[0] : value)))
        {
            return Always;
        }

        if (value.Kind == Kind.Real && degrees[value] == Degree.Data)
        {
            return [new Rule([], new DataCheck([value], (_, copy) => WrongSign(copy(value), sign)))];
        }

        // Which entries are read depends on the length of the point, so all must have the sign.
        if (value.Op == Ops.Read && value.Args[0] is var data && degrees[data] == Degree.Data)
        {
            return [new Rule([], new DataCheck([data], (builder, copy) => WrongSigns(builder, copy(data).Value, sign)))];
        }

        return value.Kind == Kind.Real ? ByDefinition(value, sign) : ForSignOfInt(value, sign);
    }

    /// <summary>Sums and products of ints may wrap around, so only an index and its successor have a known sign.</summary>
    private Rule[] ForSignOfInt(Value value, Property sign)
    {
        if (degrees[value] == Degree.Data)
        {
            return [new Rule([], new DataCheck([value], (_, copy) => WrongSign(Term.Apply(Ops.ToReal, copy(value)), sign)))];
        }

        Value index = value.Op == Ops.Add && Array.FindIndex(value.Args, arg => arg.IsOne) is >= 0 and var k ? value.Args[1 - k] : value;
        return sign != NonNegative ? [] : Users.LoopOf(index)?.Count is { } count && count.Index == index ? [From(Is(count.From, sign))] : [];
    }

    private static Value WrongSigns(Builder builder, Value data, Property sign) => builder.If(
        data.Type.IsRefLike || data.Has(Facts.NonNull) ? Value.False : builder.Emit(Ops.Foreign("({0} is null)", Effects.None, IrType.Bool), data),
        () => [Value.Zero],
        () => [builder.Sum(Value.Of(0), builder.Emit(Ops.DataLength, data), index => WrongSign(builder.Term(builder.Emit(Ops.Read, data, index)), sign))])[0];

    private IEnumerable<Rule> ByDefinition(Value value, Property property)
    {
        if (Choice.Of(value) is { } choice)
        {
            return ForChoice(value, choice, property);
        }

        switch (value.Definition)
        {
            case Instruction load when load.Op == Ops.Load:
                return IsSign(property) || degrees.IsConstant(load.Args[1]) ? [From(Is(degrees.Memory.Flow.ClassOf(load.Args[0]), property))] : [];
            case Instruction instruction:
                return instruction.Args.Length == 0 ? [] : ForOperation(value, instruction.Op, instruction.Args, property);
            case Loop loop:
                return IsSign(property) || degrees.Trips(loop) <= Degree.Constant ? [From(Is(loop.Carried[Array.IndexOf(loop.Results, value)], property))] : [];
            default:
                return Users.LoopOf(value) is { } owner && Array.IndexOf(owner.Carried, value) is >= 0 and var k ? [All(property, owner.Initial[k], owner.Body.Yields[k])] : [];
        }
    }

    private IEnumerable<Rule> ForChoice(Value value, Choice choice, Property property)
    {
        var (condition, a, b) = choice;
        if (degrees.IsConstant(condition) || IsSign(property) || property == Defined)
        {
            yield return All(property, a, b);
        }

        // A comparison takes NaN for an ordinary value, where Max and Min would pass it on.
        if (condition.Op == Ops.Equal && condition.Args[0] == a && condition.Args[1] == a)
        {
            yield return From(Is(a, property), Is(a, Defined));
        }
        else if (choice.Extreme(forms) is { } extreme)
        {
            foreach (Rule rule in ForOperation(value, extreme, [a, b], property))
            {
                yield return From([.. rule.Premises, .. All(Defined, condition.Args).Premises]);
            }
        }

        if (property == Convex && Piecewise.Of(value, degrees) is { } pieces)
        {
            yield return new Rule([Is(pieces.Argument, Convex), Is(pieces.Argument, NonNegative), Is(pieces.Argument, Defined)], pieces.Check(mustIncrease: true));
            yield return new Rule([Is(pieces.Argument, Convex), Is(pieces.Argument, Concave), Is(pieces.Argument, Defined)], pieces.Check(mustIncrease: false));
        }

        // A barrier of the user's own: infinite outside some half-spaces.
        if (property == Convex && (a.Constant is double.PositiveInfinity ? IsConvexSet(condition, false) : b.Constant is double.PositiveInfinity && IsConvexSet(condition, true)))
        {
            yield return All(Convex, a, b);
        }
    }

    /// <summary>Whether the points at which a condition has this truth are an intersection of half-spaces.</summary>
    private bool IsConvexSet(Value condition, bool truth, int depth = MaxDepth) => depth > 0
        && (degrees.IsConstant(condition)
            || (Choice.IsComparison(condition) ? Array.TrueForAll(condition.Args, side => degrees[side] <= Degree.Linear) :
                condition.Op == Ops.Not ? IsConvexSet(condition.Args[0], !truth, depth - 1) :
                condition.Op == (truth ? Ops.And : Ops.Or) && Array.TrueForAll(condition.Args, part => IsConvexSet(part, truth, depth - 1))));

    /// <summary>An array starts as zeros, which have every property, or as the point or data, which are affine.</summary>
    private Rule[] ForArray(Value array, Property property)
    {
        bool admitsAffine = property is Convex or Concave or Defined;
        bool IsHarmless(Instruction source) => source.Op is var op
            && ((op == Ops.Store && !degrees.IsSteered(source)) || op == Ops.Allocate || op == Ops.Slice || op == Ops.Select || op == Ops.Null
                || op == Ops.LoadArray || (op == Ops.CopyData && admitsAffine && degrees.IsConstant(source.Args[0])));
        return !degrees.ArraysVary && Sources[array].All(IsHarmless) && (admitsAffine || array != degrees.Memory.Flow.ClassOf(program.Point))
            ? [All(property, [.. Sources[array].Where(source => source.Op == Ops.Store).Select(store => store.Args[2])])]
            : [];
    }
}
