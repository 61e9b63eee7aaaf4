using System.ComponentModel;
using System.Runtime.CompilerServices;
using SymEllip.Evaluation;
using SymEllip.Kernels;

namespace SymEllip.CompilerServices;

/// <summary>The base of every generated objective: it checks arguments and lends memory to the generated sweeps.</summary>
/// <param name="scalars">How many of the variables are scalars.</param>
/// <param name="traits">What the generator found out.</param>
/// <param name="straightWork">The work of a gradient outside its loops.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract unsafe class CompiledObjective(int scalars, ObjectiveTraits traits, double straightWork)
    : ISecondOrderObjective, IPlaneObjective, ISumOfSquares
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>The most threads that one evaluation uses; by default, all cores. It does not change any result.</summary>
    public int MaxDegreeOfParallelism
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, 1, nameof(MaxDegreeOfParallelism));
            field = value;
        }
    } = Environment.ProcessorCount;

    /// <inheritdoc/>
    public virtual int? Dimension => Has(ObjectiveTraits.HasVector) ? null : scalars;

    /// <inheritdoc/>
    public bool IsQuadratic => Has(ObjectiveTraits.Quadratic);

    /// <inheritdoc/>
    public bool IsConvex
    {
        get
        {
            if (!Has(ObjectiveTraits.Convex))
            {
                return false;
            }

            Frame frame = Frame.Rent(1);
            try
            {
                return CountWrongSigns(frame) == 0;
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // Data that cannot be read proves nothing; evaluating the objective reports what is wrong with it.
                return false;
            }
            finally
            {
                frame.Return();
            }
        }
    }

    bool ISumOfSquares.IsSumOfSquares => Has(ObjectiveTraits.SumOfSquares);

    /// <inheritdoc/>
    [MethodImpl(Hot)]
    public double Value(ReadOnlySpan<double> x)
    {
        CheckPoint(x.Length);
        using var lease = new Lease(this);
        fixed (double* point = x)
        {
            return SweepValue(lease.Frame, lease.View(point, x.Length));
        }
    }

    /// <inheritdoc/>
    [MethodImpl(Hot)]
    public double Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        CheckOutput(x, gradient, x.Length, nameof(gradient));
        using var lease = new Lease(this);
        fixed (double* point = x)
        {
            return GradientAt(lease.Frame, lease.View(point, x.Length), gradient);
        }
    }

    /// <inheritdoc/>
    [MethodImpl(Hot)]
    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product)
    {
        CheckOutput(x, product, x.Length, nameof(product));
        CheckLength(direction.Length, x.Length, nameof(direction));
        CheckOutput(direction, product, x.Length, nameof(product));
        product.Clear();
        using var lease = new Lease(this);
        fixed (double* point = x, along = direction, output = product)
        {
            SweepHessianVector(lease.Frame, lease.View(point, x.Length), lease.View(along, x.Length), lease.View(output, x.Length));
        }
    }

    /// <inheritdoc/>
    public void HessianDiagonal(ReadOnlySpan<double> x, Span<double> diagonal)
    {
        CheckOutput(x, diagonal, x.Length, nameof(diagonal));
        SecondOrder(x, diagonal, gaussNewton: false);
    }

    /// <inheritdoc/>
    public void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
    {
        CheckOutput(x, hessian, (long)x.Length * x.Length, nameof(hessian));
        SecondOrder(x, hessian, gaussNewton: false);
    }

    SquaresTally ISumOfSquares.GaussNewton(ReadOnlySpan<double> x, Span<double> matrix)
    {
        CheckOutput(x, matrix, (long)x.Length * x.Length, nameof(matrix));
        return Has(ObjectiveTraits.SumOfSquares)
            ? SecondOrder(x, matrix, gaussNewton: true)
            : throw new InvalidOperationException("The objective is not a sum of squares, so it has no Gauss-Newton matrix.");
    }

    IPlane IPlaneObjective.CreatePlane(int dimension)
    {
        CheckPoint(dimension);
        return new CompiledPlane(this, dimension);
    }

    internal static void CheckLength(int length, long expected, string name)
    {
        if (length != expected)
        {
            throw new ArgumentException($"'{name}' has {length} values, but {expected} are needed.", name);
        }
    }

    internal double ValueAt(Frame frame, Reals x) => SweepValue(frame, x);

    [MethodImpl(Hot)]
    internal double GradientAt(Frame frame, Reals x, Span<double> gradient)
    {
        gradient.Clear();
        fixed (double* output = gradient)
        {
            return SweepGradient(frame, x, new Reals(output, x.Length));
        }
    }

    [MethodImpl(Hot)]
    internal PlaneExpansion ExpandAt(Frame frame, Reals x, Reals v, Reals w)
    {
        double* six = stackalloc double[6];
        SweepPlane(frame, x, v, w, new Reals(six, 6));
        return new PlaneExpansion(six[0], six[1], six[2], six[3], six[4], six[5]);
    }

    internal ObjectiveCosts CostsAfterGradient(Frame frame, int n)
    {
        double gradient = straightWork + frame.Work + n;
        double square = (double)n * n;
        return Has(ObjectiveTraits.SmallTerms)
            ? new ObjectiveCosts(gradient, (2 * gradient) + (frame.RootGramWork * frame.RootGramWork) + square, 2 * gradient)
            : new ObjectiveCosts(gradient, (2.0 * n * gradient) + square, 2.0 * n * gradient);
    }

    /// <summary>Throws unless a point can have <paramref name="length"/> values.</summary>
    protected void CheckPoint(int length)
    {
        bool hasVector = Has(ObjectiveTraits.HasVector);
        if (hasVector ? length < scalars : length != scalars)
        {
            throw new ArgumentException($"The point 'x' has {length} values, but the objective has {(hasVector ? "at least " : "")}{scalars} variables.");
        }
    }

    /// <summary>Returns the value.</summary>
    protected abstract double SweepValue(Frame frame, Reals x);

    /// <summary>Adds the gradient to <paramref name="gradient"/>, and returns the value.</summary>
    protected abstract double SweepGradient(Frame frame, Reals x, Reals gradient);

    /// <summary>Adds the Hessian times <paramref name="v"/> to <paramref name="product"/>.</summary>
    protected abstract void SweepHessianVector(Frame frame, Reals x, Reals v, Reals product);

    /// <summary>Writes the members of a <see cref="PlaneExpansion"/> to <paramref name="results"/>. Very long objectives leave it to this default.</summary>
    protected virtual void SweepPlane(Frame frame, Reals x, Reals v, Reals w, Reals results)
    {
        Reals gradient = frame.Allocate(x.Length), hv = frame.Allocate(x.Length), hw = frame.Allocate(x.Length);
        results[0] = SweepGradient(frame, x, gradient);
        SweepHessianVector(frame, x, v, hv);
        SweepHessianVector(frame, x, w, hw);
        results[1] = DenseKernels.Dot(gradient.Span, v.Span);
        results[2] = DenseKernels.Dot(gradient.Span, w.Span);
        results[3] = DenseKernels.Dot(hv.Span, v.Span);
        results[4] = DenseKernels.Dot(hv.Span, w.Span);
        results[5] = DenseKernels.Dot(hw.Span, w.Span);
    }

    /// <summary>With <see cref="ObjectiveTraits.SmallTerms"/>: adds the Hessian to <paramref name="matrix"/> through <see cref="HessianTerms"/>.</summary>
    protected virtual void SweepHessian(Frame frame, Reals x, Reals matrix) => throw new NotSupportedException();

    /// <summary>Like <see cref="SweepHessian"/>, for the Gauss-Newton matrix. <paramref name="results"/> gets the members of a <see cref="SquaresTally"/>.</summary>
    protected virtual void SweepGaussNewton(Frame frame, Reals x, Reals matrix, Reals results) => throw new NotSupportedException();

    /// <summary>Without <see cref="ObjectiveTraits.SmallTerms"/>: <see cref="SweepGaussNewton"/> for one product.</summary>
    protected virtual void SweepGaussNewtonVector(Frame frame, Reals x, Reals v, Reals product, Reals results) => throw new NotSupportedException();

    /// <summary>Counts the data that is negative or NaN where the proof of convexity needs it to be neither.</summary>
    protected virtual double CountWrongSigns(Frame frame) => 0;

    private bool Has(ObjectiveTraits trait) => (traits & trait) != 0;

    private void CheckOutput(ReadOnlySpan<double> input, Span<double> output, long length, string name)
    {
        CheckPoint(input.Length);
        CheckLength(output.Length, length, name);
        if (input.Overlaps(output))
        {
            throw new ArgumentException($"'{name}' shares memory with an input, which it would overwrite.", name);
        }
    }

    /// <summary>Fills an n × n matrix, or its diagonal if <paramref name="target"/> has n values.</summary>
    [MethodImpl(Hot)]
    private SquaresTally SecondOrder(ReadOnlySpan<double> x, Span<double> target, bool gaussNewton)
    {
        int n = x.Length;
        target.Clear();
        using var lease = new Lease(this);
        Reals tally = lease.Frame.Allocate(3);
        fixed (double* start = x, output = target)
        {
            Reals point = lease.View(start, n), matrix = lease.View(output, target.Length);
            if (!Has(ObjectiveTraits.SmallTerms))
            {
                ByColumns(lease.Frame, point, matrix, gaussNewton ? tally : default);
            }
            else
            {
                if (gaussNewton)
                {
                    SweepGaussNewton(lease.Frame, point, matrix, tally);
                }
                else
                {
                    SweepHessian(lease.Frame, point, matrix);
                }

                HessianTerms.Finish(target, n);
            }
        }

        return new SquaresTally((long)tally[0], (long)tally[1], tally[2]);
    }

    /// <summary>Takes one product a variable: with the Gauss-Newton matrix if there is a <paramref name="tally"/> to fill.</summary>
    [MethodImpl(Hot)]
    private void ByColumns(Frame frame, Reals x, Reals matrix, Reals tally)
    {
        int n = x.Length;
        Reals unit = frame.Allocate(n);
        long mark = frame.Mark;

        // With no variables there is still one sweep, to throw and to tally.
        for (int j = 0; j < Math.Max(n, 1); j++)
        {
            Reals column = frame.Allocate(n);
            Span<double> one = unit.Span.Slice(j, Math.Min(n, 1));
            one.Fill(1);
            if (tally.IsNull)
            {
                SweepHessianVector(frame, x, unit, column);
            }
            else
            {
                tally.Span.Clear();
                SweepGaussNewtonVector(frame, x, unit, column, tally);
            }

            one.Clear();
            if (matrix.Length == n)
            {
                column.Span.Slice(j, one.Length).CopyTo(matrix.Span[j..]);
            }
            else
            {
                for (int i = 0; i <= j; i++)
                {
                    matrix[(i * n) + j] = matrix[(j * n) + i] = column[i];
                }
            }

            frame.Release(mark);
        }
    }

    /// <summary>A frame for the length of one call.</summary>
    private readonly struct Lease(CompiledObjective objective) : IDisposable
    {
        public Frame Frame { get; } = Frame.Rent(objective.MaxDegreeOfParallelism);

        /// <summary>An empty span pins to a null pointer, which generated code would take for a null array.</summary>
        public Reals View(double* start, int length) => length == 0 ? Frame.Take(0) : new Reals(start, length);

        public void Dispose() => Frame.Return();
    }
}
