namespace SymEllip.Generator.Ir;

/// <summary>Arithmetic, logic, arrays and data. The named functions of calculus are in <see cref="Functions"/>.</summary>
internal static class Ops
{
    private const Effects Reading = Effects.Throws | Effects.ReadsArray;
    private const Effects Writing = Effects.Throws | Effects.WritesArray;
    private const Effects ReadingData = Effects.Throws | Effects.ReadsData;

    // On two reals, or on two ints with wrap-around.
    public static readonly Op Add = Infix("Add", "+", Precedence.Sum, (_, _) => [1, 1], commutes: true);
    public static readonly Op Sub = Infix("Sub", "-", Precedence.Sum, (_, _) => [1, -1]);
    public static readonly Op Mul = Infix("Mul", "*", Precedence.Product, (u, _) => [u[1], u[0]], commutes: true);
    public static readonly Op Neg = new("Neg", "-{0}") { LaneCode = "-{0}", Precedence = Precedence.Unary, Partials = (_, _) => [-1] };

    public static readonly Op Div = Infix("Div", "/", Precedence.Product, (u, q) => [1 / u[1], -(q * (1 / u[1]))], cost: 4);
    public static readonly Op IntDiv = new("IntDiv", "{0} / {1}") { Precedence = Precedence.Product, Effects = Effects.Throws, Cost = 8 };
    public static readonly Op IntRem = new("IntRem", "{0} % {1}") { Precedence = Precedence.Product, Effects = Effects.Throws, Cost = 8 };
    public static readonly Op ToReal = new("ToReal", "(double){0}") { Precedence = Precedence.Unary, Result = IrType.Real };
    public static readonly Op ToInt = new("ToInt", "(int){0}") { Precedence = Precedence.Unary, Result = IrType.Int };

    public static readonly Op Square = new("Square", "{0} * {0}")
    {
        LaneCode = "{0} * {0}",
        Precedence = Precedence.Product,
        Partials = (u, _) => [2 * u[0]],
        Shape = Shape.Convex | Shape.Even | Shape.NonNegative,
    };

    /// <summary>The chain rule's product: 0 if either factor is 0, whatever the other is.</summary>
    public static readonly Op Chain = new("Chain", Names.Lanes + ".Times({0}, {1})")
    {
        LaneCode = Names.Lanes + ".Times({0}, {1})",
        IsCommutative = true,
        Partials = (u, _) => [u[1], u[0]],
    };

    // On two reals or two ints; a > b is Less(b, a), and a != b is Not(Equal(a, b)).
    public static readonly Op Less = Comparison("Less", "<", "LessThan");
    public static readonly Op LessOrEqual = Comparison("LessOrEqual", "<=", "LessThanOrEqual");
    public static readonly Op Equal = Comparison("Equal", "==", "Equals");
    public static readonly Op Not = new("Not", "!{0}") { LaneCode = "~{0}", Precedence = Precedence.Unary };
    public static readonly Op And = Infix("And", "&", Precedence.And, null, commutes: true);
    public static readonly Op Or = Infix("Or", "|", Precedence.Or, null, commutes: true);

    /// <summary>(condition, a, b), of any type, with both computed already.</summary>
    public static readonly Op Select = new("Select", "{0} ? {1} : {2}")
    {
        LaneCode = "#.ConditionalSelect({0}, {1}, {2})",
        Precedence = Precedence.Conditional,
    };

    /// <summary>Its argument. It binds one value to another, and always folds away.</summary>
    public static readonly Op Copy = new("Copy", "{0}");

    /// <summary>Its argument, as a constant to differentiation.</summary>
    public static readonly Op Freeze = new("Freeze", "{0}");

    /// <summary>(u, value, slope): <c>value</c>, as a function of u whose derivative is <c>slope</c>.</summary>
    public static readonly Op Ruled = new("Ruled", "{1}") { Partials = (u, _) => [u[2], 0, 0] };

    /// <summary>r², marked as one of the squares of a sum of squares.</summary>
    public static readonly Op Residual = new("Residual", "{0} * {0}") { Partials = (u, _) => [2 * u[0]] };

    /// <summary>xᵢ·(Sx)ᵢ as a term of xᵀSx with S symmetric, whose gradient 2Sx therefore needs no product with Sᵀ.</summary>
    public static readonly Op FormTerm = new("FormTerm", "{0} * {1}") { Partials = (u, _) => [u[1], u[0]] };

    // Arrays. One that is written comes first, and the value that goes into it last.
    public static readonly Op Null = new("Null", "default(" + Names.Reals + ")") { Result = IrType.Array };
    public static readonly Op IsNull = new("IsNull", "{0}.IsNull") { Result = IrType.Bool };
    public static readonly Op Length = new("Length", "{0}.Length") { Result = IrType.Int };
    public static readonly Op Load = new("Load", "{0}[{1}]") { Result = IrType.Real, Effects = Reading };
    public static readonly Op Store = new("Store", "{0}[{1}] = {2};") { IsStatement = true, Effects = Writing };
    public static readonly Op Accumulate = new("Accumulate", "{0}[{1}] += {2};") { IsStatement = true, IsAddition = true, Effects = Writing };

    /// <summary>(array, start, length).</summary>
    public static readonly Op Slice = new("Slice", "{0}.Slice({1}, {2})") { Result = IrType.Array, Effects = Effects.Throws };

    /// <summary>(slice, whole): where the slice starts.</summary>
    public static readonly Op Offset = new("Offset", "{0}.OffsetIn({1})") { Result = IrType.Int };

    /// <summary>(index, length): throws as an array would.</summary>
    public static readonly Op CheckIndex = new("CheckIndex", Names.Reals + ".CheckIndex({0}, {1});") { IsStatement = true, Effects = Effects.Throws };

    /// <summary>(length): zeros.</summary>
    public static readonly Op Allocate = Allocation("Allocate", "frame.Allocate({0})", Effects.Throws);

    /// <summary>(length): room whose every element is written before it is read. A negative length counts as 0.</summary>
    public static readonly Op Reserve = Allocation("Reserve", "frame.Reserve({0})", Effects.None);

    /// <summary>(array): a fresh copy.</summary>
    public static readonly Op Clone = Allocation("Clone", "frame.Copy({0}.Span)", Effects.ReadsArray);

    /// <summary>(data array or span): a fresh copy.</summary>
    public static readonly Op CopyData = Allocation("CopyData", "frame.Copy({0})", Effects.ReadsData);

    // An array kept in two elements of another, from the given index on: a row of a jagged array.
    public static readonly Op LoadArray = new("LoadArray", "{0}.GetArray({1})") { Result = IrType.Array, Effects = Reading };
    public static readonly Op StoreArray = new("StoreArray", "{0}.SetArray({1}, {2});") { IsStatement = true, Effects = Writing };

    // Data whose layout the compiler knows: a double[] or a span of doubles, double[][], double[,] and DataMatrix.
    public static readonly Op Read = new("Read", "{0}[{1}]") { Result = IrType.Real, Effects = ReadingData };
    public static readonly Op ReadRow = new("ReadRow", "{0}[{1}]") { Result = IrType.DataArray, Effects = ReadingData };
    public static readonly Op ReadGrid = new("ReadGrid", "{0}[{1}, {2}]") { Result = IrType.Real, Effects = ReadingData };
    public static readonly Op ReadMatrix = new("ReadMatrix", "{0}[{1}, {2}]") { Result = IrType.Real, Effects = Effects.Throws, Cost = 16 };
    public static readonly Op DataLength = Size("DataLength", "{0}.Length");
    public static readonly Op GridRows = Size("GridRows", "{0}.GetLength(0)");
    public static readonly Op GridColumns = Size("GridColumns", "{0}.GetLength(1)");
    public static readonly Op MatrixRows = Size("MatrixRows", "{0}.Rows");
    public static readonly Op MatrixColumns = Size("MatrixColumns", "{0}.Columns");

    /// <summary>The rows of a matrix, from the arguments of any <c>RowView.Of</c>: one, three or four.</summary>
    public static readonly Op View = ViewOf("View", "Of({0})"), ViewColumns = ViewOf("ViewColumns", "Of({0}, {1}, {2})"),
        ViewFlat = ViewOf("ViewFlat", "Of({0}, {1}, {2}, {3})"), ViewSymmetric = ViewOf("ViewSymmetric", "SymmetricPart({0})");

    /// <summary>(view, row, array): one entry of an affine image.</summary>
    public static readonly Op RowDot = new("RowDot", "{0}.Dot({1}, {2}.Span)") { Result = IrType.Real, Effects = Reading | Effects.ReadsData, Cost = 64 };

    /// <summary>(array, view, row, scale): the transpose of <see cref="RowDot"/>.</summary>
    public static readonly Op AddRow = new("AddRow", "{1}.AddRow({2}, {3}, {0}.Span);") { IsStatement = true, IsAddition = true, Effects = Writing | Effects.ReadsData, Cost = 64 };

    /// <summary>(exception).</summary>
    public static readonly Op Throw = new("Throw", "throw {0};") { IsStatement = true, Effects = Effects.Throws };

    /// <summary>
    /// The user's own code, which has no derivative. Its arguments are always plain names, so it may use them
    /// anywhere, or not at all; it must not assign them. Braces in <paramref name="code"/> are doubled.
    /// </summary>
    public static Op Foreign(string code, Effects effects, IrType? result, double cost = 8) =>
        new("Foreign", code) { IsForeign = true, Effects = effects, Result = result, IsStatement = result is null, Cost = cost };

    /// <summary>A call of one of the program's functions. A <see cref="Rewriting.Rewriter"/> works out its effects.</summary>
    public static Op Call(string callee, Effects effects = Reading | Writing | Effects.Allocates | Effects.Unknown) =>
        new("Call " + callee, "") { Callee = callee, IsStatement = true, Effects = effects, Cost = 200 };

    /// <summary>Puts its arguments on the tape.</summary>
    public static Op Push(int site) => new($"Push {site}", "") { TapeSite = site, IsStatement = true, Effects = Effects.Tape };

    /// <summary>Takes back, as its results, the arguments of the push with the same site.</summary>
    public static Op Pop(int site) => new($"Pop {site}", "") { TapeSite = site, IsStatement = true, Effects = Effects.Tape };

    private static Op Infix(string name, string symbol, Precedence precedence, Func<Term[], Term, Term[]>? partials, bool commutes = false, double cost = 1) =>
        new(name, $"{{0}} {symbol} {{1}}") { LaneCode = $"{{0}} {symbol} {{1}}", Precedence = precedence, Partials = partials, IsCommutative = commutes, Cost = cost };

    private static Op Comparison(string name, string symbol, string method) => new(name, $"{{0}} {symbol} {{1}}")
    {
        LaneCode = $"#.{method}<double>({{0}}, {{1}})",
        Precedence = Precedence.Comparison,
        Result = IrType.Bool,
        IsCommutative = symbol == "==",
    };

    private static Op Allocation(string name, string code, Effects effects) =>
        new(name, code) { Result = IrType.Array, Effects = Effects.Allocates | effects, Cost = 16 };

    private static Op Size(string name, string code) => new(name, code) { Result = IrType.Int, Effects = Effects.Throws, ThrowsOnlyOnNull = true };

    private static Op ViewOf(string name, string call) => new(name, Names.RowView + "." + call) { Result = IrType.View };
}
