using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane.Periodic;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>Divides outlines into their first walls, pairs those that are split together, and evens them out at sharp corners.</summary>
internal static class WallRings
{
    private const double SharpAngle = 59 * Math.PI / 180;

    // A wall at a sharp corner is left whole if it is at most so many times as long as it should be.
    private const double LongestLeg = 1.2;

    // The walls of a hub are cut to this share of the shortest. That leaves room to cut a wall whose two ends are images of each other.
    private const double HubShare = 0.4;

    /// <summary>The first wall of a ring along each outline.</summary>
    public static Wall[] Around(IReadOnlyList<Outline> outlines, double size, IReadOnlyList<Seam>? seams = null)
    {
        var rings = Divide(outlines, size, seams ?? []);
        foreach (var ring in rings)
            Wall.Link(ring);
        var walls = rings.SelectMany(ring => ring).ToList();
        var tips = walls.FindAll(wall => IsSharp(wall.Previous, wall));
        foreach (var hub in Hubs(walls))
        {
            double radius = HubShare * hub.Min(wall => Math.Min(wall.Side.ChordLength, wall.Previous.Side.ChordLength));
            foreach (var wall in hub)
                CutLegs(wall, radius);
        }

        foreach (var wall in tips)
        {
            // A wall whose partner is already at a tip keeps its length, if the other wall can be cut to that.
            Wall[] legs = [wall.Previous, wall];
            double shorter = legs.Min(leg => leg.Side.ChordLength);
            if (wall.Hub is null)
                CutLegs(wall, legs.Any(leg => leg.Partner?.Tip is not null && leg.Side.ChordLength == shorter) ? shorter : 0.5 * shorter);
            wall.StartsAtTip = true;
        }

        return [.. rings.Select(ring => ring[0])];
    }

    private static void CutLegs(Wall wall, double radius)
    {
        foreach (var leg in new[] { wall.Previous, wall }.Where(leg => leg.Side.ChordLength > LongestLeg * radius))
            leg.Split(Wall.AtDistance(leg.Side, wall.Side.From, radius));
    }

    // A corner is sharp if its chords or its tangents meet at a small angle, on the fluid's side or on the other.
    private static bool IsSharp(Wall before, Wall after)
    {
        var corner = after.Side.From;
        Point Near(OutlineSide side) => side.Arc is null ? side.At(0.5) : side.At(Wall.AtDistance(side, corner, 0.01 * side.ChordLength));
        return before.Partner != after && (Math.Abs(Triangles.Angle(corner, after.Side.To, before.Side.From)) < SharpAngle
            || Math.Abs(Triangles.Angle(corner, Near(after.Side), Near(before.Side))) < SharpAngle);
    }

    // A hub grows from a point that several walls leave, with a sharp angle there, and takes in its images on periodic boundaries.
    private static List<List<Wall>> Hubs(List<Wall> walls)
    {
        var leaving = walls.ToLookup(wall => wall.Side.From);
        var hubs = new List<List<Wall>>();
        var seen = new HashSet<Point>();
        foreach (var junction in leaving.Where(junction => junction.Count() > 1 && !seen.Contains(junction.Key)))
        {
            var members = new List<Wall>();
            for (var pending = new Queue<Point>([junction.Key]); pending.TryDequeue(out var place);)
            {
                foreach (var wall in seen.Add(place) ? leaving[place] : [])
                {
                    members.Add(wall);
                    pending.Enqueue(wall.Partner?.Side.To ?? place);
                    pending.Enqueue(wall.Previous.Partner?.Side.From ?? place);
                }
            }

            if (!members.Exists(wall => leaving[wall.Side.From].Any(other => IsSharp(other.Previous, wall))))
                continue;
            members.ForEach(wall => wall.Hub = members);
            hubs.Add(members);
        }

        return hubs;
    }

    private static List<Wall[]> Divide(IReadOnlyList<Outline> outlines, double size, IReadOnlyList<Seam> seams)
    {
        var sides = outlines.SelectMany(outline => outline.Sides, (outline, side) => (Outline: outline, Side: side)).ToList();
        var walls = new Wall[sides.Count][];
        void Place(int i, IEnumerable<OutlineSide> edges) => walls[i] = [.. edges.Select(edge => new Wall(edge, sides[i].Outline))];
        void Pair(int i, int other)
        {
            for (int j = 0; j < walls[i].Length; j++)
                Wall.Pair(walls[i][j], walls[other][^(j + 1)]);
        }

        var inner = new Dictionary<OutlineSide, int>();
        foreach (var (i, (outline, side)) in sides.Index())
        {
            if (side.IsInner && inner.TryGetValue(side.Reversed, out int twin))
            {
                Place(i, walls[twin].Select(wall => wall.Side.Reversed).Reverse());
                Pair(i, twin);
                continue;
            }

            // A plate needs a vertex between its ends, at which its two sides can part.
            Place(i, SideSpacing.Divide(side, side.Kind == SideKind.Plate ? Math.Min(size, side.ChordLength / 2) : size, outline.Diameter));
            if (side.IsInner)
                inner[side] = i;
        }

        // A side that is the translate of a seam's side is cut at the images of that one's cuts.
        var outer = sides.Select(each => each.Side).Where(side => seams.Count > 0 && !side.IsInner).ToList();
        foreach (var seam in seams)
        {
            foreach (var (i, (_, side)) in sides.Index())
            {
                if (side.IsInner || seam.PartnerOf(side, outer) is not { } other)
                    continue;
                var cuts = walls[i].Skip(1).Reverse().Select(wall => other.Foot(wall.Side.From + seam.Shift));
                int image = sides.FindIndex(each => each.Side == other);
                Place(image, other.Cut(cuts.Select(t => (t, other.At(t)))));
                Pair(i, image);
            }
        }

        var ofOutline = walls.SelectMany(along => along).ToLookup(wall => wall.Outline);
        return [.. outlines.Select(outline => ofOutline[outline].ToArray())];
    }
}
