using System.Globalization;
using System.Text;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>A C# expression, and how tightly it binds.</summary>
internal readonly record struct Expression(string Text, Precedence Precedence = Precedence.Primary)
{
    public static Expression Literal(object constant)
    {
        string text = constant switch
        {
            double.NaN => "double.NaN",
            double.PositiveInfinity => "double.PositiveInfinity",
            double.NegativeInfinity => "double.NegativeInfinity",
            double real => Digits(real),
            int.MinValue => "int.MinValue",
            int whole => whole.ToString(CultureInfo.InvariantCulture),
            _ => (bool)constant ? "true" : "false",
        };
        return new Expression(text, text[0] == '-' ? Precedence.Unary : Precedence.Primary);
    }

    /// <summary>Fills in a format string of the given precedence, with no more parentheses than it needs.</summary>
    public static Expression Format(string code, Precedence precedence, IReadOnlyList<Expression> args)
    {
        var text = new StringBuilder();
        for (int at = 0; at < code.Length; at++)
        {
            if (code[at] != '{' || code[at + 1] == '{')
            {
                text.Append(code[at]);
                at += code[at] is '{' or '}' ? 1 : 0;
                continue;
            }

            int end = code.IndexOf('}', at);
            char before = at == 0 ? ' ' : code[at - 1] == ' ' && at > 1 ? code[at - 2] : code[at - 1], after = end + 1 < code.Length ? code[end + 1] : ' ';
            Precedence least =
                before is '(' or '[' or ',' or '=' && after is ')' or ']' or ',' or ';' ? Precedence.Conditional :
                precedence >= Precedence.Unary ? Precedence.Primary :
                precedence is Precedence.And or Precedence.Or ? Precedence.Unary :
                at == 0 && precedence >= Precedence.Sum ? precedence : precedence + 1;
            text.Append(args[int.Parse(code.Substring(at + 1, end - at - 1), CultureInfo.InvariantCulture)].AtLeast(least));
            at = end;
        }

        return new Expression(text.ToString(), precedence);
    }

    public string AtLeast(Precedence least) => Precedence >= least ? Text : $"({Text})";

    public override string ToString() => Text;

    /// <summary>The shortest of the usual spellings that reads back exactly, on .NET Framework too.</summary>
    private static string Digits(double value)
    {
        string text = value == 0 ? 1 / value < 0 ? "-0" : "0" : value.ToString("G15", CultureInfo.InvariantCulture);
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) || parsed != value)
        {
            text = value.ToString("G17", CultureInfo.InvariantCulture);
        }

        return text.IndexOfAny(['.', 'E']) < 0 ? text + ".0" : text;
    }
}
