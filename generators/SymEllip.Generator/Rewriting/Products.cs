using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>Finds and replaces a factor of a short product, or of the numerator of a quotient.</summary>
internal static class Products
{
    private const int MaxDepth = 4;

    /// <summary>The first factor of <paramref name="product"/> that matches, which may be the product itself.</summary>
    public static Value? Factor(Value product, Func<Value, bool> matches, int depth = MaxDepth) =>
        matches(product) ? product :
        depth == 0 || product.Kind != Kind.Real || (product.Op != Ops.Mul && product.Op != Ops.Div) ? null :
        Factor(product.Args[0], matches, depth - 1) ?? (product.Op == Ops.Mul ? Factor(product.Args[1], matches, depth - 1) : null);

    /// <summary>Writes <paramref name="product"/> with <paramref name="replacement"/> in place of one <paramref name="factor"/> of it, and copies of the others.</summary>
    public static Value Replace(this Builder builder, Value product, Value factor, Value replacement, Func<Value, Value>? copy = null, int depth = MaxDepth)
    {
        if (product == factor)
        {
            return replacement;
        }

        Value[] args = [.. product.Args.Select(copy ?? (arg => arg))];
        int k = Factor(product.Args[0], value => value == factor, depth - 1) is null ? 1 : 0;
        args[k] = builder.Replace(product.Args[k], factor, replacement, copy, depth - 1);
        return builder.Emit(product.Op!, args);
    }
}
