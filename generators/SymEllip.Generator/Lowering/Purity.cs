using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SymEllip.Generator.Ir;

namespace SymEllip.Generator.Lowering;

/// <summary>What is known of the effects of code that is passed through. What is not listed here may do anything.</summary>
internal static class Purity
{
    /// <summary>Types whose members only compute.</summary>
    private static readonly HashSet<string> Calculators =
    [
        "System.Math", "System.MathF", "System.Convert", "System.BitConverter", "System.Half", "System.Int128", "System.UInt128", "System.Nullable",
        "System.Index", "System.Range", "System.Tuple", "System.ValueTuple", "System.TimeSpan", "System.DateOnly", "System.TimeOnly", "System.DateTimeOffset",
        "System.Numerics.BitOperations", "System.Numerics.BigInteger", "System.Numerics.Complex", "System.Numerics.Vector2", "System.Numerics.Vector3", "System.Numerics.Vector4",
        "System.Numerics.Tensors.TensorPrimitives", "System.Linq.Enumerable", "System.Collections.Generic.KeyValuePair", "System.Globalization.CultureInfo",
        "SymEllip.DataMatrix", "SymEllip.ScalarMath", "MathNet.Numerics.SpecialFunctions", "MathNet.Numerics.Trig", "MathNet.Numerics.Statistics.Statistics",
    ];

    /// <summary>Methods that only read, on the collections, arrays and spans of .NET and on Math.NET's types.</summary>
    private static readonly HashSet<string> Readers =
    [
        "Contains", "ContainsKey", "TryGetValue", "GetValueOrDefault", "IndexOf", "LastIndexOf", "BinarySearch", "SequenceEqual", "GetLength", "GetUpperBound", "GetLowerBound",
        "AsSpan", "AsMemory", "Slice", "ToArray", "Clone", "Empty", "op_Implicit", "At", "Row", "Column", "PDF", "PDFLn", "PMF", "PMFLn", "CDF", "InvCDF",
        "Density", "DensityLn", "Probability", "ProbabilityLn", "CumulativeDistribution",
    ];

    /// <summary>Whether using a value of this type may run code that is not known from the type.</summary>
    public static bool IsLazy(ITypeSymbol type) => type.TypeKind == TypeKind.Delegate || (type.TypeKind == TypeKind.Interface && type.ElementType() is null);

    /// <summary>Whether this is an array or one of .NET's collections, which enumerating does not change.</summary>
    public static bool IsCollection(ITypeSymbol type) => type is IArrayTypeSymbol || (!IsLazy(type) && type.Namespace().StartsWith("System.Collections", StringComparison.Ordinal));

    public static Effects Of(IMethodSymbol method, IEnumerable<Plain> inputs)
    {
        if (!IsPure(method) || (method.MethodKind != MethodKind.PropertyGet && inputs.Any(input => IsLazy(input.Type) && !input.IsInert)))
        {
            return Effects.Unknown;
        }

        ITypeSymbol result = method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType;
        bool isOnNumbers = method.IsStatic && method.Parameters.All(parameter => parameter.Type.IsValueType && parameter.Type.SpecialType != SpecialType.None);
        bool cannotFail = isOnNumbers && method.Namespace() == "System" && method.Name.StartsWith("Is", StringComparison.Ordinal);
        return (cannotFail ? Effects.None : Effects.Throws) | (isOnNumbers ? Effects.None : Effects.ReadsData)
            | (result.IsReferenceType && result.SpecialType != SpecialType.System_String && method.MethodKind != MethodKind.PropertyGet ? Effects.Allocates : Effects.None);
    }

    /// <summary>Whether source that is copied whole only computes.</summary>
    public static bool IsInert(IOperation code, Sources sources) => code.DescendantsAndSelf().All(part => part switch
    {
        IInvocationOperation call => IsPure(call.TargetMethod),
        IMethodReferenceOperation group => IsPure(group.Method),
        IObjectCreationOperation creation => creation.Constructor is not null && IsPure(creation.Constructor),
        IPropertyReferenceOperation { Property: var property } => !IsLazy(property.Type) && ((sources.IsAutomatic(property) && !property.IsVirtual) || (property.GetMethod is { } getter && IsPure(getter))),
        IFieldReferenceOperation or IArrayElementReferenceOperation => !IsLazy(part.Type!),
        IAssignmentOperation assignment => assignment.Target is ILocalReferenceOperation { Local.IsRef: false },
        IIncrementOrDecrementOperation step => step.Target is ILocalReferenceOperation { Local.IsRef: false },
        IBinaryOperation { OperatorMethod: { } method } => IsPure(method),
        IUnaryOperation { OperatorMethod: { } method } => IsPure(method),
        IConversionOperation { OperatorMethod: { } method } => IsPure(method),
        _ => part is not (IForEachLoopOperation or IUsingOperation or IUsingDeclarationOperation or ILockOperation or IAwaitOperation or IEventAssignmentOperation or IWithOperation
            or IDynamicInvocationOperation or IDynamicMemberReferenceOperation or ITypeParameterObjectCreationOperation or { Kind: OperationKind.None }),
    });

    /// <summary>Whether nothing can come after this code but an exception.</summary>
    public static bool EndsInThrow(IOperation code)
    {
        IOperation part = code;
        while (part is not (IThrowOperation or IAnonymousFunctionOperation) && !NeverReturns(part) && part.Parent is not (null or IBlockOperation))
        {
            part = part.Parent;
        }

        return part is IThrowOperation || NeverReturns(part)
            || (part is IVariableDeclarationGroupOperation && part.Parent is IBlockOperation block
                && block.Operations.SkipWhile(other => other != part).FirstOrDefault(other => other is not IVariableDeclarationGroupOperation) is IThrowOperation);
    }

    /// <summary>Whether this code only goes into an exception, an argument check or a line of output, so that it needs no derivatives.</summary>
    public static bool IsMessage(IOperation code)
    {
        for (IOperation? part = code; part is not null; part = part.Parent)
        {
            if (part is IInvocationOperation { TargetMethod: var method }
                && (IsCheck(method) || method.ContainingType.Is("System", "Console") || method.ContainingType.Is("System.Diagnostics", "Trace") || method.ContainingType.Is("System.IO", "TextWriter")))
            {
                return true;
            }

            // Text that is handed to a logger or an assertion.
            if (part is IArgumentOperation { Parameter: { Type.SpecialType: SpecialType.System_String, RefKind: RefKind.None }, Parent: IInvocationOperation { TargetMethod: { ReturnsVoid: true } taker } }
                && !IsCollection(taker.ContainingType))
            {
                return true;
            }

            if (!(part is IArgumentOperation { Parameter.RefKind: RefKind.None } or IConversionOperation or IBinaryOperation or IConditionalOperation { Type: not null } or IArrayCreationOperation
                or IArrayInitializerOperation or ICollectionExpressionOperation or IInterpolatedStringOperation or IInvocationOperation { TargetMethod.DeclaringSyntaxReferences: [], Type.SpecialType: SpecialType.System_String }))
            {
                break;
            }
        }

        return EndsInThrow(code);
    }

    private static bool NeverReturns(IOperation part) =>
        part is IInvocationOperation call && call.TargetMethod.Attribute("DoesNotReturnAttribute", "System.Diagnostics.CodeAnalysis") is not null;

    private static bool IsCheck(IMethodSymbol method) => method.Name.StartsWith("ThrowIf", StringComparison.Ordinal) && method.IsStatic && method.Namespace() == "System";

    private static bool IsPure(IMethodSymbol method)
    {
        INamedTypeSymbol type = method.ContainingType;
        string space = type.Namespace();
        if (method.DeclaringSyntaxReferences.Length > 0 || method.Name is "get_Now" or "get_UtcNow" or "get_Today" or "GetEnumerator" or "CopyTo" or "Shuffle" or "get_Current"
            || method.MethodKind == MethodKind.PropertySet || (method.Name is not ("Slice" or "op_Implicit") && method.Parameters.Any(parameter => parameter.Type.Is("System", "Span"))))
        {
            return false;
        }

        bool isLibraryData = (space.StartsWith("System.Collections", StringComparison.Ordinal) && !space.EndsWith("Concurrent", StringComparison.Ordinal))
            || space.StartsWith("MathNet.Numerics.", StringComparison.Ordinal)
            || (space == "System" && type.Name is "Array" or "ArraySegment" or "Span" or "ReadOnlySpan" or "Memory" or "ReadOnlyMemory" or "MemoryExtensions");
        return type.SpecialType is (>= SpecialType.System_Boolean and <= SpecialType.System_String) or SpecialType.System_DateTime or SpecialType.System_Enum
            || Calculators.Contains($"{space}.{type.Name}") || IsCheck(method)
            || (isLibraryData && (method.MethodKind == MethodKind.PropertyGet || (Readers.Contains(method.Name) && !method.ReturnsVoid)));
    }
}
