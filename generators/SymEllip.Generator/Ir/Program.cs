namespace SymEllip.Generator.Ir;

/// <summary>A function. Its body uses only its parameters, and yields its results.</summary>
internal sealed record Procedure(string Name, Value[] Parameters, Block Body);

/// <summary>
/// A main procedure and the functions that it could not inline. An objective's main procedure takes the point (a
/// read-only array) and then the data, and yields the value. A sweep takes its further arrays after the data.
/// </summary>
internal sealed record Program(Procedure Main, Procedure[] Functions)
{
    public IEnumerable<Procedure> Procedures => [Main, .. Functions];

    public Value Point => Main.Parameters[0];

    /// <summary>Whether nothing in the program can change the data, so that reading it is pure.</summary>
    public bool DataIsConstant => (Main.Body.Effects & Effects.WritesData) == 0;

    public Procedure Function(string name) => Array.Find(Functions, function => function.Name == name);

    public IEnumerable<Statement> Statements() => Procedures.SelectMany(procedure => procedure.Body.Descendants());

    public IEnumerable<Instruction> Instructions() => Statements().OfType<Instruction>();

    public override string ToString() => Printer.Print(this);
}
