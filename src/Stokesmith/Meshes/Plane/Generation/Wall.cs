using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane.Periodic;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>A boundary edge of a mesh in the making, linked into a ring with the others of its outline.</summary>
/// <remarks>
/// A sharp corner is a tip. The two walls at a tip are equally long and are only halved together,
/// so that neither comes near the other's middle, which would go on for ever.
/// </remarks>
internal sealed class Wall
{
    private const double SharpAngle = 59 * Math.PI / 180;

    // A tip whose opening is below this fraction of the outline's diameter is a cusp.
    private const double CuspOpening = 1e-4;

    private static readonly double[] Stations = [1 / 64.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 63 / 64.0];

    private (Arc? Arc, Point[] Bulges)? shape;

    private Wall(OutlineSide side, Outline outline)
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

    /// <summary>On a periodic boundary, the translate of this wall, which runs the other way. The two are only split together.</summary>
    public Wall? Partner { get; private set; }

    public bool StartsAtTip { get; private set; }

    /// <summary>The wall that leaves the tip which this wall touches, if it touches one.</summary>
    public Wall? Tip => StartsAtTip ? this : Next.StartsAtTip ? Next : null;

    /// <summary>The distance between the far ends of this wall and the one before it.</summary>
    public double Opening => (Side.To - Previous.Side.From).Length;

    /// <summary>Whether this wall leaves a tip that has the fluid, which is on the left, in its narrow side.</summary>
    public bool StartsAtFluidTip => StartsAtTip && (Side.To - Side.From).Cross(Previous.Side.From - Side.From) > 0;

    /// <summary>
    /// Whether that tip is so narrow that it is not worth halving for the sake of its curves: no cell can follow them into a cusp.
    /// </summary>
    public bool StartsAtCusp => StartsAtFluidTip && Opening < CuspOpening * Outline.Diameter;

    /// <summary>The arc that the mesh gets, whose parameter runs at nearly even speed.</summary>
    public Arc? Arc => Shape.Arc;

    /// <summary>How far the arc is from the chord at most.</summary>
    public double Sag =>
        Side.Arc is null ? 0 : 0.3 * Shape.Bulges.Max(bulge => Math.Abs(bulge.Cross(Side.To - Side.From))) / Side.ChordLength;

    private (Arc? Arc, Point[] Bulges) Shape => shape ??= FindShape();

    /// <summary>The first wall of a ring along the outline.</summary>
    public static Wall Around(Outline outline, double size, IReadOnlyList<Seam>? seams = null)
    {
        var walls = Divide(outline, size, seams ?? []);
        for (int i = 0; i < walls.Length; i++)
        {
            walls[i].Next = walls[(i + 1) % walls.Length];
            walls[(i + 1) % walls.Length].Previous = walls[i];
        }
        foreach (var wall in walls.Where(wall => wall.StartsSharply()).ToList())
        {
            // A wall whose partner is already at a tip keeps its length, if the other wall can be cut to that.
            Wall[] legs = [wall.Previous, wall];
            double shorter = legs.Min(leg => leg.Side.ChordLength);
            double radius = legs.Any(leg => leg.Partner?.Tip is not null && leg.Side.ChordLength == shorter) ? shorter : 0.5 * shorter;
            foreach (var leg in legs.Where(leg => leg.Side.ChordLength > 1.2 * radius))
                leg.Split(AtDistance(leg.Side, wall.Side.From, radius));
            wall.StartsAtTip = true;
        }

        return walls[0];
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
        if (Partner is not { } partner)
            return SplitAlone(t);
        var others = partner.SplitAlone(ParameterOnPartner(t));
        var rest = SplitAlone(t);
        Pair(this, others);
        Pair(rest, partner);
        return rest;
    }

    /// <summary>The partner's parameter at the image of this wall's point.</summary>
    public double ParameterOnPartner(double t) => Partner!.Side.Foot(Side.At(t) + (Partner.Side.To - Side.From));

    private static void Pair(Wall wall, Wall other)
    {
        wall.Partner = other;
        other.Partner = wall;
    }

    // A side that is the translate of a seam's side is cut at the images of that one's cuts.
    private static Wall[] Divide(Outline outline, double size, IReadOnlyList<Seam> seams)
    {
        Wall[] Along(IEnumerable<OutlineSide> edges) => [.. edges.Select(edge => new Wall(edge, outline))];
        var walls = outline.Sides.Select(side => Along(SideSpacing.Divide(side, size, outline.Diameter))).ToList();
        foreach (var seam in seams)
        {
            foreach (var (i, side) in outline.Sides.Index())
            {
                if (seam.PartnerOf(side, outline) is not { } other)
                    continue;
                var cuts = walls[i].Skip(1).Reverse().Select(wall => other.Foot(wall.Side.From + seam.Shift));
                var images = walls[outline.Sides.ToList().IndexOf(other)] = Along(other.Cut(cuts.Select(t => (t, other.At(t)))));
                for (int j = 0; j < images.Length; j++)
                    Pair(walls[i][j], images[^(j + 1)]);
            }
        }

        return [.. walls.SelectMany(along => along)];
    }

    private Wall SplitAlone(double t)
    {
        OutlineSide[] parts = [.. Side.Cut([(t, Side.At(t))])];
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

    private static double AtDistance(OutlineSide side, Point end, double distance) =>
        Scalars.Root(t => (side.At(t) - end).Length - distance, side.Start, side.End, 1e-13 * distance);

    // A corner is sharp if its chords or its tangents meet at a small angle, on the fluid's side or on the other.
    private bool StartsSharply()
    {
        var corner = Side.From;
        Point Near(OutlineSide side) => side.Arc is null ? side.At(0.5) : side.At(AtDistance(side, corner, 0.01 * side.ChordLength));
        return Math.Abs(Triangles.Angle(corner, Side.To, Previous.Side.From)) < SharpAngle
            || Math.Abs(Triangles.Angle(corner, Near(Side), Near(Previous.Side))) < SharpAngle;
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
