using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Flows.Plane;

/// <summary>
/// Finds where two given velocities meet without a jump, but with slopes that no flow of bounded stress can have: an infinite one, or two
/// that belong to no gradient without divergence.
/// </summary>
internal static class VelocityKinks
{
    // Slopes are read at these fractions of a side from the vertex.
    private const double Far = 1e-4, Near = 1e-7;

    // A misfit below this share of the slopes makes the stress grow by about as little in a decade.
    private const double LeastMisfit = 0.01;

    /// <param name="usualSlope">The largest given speed over the domain's diameter.</param>
    public static RoughPlace? At(BoundarySide before, BoundarySide after, Point vertex, Frame frame, double usualSlope)
    {
        if (!before.Condition.FixesVelocity || !after.Condition.FixesVelocity)
            return null;
        Point backSlope = Slope(before, 1 - Near, -Near), onSlope = Slope(after, Near, Near);
        double steepest = Math.Max(backSlope.Length, onSlope.Length), least = LeastMisfit * Math.Max(steepest, usualSlope);
        double farther = Math.Max(Slope(before, 1 - Far, -Far).Length, Slope(after, Far, Far).Length);
        if (steepest > least && 1 - Math.Log(steepest / farther) / Math.Log(Far / Near) is < RoughPlace.LargestExponent and var exponent)
            return new RoughPlace(Roughness.Kink, vertex, vertex, Math.Max(exponent, 0));

        // The divergence of the linear flow with these slopes, times the sine of the angle, makes the pressure go like +log r.
        Point back = -before.Tangent(atEnd: true), on = after.Tangent(atEnd: false);
        double hoop = frame.IsRound ? after.Condition.Velocity.At(after.Position(Near))[frame.RadialIndex] / vertex[frame.RadialIndex] : 0;
        double source = onSlope.Cross(back) + on.Cross(backSlope) + hoop * on.Cross(back);

        // On a straight boundary, a kink of the velocity along it does the same to the vorticity.
        var kink = backSlope + onSlope;
        bool shears = (back + on).Length < LeastMisfit && double.Hypot(kink.Dot(on), kink.Z) > least;
        return !shears && !(Math.Abs(source) > least) ? null : new RoughPlace(Roughness.Kink, vertex, vertex, 1)
        {
            HasUnboundedGradient = shears,
            HasUnboundedPressure = Math.Abs(source) > least,
            PressureSign = source > 0 ? -1 : 1,
        };
    }

    private static Point Slope(BoundarySide side, double from, double step)
    {
        Point start = side.Position(from), end = side.Position(from + step);
        return (side.Condition.Velocity.At(end) - side.Condition.Velocity.At(start)) / (end - start).Length;
    }
}
