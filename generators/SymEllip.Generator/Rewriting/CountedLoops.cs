using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Rewriting;

/// <summary>
/// Replaces each carried int that grows by a fixed step with a formula in the loop's index, and gives an index to
/// each loop that runs until such ints cross a bound.
/// </summary>
internal sealed class CountedLoops : Rewriter
{
    private readonly LinearForms forms = new();
    private readonly Dictionary<Loop, Plan> plans = [];

    /// <summary>Repeats, because the formula for an inner loop may reveal the step of an outer one.</summary>
    public static Program Find(Program program)
    {
        while (true)
        {
            var pass = new CountedLoops();
            foreach (Loop loop in program.Statements().OfType<Loop>())
            {
                if (pass.Study(loop) is { } plan)
                {
                    pass.plans[loop] = plan;
                }
            }

            if (pass.plans.Count == 0)
            {
                return program;
            }

            program = pass.Run(program);
        }
    }

    protected override Value[] Rewrite(Loop loop)
    {
        if (!plans.TryGetValue(loop, out Plan plan))
        {
            return base.Rewrite(loop);
        }

        var (from, to, descending) = plan.Race is { } race ? Range(race) : (this[loop.Count!.From], this[loop.Count.To], loop.Count.Descending);
        Value[] initial = Map(loop.Initial);
        Value?[] steps = Array.ConvertAll(plan.Steps, step => step?.Write(Builder, atom => this[atom]));
        int[] kept = [.. Enumerable.Range(0, initial.Length).Where(k => steps[k] is null && (k > 0 || loop.Count is not null))];
        Value[] results = Builder.For(from, to, Array.ConvertAll(kept, k => initial[k]), (index, carried) =>
        {
            LinearForm done = descending ? forms.Difference(to, index).Plus(-1) : forms.Difference(index, from);
            Value[] yields = Iterate(loop, loop.Count is null ? null : index, After(done, carried, Value.True));
            return Array.ConvertAll(kept, k => yields[k]);
        }, descending);
        return After(forms[Builder.Trips(from, to)], results, Value.False);

        Value[] After(LinearForm iterations, Value[] carried, Value condition) => [.. initial.Select((start, k) => steps[k] switch
        {
            { Constant: int step } when Math.Abs((long)step) < 1 << 20 => forms[start].Plus(iterations, step).Write(Builder, atom => atom),
            { } step => Builder.Emit(Ops.Add, start, Builder.Emit(Ops.Mul, iterations.Write(Builder, atom => atom), step)),
            _ => Array.IndexOf(kept, k) is >= 0 and var place ? carried[place] : condition,
        })];
    }

    private Plan? Study(Loop loop)
    {
        LinearForm?[] steps = [.. loop.Carried.Select((carried, k) =>
            carried.Kind == Kind.Int && forms.Difference(loop.Body.Yields[k], carried) is var step
            && Array.TrueForAll(step.Terms, term => term.Atom.Depth < carried.Depth) ? step : null)];
        return Array.TrueForAll(steps, step => step is null) ? null :
            loop.Count is not null ? new Plan(steps, null) :
            RaceOf(loop, steps) is { } race ? new Plan(steps, race) : null;
    }

    private Race? RaceOf(Loop loop, LinearForm?[] steps)
    {
        var (first, next) = (loop.Initial[0], loop.Body.Yields[0]);
        if ((next.Op != Ops.Less && next.Op != Ops.LessOrEqual) || next.Args[0].Kind != Kind.Int
            || Side(next.Args[0]) is not var (low, lowStep) || Side(next.Args[1]) is not var (high, highStep) || lowStep - highStep is < 1 or > int.MaxValue)
        {
            return null;
        }

        // The test before the loop must be the same as the one in it, which that of a do loop is not.
        bool isInclusive = next.Op == Ops.LessOrEqual;
        bool agrees = first.Op == next.Op
            ? first.Args[0].Kind == Kind.Int && forms[first.Args[0]].Minus(low).IsZero && forms[first.Args[1]].Minus(high).IsZero
            : first == Value.True && low.Terms.Length + high.Terms.Length == 0 && low.Constant < high.Constant + (isInclusive ? 1 : 0);
        return agrees ? new Race(low, high, isInclusive, (int)(lowStep - highStep), lowStep == 0) : null;

        (LinearForm Start, double Step)? Side(Value side)
        {
            var (start, slope) = (forms[side], 0.0);
            foreach (var (atom, scale) in forms[side].Terms.Where(term => term.Atom.Depth >= loop.Carried[0].Depth))
            {
                int k = Array.IndexOf(loop.Carried, atom);
                if (k < 0 || steps[k] is not { Terms: [], Constant: var step })
                {
                    return null;
                }

                start = start.Without(atom).Plus(forms[loop.Initial[k]].Plus(-step), scale);
                slope += scale * step;
            }

            return (start, slope);
        }
    }

    private (Value From, Value To, bool Descending) Range(Race race)
    {
        Value Copy(LinearForm form) => form.Write(Builder, atom => this[atom]);
        return race.Speed == 1
            ? (Copy(race.Low), Copy(race.High.Plus(race.IsInclusive ? 1 : 0)), race.CountsDown)
            : (Value.Of(0), Builder.Strides(Copy(race.Low), Copy(race.High), race.IsInclusive, race.Speed), false);
    }

    /// <param name="Steps">For each carried value, what an iteration adds to it if that is always the same.</param>
    /// <param name="Race">What ends the loop, if it has no count yet.</param>
    private sealed record Plan(LinearForm?[] Steps, Race? Race);

    /// <summary>A loop that runs while low is below, or up to, high, where each iteration narrows the gap by <paramref name="Speed"/>.</summary>
    private sealed record Race(LinearForm Low, LinearForm High, bool IsInclusive, int Speed, bool CountsDown);
}
