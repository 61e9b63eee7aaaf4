using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Analysis;

/// <summary>A value with a factor that is not 0.</summary>
internal sealed record Multiple(Value Atom, double Scale);

/// <summary>A constant plus multiples of distinct values, all ints or all reals.</summary>
internal sealed class LinearForm(Multiple[] terms, double constant)
{
    public Multiple[] Terms { get; } = terms;

    public double Constant { get; } = constant;

    public bool IsZero => Terms.Length == 0 && Constant == 0;

    /// <summary>The factor of <paramref name="atom"/>.</summary>
    public double this[Value atom] => Array.Find(Terms, term => term.Atom == atom)?.Scale ?? 0;

    public static LinearForm Of(double constant) => new([], constant);

    public static LinearForm Of(Value atom) => new([new Multiple(atom, 1)], 0);

    public LinearForm Times(double scale) => Of(0).Plus(this, scale);

    public LinearForm Minus(LinearForm other) => Plus(other, -1);

    public LinearForm Plus(double shift) => new(Terms, Constant + shift);

    public LinearForm Plus(LinearForm other, double scale = 1)
    {
        var sum = new List<Multiple>(Terms);
        foreach (Multiple term in other.Terms)
        {
            int k = sum.FindIndex(mine => mine.Atom == term.Atom);
            if (k < 0)
            {
                sum.Add(term with { Scale = scale * term.Scale });
            }
            else
            {
                sum[k] = term with { Scale = sum[k].Scale + (scale * term.Scale) };
            }
        }

        sum.RemoveAll(term => term.Scale == 0);
        return new LinearForm([.. sum], Constant + (scale * other.Constant));
    }

    public LinearForm Without(Value atom) => new(Array.FindAll(Terms, term => term.Atom != atom), Constant);

    /// <summary>The k for which this is k times <paramref name="other"/>, but for the rounding of the factors; null if there is none.</summary>
    public double? RatioTo(LinearForm other)
    {
        if (other.Terms.Length == 0 || Terms.Length != other.Terms.Length)
        {
            return null;
        }

        double ratio = this[other.Terms[0].Atom] / other.Terms[0].Scale;
        bool Matches(double mine, double theirs) => Math.Abs(mine - (ratio * theirs)) <= 1e-15 * Math.Abs(mine);
        return ratio != 0 && Matches(Constant, other.Constant) && Array.TrueForAll(other.Terms, term => Matches(this[term.Atom], term.Scale)) ? ratio : null;
    }

    /// <summary>Writes a form of ints, outer values first so that their sum leaves the loop.</summary>
    public Value Write(Builder builder, Func<Value, Value> copy)
    {
        Value sum = Value.Of(unchecked((int)(long)Constant));
        foreach (Multiple term in Terms.OrderBy(term => term.Atom.Depth))
        {
            sum = builder.Emit(Ops.Add, builder.Emit(Ops.Mul, Value.Of(unchecked((int)(long)term.Scale)), copy(term.Atom)), sum);
        }

        return sum;
    }
}

/// <summary>Reads values as linear forms, through sums, negations and constant factors.</summary>
internal sealed class LinearForms
{
    /// <summary>A longer sum is an atom itself, which keeps the work linear.</summary>
    private const int MaxTerms = 12;

    private readonly Dictionary<Value, LinearForm> known = [];

    public LinearForm this[Value value]
    {
        get
        {
            var work = new Stack<Value>([value]);
            while (work.Count > 0)
            {
                Value next = work.Peek();
                if (!known.ContainsKey(next) && IsLinear(next) && Array.Find(next.Args, arg => !known.ContainsKey(arg)) is { } unread)
                {
                    work.Push(unread);
                }
                else if (!known.ContainsKey(work.Pop()))
                {
                    known[next] = Read(next) is { } form && Fits(form, next.Kind) ? form : LinearForm.Of(next);
                }
            }

            return known[value];
        }
    }

    /// <summary>The form of <paramref name="a"/> − <paramref name="b"/>.</summary>
    public LinearForm Difference(Value a, Value b) => this[a].Minus(this[b]);

    private static bool IsLinear(Value value) => value.Op is { } op
        && (op == Ops.Add || op == Ops.Sub || op == Ops.Neg
            || (op == Ops.Mul && value.Args[0].Constant is not null) || ((op == Ops.Mul || op == Ops.Div) && value.Args[1].Constant is not null));

    private static bool Fits(LinearForm form, Kind kind)
    {
        double limit = kind == Kind.Int ? int.MaxValue : double.MaxValue;
        return form.Terms.Length <= MaxTerms && Math.Abs(form.Constant) <= limit && Array.TrueForAll(form.Terms, term => Math.Abs(term.Scale) <= limit);
    }

    private static double Number(Value constant) => constant.Constant is int k ? k : (double)constant.Constant!;

    private LinearForm? Read(Value value)
    {
        if (!IsLinear(value))
        {
            return value.Constant is int or double ? LinearForm.Of(Number(value)) : null;
        }

        var (op, a, b) = (value.Op, value.Args[0], value.Args[^1]);
        return op == Ops.Neg ? known[a].Times(-1) : op == Ops.Add ? known[a].Plus(known[b]) : op == Ops.Sub ? known[a].Minus(known[b]) :
            op == Ops.Div ? known[a].Times(1 / Number(b)) : a.Constant is null ? known[a].Times(Number(b)) : known[b].Times(Number(a));
    }
}
