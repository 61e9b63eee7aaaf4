using System.Numerics;

namespace SymEllip.Tests.Published;

/// <summary>An exact fraction in lowest terms.</summary>
internal readonly struct Rational
{
    private readonly BigInteger top, bottom;

    private Rational(BigInteger top, BigInteger bottom)
    {
        BigInteger divisor = BigInteger.GreatestCommonDivisor(top, bottom) * bottom.Sign;
        (this.top, this.bottom) = (top / divisor, bottom / divisor);
    }

    public bool IsZero => top.IsZero;

    public static implicit operator Rational(int value) => new(value, 1);

    public static explicit operator double(Rational value) => Math.ScaleB((double)((value.top << 256) / value.bottom), -256);

    public static Rational operator +(Rational a, Rational b) => new(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom);

    public static Rational operator -(Rational a, Rational b) => new(a.top * b.bottom - b.top * a.bottom, a.bottom * b.bottom);

    public static Rational operator *(Rational a, Rational b) => new(a.top * b.top, a.bottom * b.bottom);

    public static Rational operator /(Rational a, Rational b) => new(a.top * b.bottom, a.bottom * b.top);

    public static Rational Dot(Rational[] a, Rational[] b) => a.Zip(b, (p, q) => p * q).Aggregate((p, q) => p + q);
}
