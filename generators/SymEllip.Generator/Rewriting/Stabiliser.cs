using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;
using static SymEllip.Generator.Ir.Functions;

namespace SymEllip.Generator.Rewriting;

/// <summary>Respells what depends on a variable so that it neither overflows, cancels nor has a needless singular point.</summary>
internal sealed class Stabiliser(Activity activity) : Rewriter
{
    /// <summary>The largest exponent that becomes multiplications, whose rounding errors grow with it.</summary>
    private const int MaxExponent = 16;

    private const int MaxArm = 12;

    private readonly LinearForms forms = new();

    /// <summary>The copies of arguments that have no derivative.</summary>
    private readonly HashSet<Value> inactive = [];

    public static Program Stabilise(Program program) => program.Instructions().Any(MayChange) ? new Stabiliser(new Activity(program)).Run(program) : program;

    protected override Value[] Rewrite(Instruction instruction, Value[] args)
    {
        if (instruction.Op.Partials is null || !activity[instruction.Result])
        {
            return base.Rewrite(instruction, args);
        }

        inactive.UnionWith(args.Where((_, k) => !activity[instruction.Args[k]]));
        var (op, a, b) = (instruction.Op, args[0], args[^1]);
        Value? better =
            op == Log ? Logarithm(a) :
            op == Log1P ? LogOnePlus(a) :
            op == Pow ? Power(a, b) :
            op == Ops.Square ? Square(a) :
            op == Sqrt ? Root(a) :
            op == Ops.Mul ? Repeated(a, b) ?? Repeated(b, a) :
            op == Ops.Div ? Quotient(a, b) :
            op == Ops.Add ? a.Constant is -1.0 ? MinusOne(b) : b.Constant is -1.0 ? MinusOne(a) : null :
            op == Ops.Sub ? b.IsOne ? MinusOne(a) : a.IsOne && MinusOne(b) is { } opposite ? Negate(opposite) : null : null;
        return [better ?? Builder.Emit(op, args)];
    }

    /// <summary>A softplus or a sigmoid that the user has split by sign, to keep it finite, becomes one again.</summary>
    protected override Value[] Rewrite(Branch branch)
    {
        if (branch.Results is [{ Kind: Kind.Real }] && branch.Effects == Effects.None && Array.TrueForAll(branch.Blocks, IsShortFormula))
        {
            LinearForm[] arms = Array.ConvertAll(branch.Blocks, arm => forms[Builder.Nest(() => Rewrite(arm)).Yields[0]]);
            if (Array.FindIndex(arms, arm => arm is { Terms.Length: 1, Constant: 0 }) is >= 0 and var plain && Vanishes(arms[0].Minus(arms[1])))
            {
                return Rewrite(branch.Blocks[plain]);
            }
        }

        return base.Rewrite(branch);
    }

    private static bool MayChange(Instruction instruction) => instruction.Op is var op
        && (op == Exp || op == Log || op == Pow || op == Sigmoid || op == Sqrt || op == Hypot || op == Abs
            || (op == Ops.Mul && instruction.Args is [var a, var b] && (Divides(b, a) || Divides(a, b))));

    private static bool Divides(Value factor, Value product) => factor.Constant is null && Products.Factor(product, value => value == factor) is not null;

    private static bool IsShortFormula(Block arm) => arm.Statements.Count <= MaxArm && arm.Statements.All(statement => statement is Instruction)
        && arm.Statements.Any(statement => statement.Results[0].Op is var op && (op == Log || op == Log1P || op == Ops.Div));

    /// <summary>The v of 1 + v.</summary>
    private static Value? AddedToOne(Value u) => u.Op != Ops.Add ? null : u.Args[0].IsOne ? u.Args[1] : u.Args[1].IsOne ? u.Args[0] : null;

    private static bool IsNonNegative(Value value)
    {
        var (work, seen) = (new Stack<Value>([value]), new HashSet<Value>());
        while (work.Count > 0)
        {
            Value next = work.Pop();
            if (!seen.Add(next) || next.Constant is >= 0.0 || next.Op?.Shape.HasFlag(Shape.NonNegative) == true)
            {
                continue;
            }

            if (next.Definition is Loop loop && Array.IndexOf(loop.Results, next) is var k && seen.Add(loop.Carried[k]))
            {
                work.Push(loop.Initial[k]);
                work.Push(loop.Body.Yields[k]);
            }
            else if (next.Op == Ops.Add || next.Op == Ops.Mul)
            {
                Array.ForEach(next.Args, work.Push);
            }
            else
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a form is 0, given that softplus(u) − softplus(−u) = u.</summary>
    private bool Vanishes(LinearForm form)
    {
        if (Array.FindAll(form.Terms, term => term.Atom.Op == Softplus || term.Atom.Op == Sigmoid) is not [var (p, scale), var (q, opposite)]
            || p.Op != q.Op || scale != -opposite)
        {
            return form.IsZero;
        }

        LinearForm rest = form.Without(p).Without(q), u = forms[p.Args[0]], v = forms[q.Args[0]];
        return u.Minus(v).IsZero ? rest.IsZero : p.Op == Softplus && u.Plus(v).IsZero && rest.Plus(u, scale).IsZero;
    }

    private Value Negate(Value u) => Builder.Emit(Ops.Neg, u);

    private Value Logarithm(Value u)
    {
        if (Products.Factor(u, factor => factor.Op == Exp || factor.Op == Sigmoid) is { } positive)
        {
            Value log = positive.Op == Exp ? positive.Args[0] : Negate(Builder.Emit(Softplus, Negate(positive.Args[0])));
            Value rest = Builder.Replace(u, positive, Value.One);
            return rest.IsOne ? log :
                rest.Op == Ops.Div && rest.Args[0].IsOne ? Builder.Emit(Ops.Sub, log, Builder.Emit(Log, rest.Args[1])) : Builder.Emit(Ops.Add, log, Builder.Emit(Log, rest));
        }

        return AddedToOne(u) is { } v ? LogOnePlus(v) : u.Op == Ops.Sub && u.Args[0].IsOne ? LogOnePlus(Negate(u.Args[1])) : Builder.Emit(Log, u);
    }

    private Value LogOnePlus(Value v) =>
        v.Op == Exp ? Builder.Emit(Softplus, v.Args[0]) :
        v.Op == Ops.Neg && v.Args[0].Op == Sigmoid ? Negate(Builder.Emit(Softplus, v.Args[0].Args[0])) : Builder.Emit(Log1P, v);

    private Value? MinusOne(Value u) =>
        u.Op == Exp ? Builder.Emit(ExpM1, u.Args[0]) : u.Op == Sigmoid ? Negate(Builder.Emit(Sigmoid, Negate(u.Args[0]))) : null;

    private Value? Quotient(Value numerator, Value divisor)
    {
        if (AddedToOne(divisor) is { } power && power.Op == Exp)
        {
            return Divides(power, numerator)
                ? Builder.Replace(numerator, power, Builder.Emit(Sigmoid, power.Args[0]))
                : Builder.Emit(Ops.Mul, numerator, Builder.Emit(Sigmoid, Negate(power.Args[0])));
        }

        return divisor.Op == Ops.Add && Array.TrueForAll(divisor.Args, term => term.Op == Exp) && Array.IndexOf(divisor.Args, numerator) is >= 0 and var k
            ? Builder.Emit(Sigmoid, Builder.Emit(Ops.Sub, numerator.Args[0], divisor.Args[1 - k].Args[0]))
            : null;
    }

    private Value? Repeated(Value product, Value factor) =>
        !inactive.Contains(factor) && Divides(factor, product) ? Builder.Replace(product, factor, Square(factor)) : null;

    private Value Root(Value u) => u.Op == Ops.Square ? Builder.Emit(Abs, u.Args[0]) : Builder.Emit(Sqrt, u);

    private Value Square(Value u)
    {
        var (op, args) = (u.Op, u.Args);
        if (op == Sqrt)
        {
            Value radicand = args[0];
            return IsNonNegative(radicand) ? radicand : Builder.Emit(Ops.Select, Builder.Emit(Ops.Less, radicand, Value.Zero), Value.Of(double.NaN), radicand);
        }

        if ((op == Ops.Mul || op == Ops.Div) && Array.Exists(args, inactive.Contains)
            && Array.Exists(args, arg => !inactive.Contains(arg) && (arg.Op == Sqrt || arg.Op == Hypot)))
        {
            return Builder.Emit(op, Array.ConvertAll(args, arg => inactive.Contains(arg) ? Builder.Emit(Ops.Square, arg) : Square(arg)));
        }

        return op == Hypot ? Builder.Emit(Ops.Add, Builder.Emit(Ops.Square, args[0]), Builder.Emit(Ops.Square, args[1])) :
            op == Ops.Neg ? Square(args[0]) : Builder.Emit(Ops.Square, op == Abs ? args[0] : u);
    }

    private Value? Power(Value u, Value exponent) => exponent.Constant switch
    {
        0.5 => Root(u),
        double p and >= 1 and <= MaxExponent when p % 1 == 0 => Power(u, (int)p),
        double p and < 0 and >= -MaxExponent when p % 2 == 0 => Power(Builder.Emit(Ops.Div, Value.One, Square(u)), (int)-p / 2),
        double p and < 0 and >= -MaxExponent when p % 1 == 0 => Power(Builder.Emit(Ops.Div, Value.One, u), (int)-p),
        -0.5 or -1.5 => Power(Builder.Emit(Ops.Div, Value.One, Root(u)), exponent.Constant is -0.5 ? 1 : 3),
        _ => u.Constant is Math.E ? Builder.Emit(Exp, exponent) : null,
    };

    private Value Power(Value u, int n) => n == 1 ? u : n % 2 == 0 ? Power(Square(u), n / 2) : Builder.Emit(Ops.Mul, Power(u, n - 1), u);
}
