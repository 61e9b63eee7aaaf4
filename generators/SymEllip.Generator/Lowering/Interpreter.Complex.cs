using Microsoft.CodeAnalysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// System.Numerics.Complex, as a pair of reals.
internal sealed partial class Interpreter
{
    private Operand? ComplexMember(Call call)
    {
        var type = (INamedTypeSymbol)call.Owner;
        Operand[] given = Array.ConvertAll(call.Inputs, input => input.Get());
        if (given.Length is not (1 or 2) || !given.All(one => TypeOf(one) is var known && (known.IsDouble() || known.IsInt() || known.IsComplex())) || given.All(one => one is Plain { Value.Kind: Kind.Other }))
        {
            return null;
        }

        Pair Parts(Operand number) => TypeOf(number).IsComplex() && TakeApart(number, type).Fields is var fields
            ? new Pair(builder.Term(Scalar(fields[0])), builder.Term(Scalar(fields[1])))
            : new Pair(builder.Term(Scalar(Convert(number, TypeOf(number), doubleType))), builder.Term(Value.Zero));
        Composite Joined(Pair number) => new(type, [Of(number.Re.Value), Of(number.Im.Value)], Value.True);
        Operand Either(Term condition, Func<Pair> then, Func<Pair> otherwise) => Choose(condition.Value, type, () => Joined(then()), () => Joined(otherwise()));

        // Smith's division, which does not square the divisor and so does not overflow.
        Operand Quotient(Operand top, Operand bottom) => !TypeOf(bottom).IsComplex() ? Joined(Parts(top).Over(Parts(bottom).Re)) : Either(
            Term.Apply(Functions.Abs, Parts(bottom).Im) < Term.Apply(Functions.Abs, Parts(bottom).Re),
            () => Parts(top).OverFlat(Parts(bottom)), () => Parts(top).Turned.OverFlat(Parts(bottom).Turned));

        var (z, w) = (Parts(given[0]), Parts(given[^1]));
        return (call.Method.Name, given.Length) switch
        {
            ("get_Real", 1) => Of(z.Re.Value),
            ("get_Imaginary", 1) => Of(z.Im.Value),
            ("get_Magnitude" or "Abs", 1) => Of(z.Magnitude.Value),
            ("get_Phase", 1) => Of(z.Phase.Value),
            ("op_Implicit" or "op_UnaryPlus", 1) => Joined(z),
            ("op_UnaryNegation" or "Negate", 1) => Joined(new Pair(-z.Re, -z.Im)),
            ("Conjugate", 1) => Joined(new Pair(z.Re, -z.Im)),
            ("op_Addition" or "Add", 2) => Joined(new Pair(z.Re + w.Re, z.Im + w.Im)),
            ("op_Subtraction" or "Subtract", 2) => Joined(new Pair(z.Re - w.Re, z.Im - w.Im)),
            ("op_Multiply" or "Multiply", 2) => Joined(z.Times(w)),
            ("op_Division" or "Divide", 2) => Quotient(given[0], given[1]),
            ("Reciprocal", 1) => Quotient(Of(Value.One), given[0]),
            ("FromPolarCoordinates", 2) => Joined(Pair.Polar(z.Re, w.Re)),
            ("Exp", 1) => Joined(z.Exp),
            ("Log", 1) => Joined(z.Log),
            ("Sqrt", 1) => Joined(z.Sqrt),
            ("Pow", 2) => Either(z.Magnitude <= 0, () => new Pair(Term.Apply(Ops.Select, Parts(given[1]).Magnitude <= 0, 1, 0), 0), () => Parts(given[0]).Log.Times(Parts(given[1])).Exp),
            ("Sinh", 1) => Joined(z.Sinh),
            ("Cosh", 1) => Joined(z.Cosh),
            ("Tanh", 1) => Joined(z.Tanh),
            ("Sin", 1) => Joined(z.Turned.Sinh.TurnedBack),
            ("Cos", 1) => Joined(z.Turned.Cosh),
            ("Tan", 1) => Joined(z.Turned.Tanh.TurnedBack),
            _ => null,
        };
    }

    /// <summary>A complex number whose parts belong to the block being written.</summary>
    private readonly record struct Pair(Term Re, Term Im)
    {
        public Term Magnitude => Term.Apply(Functions.Hypot, Re, Im);

        public Term Phase => Term.Apply(Functions.Atan2, Im, Re);

        /// <summary>This times i.</summary>
        public Pair Turned => new(-Im, Re);

        /// <summary>This over i.</summary>
        public Pair TurnedBack => new(Im, -Re);

        public Pair Exp => Polar(Term.Apply(Functions.Exp, Re), Im);

        public Pair Log => new(Term.Apply(Functions.Log, Magnitude), Phase);

        /// <summary>On the negative real axis it is the upper root, whatever the sign of the zero.</summary>
        public Pair Sqrt => Polar(
            Term.Apply(Functions.Sqrt, Magnitude), Term.Apply(Ops.Select, Term.Apply(Ops.And, Im >= 0, Phase < 0), Phase + (2 * Math.PI), Phase) / 2);

        public Pair Sinh => new(Term.Apply(Functions.Sinh, Re) * Term.Apply(Functions.Cos, Im), Term.Apply(Functions.Cosh, Re) * Term.Apply(Functions.Sin, Im));

        public Pair Cosh => new(Term.Apply(Functions.Cosh, Re) * Term.Apply(Functions.Cos, Im), Term.Apply(Functions.Sinh, Re) * Term.Apply(Functions.Sin, Im));

        /// <summary>By the addition formula, which stays finite where sinh and cosh do not.</summary>
        public Pair Tanh
        {
            get
            {
                Term t = Term.Apply(Functions.Tanh, Re), sin = Term.Apply(Functions.Sin, Im), cos = Term.Apply(Functions.Cos, Im);
                return new Pair(t, Term.Apply(Functions.SechSquared, Re) * sin * cos).Over((cos * cos) + (t * t * (sin * sin)));
            }
        }

        public static Pair Polar(Term magnitude, Term phase) => new(magnitude * Term.Apply(Functions.Cos, phase), magnitude * Term.Apply(Functions.Sin, phase));

        public Pair Times(Pair other) => new((Re * other.Re) - (Im * other.Im), (Re * other.Im) + (Im * other.Re));

        public Pair Over(Term real) => new(Re / real, Im / real);

        /// <summary>This over a number whose imaginary part is the smaller.</summary>
        public Pair OverFlat(Pair other)
        {
            Term slope = other.Im / other.Re;
            return new Pair(Re + (Im * slope), Im - (Re * slope)).Over(other.Re + (other.Im * slope));
        }
    }
}
