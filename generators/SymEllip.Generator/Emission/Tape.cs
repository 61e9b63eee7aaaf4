using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>Writes a push or a pop: one entry of doubles for the numbers and arrays, and objects for the rest.</summary>
internal static class Tape
{
    public static void Write(Instruction instruction, CodeWriter code, Locals locals, Func<Value, Slot> slotOf)
    {
        bool isPush = instruction.Args.Length > 0;
        Slot[] all = [.. (isPush ? instruction.Args : instruction.Results).Select(slotOf)];
        Slot[] numbers = [.. all.Where(slot => slot.Value.Kind != Kind.Other).OrderBy(slot => slot.Vector is not null)];
        int scalars = numbers.Sum(slot => slot.Width), at = 0, vectors = 0;
        string Offset(int scalar, int vector) => vector == 0 ? $"{scalar}" : $"{scalar} + {vector} * {numbers[^1].Vector}.Count";
        string entry = locals.Fresh("entry");
        if (numbers.Length > 0)
        {
            code.Line($"{Names.Reals} {entry} = frame.{(isPush ? "Push" : "Pop")}({Offset(scalars, numbers.Count(slot => slot.Vector is not null))});");
        }

        foreach (Slot slot in numbers)
        {
            string place = Offset(at, slot.Vector is null ? 0 : vectors++);
            code.Line(isPush ? slot.Save(entry, place) : $"{slot.Vector ?? slot.Value.Type.Name} {locals[slot.Value]} = {slot.Restore(entry, place)};");
            at += slot.Width;
        }

        IEnumerable<Slot> objects = all.Except(numbers);
        foreach (Slot slot in isPush ? objects : objects.Reverse())
        {
            string type = slot.Value.Type.Name;
            code.Line(isPush ? $"frame.PushObject({slot.Code(slot.Value)});" : $"{type} {locals[slot.Value]} = ({type})frame.PopObject();");
        }
    }

    /// <summary>A value on the tape, with the type of its vector if it is one.</summary>
    internal sealed record Slot(Value Value, Func<Value, Expression> Code, string? Vector = null)
    {
        /// <summary>The doubles that it takes among the scalars.</summary>
        public int Width => Vector is not null ? 0 : Value.Kind == Kind.Array ? 2 : 1;

        public string Save(string entry, string at) => Value.Kind switch
        {
            _ when Vector is not null => $"{Names.Lanes}.Store({entry}.Span, {at}, {Code(Value)});",
            Kind.Array => $"{entry}.SetArray({at}, {Code(Value)});",
            Kind.Bool => $"{entry}[{at}] = {Code(Value)} ? 1 : 0;",
            _ => $"{entry}[{at}] = {Code(Value)};",
        };

        public string Restore(string entry, string at) => Value.Kind switch
        {
            _ when Vector is not null => $"{Names.Lanes}.Load<{Vector}>({entry}.Span, {at})",
            Kind.Array => $"{entry}.GetArray({at})",
            Kind.Bool => $"{entry}[{at}] != 0",
            Kind.Int => $"(int){entry}[{at}]",
            _ => $"{entry}[{at}]",
        };
    }
}
