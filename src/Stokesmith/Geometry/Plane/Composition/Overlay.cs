using Stokesmith.Runtime;

namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>A piece of one or more figures' sides between two nodes of an <see cref="Overlay"/>. No other piece crosses it.</summary>
/// <param name="Inside">A point of the piece as it was written, away from its ends.</param>
internal sealed record OverlayPiece(OutlineSide Side, int From, int To, Point Inside)
{
    /// <summary>The figures that run along it, each with its own side, and whether that has the piece's direction.</summary>
    public List<(int Figure, OutlineSide Side, bool IsForward)> Owners { get; } = [];
}

/// <summary>All sides of some figures, cut wherever they meet. What several of them share is one piece, and curves stay exact.</summary>
/// <remarks>
/// Every decision goes through the nodes. Places within the resolution of each other are one node, and every side that passes so near a
/// node is cut there. So sides that touch, share a stretch or are tangent agree on where they do.
/// </remarks>
internal sealed class Overlay
{
    // A piece is judged at this fraction of its length, at which no symmetric shape has anything special.
    private const double Somewhere = 0.4371;

    // The place of a tangency is known only to the root of the rounding. It goes to any node of both sides within so many resolutions.
    private const double TangentReach = 1000;

    // A side passes a node that has taken in a place of it, though its distance is overestimated by up to this share of the resolution.
    private const double Slack = 0.2;

    private const int MostNearPairs = 1_000_000;

    private readonly double resolution, reach;
    private readonly List<(int Figure, OutlineSide Side, List<FlatPart> Parts)> sides = [];
    private readonly List<(int Side, FlatPart Part)> parts = [];
    private readonly BoxTree partTree;
    private readonly List<Point> nodes = [];

    /// <param name="figures">Where sides nearly coincide, those of the earlier figures stay as they are.</param>
    /// <exception cref="InputException">The figures overlap too often.</exception>
    public Overlay(IReadOnlyList<Figure> figures, double resolution)
    {
        this.resolution = resolution;
        reach = 2 * resolution;
        foreach (var (number, figure) in figures.Index())
            sides.AddRange(figure.Outline.Sides.Select(side => (number, side, FlatPart.Of(side))));
        foreach (var (number, side) in sides.Index())
            parts.AddRange(side.Parts.Select(part => (number, part)));
        partTree = new BoxTree([.. parts.Select(each => each.Part.Bounds)]);

        int[] ends = FindNodes(NearPairs(figures));
        var cuts = Cuts(ends);
        var between = new Dictionary<(int, int), List<int>>();
        for (int side = 0; side < sides.Count; side++)
            AddPieces(side, ends[2 * side], cuts[side] ?? [], ends[2 * side + 1], between);
    }

    /// <summary>In the order of the figures and their sides.</summary>
    public List<OverlayPiece> Pieces { get; } = [];

    /// <summary>Whether any node belongs to two figures.</summary>
    public bool HasMeetings { get; private set; }

    /// <summary>The widest gap or overlap that was taken for a contact.</summary>
    public (Point Place, double Width) WidestGap { get; private set; }

    /// <summary>The flat parts of each figure.</summary>
    public ILookup<int, FlatPart> PartsOfFigures() => parts.ToLookup(each => sides[each.Side].Figure, each => each.Part);

    private static double Distance(List<FlatPart> side, Point point, double within) =>
        side.Where(part => part.Bounds.Widened(within).Meets(new Box(point, point))).Min(part => (double?)part.DistanceTo(point))
        ?? double.PositiveInfinity;

    // A closed outline is known not to meet itself, but a plate may.
    private Dictionary<(int First, int Second), List<(FlatPart, FlatPart)>> NearPairs(IReadOnlyList<Figure> figures)
    {
        var pairs = new Dictionary<(int, int), List<(FlatPart, FlatPart)>>();
        int count = 0;
        foreach (var (side, part) in parts)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            int figure = sides[side].Figure;
            foreach (var (other, near) in partTree.Meeting(part.Bounds.Widened(resolution)).Select(i => parts[i]))
            {
                if (other <= side || (sides[other].Figure == figure && figures[figure].Role != FigureRole.Plate))
                    continue;
                if (++count > MostNearPairs)
                {
                    throw new InputException(
                        "the shapes overlap each other in more than a million places; use fewer, or a larger pitch", figures[figure].Key);
                }

                pairs.TryAdd((side, other), []);
                pairs[(side, other)].Add((part, near));
            }
        }

        return pairs;
    }

    // This gives the nodes at the two ends of each side. Corners come first, so that a meeting within rounding of one is at that corner.
    private int[] FindNodes(Dictionary<(int First, int Second), List<(FlatPart, FlatPart)>> pairs)
    {
        List<Point> places = [.. sides.SelectMany(each => new[] { each.Side.From, each.Side.To })];
        var tangents = new List<(Point Point, int First, int Second)>();
        var meetings = new Meetings(resolution);
        foreach (var ((first, second), near) in pairs)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            foreach (var (point, isTangent) in meetings.Of(near))
            {
                if (isTangent)
                    tangents.Add((point, first, second));
                else
                    places.Add(point);
            }
        }

        // Those of lines and circles are exact, and so go first.
        bool IsSampled(int side) => sides[side].Side.Arc?.Curve is not (null or Circle);
        tangents = [.. tangents.OrderBy(each => IsSampled(each.First) || IsSampled(each.Second))];
        int firstTangent = places.Count;
        places.AddRange(tangents.Select(each => each.Point));

        var tree = new BoxTree([.. places.Select(place => new Box(place, place))]);
        var nodeOf = new int[places.Count];
        for (int i = 0; i < places.Count; i++)
        {
            bool IsOn(int side, Point node) => Distance(sides[side].Parts, node, resolution) <= resolution;
            bool Takes(int node) => (nodes[node] - places[i]).Length <= reach || (i >= firstTangent
                && IsOn(tangents[i - firstTangent].First, nodes[node]) && IsOn(tangents[i - firstTangent].Second, nodes[node]));
            var around = new Box(places[i], places[i]).Widened(i >= firstTangent ? TangentReach * resolution : reach);
            nodeOf[i] = nodes.Count;
            foreach (int earlier in tree.Meeting(around))
            {
                if (earlier < i && nodeOf[earlier] < nodeOf[i] && Takes(nodeOf[earlier]))
                    nodeOf[i] = nodeOf[earlier];
            }

            if (nodeOf[i] == nodes.Count)
                nodes.Add(places[i]);
        }

        return nodeOf[..(2 * sides.Count)];
    }

    // For each side, the nodes that lie on it between its ends.
    private List<(double Parameter, int Node)>?[] Cuts(int[] ends)
    {
        var cuts = new List<(double, int)>?[sides.Count];
        for (int node = 0; node < nodes.Count; node++)
        {
            var point = nodes[node];
            var passing = partTree.Meeting(new Box(point, point).Widened(reach))
                .Select(i => (parts[i].Side, parts[i].Part, Distance: parts[i].Part.DistanceTo(point)))
                .Where(each => each.Distance <= reach + Slack * resolution)
                .OrderBy(each => (each.Side, each.Distance)).DistinctBy(each => each.Side).ToList();
            HasMeetings |= passing.Exists(each => sides[each.Side].Figure != sides[passing[0].Side].Figure);

            // A side that is parallel to an axis stays exactly so.
            var lines = passing.Select(each => each.Part.Side).Where(side => side.Arc is null).ToList();
            nodes[node] = point = new Point(
                lines.Find(line => line.From.X == line.To.X)?.From.X ?? point.X,
                lines.Find(line => line.From.Y == line.To.Y)?.From.Y ?? point.Y);
            foreach (var (side, part, _) in passing.Where(each => ends[2 * each.Side] != node && ends[2 * each.Side + 1] != node))
            {
                (cuts[side] ??= []).Add((part.Foot(point), node));
                NoteGap(point, part.DistanceTo(point));
            }
        }

        return cuts;
    }

    private void NoteGap(Point place, double width) => WidestGap = width > WidestGap.Width ? (place, width) : WidestGap;

    private void AddPieces(
        int number, int first, List<(double Parameter, int Node)> cuts, int last, Dictionary<(int, int), List<int>> between)
    {
        var (figure, side, _) = sides[number];
        NoteGap(nodes[first], (nodes[first] - side.From).Length);
        NoteGap(nodes[last], (nodes[last] - side.To).Length);
        cuts.Sort((a, b) => Math.Sign(side.End - side.Start) * a.Parameter.CompareTo(b.Parameter));
        List<(double Parameter, int Node)> stops = [(side.Start, first), .. cuts, (side.End, last)];
        foreach (var ((start, from), (end, to)) in stops.Zip(stops.Skip(1)))
        {
            var inside = side.At(double.Lerp(start, end, Somewhere));
            if (from == to && (inside - nodes[from]).Length <= 2 * reach)
                continue;
            var own = side with { From = nodes[from], To = nodes[to], Arc = side.Arc is null ? null : new Arc(side.Arc.Curve, start, end) };
            var key = (Math.Min(from, to), Math.Max(from, to));
            between.TryAdd(key, []);
            int same = between[key].FirstOrDefault(other => Coincide(Pieces[other].Side, own), -1);
            if (same < 0)
            {
                between[key].Add(same = Pieces.Count);
                Pieces.Add(new OverlayPiece(own, from, to, inside));
            }

            var piece = Pieces[same];
            Point Beginning(OutlineSide of) => of.At(of.Parameter(0.01)) - of.From;
            bool isForward = from != to ? piece.From == from : Beginning(piece.Side).Dot(Beginning(own)) > 0;
            piece.Owners.Add((figure, side, isForward));
            if (own.Arc is null)
                Pieces[same] = piece with { Side = piece.Side with { Arc = null } };
        }
    }

    // Two pieces between the same nodes do not cross, so they are one if they are near each other anywhere in between.
    private bool Coincide(OutlineSide first, OutlineSide second)
    {
        if (first.Arc is null && second.Arc is null)
            return true;
        var point = first.At(first.Parameter(Somewhere));
        double distance = Distance(FlatPart.Of(second), point, 2 * reach);
        if (distance <= 2 * reach)
            NoteGap(point, distance);
        return distance <= 2 * reach;
    }
}
