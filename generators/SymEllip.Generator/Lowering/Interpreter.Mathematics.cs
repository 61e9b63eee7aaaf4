using Microsoft.CodeAnalysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// The numerical libraries: Math, double, ScalarMath, DataMatrix, TensorPrimitives and Math.NET's special functions.
internal sealed partial class Interpreter
{
    /// <summary>Lowers a call whose meaning is known without its source. Returns null, having written nothing, for any other.</summary>
    private Operand? Library(Call call) => (call.Owner.Namespace(), call.Owner.Name) switch
    {
        ("System", "Math" or "Double") or ("SymEllip", "ScalarMath") => Elementary(call),
        ("MathNet.Numerics", "SpecialFunctions") => Reals(call) is { } terms && Formulas.OfMathNet(call.Method.Name, terms) is { } term ? Of(term.Value) : null,
        ("SymEllip", "DataMatrix") => call.Receiver is null ? null : Matrix(call),
        ("System.Numerics.Tensors", "TensorPrimitives") => Tensor(call),
        ("System.Linq", "Enumerable" or "ImmutableArrayExtensions") => Linq(call),
        ("System.Numerics", "Complex") => ComplexMember(call),
        ("System", "Convert") when call.Method.ReturnType.IsIntegral() && call.Method.Parameters is [var only] && only.Type.IsDouble() => CallForeign(call, null),
        ("System", "Convert") when call.Method is { Name: "ToDouble", Parameters: [var only] } && only.Type.IsDouble() => call.Arguments[0].Get(),
        ("System.Buffers", "ArrayPool") => Pool(call),
        ("System", "Nullable") when call.Receiver?.Get() is Composite maybe => Optional(call, maybe),
        ("System", "ArgumentNullException") when call.Method.Name == "ThrowIfNull" && call.Arguments[0].Get() is not Plain => ThrowIfNull(call),
        ("System" or "System.Collections.Generic" or "System.Collections.Immutable" or "System.Collections.ObjectModel", _) => Container(call),
        _ => null,
    };

    /// <summary>The arguments, if there are some and all are doubles.</summary>
    private Term[]? Reals(Call call) => call.Receiver is null && call.Arguments.Length > 0 && call.Method.Parameters.All(one => one.Type.IsDouble() && one.RefKind == RefKind.None)
        ? Array.ConvertAll(call.Arguments, argument => builder.Term(Scalar(argument.Get()))) : null;

    private Blank ThrowIfNull(Call call)
    {
        Require(Emit(Ops.Not, IsNull(call.Arguments[0].Get())), "ArgumentNullException()");
        return new Blank(call.Method.ReturnType);
    }

    private Operand? Elementary(Call call)
    {
        string name = call.Method.Name.Substring(call.Method.Name.LastIndexOf('.') + 1);
        ITypeSymbol result = call.Method.ReturnType;
        Operand[] given = Array.ConvertAll(call.Inputs, input => input.Get());
        if (Reals(call) is { } terms && result.IsDouble() && Formulas.OfMath(name, terms) is { } term)
        {
            if (name == "Clamp")
            {
                Require(Emit(Ops.Not, (terms[1] > terms[2]).Value), "ArgumentException(\"The least value of a clamp is above the greatest.\")");
            }

            return Of(term.Value);
        }

        Value First() => Scalar(given[0]);
        Value Second() => Scalar(given[1]);
        Value Exact() => Scalar(CallForeign(call, null));
        return name switch
        {
            "LogSumExp" => Of(Emit(Functions.Log, Sum(Length(given[0]), i => Emit(Functions.Exp, Scalar(Item(given[0], i).Get()))))),
            "Max" or "Min" when result.IsInt() => Of(Emit(Ops.Select, Emit(Ops.Less, First(), Second()), name == "Min" ? First() : Second(), name == "Min" ? Second() : First())),
            "SinCos" or "SinCosPi" => new Composite(
                (INamedTypeSymbol)result, [Of(Emit(Functions.Find(name.Replace("Cos", ""), 1)!, First())), Of(Emit(Functions.Find(name.Replace("Sin", ""), 1)!, First()))], Value.True),
            "CopySign" => Of(Emit(Ops.Mul, Emit(Functions.Abs, First()), Foreign("double.CopySign(1, {0})", Effects.None, doubleType, Frozen(Of(Second()), null)).Value)),
            "ScaleB" => Of(Emit(Ops.Ruled, First(), Exact(), Foreign("double.ScaleB(1, {0})", Effects.None, doubleType, Of(Second())).Value)),
            "BitIncrement" or "BitDecrement" => Of(Emit(Ops.Ruled, First(), Exact(), Value.One)),
            "RootN" => Root(First(), Second()),
            "MaxMagnitude" or "MinMagnitude" or "MaxNumber" or "MinNumber" or "MaxMagnitudeNumber" or "MinMagnitudeNumber" => Of(Either(Exact(), First(), Second())),
            "CreateChecked" or "CreateSaturating" or "CreateTruncating" when call.Method.TypeArguments[0].SpecialType != SpecialType.None => Convert(given[0], call.Method.TypeArguments[0], doubleType),
            "get_Zero" or "get_AdditiveIdentity" => Of(Value.Zero),
            "get_One" or "get_MultiplicativeIdentity" => Of(Value.One),
            "get_NegativeOne" => Of(Value.Of(-1.0)),
            _ when name.StartsWith("get_", StringComparison.Ordinal) && doubleType.GetMembers(name.Substring(4)) is [IFieldSymbol { ConstantValue: double constant }] => Of(Value.Of(constant)),

            // Steps: a test, a sign or a rounding has no slope.
            _ when (name == "Round" || result.IsBool() || result.IsInt()) && !call.Method.IsAbstract && name is not ("TryFormat" or "GetHashCode") => CallForeign(call, null),
            _ => null,
        };
    }

    /// <summary>The one of two values that <paramref name="chosen"/> is.</summary>
    private Value Either(Value chosen, Value a, Value b)
    {
        Value bothNaN = Emit(Ops.Not, Emit(Ops.Or, Emit(Ops.Equal, chosen, chosen), Emit(Ops.Equal, a, a)));
        return Emit(Ops.Select, Emit(Ops.Or, Emit(Ops.Equal, chosen, a), bothNaN), a, b);
    }

    private Operand Root(Value u, Value degree)
    {
        Value power = Emit(Ops.Div, Value.One, Emit(Ops.ToReal, degree)), isOdd = Emit(Ops.Not, Emit(Ops.Equal, Emit(Ops.IntRem, degree, Value.Of(2)), Value.Of(0)));
        return Choose(
            Emit(Ops.And, isOdd, Emit(Ops.Less, u, Value.Zero)), doubleType,
            () => Of(Emit(Ops.Neg, Emit(Functions.Pow, Emit(Ops.Neg, u), power))), () => Of(Emit(Functions.Pow, u, power)));
    }

    private Value Sum(Value count, Func<Value, Value> term) => Reduce(count, Ops.Add, Value.Zero, term);

    /// <summary>Writes a loop that combines terms, which must change no cell.</summary>
    private Value Reduce(Value count, Op op, Value start, Func<Value, Value> term) => builder.For(Value.Of(0), count, [start], (i, total) => [Emit(op, total[0], term(i))])[0];

    private Plain? Matrix(Call call)
    {
        Value matrix = AsPlain(call.Receiver!.Get()).Value;
        Operand[] given = Array.ConvertAll(call.Arguments, argument => argument.Get());
        switch (call.Method.Name, given)
        {
            case ("get_Rows", _):
                return Of(Emit(Ops.MatrixRows, matrix));
            case ("get_Columns", _):
                return Of(Emit(Ops.MatrixColumns, matrix));
            case ("get_Item", [var row, var column]):
                return Of(Emit(Ops.ReadMatrix, matrix, Scalar(row), Scalar(column)));
            case ("Dot", [var row, Scratch x]):
                return Of(Emit(Ops.RowDot, Emit(Ops.View, matrix), Scalar(row), x.Array));
            case ("QuadraticForm", [Scratch x]):
                Value columns = Emit(Ops.MatrixColumns, matrix), view = Emit(Ops.ViewSymmetric, matrix);
                Require(Emit(Ops.Equal, Emit(Ops.MatrixRows, matrix), columns), "InvalidOperationException(\"A quadratic form needs a square matrix.\")");
                Require(Emit(Ops.Equal, Length(x), columns), "ArgumentException(\"The vector must have one value for each column of the matrix.\")");
                return Of(Sum(Emit(Ops.MatrixRows, matrix), i => Emit(Ops.FormTerm, Emit(Ops.Load, x.Array, i), Emit(Ops.RowDot, view, i, x.Array))));
            default:
                return null;
        }
    }

    private Operand? Tensor(Call call)
    {
        Operand[] given = Array.ConvertAll(call.Arguments, argument => argument.Get());
        bool writes = call.Method.Parameters is [.., var last] && last.Type.Is("System", "Span");
        Operand[] inputs = writes ? [.. given.Take(given.Length - 1)] : given, lists = [.. inputs.Where((_, k) => call.Method.Parameters[k].Type.IsSpan())];
        if (lists.Length == 0 || !call.Method.Parameters.All(one => one.Type.IsDouble() || one.Type.ElementType().IsDouble()) || !Array.Exists(given, one => one is Scratch))
        {
            return null;
        }

        // The variable's length is the same in every iteration of any loop around this.
        Value Count()
        {
            Operand lead = Array.Find(lists, list => list is Scratch) ?? lists[0];
            Array.ForEach([.. lists.Where(list => list != lead)], list => Require(Emit(Ops.Equal, Length(list), Length(lead)), "ArgumentException(\"The spans must all have the same length.\")"));
            return Length(lead);
        }

        Value Some()
        {
            Value count = Count();
            Require(Emit(Ops.Less, Value.Of(0), count), "ArgumentException(\"The spans must not be empty.\")");
            return count;
        }

        Term At(int k, Value i) => builder.Term(Scalar(lists.Contains(inputs[k]) ? Item(inputs[k], i).Get() : inputs[k]));
        Value Squares(Value count, Func<Value, Term> term) => Sum(count, i => Emit(Ops.Square, term(i).Value));
        Value Norm(int k) => Emit(Functions.Sqrt, Squares(Count(), i => At(k, i)));
        string name = call.Method.Name;
        if (name.StartsWith("IndexOf", StringComparison.Ordinal))
        {
            return CallForeign(call, null);
        }

        if (writes)
        {
            Term[] probe = [.. inputs.Select(_ => new Builder().Term(new Value(IrType.Real)))];
            return name == "SoftMax" && Some() is var count && Sum(count, i => Emit(Functions.Exp, At(0, i).Value)) is var total
                ? Fill(given[^1], count, i => Of(Emit(Ops.Div, Emit(Functions.Exp, At(0, i).Value), total)), call)
                : Formulas.OfMath(name, probe) is null || name == "Clamp" ? null
                : Fill(given[^1], Count(), i => Of(Formulas.OfMath(name, [.. inputs.Select((_, k) => At(k, i))])!.Value.Value), call);
        }

        Value? result = (name, inputs.Length) switch
        {
            ("Sum", 1) => Sum(Count(), i => At(0, i).Value),
            ("SumOfSquares", 1) => Squares(Count(), i => At(0, i)),
            ("SumOfMagnitudes", 1) => Sum(Count(), i => Emit(Functions.Abs, At(0, i).Value)),
            ("Average", 1) => Emit(Ops.Div, Sum(Some(), i => At(0, i).Value), Emit(Ops.ToReal, Count())),
            ("Norm", 1) => Norm(0),
            ("Product", 1) => Reduce(Some(), Ops.Mul, Value.One, i => At(0, i).Value),
            ("Max", 1) => Reduce(Some(), Functions.Max, Value.Of(double.NegativeInfinity), i => At(0, i).Value),
            ("Min", 1) => Reduce(Some(), Functions.Min, Value.Of(double.PositiveInfinity), i => At(0, i).Value),
            ("Dot", 2) => Sum(Count(), i => (At(0, i) * At(1, i)).Value),
            ("Distance", 2) => Emit(Functions.Sqrt, Squares(Some(), i => At(0, i) - At(1, i))),
            ("CosineSimilarity", 2) => Emit(Ops.Div, Sum(Some(), i => (At(0, i) * At(1, i)).Value), Emit(Ops.Mul, Norm(0), Norm(1))),
            _ => null,
        };
        return result is null ? null : Of(result);
    }
}
