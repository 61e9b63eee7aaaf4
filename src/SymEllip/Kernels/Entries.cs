using System.Runtime.CompilerServices;
using static SymEllip.Kernels.Simd;

namespace SymEllip.Kernels;

/// <summary>How a kernel takes the entries of a matrix.</summary>
internal interface IEntry
{
    /// <summary>The scale times the entry at <paramref name="value"/>, which need not be read.</summary>
    static abstract double Times(double scale, in double value);

    /// <summary>The scale times each entry, plus <paramref name="sum"/>.</summary>
    static abstract TVector Add<TVector>(TVector scale, TVector values, TVector sum)
        where TVector : unmanaged;
}

/// <summary>As they are.</summary>
internal readonly struct Plain : IEntry
{
    [MethodImpl(Inline)]
    public static double Times(double scale, in double value) => scale * value;

    [MethodImpl(Inline)]
    public static TVector Add<TVector>(TVector scale, TVector values, TVector sum)
        where TVector : unmanaged => MultiplyAdd(scale, values, sum);
}

/// <summary>Squared, for the diagonal of AᵀDA.</summary>
internal readonly struct Squared : IEntry
{
    [MethodImpl(Inline)]
    public static double Times(double scale, in double value) => scale * value * value;

    [MethodImpl(Inline)]
    public static TVector Add<TVector>(TVector scale, TVector values, TVector sum)
        where TVector : unmanaged => MultiplyAdd(scale * values, values, sum);
}

/// <summary>Known to be 1, as in one-hot and bag-of-words data, which leaves a third of the bytes to read.</summary>
internal readonly struct One : IEntry
{
    [MethodImpl(Inline)]
    public static double Times(double scale, in double value) => scale;

    [MethodImpl(Inline)]
    public static TVector Add<TVector>(TVector scale, TVector values, TVector sum)
        where TVector : unmanaged => scale + sum;
}
