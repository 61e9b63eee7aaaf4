using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

// Statements. A jump sets its label's flag, and what it would skip runs only while no flag is set.
internal sealed partial class Interpreter
{
    /// <summary>Down to this depth, what follows a possible jump nests inside the branch that does not take it.</summary>
    private const int NestingForJumps = 16;

    private Operand RunBody(IBlockOperation body)
    {
        Cell? result = scope.Result = scope.Method.ReturnsVoid ? null : NewCell(scope.Site, Resolve(scope.Method.ReturnType));
        Within(null, () => Execute(body));
        return result is null ? new Blank(scope.Method.ReturnType) : Read(result);
    }

    /// <summary>Lowers code at whose end <paramref name="label"/> stands.</summary>
    private void Within(ILabelSymbol? label, Action lower)
    {
        Scope owner = scope;
        Cell flag = NewCell(owner.Site[label ?? (object)"return"], boolType, label is null ? "returned" : "skipped");
        Write(flag, Value.False);
        owner.Jumps.Add((label, flag));
        lower();
        owner.Jumps.RemoveAt(owner.Jumps.Count - 1);
    }

    private Value IsJumping() => scope.Jumps.Aggregate(Value.False, (any, jump) => Emit(Ops.Or, any, ReadScalar(jump.Flag)));

    /// <summary>Notes that no jump is under way, in code that runs only then.</summary>
    private void Resume()
    {
        foreach (var (_, flag) in scope.Jumps.Where(jump => ReadScalar(jump.Flag) != Value.False))
        {
            Write(flag, Value.False);
        }
    }

    private void Jump(ILabelSymbol? label) => Write(scope.Jumps.FindLast(jump => jump.Label.Same(label)).Flag ?? throw new RefusalException(null), Value.True);

    private static ImmutableStack<IOperation> Stack(ImmutableArray<IOperation> statements) =>
        statements.Reverse().Aggregate(ImmutableStack<IOperation>.Empty, (rest, statement) => rest.Push(statement));

    private void Run(ImmutableStack<IOperation> rest)
    {
        rest = RunToJump(rest, isLast: true);
        while (!rest.IsEmpty && !hasThrown && IsJumping() is var isJumping && isJumping != Value.True)
        {
            bool isLast = nesting < NestingForJumps || !rest.Reverse().Skip(1).Any(statement => Contains(statement, part => part is IBranchOperation or IReturnOperation));
            If(Emit(Ops.Not, isJumping), () =>
            {
                Resume();
                if (isLast)
                {
                    Run(rest);
                }

                rest = isLast ? [] : RunToJump(rest, isLast: false);
            });
        }
    }

    /// <summary>Runs statements until one may have jumped, and returns the others.</summary>
    /// <param name="rest">The statements.</param>
    /// <param name="isLast">Whether all the others will run inside the block that is being written.</param>
    private ImmutableStack<IOperation> RunToJump(ImmutableStack<IOperation> rest, bool isLast)
    {
        while (!rest.IsEmpty && !hasThrown)
        {
            rest = rest.Pop(out IOperation statement);
            if (statement is IConditionalOperation branch && !rest.IsEmpty && nesting < NestingForJumps && (Jumps(branch.WhenTrue) || Jumps(branch.WhenFalse)))
            {
                IOperation outer = Here;
                Here = branch;
                If(Scalar(Evaluate(branch.Condition)), () => Arm(branch.WhenTrue), () => Arm(branch.WhenFalse));
                Here = outer;
                return [];
            }

            // A variable that starts inside this block need not be merged after it.
            if (isLast && statement is IVariableDeclarationGroupOperation group)
            {
                Declare(group.Declarations.SelectMany(line => line.Declarators).Where(one => one.Initializer is not null).Select(one => one.Symbol));
            }

            Execute(statement);
            if (scope.Jumps.Exists(jump => ReadScalar(jump.Flag) != Value.False))
            {
                break;
            }
        }

        return rest;

        void Arm(IOperation? arm) => Run(arm is null ? rest : Jumps(arm) ? [arm] : rest.Push(arm));
    }

    /// <summary>Whether a statement plainly ends in a jump.</summary>
    private static bool Jumps(IOperation? statement) =>
        statement is IBranchOperation or IReturnOperation { Kind: not OperationKind.YieldReturn } || (statement is IBlockOperation { Operations: [.., var last] } && Jumps(last));

    /// <summary>Whether a statement is or holds one that is <paramref name="sought"/>, other than in a lambda or local function.</summary>
    private static bool Contains(IOperation statement, Func<IOperation, bool> sought)
    {
        var work = new Stack<IOperation>([statement]);
        while (work.Count > 0 && !sought(work.Peek()))
        {
            foreach (IOperation child in work.Pop() is not ILocalFunctionOperation and var next ? next.ChildOperations.Where(child => child.Type is null && child is not IAnonymousFunctionOperation) : [])
            {
                work.Push(child);
            }
        }

        return work.Count > 0;
    }

    private void Declare(IEnumerable<ILocalSymbol> locals)
    {
        foreach (ILocalSymbol local in locals.Where(local => !local.IsConst))
        {
            Declare(local, Resolve(local.Type));
        }
    }

    /// <summary>Makes <paramref name="operation"/> the one being lowered, and returns the one that was.</summary>
    private IOperation Enter(IOperation operation)
    {
        IOperation outer = Here;
        Here = operation;
        RuntimeHelpers.EnsureSufficientExecutionStack();
        token.ThrowIfCancellationRequested();
        return ++steps <= MostSteps ? outer
            : throw new RefusalException(new Fault(Rules.Limit, signature.Method.Locations[0], "with its helpers inlined it takes over 500,000 steps to read"), isFinal: true);
    }

    private void Execute(IOperation statement)
    {
        IOperation outer = Enter(statement);
        switch (statement)
        {
            case IBlockOperation block:
                Declare(block.Locals);
                Run(Stack(block.Operations));
                break;
            case IVariableDeclarationGroupOperation group:
                group.Declarations.SelectMany(line => line.Declarators).ToList().ForEach(Initialise);
                break;
            case IExpressionStatementOperation expression:
                Evaluate(expression.Operation);
                break;
            case IConditionalOperation branch:
                Chain(branch, Execute);
                break;
            case IReturnOperation { Kind: OperationKind.YieldReturn, ReturnedValue: { } element }:
                Yield(element);
                break;
            case IReturnOperation exit:
                Return(exit.ReturnedValue);
                break;
            case IBranchOperation { BranchKind: not BranchKind.GoTo } jump:
                Jump(jump.Target);
                break;
            case ILabeledOperation labelled:
                Run(labelled.Operation is null ? [] : [labelled.Operation]);
                break;
            case ILoopOperation loop:
                Declare(loop.Locals);
                Loop(loop);
                break;
            case ISwitchOperation choice:
                Switch(choice);
                break;
            case ITryOperation { Catches: [], Finally: { } cleanup } guarded when cleanup.Descendants().All(IsPoolReturn):
                Execute(guarded.Body);
                break;
            case IThrowOperation or IInvalidOperation:
                Evaluate(statement);
                break;
            case IEmptyOperation or ILocalFunctionOperation:
                break;
            case IBranchOperation or IUsingDeclarationOperation:
                throw Refuse(Rules.Unsupported, $"'{statement.Syntax.GetFirstToken().Text}'");
            default:
                SyntaxToken keyword = statement.Syntax.GetFirstToken();
                PassThrough(statement, new Fault(Rules.Unsupported, keyword.GetLocation(), $"'{keyword.Text}'"));
                break;
        }

        Here = outer;
    }

    /// <summary>Whether this can be part of giving arrays back to a pool, which scratch memory does not need.</summary>
    private static bool IsPoolReturn(IOperation part) => part switch
    {
        IInvocationOperation call => IsPool(call.TargetMethod.ContainingType),
        IPropertyReferenceOperation property => IsPool(property.Property.ContainingType),
        _ => part is IBlockOperation or IExpressionStatementOperation or IConditionalOperation or IArgumentOperation or ILocalReferenceOperation or ILiteralOperation or IDefaultValueOperation
            or IConversionOperation { OperatorMethod: null } or IBinaryOperation { OperatorMethod: null } or IIsPatternOperation or IPatternOperation,
    };

    private void Initialise(IVariableDeclaratorOperation declarator)
    {
        if (declarator.Initializer?.Value is not { } value || declarator.Symbol.IsConst)
        {
            return;
        }

        if (declarator.Symbol.IsRef)
        {
            scope.Variables[declarator.Symbol] = Locate(value) is { IsSnapshot: false } place
                ? place with { IsReadOnly = declarator.Symbol.RefKind != RefKind.Ref } : throw Refuse(Rules.Unsupported, "a reference that is chosen at run time");
        }
        else
        {
            Operand content = Evaluate(value);
            Variable(declarator.Symbol).Set(content);
        }
    }

    private void Return(IOperation? value)
    {
        Operand? result = value is null ? null : scope.Method.RefKind == RefKind.None ? Evaluate(value) : new Reference(Locate(value));
        if (result is not null && scope.Result is not null)
        {
            Write(scope.Result, result);
        }

        Jump(null);
    }

    /// <summary>Lowers <c>if … else if …</c> or <c>a ? b : c ? …</c>, however long.</summary>
    private void Chain(IConditionalOperation first, Action<IOperation> arm)
    {
        var cases = new List<(Func<Value>, Action)>();
        IOperation? next = first;
        while (next is IConditionalOperation link)
        {
            cases.Add((() => Scalar(Evaluate(link.Condition)), () => arm(link.WhenTrue)));
            next = link.WhenFalse;
        }

        Cases(cases, next is null ? () => { } : () => arm(next));
    }

    private void Switch(ISwitchOperation choice)
    {
        Declare(choice.Locals.Concat(choice.Cases.SelectMany(section => section.Locals)));
        Operand subject = Evaluate(choice.Value);
        ITypeSymbol type = Resolve(choice.Value.Type);
        ISwitchCaseOperation? fallback = choice.Cases.FirstOrDefault(section => section.Clauses.Any(clause => clause is IDefaultCaseClauseOperation));
        Cases(
            [.. choice.Cases.Where(section => section.Clauses is not [IDefaultCaseClauseOperation]).Select(section => ((Func<Value>)(() => Any(section)), (Action)(() => Section(section))))],
            () => Section(fallback));

        Value Any(ISwitchCaseOperation section) => section.Clauses.Aggregate(Value.False, (any, clause) => Logic(Ops.Or, any, () => clause switch
        {
            ISingleValueCaseClauseOperation single => MatchConstant(subject, type, BinaryOperatorKind.Equals, single.Value),
            IPatternCaseClauseOperation pattern => Match(subject, type, pattern.Pattern, pattern.Guard),
            _ => Value.False,
        }));

        void Section(ISwitchCaseOperation? section) => Within(choice.ExitLabel, () => Run(section is null ? [] : Stack(section.Body)));
    }
}
