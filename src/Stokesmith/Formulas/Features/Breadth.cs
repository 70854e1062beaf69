using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Formulas.Features;

/// <summary>
/// Whether a smooth function is broad on the range of its argument: so near to a polynomial that the usual rules integrate it to
/// about 1e-5 of its size, and that one more degree of the elements shows most of what the last one missed.
/// </summary>
internal static class Breadth
{
    // A wave or an exponential is broad if its argument has at most this half-width. The Taylor remainder of order 8 is then 1e-4.
    private const double Phase = 1.2;

    // A range may reach this fraction of the way from its middle to the nearest singularity in the complex plane.
    private const double TowardsPole = 0.34;

    // An exponential that has fallen by this power of e is lost in the rounding of its own peak.
    private const double Vanished = 32;

    /// <param name="peak">The largest exponent that <see cref="Exponent"/> has anywhere in the domain.</param>
    public static bool IsBroad(Operation operation, Interval a, Interval b, double peak)
    {
        double reach = Reach(a), middle = Math.Abs(0.5 * (a.Lo + a.Hi));
        return operation switch
        {
            Operation.Sin or Operation.Cos or Operation.Sinh or Operation.Cosh => reach <= Phase,
            Operation.Exp => IsBroadExponential(reach, peak - a.Hi),
            Operation.Tanh => 2 * a.Mignitude > Vanished || IsFarFromPole(reach, double.Hypot(middle, Math.PI / 2)),
            Operation.Atan => IsFarFromPole(reach, double.Hypot(middle, 1)),
            Operation.Tan => IsFarFromPole(reach, Math.Abs(middle % Math.PI - Math.PI / 2)),
            Operation.Asin or Operation.Acos => IsFarFromPole(reach, 1 - middle),
            Operation.Atan2 => IsFarFromPole(double.Hypot(reach, Reach(b)), double.Hypot(middle, 0.5 * (b.Lo + b.Hi))),
            Operation.Divide => IsFarFromPole(Reach(b), Math.Abs(0.5 * (b.Lo + b.Hi))),
            Operation.Power => IsBroadPower(a, b, peak),
            _ => IsFarFromPole(reach, middle),
        };
    }

    /// <summary>The range of the logarithm of an exponential's or a power's magnitude.</summary>
    public static Interval Exponent(Operation operation, Interval a, Interval b) =>
        operation == Operation.Exp ? a : b * Interval.Log(Interval.Abs(a));

    private static double Reach(Interval range) => 0.5 * (range.Hi - range.Lo);

    private static bool IsFarFromPole(double reach, double distance) => double.IsFinite(reach) && reach <= TowardsPole * distance;

    // In a tail the remainder e^(−fall)·reach⁸/8! is measured against the peak, so the range may be wider.
    private static bool IsBroadExponential(double reach, double fall) =>
        reach <= Phase || fall > Vanished || reach <= Phase * Math.Exp(fall / 12);

    private static bool IsBroadPower(Interval a, Interval b, double peak)
    {
        if (a.IsZero)
            return true;
        var exponent = Exponent(Operation.Power, a, b);
        double fall = peak - exponent.Hi;
        if (b.AsInteger() > 0)
            return IsBroadExponential(b.Hi * Reach(a) / a.Magnitude, fall);
        return fall > Vanished || (IsFarFromPole(Reach(a), Math.Abs(0.5 * (a.Lo + a.Hi))) && IsBroadExponential(Reach(exponent), fall));
    }
}
