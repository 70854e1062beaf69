namespace Stokesmith.Geometry.Plane;

/// <summary>Takes a hole that crosses an outline out of it, which leaves a notch. Curves stay exact.</summary>
/// <remarks>
/// Both outlines are cut wherever they meet. The outline's pieces outside the hole and the hole's pieces inside the outline are then
/// joined end to end.
/// </remarks>
internal sealed class Notching
{
    // A curved side is searched for crossings along so many chords.
    private const int Chords = 256;

    // A piece is judged at this fraction of its length, at which no symmetric shape has anything special.
    private const double Somewhere = 0.4371;

    // What a cut leaves of a quarter circle joins the next quarter if it is shorter than this angle.
    private const double ShortArc = Math.PI / 16;

    private readonly Outline outer, hole;
    private readonly double resolution;

    private Notching(Outline outer, Outline hole)
    {
        this.outer = IsAnticlockwise(outer) ? outer : outer.Reversed;
        this.hole = IsAnticlockwise(hole) ? hole.Reversed : hole;
        resolution = Outline.Resolution * outer.Diameter;
    }

    /// <summary>The closed chains that remain of the outline; null if the hole does not cross it, but at most touches it.</summary>
    public static List<Outline>? Cut(Outline outer, Outline hole) => new Notching(outer, hole).Remains();

    private static Point[] Samples(OutlineSide side) => side.Sample(side.Arc is null ? 1 : Chords);

    private static bool IsAnticlockwise(Outline outline)
    {
        Point[] points = [.. outline.Sides.SelectMany(Samples)];
        return points.Zip(points.Skip(1), (a, b) => (a - points[0]).Cross(b - points[0])).Sum() > 0;
    }

    // Counts the crossings of the ray to the right of the point, each of which is found on the true curve.
    private static bool Contains(Outline outline, Point point)
    {
        bool inside = false;
        foreach (var side in outline.Sides)
        {
            var samples = Samples(side);
            double At(int i) => side.Parameter(i / (samples.Length - 1.0));
            for (int i = 1; i < samples.Length; i++)
            {
                if (samples[i - 1].Y > point.Y != samples[i].Y > point.Y)
                    inside ^= side.At(Scalars.Root(t => side.At(t).Y - point.Y, At(i - 1), At(i), 0)).X > point.X;
            }
        }

        return inside;
    }

    // Newton's method, from the parameters at which two chords cross.
    private static Point Crossing(OutlineSide a, double s, OutlineSide b, double t)
    {
        static double Within(OutlineSide side, double at) => Math.Clamp(at, Math.Min(side.Start, side.End), Math.Max(side.Start, side.End));
        static Point Slope(OutlineSide side, double at)
        {
            double before = Within(side, at - 1e-6 * (side.End - side.Start)), after = Within(side, at + 1e-6 * (side.End - side.Start));
            return (side.At(after) - side.At(before)) / (after - before);
        }

        for (int step = 0; step < 20; step++)
        {
            Point gap = b.At(t) - a.At(s), first = Slope(a, s), second = Slope(b, t);
            if (first.Cross(second) == 0)
                break;
            s = Within(a, s + gap.Cross(second) / first.Cross(second));
            t = Within(b, t + gap.Cross(first) / first.Cross(second));
        }

        return a.Arc is null ? a.At(s) : b.At(t);
    }

    private static IEnumerable<Point> Crossings(OutlineSide a, OutlineSide b)
    {
        Point[] first = Samples(a), second = Samples(b);
        for (int i = 0; i + 1 < first.Length; i++)
        {
            for (int j = 0; j + 1 < second.Length; j++)
            {
                Point u = first[i + 1] - first[i], v = second[j + 1] - second[j], gap = second[j] - first[i];
                double s = gap.Cross(v) / u.Cross(v), t = gap.Cross(u) / u.Cross(v);
                if (s is >= -1e-6 and <= 1 + 1e-6 && t is >= -1e-6 and <= 1 + 1e-6)
                    yield return Crossing(a, a.Parameter((i + s) / (first.Length - 1)), b, b.Parameter((j + t) / (second.Length - 1)));
            }
        }
    }

    private static Outline WithoutShortArcs(List<OutlineSide> sides)
    {
        for (int i = 0; i < sides.Count; i++)
        {
            int next = (i + 1) % sides.Count;
            if (sides[i].Arc is { Curve: Circle } own && sides[next].Arc is { } other && other.Curve == own.Curve
                && Math.Min(Math.Abs(own.To - own.From), Math.Abs(other.To - other.From)) < ShortArc)
            {
                sides[next] = sides[next] with { From = sides[i].From, Arc = other with { From = other.From - (own.To - own.From) } };
                sides.RemoveAt(i--);
            }
        }

        return new Outline(sides);
    }

    private List<Outline>? Remains()
    {
        var meetings = Meetings();
        if (meetings.Count < 2)
            return null;
        var ofOuter = Pieces(outer, meetings);
        var kept = ofOuter.FindAll(piece => !Contains(hole, Beside(piece, 1)));
        if (kept.Count == ofOuter.Count)
            return null;
        kept.AddRange(Pieces(hole, meetings).Where(piece => Contains(outer, Beside(piece, 1)) && Contains(outer, Beside(piece, -1))));

        var chains = new List<Outline>();
        while (kept.Count > 0)
        {
            if (TakeChain(kept) is not { } chain)
                return null;
            chains.Add(WithoutShortArcs(chain));
        }

        return chains;
    }

    // Corners come first, so that a crossing within rounding of a corner is at that corner.
    private List<Point> Meetings()
    {
        bool IsOn(Outline outline, Point point) => outline.Sides.Any(side => side.DistanceTo(point) <= resolution);
        var near = hole.Bounds.Widened(0.01 * hole.Diameter);
        var found = outer.Sides.Select(side => side.From).Where(corner => near.Meets(Box.Around(corner)) && IsOn(hole, corner))
            .Concat(hole.Sides.Select(side => side.From).Where(corner => IsOn(outer, corner)))
            .Concat(outer.Sides.Where(side => near.Meets(Box.Around(Samples(side))))
                .SelectMany(side => hole.Sides.SelectMany(other => Crossings(side, other))));

        var meetings = new List<Point>();
        foreach (var point in found)
        {
            if (meetings.TrueForAll(known => (known - point).Length > 2 * resolution))
                meetings.Add(point);
        }

        return meetings;
    }

    private List<OutlineSide> Pieces(Outline outline, List<Point> meetings)
    {
        IEnumerable<(double, Point)> Cuts(OutlineSide side) =>
            from point in meetings
            where (point - side.From).Length > 2 * resolution && (point - side.To).Length > 2 * resolution
            let foot = side.Foot(point)
            where (side.At(foot) - point).Length <= resolution
            orderby Math.Sign(side.End - side.Start) * foot
            select (foot, side.At(foot));
        return [.. outline.Sides.SelectMany(side => side.Cut(Cuts(side)))];
    }

    // A point just left of a piece (1), or just right of it (−1).
    private Point Beside(OutlineSide piece, int sign)
    {
        var point = piece.At(piece.Parameter(Somewhere));
        var along = piece.At(piece.Parameter(Somewhere + 0.01)) - point;
        return point - sign * 2 * resolution / along.Length * along.Clockwise;
    }

    // Where a straight piece meets a curved one, the straight one's end counts, so that it stays exactly on its line.
    private List<OutlineSide>? TakeChain(List<OutlineSide> pieces)
    {
        List<OutlineSide> chain = [pieces[0]];
        pieces.RemoveAt(0);
        while (chain.Count == 1 || (chain[^1].To - chain[0].From).Length > 4 * resolution)
        {
            int next = pieces.FindIndex(piece => (piece.From - chain[^1].To).Length <= 4 * resolution);
            if (next < 0)
                return null;
            chain.Add(pieces[next]);
            pieces.RemoveAt(next);
        }

        for (int i = 0; i < chain.Count; i++)
        {
            int next = (i + 1) % chain.Count;
            if (chain[i].Arc is null)
                chain[next] = chain[next] with { From = chain[i].To };
            else
                chain[i] = chain[i] with { To = chain[next].From };
        }

        return chain;
    }
}
