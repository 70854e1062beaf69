using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>A boundary edge of a mesh in the making, linked into a ring with the others of its outline.</summary>
/// <remarks>
/// A sharp corner is a tip. The two walls at a tip are equally long and are only halved together,
/// so that neither comes near the other's middle, which would go on for ever. Where rings meet in a point that has a sharp angle, all walls
/// there are treated so, as a hub. An inner side is two walls, one for the fluid on each side of it.
/// </remarks>
internal sealed class Wall
{
    // A tip is a cusp if its opening is below the first share of the outline's diameter, and below the second of its walls' length.
    // The second keeps the shape of a body that is small beside the domain.
    private const double CuspOpening = 1e-4, CuspAngle = 0.015;

    private static readonly double[] Stations = [1 / 64.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 63 / 64.0];

    private (Arc? Arc, Point[] Bulges)? shape;

    public Wall(OutlineSide side, Outline outline)
    {
        Side = side;
        Outline = outline;
        Previous = this;
        Next = this;
    }

    public OutlineSide Side { get; private set; }

    public Outline Outline { get; }

    public Wall Previous { get; private set; }

    public Wall Next { get; private set; }

    /// <summary>
    /// The wall that runs the other way along the same inner side, or along the translate of a periodic one. The two are split together.
    /// </summary>
    public Wall? Partner { get; private set; }

    /// <summary>Its first vertex in the draft mesh.</summary>
    public int Vertex { get; set; }

    public bool StartsAtTip { get; set; }

    /// <summary>If it leaves a hub, all walls that do.</summary>
    public IReadOnlyList<Wall>? Hub { get; set; }

    /// <summary>The wall that leaves the tip or hub which this wall touches, if it touches one.</summary>
    public Wall? Tip => StartsAtTip || Hub is not null ? this : Next.StartsAtTip || Next.Hub is not null ? Next : null;

    /// <summary>The walls that leave the same tip or hub as this one.</summary>
    public IReadOnlyList<Wall> Fellows => Hub ?? [this];

    /// <summary>The distance between the far ends of this wall and the one before it.</summary>
    public double Opening => (Side.To - Previous.Side.From).Length;

    /// <summary>Whether this wall leaves a tip that has the fluid, which is on the left, in its narrow side.</summary>
    public bool StartsAtFluidTip => StartsAtTip && (Side.To - Side.From).Cross(Previous.Side.From - Side.From) > 0;

    /// <summary>
    /// Whether that tip is so narrow that it is not worth halving for the sake of its curves: no cell can follow them into a cusp.
    /// </summary>
    public bool StartsAtCusp => StartsAtFluidTip && Opening < Math.Min(CuspOpening * Outline.Diameter, CuspAngle * Side.ChordLength);

    /// <summary>The arc that the mesh gets, whose parameter runs at nearly even speed.</summary>
    public Arc? Arc => Shape.Arc;

    /// <summary>How far the arc is from the chord at most.</summary>
    public double Sag =>
        Side.Arc is null ? 0 : 0.3 * Shape.Bulges.Max(bulge => Math.Abs(bulge.Cross(Side.To - Side.From))) / Side.ChordLength;

    private (Arc? Arc, Point[] Bulges) Shape => shape ??= FindShape();

    public static void Link(Wall[] ring)
    {
        for (int i = 0; i < ring.Length; i++)
        {
            ring[i].Next = ring[(i + 1) % ring.Length];
            ring[(i + 1) % ring.Length].Previous = ring[i];
        }
    }

    public static void Pair(Wall wall, Wall other)
    {
        wall.Partner = other;
        other.Partner = wall;
    }

    /// <summary>The parameter at which a side has this distance from one of its ends.</summary>
    public static double AtDistance(OutlineSide side, Point end, double distance) =>
        Scalars.Root(t => (side.At(t) - end).Length - distance, side.Start, side.End, 1e-13 * distance);

    /// <summary>The walls at the tip or hub that this one leaves, with only one of two partners.</summary>
    public List<Wall> Legs()
    {
        var legs = new List<Wall>();
        foreach (var leg in Fellows.SelectMany(wall => new[] { wall, wall.Previous }))
        {
            if (!legs.Exists(known => known == leg || known == leg.Partner))
                legs.Add(leg);
        }

        return legs;
    }

    /// <summary>All walls of the ring, from this one on.</summary>
    public IEnumerable<Wall> Ring()
    {
        yield return this;
        for (var wall = Next; wall != this; wall = wall.Next)
            yield return wall;
    }

    /// <summary>The parameter at which to halve this wall.</summary>
    public double Middle()
    {
        if (Side.Arc is null)
            return 0.5;
        if (Tip is { } tip)
            return AtDistance(Side, tip.Side.From, 0.5 * Side.ChordLength);
        var middle = Point.Midpoint(Side.From, Side.To);
        var chord = Side.To - Side.From;
        return Scalars.Root(t => (Side.At(t) - middle).Dot(chord), Side.Start, Side.End, 1e-13 * chord.Dot(chord));
    }

    /// <summary>Ends this wall at a parameter, and returns the new wall that follows it. A partner is split at the same place.</summary>
    public Wall Split(double t)
    {
        var parts = Parts(t);
        if (Partner is not { } partner)
            return SplitAlone(parts);
        var others = partner.SplitAlone(Side.IsInner ? [parts[1].Reversed, parts[0].Reversed] : partner.Parts(ParameterOnPartner(t)));
        var rest = SplitAlone(parts);
        Pair(this, others);
        Pair(rest, partner);
        return rest;
    }

    /// <summary>The partner's point that is the same as this wall's.</summary>
    public Point ImageOnPartner(double t) => Side.IsInner ? Side.At(t) : Partner!.Side.At(ParameterOnPartner(t));

    private double ParameterOnPartner(double t) => Partner!.Side.Foot(Side.At(t) + (Partner.Side.To - Side.From));

    private OutlineSide[] Parts(double t) => [.. Side.Cut([(t, Side.At(t))])];

    private Wall SplitAlone(OutlineSide[] parts)
    {
        var rest = new Wall(parts[1], Outline) { Previous = this, Next = Next };
        Next.Previous = rest;
        Side = parts[0];
        Next = rest;
        shape = null;
        return rest;
    }

    /// <summary>Gives up the curve for its chord.</summary>
    public void Straighten()
    {
        Side = Side with { Arc = null };
        shape = null;
        if (Partner is { Side.Arc: not null })
            Partner.Straighten();
    }

    /// <summary>About the largest relative change of the Jacobian determinant that the arc causes in the triangle with this apex.</summary>
    /// <remarks>
    /// The blended map adds λa·λb·e(s), so the determinant changes by λa·e_b + λb·e_a + λa·λb·e′·∇s, with e in barycentric components.
    /// </remarks>
    public double Distortion(Point apex)
    {
        if (Side.Arc is null)
            return 0;
        var toBarycentric = PlaneTensor.FromColumns(Side.From - apex, Side.To - apex).Inverse;
        double largest = 0, steepest = 0;
        Point previous = default;
        for (int i = 0; i < Stations.Length; i++)
        {
            var e = toBarycentric * Shape.Bulges[i];
            largest = Math.Max(largest, Math.Max(Math.Abs(e.X), Math.Abs(e.Y)));
            if (i > 0)
                steepest =
                    Math.Max(steepest, Stations[i] * (1 - Stations[i - 1]) * (e - previous).Length / (Stations[i] - Stations[i - 1]));
            previous = e;
        }

        return largest + 0.5 * steepest;
    }

    private (Arc?, Point[]) FindShape()
    {
        if (Side.Arc is not { } arc)
            return (null, []);
        var bulges = Bulges(arc);
        var chord = Side.To - Side.From;
        double miss = (arc.At(0) - Side.From).Length + (arc.At(1) - Side.To).Length;
        if (miss <= 1e-14 * (Side.From.Length + Outline.Diameter)
            && bulges.All(bulge => Math.Abs(bulge.Dot(chord)) <= 0.06 * chord.Dot(chord)))
            return (arc, bulges);
        var even = new Arc(new ChordCurve(arc, Side.From, Side.To), 0, 1);
        return (even, Bulges(even));
    }

    // The bulge is e(s) = (arc − chord)/(s(1 − s)), taken at each station.
    private Point[] Bulges(Arc arc) => Array.ConvertAll(Stations, s => (arc.At(s) - Side.From - s * (Side.To - Side.From)) / (s * (1 - s)));
}
