using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SymEllip.CompilerServices;

/// <summary>
/// A bounds-checked run of doubles that stays in place for one evaluation: the point, an output, or scratch memory.
/// Unlike a span, it can be kept on the tape and handed to another thread.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct Reals
{
    internal Reals(double* start, int length)
    {
        Start = start;
        Length = length;
    }

    /// <summary>The number of values.</summary>
    public int Length { get; }

    /// <summary>Whether this stands for a null array.</summary>
    public bool IsNull => Start == null;

    /// <summary>The values.</summary>
    public Span<double> Span => new(Start, Length);

    internal double* Start { get; }

    /// <summary>The value at <paramref name="index"/>.</summary>
    public ref double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            CheckIndex(index, Length);
            return ref Start[(uint)index];
        }
    }

    /// <summary>Throws as an array of <paramref name="length"/> elements would for <paramref name="index"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CheckIndex(int index, int length)
    {
        if ((uint)index >= (uint)length)
        {
            ThrowIndex();
        }
    }

    /// <summary>The <paramref name="length"/> values from <paramref name="start"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals Slice(int start, int length)
    {
        if ((ulong)(uint)start + (uint)length > (uint)Length)
        {
            ThrowSlice();
        }

        return new Reals(Start + (uint)start, length);
    }

    /// <summary>Where this slice starts in <paramref name="whole"/>.</summary>
    public int OffsetIn(Reals whole) => (int)(Start - whole.Start);

    /// <summary>Reads the array kept in the two values at <paramref name="index"/>: a row of a jagged array, or a tape entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reals GetArray(int index) =>
        new((double*)Unsafe.As<double, long>(ref this[index]), (int)Unsafe.As<double, long>(ref this[index + 1]));

    /// <summary>Keeps <paramref name="array"/> in the two values at <paramref name="index"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetArray(int index, Reals array)
    {
        Unsafe.As<double, long>(ref this[index]) = (long)array.Start;
        Unsafe.As<double, long>(ref this[index + 1]) = array.Length;
    }

    [DoesNotReturn]
    [SuppressMessage("Usage", "CA2201", Justification = "Generated code throws what the user's method throws.")]
    internal static void ThrowIndex() => throw new IndexOutOfRangeException();

    [DoesNotReturn]
    private static void ThrowSlice() => throw new ArgumentOutOfRangeException(null, "The slice does not lie within the array.");
}
