using SymEllip.Generator.Analysis;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Emission;

/// <summary>A program on its way to becoming a method: its last rewrites, and the choice of loops to vectorise.</summary>
internal sealed class Sweep
{
    // The cost model, in rough cycles. It only has to rank a loop's options.
    private const double Lanes = 8, UsualTrips = 16, VectorPenalty = 1.3, PerLane = 2, PerHorizontalSum = 6, PerLoop = 3;

    /// <summary>A vectorised body is written three times, and the JIT does not optimise a huge method.</summary>
    private const int LongestVectorised = 1200;

    private readonly Dictionary<Loop, Footprint> footprints = [];
    private readonly Dictionary<Loop, (LanePlan? Plan, double Cost)> choices = [];

    public Sweep(string method, Program program)
    {
        Method = method;
        program = Promotion.Apply(Finishing.Apply(program));
        Program = program.Statements().Any(statement => statement is Loop) ? RowBlocks.Apply(new Work().Run(program)) : program;
        Flow = new Flow(Program);
        Uses = new Uses(Program);
    }

    public string Method { get; }

    public Program Program { get; }

    public Flow Flow { get; }

    public Uses Uses { get; }

    public Footprint FootprintOf(Loop loop) => footprints.TryGetValue(loop, out Footprint known) ? known : footprints[loop] = new Footprint(loop, Program, Flow);

    /// <summary>The plan for a loop, if it runs faster in lanes than as it is, with its inner loops in lanes.</summary>
    public LanePlan? PlanOf(Loop loop) => Choose(loop).Plan;

    private static double Trips(Loop loop) => loop.Count is { From.Constant: int from, To.Constant: int to } ? (double)to - from : UsualTrips;

    private static double Cost(Op op) => op.Cost > 8 ? Math.Min(1.5 * op.Cost, 40) : op.IsForeign ? 1 : 0.7 * op.Cost;

    private (LanePlan? Plan, double Cost) Choose(Loop loop)
    {
        if (choices.TryGetValue(loop, out var known))
        {
            return known;
        }

        // A scalar sum waits for each addition before the next.
        double trips = Trips(loop), scalar = Math.Max(Cost(loop.Body) + 1, loop.Carried.Length > 0 ? 3 : 1);
        LanePlan? plan = trips >= 4 && loop.Body.Descendants().Count <= LongestVectorised && FootprintOf(loop).IsIndependent(Uses) ? LanePlan.Of(loop, this) : null;
        double vector = plan is null ? double.PositiveInfinity : (Cost(loop.Body, plan) + 1) / Lanes;
        return choices[loop] = vector < 0.9 * scalar
            ? (plan, PerLoop + (PerHorizontalSum * loop.Carried.Length) + Math.Min(trips * scalar, (trips * vector) + (3 * scalar)))
            : (null, PerLoop + (trips * scalar));
    }

    private double Cost(Block block) => block.Statements.Sum(statement => statement switch
    {
        Instruction instruction => Cost(instruction.Op),
        Loop loop => Choose(loop).Cost,
        _ => 2 + statement.Blocks.Average(Cost),
    });

    private static double Cost(Block block, LanePlan plan) => block.Statements.Sum(statement => statement switch
    {
        Instruction instruction => plan[instruction] switch
        {
            Spread.Lanewise => Lanes * (Cost(instruction.Op) + PerLane),
            Spread.OnDemand => Lanes * Cost(instruction.Op),
            Spread.Vector when instruction.Op == Ops.Accumulate && plan.Stride(instruction.Args[1]) == 0 && !plan.IsWide(instruction.Args[0]) => PerHorizontalSum,
            _ => VectorPenalty * Cost(instruction.Op),
        },
        Loop loop => PerLoop + (Trips(loop) * Math.Max(Cost(loop.Body, plan) + 1, 3)),
        _ => 2 + statement.Blocks.Sum(arm => Cost(arm, plan)),
    });
}
