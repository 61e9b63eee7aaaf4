using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis.Convexity;

/// <summary>
/// A function of one argument that comparisons with data cut into polynomials of degree at most 2, as Huber's loss.
/// Whether the pieces join convexly depends on the data, and so is tested when the program runs.
/// </summary>
internal sealed class Piecewise
{
    private const int MaxSteps = 64;

    /// <summary>Pieces that meet in exact arithmetic may differ by this part of the size of their terms.</summary>
    private const double Rounding = 1e-15;

    private readonly Degrees degrees;
    private readonly Value function;
    private readonly List<Value> knots = [];
    private readonly List<Value> inputs = [];
    private int steps;

    private Piecewise(Value function, Value argument, Degrees degrees) => (this.function, Argument, this.degrees) = (function, argument, degrees);

    public Value Argument { get; }

    public static Piecewise? Of(Value function, Degrees degrees) =>
        Choice.Of(function)!.Condition is var test && Choice.IsComparison(test) && Array.Find(test.Args, arg => !degrees.IsConstant(arg)) is { } argument
        && new Piecewise(function, argument, degrees) is var pieces && pieces.DegreeOf(function) <= 2 ? pieces : null;

    /// <param name="mustIncrease">Whether the function must also increase from 0 on.</param>
    public DataCheck Check(bool mustIncrease) => new([.. inputs], (builder, copy) =>
    {
        Term zero = builder.Term(Value.Zero);
        List<Term> tests = mustIncrease ? [Expand(function, zero, 1, copy)[1] >= 0] : [];
        foreach (Term knot in knots.Select(knot => Expand(knot, zero, 0, copy)[0]))
        {
            Term[] left = Expand(function, knot, -1, copy), at = Expand(function, knot, 0, copy), right = Expand(function, knot, 1, copy);
            Term slopes = Size(left[1]) + Size(right[1]) + (Size(knot) * (left[2] + right[2]));
            Term slack = Rounding * (Size(at[0]) + (Size(knot) * slopes));
            Term Meets(Term[] piece) => Size(ValueAt(piece) - ValueAt(at)) <= slack;
            Term ValueAt(Term[] piece) => piece[0] + (knot * (piece[1] + (knot * piece[2])));
            tests.AddRange([left[2] >= 0, right[2] >= 0, Meets(left), Meets(right), left[1] - right[1] + (2 * knot * (left[2] - right[2])) <= Rounding * slopes]);
        }

        return DataCheck.Unless(tests.Aggregate((all, test) => Term.Apply(Ops.And, all, test)));
    });

    private static Term Size(Term u) => Term.Apply(Functions.Abs, u);

    private bool IsSquareOfArgument(Value value) => value.Op == Ops.Square && Argument.Op == Functions.Abs && value.Args[0] == Argument.Args[0];

    /// <summary>The highest degree of the pieces, which is above 2 for anything that <see cref="Expand"/> cannot read.</summary>
    private int DegreeOf(Value value)
    {
        const int Unreadable = 3;
        if (value == Argument || IsSquareOfArgument(value))
        {
            return value == Argument ? 1 : 2;
        }

        if (degrees[value] == Degree.Data)
        {
            inputs.Add(value);
            return 0;
        }

        if (++steps > MaxSteps)
        {
            return Unreadable;
        }

        if (Choice.Of(value) is var (test, then, otherwise))
        {
            if (!Choice.IsComparison(test) || Array.IndexOf(test.Args, Argument) is not (>= 0 and var k) || DegreeOf(test.Args[1 - k]) > 0)
            {
                return Unreadable;
            }

            knots.Add(test.Args[1 - k]);
            return Math.Max(1, Math.Max(DegreeOf(then), DegreeOf(otherwise)));
        }

        Op? op = value.Op;
        return op == Ops.Add || op == Ops.Sub || op == Ops.Neg ? value.Args.Max(DegreeOf) :
            op == Ops.Mul || op == Ops.Square ? Math.Min(Unreadable, DegreeOf(value.Args[0]) + DegreeOf(value.Args[^1])) :
            op == Ops.Div && DegreeOf(value.Args[1]) == 0 ? DegreeOf(value.Args[0]) : Unreadable;
    }

    /// <summary>The three coefficients of the piece at <paramref name="place"/>, or just below or above it by the sign of <paramref name="side"/>.</summary>
    private Term[] Expand(Value value, Term place, int side, Func<Value, Term> copy)
    {
        Term zero = place with { Value = Value.Zero }, one = place with { Value = Value.One };
        if (value == Argument || IsSquareOfArgument(value) || degrees[value] == Degree.Data)
        {
            return value == Argument ? [zero, one, zero] : IsSquareOfArgument(value) ? [zero, zero, one] : [copy(value), zero, zero];
        }

        if (Choice.Of(value) is var (test, then, otherwise))
        {
            bool isBelow = test.Args[0] == Argument;
            Term knot = Expand(test.Args[isBelow ? 1 : 0], place, side, copy)[0];
            Op op = side == 0 ? test.Op! : isBelow == (side < 0) ? Ops.LessOrEqual : Ops.Less;
            Term holds = isBelow ? Term.Apply(op, place, knot) : Term.Apply(op, knot, place);
            return [.. Expand(then, place, side, copy).Zip(Expand(otherwise, place, side, copy), (p, q) => Term.Apply(Ops.Select, holds, p, q))];
        }

        Term[] a = Expand(value.Args[0], place, side, copy), b = value.Args.Length == 1 ? a : Expand(value.Args[1], place, side, copy);
        return value.Op == Ops.Mul || value.Op == Ops.Square
            ? [Times(a[0], b[0]), Times(a[0], b[1]) + Times(a[1], b[0]), Times(a[0], b[2]) + Times(a[1], b[1]) + Times(a[2], b[0])]
            : [.. a.Select((c, k) => value.Op == Ops.Neg ? -c : value.Op == Ops.Div ? c.Value.IsZero ? c : c / b[0] : Term.Apply(value.Op!, c, b[k]))];

        Term Times(Term p, Term q) => p.Value.IsZero || q.Value.IsZero ? zero : p * q;
    }
}
