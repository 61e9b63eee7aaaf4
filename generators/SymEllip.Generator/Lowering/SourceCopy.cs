using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Diagnostics;

namespace SymEllip.Generator.Lowering;

/// <summary>An expression or statement as the body of a static method that means the same anywhere.</summary>
/// <param name="Body">The body, with every name qualified.</param>
/// <param name="Variables">What it uses from outside, which become the parameters. Null stands for <c>this</c>.</param>
/// <param name="Types">Their types.</param>
/// <param name="IsRead">Whether it may use the value that each has before.</param>
/// <param name="IsWritten">Whether it may assign each.</param>
internal sealed record SourceCopy(string Body, ISymbol?[] Variables, ITypeSymbol[] Types, bool[] IsRead, bool[] IsWritten)
{
    public const string Self = "this_";

    /// <summary>Copies <paramref name="code"/>, or refuses it with <paramref name="fault"/>.</summary>
    public static SourceCopy Of(IOperation code, Support support, TypeNames types, Func<ITypeSymbol, ITypeSymbol> resolve, Fault fault)
    {
        var (syntax, model) = (code.Syntax, code.SemanticModel!);
        IOperation[] parts = [.. code.DescendantsAndSelf()];
        if (syntax.ContainsDiagnostics || parts.Any(part => part is IInvalidOperation || part.Type?.HasErrors() == true))
        {
            throw new RefusalException(null);
        }

        DataFlowAnalysis? flow = IsCopyable(code, parts) ? model.AnalyzeDataFlow(syntax) : null;
        if (flow is not { Succeeded: true } || flow.VariablesDeclared.Any(flow.ReadOutside.Contains) || flow.UsedLocalFunctions.Any(IsOutside)
            || (syntax is StatementSyntax && model.AnalyzeControlFlow(syntax) is not { ExitPoints: [], EntryPoints: [] }))
        {
            throw new RefusalException(fault);
        }

        ISymbol[] outer = [.. OuterVariables(code)];
        ITypeSymbol? self = parts.FirstOrDefault(part => part is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }) is null
            ? null : resolve(model.GetEnclosingSymbol(syntax.SpanStart)!.ContainingType);
        bool[] isWritten = [.. outer.Select(variable => flow.WrittenInside.Contains(variable, SymbolEqualityComparer.Default))];
        if (outer.Where((_, k) => isWritten[k]).Any(flow.CapturedInside.Contains) || (self?.IsValueType == true && flow.WrittenInside.Any(one => one is IParameterSymbol { IsThis: true })))
        {
            throw new RefusalException(fault);
        }

        CheckMembers(parts, support, types);
        var text = new StringBuilder();
        Write(syntax, text, node => Replacement(node, model, types, resolve, IsOutside));
        string body = syntax is StatementSyntax ? $"{{ {text} }}" : $"=> {text};";
        return new SourceCopy(
            body,
            [.. outer, .. self is null ? [] : new ISymbol?[] { null }],
            [.. outer.Select(variable => resolve((variable as ILocalSymbol)?.Type ?? ((IParameterSymbol)variable).Type)), .. self is null ? [] : new[] { self }],
            [.. outer.Select(variable => flow.DataFlowsIn.Contains(variable, SymbolEqualityComparer.Default) || !flow.AlwaysAssigned.Contains(variable, SymbolEqualityComparer.Default)), true],
            [.. isWritten, false]);

        bool IsOutside(ISymbol symbol) => !Declares(syntax, symbol);
    }

    /// <summary>The locals and parameters that code uses but does not declare.</summary>
    public static IEnumerable<ISymbol> OuterVariables(IOperation code) => code.DescendantsAndSelf().Select(VariableOf).OfType<ISymbol>()
        .Where(variable => variable is not ILocalSymbol { IsConst: true } && !Declares(code.Syntax, variable)).Distinct(SymbolEqualityComparer.Default);

    /// <summary>Whether the method around <paramref name="code"/> may change a variable after giving it its first value.</summary>
    public static bool IsReassigned(ISymbol variable, IOperation code) => code.Parent is { } parent ? IsReassigned(variable, parent)
        : code.Descendants().Where(part => variable.Same(VariableOf(part))).Any(IsTarget);

    private static bool IsTarget(IOperation use) => use.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == use,
        ITupleOperation or IFieldReferenceOperation { Instance.Type.IsValueType: true } or IPropertyReferenceOperation { Instance.Type.IsValueType: true } => IsTarget(use.Parent),
        var parent => parent is IIncrementOrDecrementOperation or IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out },
    };

    private static ISymbol? VariableOf(IOperation part) => (part as ILocalReferenceOperation)?.Local ?? (ISymbol?)(part as IParameterReferenceOperation)?.Parameter;

    private static bool Declares(SyntaxNode syntax, ISymbol symbol) =>
        symbol.Locations is [var location, ..] && location.SourceTree == syntax.SyntaxTree && syntax.Span.Contains(location.SourceSpan);

    /// <summary>Whether the syntax alone says all that the operation does.</summary>
    private static bool IsCopyable(IOperation code, IOperation[] parts) =>
        (code.Syntax is StatementSyntax || (code.Syntax is ExpressionSyntax && code.Type is not null))
        && (!code.IsImplicit || (code is IDelegateCreationOperation && code.Syntax.Parent is not (QueryClauseSyntax or SelectOrGroupClauseSyntax or OrderingSyntax)))
        && !code.Syntax.DescendantNodesAndSelf().Any(node => node is BaseExpressionSyntax or UnsafeStatementSyntax or FixedStatementSyntax or PointerTypeSyntax or FieldExpressionSyntax or YieldStatementSyntax)
        && !parts.Any(part => part is IConditionalAccessInstanceOperation && !parts.Any(other => other is IConditionalAccessOperation));

    private static void CheckMembers(IOperation[] parts, Support support, TypeNames types)
    {
        foreach (IOperation part in parts)
        {
            ISymbol? member = (part as IInvocationOperation)?.TargetMethod ?? (part as IMemberReferenceOperation)?.Member ?? (part as IObjectCreationOperation)?.Constructor;
            if (member is null or IMethodSymbol { MethodKind: MethodKind.LocalFunction } || part.ConstantValue.HasValue)
            {
                continue;
            }

            bool isAssigned = (part.Parent as IAssignmentOperation)?.Target == part || part.Parent is IIncrementOrDecrementOperation;
            if (!types.CanReach(member.OriginalDefinition) || (member is IPropertySymbol property && (isAssigned ? property.SetMethod : property.GetMethod) is { } accessor && !types.CanReach(accessor.OriginalDefinition)))
            {
                throw types.Unreachable(member);
            }

            if (member is IMethodSymbol { IsExtensionMethod: true } || member.ContainingType is { CanBeReferencedByName: false, IsAnonymousType: false, IsTupleType: false })
            {
                INamedTypeSymbol holder = member.ContainingType.ContainingType ?? member.ContainingType;
                support.Usings.Add($"using static {types.Name(holder)};");
            }
        }
    }

    private static void Write(SyntaxNode node, StringBuilder text, Func<SyntaxNode, string?> replace)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        if (replace(node) is { } replacement)
        {
            text.Append(replacement).Append(node.HasTrailingTrivia ? " " : "");
            return;
        }

        // A colon, as in global::, would end an interpolation.
        bool isHole = node.Parent is InterpolationSyntax hole && hole.Expression == node;
        text.Append(isHole ? "(" : "");
        foreach (SyntaxNodeOrToken child in node.ChildNodesAndTokens())
        {
            if (child.IsNode)
            {
                Write(child.AsNode()!, text, replace);
            }
            else
            {
                text.Append(child.AsToken().Text).Append(child.HasTrailingTrivia ? " " : "");
            }
        }

        text.Append(isHole ? ")" : "");
    }

    private static string? Replacement(SyntaxNode node, SemanticModel model, TypeNames types, Func<ITypeSymbol, ITypeSymbol> resolve, Func<ISymbol, bool> isOutside)
    {
        string? code = Qualified();
        return code is not null && node.Parent is InterpolationSyntax ? $"({code})" : code;

        string? Qualified()
        {
            if (node is ThisExpressionSyntax)
            {
                return Self;
            }

            if (node is InvocationExpressionSyntax && model.GetConstantValue(node) is { Value: string name })
            {
                return SymbolDisplay.FormatLiteral(name, quote: true);
            }

            if (node is not (SimpleNameSyntax or MemberAccessExpressionSyntax or QualifiedNameSyntax or AliasQualifiedNameSyntax) || node is IdentifierNameSyntax { IsVar: true } || IsQualified(node))
            {
                return null;
            }

            ISymbol? symbol = model.GetSymbolInfo(node).Symbol;
            return symbol switch
            {
                ITypeSymbol type => types.Name(resolve(type)),
                ILocalSymbol { IsConst: true } local when isOutside(local) => types.Literal(local.ConstantValue, local.Type),
                IFieldSymbol { IsConst: true } constant => types.Literal(constant.ConstantValue, constant.Type),
                IFieldSymbol or IPropertySymbol or IEventSymbol or IMethodSymbol { MethodKind: MethodKind.Ordinary } when node is SimpleNameSyntax =>
                    $"{(symbol.IsStatic ? types.Name(resolve(symbol.ContainingType)) : Self)}.{symbol.Identifier()}"
                    + (node is GenericNameSyntax && symbol is IMethodSymbol method ? $"<{string.Join(", ", method.TypeArguments.Select(one => types.Name(resolve(one))))}>" : ""),
                _ => null,
            };
        }
    }

    /// <summary>Whether what stands before a name already says whose it is.</summary>
    private static bool IsQualified(SyntaxNode name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access => access.Name == name || (access.Expression == name && access.Parent is ExpressionColonSyntax),
        QualifiedNameSyntax qualified => qualified.Right == name,
        AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax { Parent: BaseObjectCreationExpressionSyntax or WithExpressionSyntax or AssignmentExpressionSyntax } } assignment => assignment.Left == name,
        var parent => parent is MemberBindingExpressionSyntax or AliasQualifiedNameSyntax or BaseExpressionColonSyntax or NameEqualsSyntax,
    };
}
