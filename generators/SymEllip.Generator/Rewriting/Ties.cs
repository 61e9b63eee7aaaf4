using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Makes all kinks at the zero of one linear form take their slopes from the same side of it. That is the side
/// that a comparison of the user's takes, or else the one on which the form's first active term is larger.
/// </summary>
internal sealed class Ties : Rewriter
{
    /// <summary>How many comparisons are remembered for one first term.</summary>
    private const int MaxSides = 32;

    private readonly LinearForms forms = new();
    private readonly Dictionary<Value, int> order = [];

    /// <summary>By first term, forms whose zeros the user's comparisons count as positive.</summary>
    private readonly Dictionary<Value, List<LinearForm>> sides = [];
    private readonly HashSet<Statement> flipped = [];

    public static Program Break(Program program)
    {
        List<Statement> statements = [.. program.Statements()];
        List<Instruction> kinks = [.. statements.OfType<Instruction>().Where(i =>
            i.Op == Functions.Abs || i.Op == Functions.Max || i.Op == Functions.Min || (i.Results is [var result] && Choice.IsComparison(result)))];
        if (kinks.Count < 2)
        {
            return program;
        }

        var (pass, activity, users) = (new Ties(), new Activity(program), new Users(program));
        IEnumerable<Value> values = program.Procedures.SelectMany(procedure => procedure.Parameters)
            .Concat(statements.SelectMany(statement => statement is Loop loop ? [.. loop.Carried, .. loop.Results] : statement.Results));
        foreach (Value value in values.Where(value => activity[value]))
        {
            pass.order[value] = pass.order.Count;
        }

        ILookup<bool, Instruction> isFixed = kinks.ToLookup(kink => kink.Result.Kind == Kind.Bool && !users[kink.Result].All(pass.IsContinuous));
        foreach (Instruction comparison in isFixed[true])
        {
            pass.Remember(pass.Favoured(comparison));
        }

        pass.flipped.UnionWith(isFixed[false].Where(kink => pass.IsOpposed(pass.Favoured(kink))));
        return pass.flipped.Count == 0 ? program : pass.Run(program);
    }

    protected override Value[] Rewrite(Instruction instruction, Value[] args) => instruction.Op switch
    {
        _ when !flipped.Contains(instruction) => base.Rewrite(instruction, args),
        var op when op == Functions.Abs => [Builder.Emit(op, Builder.Emit(Ops.Neg, args[0]))],
        var op when op == Ops.Less || op == Ops.LessOrEqual => [Builder.Emit(op == Ops.Less ? Ops.LessOrEqual : Ops.Less, args)],
        var op => [Builder.Emit(op, args[1], args[0])],
    };

    /// <summary>Whether a use of a comparison gives the same values either way at a tie.</summary>
    private bool IsContinuous(Use use) => use is { IsYield: false, Position: 0, Statement: { Effects: Effects.None } choice }
        && Array.TrueForAll(choice.Results, result => Choice.Of(result)?.Extreme(forms) is not null);

    /// <summary>The form that a kink, as it stands, takes to be positive where it is 0.</summary>
    private LinearForm Favoured(Instruction kink) =>
        kink.Op == Functions.Abs ? forms[kink.Args[0]] : forms.Difference(kink.Args[0], kink.Args[1]).Times(kink.Op == Ops.LessOrEqual ? -1 : 1);

    private Multiple? First(LinearForm form) => form.Terms.Where(term => order.ContainsKey(term.Atom)).OrderBy(term => order[term.Atom]).FirstOrDefault();

    private void Remember(LinearForm form)
    {
        // A square has only one side.
        bool isOneSided = form is { Terms: [{ Atom.Op: { } op }], Constant: 0 } && op.Shape.HasFlag(Shape.NonNegative);
        if (!isOneSided && First(form) is { Atom: var atom } && (sides.TryGetValue(atom, out List<LinearForm> known) ? known : sides[atom] = []) is { Count: < MaxSides } list)
        {
            list.Add(form);
        }
    }

    private bool IsOpposed(LinearForm form) => First(form) is var (atom, scale)
        && ((sides.TryGetValue(atom, out List<LinearForm> known) ? known.Select(form.RatioTo).FirstOrDefault(ratio => ratio is not null) : null) ?? scale) < 0;
}
