using System.Globalization;
using System.Text;

namespace SymEllip.Generator.Ir;

/// <summary>Writes a program as text that says all about it, for comparing programs and for reading in a debugger.</summary>
internal sealed class Printer
{
    private readonly StringBuilder text = new();
    private readonly Dictionary<Value, int> numbers = [];

    public static string Print(Program program)
    {
        var printer = new Printer();
        foreach (Procedure procedure in program.Procedures)
        {
            printer.text.Append(procedure.Name);
            printer.Write(procedure.Parameters, typed: true);
            printer.Write(procedure.Body, 1);
        }

        return printer.text.ToString();
    }

    private void Write(Block block, int depth)
    {
        text.Append('\n');
        foreach (Statement statement in block.Statements)
        {
            text.Append(' ', 2 * depth);
            Write(statement.Results, typed: true);
            text.Append(" = ").Append(statement switch
            {
                Instruction { Op: var op } instruction =>
                    (instruction.IsGuard ? "!" : "") + (op.IsForeign ? $"'{op.Code}' [{op.Effects}]" : op.Name),
                Loop { Count: { } count } => count.Descending ? "down" : "for",
                Loop => "while",
                _ => "if",
            });
            Write(statement.Args, typed: false);
            if (statement is Loop loop)
            {
                Write(loop.Parameters, typed: true);
            }

            foreach (Block inner in statement.Blocks)
            {
                Write(inner, depth + 1);
            }

            text.Append(statement is Instruction ? "\n" : "");
        }

        text.Append(' ', 2 * depth).Append("yield");
        Write(block.Yields, typed: false);
        text.Append('\n');
    }

    private void Write(Value[] values, bool typed)
    {
        text.Append('(');
        for (int k = 0; k < values.Length; k++)
        {
            Value value = values[k];
            text.Append(k > 0 ? ", " : "").Append(typed ? value.Type.Name + " " : "");
            if (value.Constant is double real)
            {
                text.Append(real == 0 && 1 / real < 0 ? "-0" : real.ToString("G17", CultureInfo.InvariantCulture)).Append('d');
            }
            else if (value.Constant is { } constant)
            {
                text.Append(Convert.ToString(constant, CultureInfo.InvariantCulture));
            }
            else
            {
                if (!numbers.TryGetValue(value, out int number))
                {
                    numbers[value] = number = numbers.Count;
                }

                text.Append(value.Name).Append('%').Append(number);
            }
        }

        text.Append(')');
    }
}
