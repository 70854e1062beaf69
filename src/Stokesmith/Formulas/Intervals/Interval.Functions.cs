namespace Stokesmith.Formulas.Intervals;

// These are the transcendental functions. They assume that the platform's own are right to LibraryError, which is 8 to 16 units in the last
// place.
internal readonly partial record struct Interval
{
    private const double LibraryError = 1.0 / (1L << 49);

    public static Interval Exp(Interval a) => Positive(Between(Math.Exp(a.Lo), Math.Exp(a.Hi)));

    public static Interval Log(Interval a) => a.Hi <= 0 ? Entire : Between(Math.Log(Math.Max(a.Lo, 0)), Math.Log(a.Hi));

    public static Interval Sin(Interval a) => Wave(a / Pi - 0.5, Math.Sin(a.Lo), Math.Sin(a.Hi));

    public static Interval Cos(Interval a) => Wave(a / Pi, Math.Cos(a.Lo), Math.Cos(a.Hi));

    public static Interval Tan(Interval a) => (a / Pi - 0.5).HasInteger() ? Entire : Between(Math.Tan(a.Lo), Math.Tan(a.Hi));

    public static Interval Asin(Interval a) =>
        a.Mignitude > 1 ? Entire : Between(Math.Asin(Math.Max(a.Lo, -1)), Math.Asin(Math.Min(a.Hi, 1)));

    public static Interval Acos(Interval a) =>
        a.Mignitude > 1 ? Entire : Between(Math.Acos(Math.Max(a.Lo, -1)), Math.Acos(Math.Min(a.Hi, 1)));

    public static Interval Atan(Interval a) => Between(Math.Atan(a.Lo), Math.Atan(a.Hi));

    public static Interval Sinh(Interval a) => Between(Math.Sinh(a.Lo), Math.Sinh(a.Hi));

    public static Interval Cosh(Interval a) => Max(1, Between(Math.Cosh(a.Mignitude), Math.Cosh(a.Magnitude)));

    public static Interval Tanh(Interval a) => WithinOne(Between(Math.Tanh(a.Lo), Math.Tanh(a.Hi)));

    /// <summary>Whether the box holds points on both sides of the jump of atan2, the negative x axis.</summary>
    public static bool CrossesCut(Interval y, Interval x) => x.Lo < 0 && y.Lo < 0 && y.Hi >= 0;

    public static Interval Atan2(Interval y, Interval x)
    {
        if (CrossesCut(y, x))
            return Hull(-Pi, Pi);
        var angles = AtCorners(Operation.Atan2, y, x);
        return new(y.Lo < 0 ? Math.Min(angles.Lo, -Tiny) : angles.Lo, y.Hi > 0 ? Math.Max(angles.Hi, Tiny) : angles.Hi);
    }

    public static Interval Pow(Interval a, Interval exponent)
    {
        if (exponent.AsInteger() is { } n)
            return Pow(a, n);
        if (a.Hi < 0 || (a.Lo < 0 && exponent.HasInteger()))
            return Entire;
        Interval nonNegative = new(Math.Abs(Math.Max(a.Lo, 0)), Math.Abs(a.Hi));
        return Positive(AtCorners(Operation.Power, nonNegative, exponent));
    }

    /// <summary>The integer that this interval consists of, if it does.</summary>
    public int? AsInteger() => Lo == Hi && Lo == (int)Lo ? (int)Lo : null;

    private bool HasInteger() => Math.Ceiling(Lo) <= Hi;

    // This encloses a sine or cosine that has its maxima where `turns` is even, and its minima where it is odd.
    private static Interval Wave(Interval turns, double atLo, double atHi)
    {
        bool hasMaximum = (0.5 * turns).HasInteger(), hasMinimum = (0.5 * turns + 0.5).HasInteger();
        if (hasMaximum && hasMinimum)
            return new(-1, 1);
        var ends = WithinOne(Between(atLo, atHi));
        return new(hasMinimum ? -1 : ends.Lo, hasMaximum ? 1 : ends.Hi);
    }

    // The values at the corners enclose a function that is monotone along each side of the box and has no extremum inside.
    private static Interval AtCorners(Operation function, Interval a, Interval b)
    {
        return Hull(Between(At(a.Lo, b.Lo), At(a.Lo, b.Hi)), Between(At(a.Hi, b.Lo), At(a.Hi, b.Hi)));

        double At(double p, double q) => function == Operation.Power ? Math.Pow(p, q) : Operations.Apply(function, p, q, 0);
    }

    private static Interval Between(double p, double q) => new(Below(Math.Min(p, q)), -Below(-Math.Max(p, q)));

    // A zero counts as exact; the functions that can underflow to it allow for that themselves.
    private static double Below(double value)
    {
        value = Math.Min(value, double.MaxValue);
        return Math.Abs(value) >= Tiny ? value - LibraryError * Math.Abs(value) : value >= 0 ? 0 : -2 * Tiny;
    }

    private static Interval Positive(Interval a) => new(a.Lo, Math.Max(a.Hi, Tiny));

    private static Interval WithinOne(Interval a) => Min(1, Max(-1, a));
}
