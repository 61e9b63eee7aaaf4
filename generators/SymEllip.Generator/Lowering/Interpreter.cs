using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>
/// Runs an objective on <see cref="Operand"/>s in place of numbers, writing IR as it goes. It assumes that whatever
/// it can take apart stays apart; <see cref="Doubts"/> says afterwards whether that held.
/// </summary>
/// <remarks>This part holds the state: the cells, the log that undoes writes to them, and the block being written.</remarks>
internal sealed partial class Interpreter
{
    private const int MostNesting = 100, MostSteps = 500_000;

    private readonly Signature signature;
    private readonly Sources sources;
    private readonly TypeNames types;
    private readonly Layout layout;
    private readonly CancellationToken token;
    private readonly ITypeSymbol doubleType, intType, boolType;

    /// <summary>The cells made in the open blocks.</summary>
    private readonly List<Cell> live = [];
    private readonly List<(Cell Cell, Operand? Before)> log = [];

    /// <summary>Where the initialisers of static fields run.</summary>
    private readonly Scope statics;

    private Builder builder = new(isPlain: true);
    private Scope scope;
    private int cellCount, nesting, steps;

    /// <summary>Whether every path to this point has thrown.</summary>
    private bool hasThrown;

    /// <summary>If not null, it collects the cells that are read.</summary>
    private HashSet<Cell>? reads;

    public Interpreter(Signature signature, Site root, CancellationToken token)
    {
        (this.signature, this.token) = (signature, token);
        (sources, types) = (signature.Sources, signature.Types);
        layout = new Layout(sources, root);
        Support = new Support(types, signature.Method.Name);
        scope = new Scope(signature.Method, root, null);
        statics = new Scope(signature.Method, root["statics"], null);
        doubleType = sources.Compilation.GetSpecialType(SpecialType.System_Double);
        intType = sources.Compilation.GetSpecialType(SpecialType.System_Int32);
        boolType = sources.Compilation.GetSpecialType(SpecialType.System_Boolean);
        Here = sources.Body(signature.Method) ?? throw new RefusalException(null);
    }

    public Doubts Doubts { get; } = new();

    public Support Support { get; }

    /// <summary>The operation being lowered, which gets the blame for any fault.</summary>
    private IOperation Here
    {
        get;
        set => (field, types.User) = (value, value.Syntax);
    }

    private Site HereSite => scope.Site[Here];

    public Program Lower()
    {
        Value[] parameters = signature.Parameters();
        BindVariables(parameters[0]);
        int next = 1;
        if (!signature.Method.IsStatic)
        {
            var instance = new Plain(parameters[next++], signature.Method.ContainingType) { IsShared = true };
            scope.This = new Place(() => instance, _ => throw Refuse(Rules.FieldWrite, "this"));
        }

        foreach (IParameterSymbol datum in signature.Data)
        {
            Declare(datum, datum.Type).Set(new Plain(parameters[next++], datum.Type) { IsShared = true });
        }

        builder.IsGuarding = true;
        Value result = Scalar(RunBody((IBlockOperation)Here));
        for (int k = 0; k < signature.Data.Count(); k++)
        {
            if (testedForNull.Contains(parameters[^(k + 1)]) && signature.Optional.Add(signature.Data.Reverse().ElementAt(k)))
            {
                Doubts.Needs(new Site());
            }
        }

        var main = new Procedure("Main", parameters, builder.Finish(result));
        return new Program(main, CalledFrom(main));
    }

    /// <summary>Cuts the point into the variables. Its length is checked already, so nothing here guards.</summary>
    private void BindVariables(Value point)
    {
        Value at = Value.Of(0), scalars = Value.Of(signature.Variables.Count(variable => variable.Type.IsDouble()));
        foreach (IParameterSymbol variable in signature.Variables)
        {
            Value length = variable.Type.IsDouble() ? Value.Of(1) : Emit(Ops.Sub, Emit(Ops.Length, point), scalars);
            Declare(variable, variable.Type).Set(variable.Type.IsDouble()
                ? Of(Emit(Ops.Load, point, at))
                : new Scratch(scalars.IsZero ? point : Emit(Ops.Slice, point, at, length), doubleType, []));
            at = Emit(Ops.Add, at, length);
        }
    }

    private Fault Blame(DiagnosticDescriptor rule, params object[] arguments) => new(rule, Here.Syntax.GetLocation(), arguments);

    private RefusalException Refuse(DiagnosticDescriptor rule, params object[] arguments) => new(Blame(rule, arguments));

    private ITypeSymbol Resolve(ITypeSymbol? type) =>
        type is null or IErrorTypeSymbol ? throw new RefusalException(null) : scope.Generics.Type(type, sources.Compilation);

    private T ResolveMember<T>(T member)
        where T : class, ISymbol => scope.Generics.Member(member, sources.Compilation);

    private Value Emit(Op op, params Value[] args) => builder.Emit(op, args);

    private Plain Of(Value scalar) => new(scalar, scalar.Kind == Kind.Real ? doubleType : scalar.Kind == Kind.Int ? intType : boolType);

    private static Value Scalar(Operand operand) => ((Plain)operand).Value;

    private Cell NewCell(Site site, ITypeSymbol type, string? name = null)
    {
        var cell = new Cell(cellCount++, site, type, name);
        live.Add(cell);
        return cell;
    }

    /// <summary>A variable of the lowering's own. Its name tells it from the others of the same operation.</summary>
    private Cell Temporary(string name, ITypeSymbol type, Operand? content = null)
    {
        Cell cell = NewCell(HereSite[name], type, name);
        if (content is not null)
        {
            Restore(cell, content);
        }

        return cell;
    }

    private Cell Temporary(string name, Value scalar) => Temporary(name, Of(scalar).Type, Of(scalar));

    private Place Declare(ISymbol variable, ITypeSymbol type) => scope.Variables[variable] = PlaceOf(NewCell(scope.Site[variable], type, variable.Name));

    private Place PlaceOf(Cell cell) => new(() => Read(cell), operand => Write(cell, operand));

    private Operand Read(Cell cell)
    {
        reads?.Add(cell);
        NoteCapture(cell);
        return cell.Content ?? Default(cell.Type);
    }

    private Value ReadScalar(Cell cell) => Scalar(Read(cell));

    private void Write(Cell cell, Value scalar) => Write(cell, Of(scalar));

    private void Write(Cell cell, Operand content)
    {
        NoteCapture(cell);
        ((content as Plain)?.Value ?? (content as Scratch)?.Array)?.Named(cell.Name);
        Restore(cell, content);
    }

    private void Restore(Cell cell, Operand? content)
    {
        log.Add((cell, cell.Content));
        cell.Content = content;
    }

    private void Undo(int mark)
    {
        for (int k = log.Count - 1; k >= mark; k--)
        {
            log[k].Cell.Content = log[k].Before;
        }

        log.RemoveRange(mark, log.Count - mark);
    }

    /// <summary>Lowers something aside. Nothing of it takes effect until it is given to <see cref="Commit"/>.</summary>
    private Attempt Try(Action lower, bool isNested = true)
    {
        var (outer, mark, alive, age, hadThrown, depth, watched) = (builder, log.Count, live.Count, cellCount, hasThrown, nesting, reads);
        try
        {
            (builder, hasThrown) = (new Builder(isPlain: true) { IsGuarding = outer.IsGuarding }, false);
            if (isNested && ++nesting > MostNesting)
            {
                throw Refuse(Rules.Limit, $"its branches and loops, with those of its helpers, nest more than {MostNesting} deep");
            }

            lower();
            var changes = new Dictionary<Cell, Operand?>();
            for (int k = mark; k < log.Count; k++)
            {
                changes[log[k].Cell] = log[k].Cell.Content;
            }

            return new Attempt(builder.Finish(), changes, live.GetRange(alive, live.Count - alive), age, hasThrown);
        }
        finally
        {
            Undo(mark);
            live.RemoveRange(alive, live.Count - alive);
            (builder, hasThrown, nesting, reads) = (outer, hadThrown, depth, watched);
        }
    }

    private void Commit(Attempt attempt)
    {
        builder.Append(attempt.Block.Statements);
        live.AddRange(attempt.Born);
        hasThrown |= attempt.Throws;
        foreach (KeyValuePair<Cell, Operand?> change in attempt.Changes)
        {
            Restore(change.Key, change.Value);
        }
    }

    /// <summary>An attempt's block, ending in what <paramref name="yields"/> writes and returns.</summary>
    private Block Close(Attempt attempt, Func<Value[]> yields)
    {
        Value[] values = [];
        Block block = Try(() => { Commit(attempt); values = yields(); }, isNested: false).Block;
        return new Block(block.Statements, values);
    }

    /// <summary>Code lowered aside: its statements, what it left in cells, the cells it made, and whether it always throws.</summary>
    private sealed record Attempt(Block Block, Dictionary<Cell, Operand?> Changes, List<Cell> Born, int Age, bool Throws)
    {
        /// <summary>The cells from before it that now hold something else.</summary>
        public IEnumerable<Cell> Changed =>
            Changes.Where(change => change.Key.Age < Age && change.Value != change.Key.Content).Select(change => change.Key).OrderBy(cell => cell.Age);

        public Operand? Content(Cell cell) => Changes.TryGetValue(cell, out Operand? content) ? content : cell.Content;
    }
}
