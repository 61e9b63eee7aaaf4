using System.Runtime.CompilerServices;

namespace SymEllip.Generator.Tests.Reference;

/// <summary>
/// A hyper-dual number: a value, its derivatives in two directions, and the mixed second derivative.
/// It shares no rule with the generator.
/// </summary>
public readonly partial struct Hyper : IComparable<Hyper>
{
    internal readonly double Value, First, Second, Mixed;

    /// <summary>Whether a variable went into this number, whatever the directions are.</summary>
    internal readonly bool Varies;

    public Hyper(double constant)
    {
        Value = constant;
        Watch.Current.See(0);
    }

    public Hyper(double value, double first, double second, double mixed)
    {
        (Value, First, Second, Mixed, Varies) = (value, first, second, mixed, true);
        Watch.Current.See(Math.Abs(value) + Math.Abs(first) + Math.Abs(second) + Math.Abs(mixed));
    }

    public static implicit operator Hyper(double constant) => new(constant);

    public static explicit operator int(Hyper u) => (int)Truncate(u).Value;

    public static explicit operator long(Hyper u) => (long)Truncate(u).Value;

    public static Hyper operator +(Hyper u) => u;

    public static Hyper operator -(Hyper u) => u.Chain(-u.Value, -1, 0);

    public static Hyper operator ++(Hyper u) => u + 1;

    public static Hyper operator --(Hyper u) => u - 1;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Hyper operator +(Hyper a, Hyper b) => a.Varies || b.Varies
        ? new(a.Value + b.Value, a.First + b.First, a.Second + b.Second, a.Mixed + b.Mixed)
        : new(a.Value + b.Value);

    public static Hyper operator -(Hyper a, Hyper b) => a + -b;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Hyper operator *(Hyper a, Hyper b) => a.Varies || b.Varies
        ? new(
            a.Value * b.Value,
            (a.First * b.Value) + (a.Value * b.First),
            (a.Second * b.Value) + (a.Value * b.Second),
            (a.Mixed * b.Value) + (a.First * b.Second) + (a.Second * b.First) + (a.Value * b.Mixed))
        : new(a.Value * b.Value);

    public static Hyper operator /(Hyper a, Hyper b) =>
        (a * b.Chain(1 / b.Value, -1 / (b.Value * b.Value), 2 / (b.Value * b.Value * b.Value))).WithValue(a.Value / b.Value);

    public static Hyper operator %(Hyper a, Hyper b) => (a - (Truncate(a / b) * b)).WithValue(a.Value % b.Value);

    public static bool operator <(Hyper a, Hyper b) => Gap(a, b) < 0;

    public static bool operator >(Hyper a, Hyper b) => Gap(a, b) > 0;

    public static bool operator <=(Hyper a, Hyper b) => Gap(a, b) <= 0;

    public static bool operator >=(Hyper a, Hyper b) => Gap(a, b) >= 0;

    public static bool operator ==(Hyper a, Hyper b) => Gap(a, b) == 0;

    public static bool operator !=(Hyper a, Hyper b) => Gap(a, b) != 0;

    /// <summary>What a pattern is matched against.</summary>
    public static double Plain(Hyper u) => u.Value;

    public static T Plain<T>(T other) => other;

    /// <summary>Marks a residual. With its curvature left out, the Hessian of a sum of squares is the Gauss-Newton matrix.</summary>
    public static Hyper Residual(Hyper r) => Watch.Current.LinearResiduals && r.Varies ? new(r.Value, r.First, r.Second, 0) : r;

    public int CompareTo(Hyper other) => Math.Sign(Gap(this, other));

    public override bool Equals(object? obj) => obj is Hyper other && this == other;

    public override int GetHashCode() => Value.GetHashCode();

    private static double Gap(Hyper a, Hyper b)
    {
        double gap = a.Value == b.Value ? 0 : a.Value - b.Value;
        Watch.Current.Decide(a.Varies || b.Varies ? gap : 1);
        return gap;
    }

    /// <summary>f(this), from f and its two derivatives at <see cref="Value"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Hyper Chain(double f, double slope, double curvature) => Varies
        ? new(f, slope * First, slope * Second, (slope * Mixed) + (curvature * First * Second))
        : new(f);

    private Hyper WithValue(double value) => Chain(value, 1, 0);
}
