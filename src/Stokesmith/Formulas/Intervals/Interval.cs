namespace Stokesmith.Formulas.Intervals;

/// <summary>
/// A closed range of real numbers, possibly unbounded. Every operation encloses its exact results wherever it is defined.
/// Arithmetic rounds outward only if it is inexact, so that 2·[0.5, 1] − 1 is still known not to be negative.
/// </summary>
internal readonly partial record struct Interval(double Lo, double Hi)
{
    // Below this, the rounding error of a product may underflow, and so look like none.
    private const double Tiny = 1e-290;

    public static Interval Entire => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Pi => new(Math.PI, Math.BitIncrement(Math.PI));

    public bool IsFinite => double.IsFinite(Lo) && double.IsFinite(Hi);

    public bool IsZero => Lo == 0 && Hi == 0;

    /// <summary>Hi − Lo, rounded up.</summary>
    public double Width => -SumDown(Lo, -Hi);

    /// <summary>The largest absolute value.</summary>
    public double Magnitude => Math.Max(Math.Abs(Lo), Math.Abs(Hi));

    /// <summary>The smallest absolute value.</summary>
    public double Mignitude => Lo > 0 ? Lo : Hi < 0 ? -Hi : 0;

    public static implicit operator Interval(double value) => double.IsFinite(value) ? new(value, value) : Entire;

    public static Interval operator -(Interval a) => new(-a.Hi, -a.Lo);

    public static Interval operator +(Interval a, Interval b) => new(SumDown(a.Lo, b.Lo), -SumDown(-a.Hi, -b.Hi));

    public static Interval operator -(Interval a, Interval b) => a + -b;

    public static Interval operator *(Interval a, Interval b)
    {
        if (a.Hi <= 0)
        {
            a = -a;
            b = -b;
        }
        if (a.Lo >= 0)
            return new(ProductDown(b.Lo >= 0 ? a.Lo : a.Hi, b.Lo), -ProductDown(b.Hi >= 0 ? a.Hi : a.Lo, -b.Hi));
        return new(
            Math.Min(ProductDown(a.Lo, b.Hi), ProductDown(a.Hi, b.Lo)),
            -Math.Min(ProductDown(-a.Lo, b.Lo), ProductDown(-a.Hi, b.Hi)));
    }

    public static Interval operator /(Interval a, Interval b)
    {
        if (b.Hi <= 0)
        {
            a = -a;
            b = -b;
        }
        if (b.Lo < 0 || b.IsZero)
            return Entire;
        return new(QuotientDown(a.Lo, a.Lo >= 0 ? b.Hi : b.Lo), -QuotientDown(-a.Hi, a.Hi <= 0 ? b.Hi : b.Lo));
    }

    public static Interval Hull(Interval a, Interval b) => new(Math.Min(a.Lo, b.Lo), Math.Max(a.Hi, b.Hi));

    public static Interval Min(Interval a, Interval b) => new(Math.Min(a.Lo, b.Lo), Math.Min(a.Hi, b.Hi));

    public static Interval Max(Interval a, Interval b) => new(Math.Max(a.Lo, b.Lo), Math.Max(a.Hi, b.Hi));

    public static Interval Abs(Interval a) => new(a.Mignitude, a.Magnitude);

    public static Interval Sign(Interval a) => new(Math.Sign(a.Lo), Math.Sign(a.Hi));

    public static Interval Square(Interval a) => Abs(a) * Abs(a);

    public static Interval Pow(Interval a, int n)
    {
        if (n % 2 != 0 && a.Lo < 0 && a.Hi > 0)
            return Hull(Pow(new Interval(a.Lo, 0), n), Pow(new Interval(0, a.Hi), n));
        Interval product = 1, factor = Abs(a);
        for (long bits = Math.Abs((long)n); bits != 0; bits >>= 1)
        {
            if ((bits & 1) != 0)
                product *= factor;
            if (bits > 1)
                factor *= factor;
        }

        if (n < 0)
            product = 1 / product;
        return n % 2 != 0 && a.Lo < 0 ? -product : product;
    }

    public static Interval Sqrt(Interval a)
    {
        if (a.Hi < 0)
            return Entire;
        double lo = Math.Sqrt(Math.Max(a.Lo, 0)), hi = Math.Sqrt(a.Hi);
        return new(
            lo > 0 && -ProductDown(-lo, lo) > a.Lo ? Math.BitDecrement(lo) : lo, ProductDown(hi, hi) < a.Hi ? Math.BitIncrement(hi) : hi);
    }

    public bool Contains(double value) => Lo <= value && value <= Hi;

    public override string ToString() => FormattableString.Invariant($"[{Lo:R}, {Hi:R}]");

    // Each of these finds the exact rounding error, and steps down unless that is known not to be negative (it is NaN on overflow).
    private static double SumDown(double a, double b)
    {
        double sum = a + b, fromB = sum - a, error = a - (sum - fromB) + (b - fromB);
        return error >= 0 && double.IsFinite(error) ? sum : Math.BitDecrement(sum);
    }

    private static double ProductDown(double a, double b)
    {
        if (a == 0 || b == 0)
            return 0;
        double product = a * b;
        if (Math.Abs(product) < Tiny)
            return (a > 0) == (b > 0) ? 0 : -2 * Tiny;
        return Math.FusedMultiplyAdd(a, b, -product) >= 0 ? product : Math.BitDecrement(product);
    }

    // The divisor b must not be negative.
    private static double QuotientDown(double a, double b)
    {
        if (a == 0)
            return 0;
        double quotient = a / Math.Abs(b);
        if (Math.Abs(quotient) < Tiny)
            return a > 0 ? 0 : -2 * Tiny;
        return Math.Abs(a) >= Tiny && Math.FusedMultiplyAdd(-quotient, b, a) >= 0 ? quotient : Math.BitDecrement(quotient);
    }
}
