using static System.FormattableString;

namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>Rounds the corners of a polygon with arcs of circles that are tangent to both sides.</summary>
internal static class Fillets
{
    // What the arcs leave of a side is dropped if it is under this share of the polygon's diameter, which is too short for an edge.
    private const double ShortestRest = 16 * Outline.Resolution;

    /// <summary>
    /// The polygon with the radius i at the start of side i; zero keeps a corner. Between sides of different names, each gets half the arc.
    /// </summary>
    public static Outline Round(Outline polygon, IReadOnlyList<double> radii)
    {
        if (polygon.Defects.Count > 0)
            return polygon;
        var sides = polygon.Sides;
        int count = sides.Count;
        double resolution = ShortestRest * polygon.Diameter;
        Point[] directions = [.. sides.Select(side => (side.To - side.From) / side.ChordLength)];

        // An arc takes r·tan(turn/2) off both of its sides.
        var taken = new double[count];
        for (int i = 0; i < count; i++)
        {
            Point before = directions[(i + count - 1) % count], after = directions[i];
            double length = radii[i] == 0 ? 0 : radii[i] * (after - before).Length / (after + before).Length;
            bool isStraight = (after - before).Length <= Outline.Resolution;
            taken[i] = isStraight ? 0 : length;
        }

        Point[] starts = new Point[count], ends = new Point[count];
        for (int i = 0; i < count; i++)
        {
            double needed = taken[i] + taken[(i + 1) % count], left = sides[i].ChordLength - needed;
            if (!(left >= -resolution))
            {
                return new Outline([], [Invariant($"the fillets need {needed:G6} of the side from {sides[i].From} to {sides[i].To}, ")
                    + Invariant($"which is only {sides[i].ChordLength:G6} long; give smaller radii, or a list with 0 for a sharp corner")]);
            }

            starts[i] = sides[i].From + taken[i] * directions[i];
            ends[i] = sides[i].To - taken[(i + 1) % count] * directions[i];
            if (left <= resolution && needed > 0)
                starts[i] = ends[i] = taken[i] == 0 ? starts[i] : ends[i];
        }

        var rounded = new List<OutlineSide>();
        for (int i = 0; i < count; i++)
        {
            int next = (i + 1) % count;
            if (starts[i] != ends[i])
                rounded.Add(sides[i] with { From = starts[i], To = ends[i] });
            if (taken[next] == 0)
                continue;
            var arc = Between(ends[i], directions[i], directions[next], radii[next]);
            var whole = sides[i] with { From = ends[i], To = starts[next], Arc = arc };
            if (sides[i].Name == sides[next].Name)
            {
                rounded.Add(whole);
                continue;
            }

            OutlineSide[] halves = [.. whole.Cut([(whole.Parameter(0.5), arc.At(0.5))])];
            rounded.AddRange(halves[0], halves[1] with { Name = sides[next].Name });
        }

        return new Outline(rounded);
    }

    private static Arc Between(Point start, Point before, Point after, double radius)
    {
        double turn = Triangles.Angle(default, before, after);
        var outward = Math.Sign(turn) * before.Clockwise;
        double angle = Math.Atan2(outward.Y, outward.X);
        return new Arc(new Circle(start - radius * outward, radius), angle, angle + turn);
    }
}
