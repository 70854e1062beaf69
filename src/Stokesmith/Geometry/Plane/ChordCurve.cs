namespace Stokesmith.Geometry.Plane;

/// <summary>
/// A flat arc as a graph over the chord from one point to another, for 0 ≤ t ≤ 1. It is as smooth as the arc's shape,
/// even where the arc's own speed is zero or infinite, and meets both points, even if the arc misses them by rounding.
/// </summary>
internal sealed class ChordCurve(Arc arc, Point from, Point to) : Curve
{
    private readonly Point start = arc.Curve.At(arc.From), end = arc.Curve.At(arc.To);

    public Arc Arc => arc;

    public Point From => from;

    public Point To => to;

    public override Point At(double t)
    {
        var onChord = from + t * (to - from);
        if (t is <= 0 or >= 1)
            return onChord;
        var chord = end - start;
        return onChord + (arc.Curve.At(Parameter(t)) - start).Dot((chord / chord.Dot(chord)).Clockwise) * chord.Clockwise;
    }

    /// <summary>The arc's own parameter above the fraction t of the chord.</summary>
    public double Parameter(double t)
    {
        if (t is <= 0 or >= 1)
            return t <= 0 ? arc.From : arc.To;
        var chord = end - start;
        var along = chord / chord.Dot(chord);
        return Scalars.Root(u => (arc.Curve.At(u) - start).Dot(along) - t, arc.From, arc.To, 1e-15 * (1 + start.Length / chord.Length));
    }
}
