using System.Runtime.InteropServices;

namespace SymEllip.Benchmarks.Peers;

/// <summary>LIBLINEAR's primal logistic regression (<c>-s 0</c>, C = 1, no bias), with the data already in its own format.</summary>
internal sealed unsafe partial class LibLinear
{
    private const string Library = "liblinear.so.4";

    /// <summary>The layout of <see cref="Parameter"/> is that of version 2.30.</summary>
    private const int Version = 230;

    private readonly Classification data;
    private readonly Node[] nodes;
    private readonly nint[] rows;

    public LibLinear(Classification data)
    {
        this.data = data;
        nodes = GC.AllocateArray<Node>(data.Values.Length + data.Rows, pinned: true);
        rows = new nint[data.Rows];
        for (int i = 0, next = 0; i < data.Rows; i++)
        {
            rows[i] = Marshal.UnsafeAddrOfPinnedArrayElement(nodes, next);
            foreach ((int column, double value) in data.Row(i))
            {
                nodes[next++] = new Node(column + 1, value);
            }

            nodes[next++] = new Node(-1, 0);
        }

        SetPrinter(&Ignore);
    }

    public static bool IsInstalled { get; } =
        NativeLibrary.TryLoad(Library, out nint handle) && *(int*)NativeLibrary.GetExport(handle, "liblinear_version") == Version;

    public double[] Solve(double tolerance)
    {
        fixed (double* labels = data.Labels)
        fixed (nint* starts = rows)
        {
            var problem = new Problem(data.Rows, data.Columns, (nint)labels, (nint)starts, -1);
            var parameter = new Parameter(0, tolerance, 1, 0, 0, 0, 0, 0);
            Model* model = Train(&problem, &parameter);

            // With labels ±1, the weights always belong to +1.
            double[] weights = new ReadOnlySpan<double>((void*)model->Weights, data.Columns).ToArray();
            Free(&model);
            GC.KeepAlive(nodes);
            return weights;
        }
    }

    [UnmanagedCallersOnly]
    private static void Ignore(byte* text)
    {
    }

    [LibraryImport(Library, EntryPoint = "train")]
    private static partial Model* Train(Problem* problem, Parameter* parameter);

    [LibraryImport(Library, EntryPoint = "free_and_destroy_model")]
    private static partial void Free(Model** model);

    [LibraryImport(Library, EntryPoint = "set_print_string_function")]
    private static partial void SetPrinter(delegate* unmanaged<byte*, void> print);

    private readonly record struct Node(int Index, double Value);

    private readonly record struct Problem(int Rows, int Columns, nint Labels, nint Nodes, double Bias);

    private readonly record struct Parameter(int Solver, double Tolerance, double C, int WeightCount, nint WeightLabels, nint Weights, double P, nint Start);

    private readonly record struct Model(Parameter Parameter, int Classes, int Features, nint Weights);
}
