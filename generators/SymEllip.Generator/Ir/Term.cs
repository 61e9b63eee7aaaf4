namespace SymEllip.Generator.Ir;

/// <summary>A real value with arithmetic operators, so that rules read as formulas. A plain number converts to one.</summary>
internal readonly record struct Term(Builder? Builder, Value Value)
{
    public static implicit operator Term(double constant) => new(null, Value.Of(constant));

    public static Term operator +(Term a, Term b) => Apply(Ops.Add, a, b);

    public static Term operator -(Term a, Term b) => Apply(Ops.Sub, a, b);

    public static Term operator *(Term a, Term b) => Apply(Ops.Mul, a, b);

    public static Term operator /(Term a, Term b) => Apply(Ops.Div, a, b);

    public static Term operator -(Term a) => Apply(Ops.Neg, a);

    public static Term operator <(Term a, Term b) => Apply(Ops.Less, a, b);

    public static Term operator >(Term a, Term b) => Apply(Ops.Less, b, a);

    public static Term operator <=(Term a, Term b) => Apply(Ops.LessOrEqual, a, b);

    public static Term operator >=(Term a, Term b) => Apply(Ops.LessOrEqual, b, a);

    /// <summary>Applies <paramref name="op"/>. At least one argument must have a builder.</summary>
    public static Term Apply(Op op, params Term[] args)
    {
        Builder builder = args.First(arg => arg.Builder is not null).Builder!;
        return new Term(builder, builder.Emit(op, Array.ConvertAll(args, arg => arg.Value)));
    }
}
