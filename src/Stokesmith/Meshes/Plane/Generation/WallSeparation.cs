using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>
/// Halves curved walls until the strips that hold their arcs are apart, so that the polygon of the chords has the topology of
/// the true outlines. Walls that still meet when they are straight to within the resolution do touch or cross.
/// </summary>
internal static class WallSeparation
{
    /// <summary>For each pair of rings that meet, a place where they do. First ≤ Second; they are equal if a ring meets itself.</summary>
    /// <param name="shareCorners">Whether walls that have an end in common are meant to.</param>
    public static Dictionary<(int First, int Second), Point> Separate(
        IReadOnlyList<Wall> rings, double resolution, bool shareCorners = false)
    {
        var contacts = new Dictionary<(int, int), Point>();
        for (bool changed = true; changed;)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            var conflicts = Conflicts(rings, resolution, shareCorners, contacts).ToLookup(conflict => conflict.Curved is null);
            foreach (var contact in conflicts[true].OrderBy(contact => contact.Distance))
                contacts.TryAdd(contact.Rings, contact.Place);
            var curved = conflicts[false].Select(conflict => conflict.Curved!.Tip?.Fellows[0] ?? conflict.Curved);
            foreach (var wall in curved.Distinct().ToList())
                Flatten(wall, resolution);
            changed = conflicts.Contains(false);
        }

        return contacts;
    }

    // In each conflict, Curved is the wall to halve, or null where halving cannot help. Rings with a known contact are left out.
    private static IEnumerable<((int, int) Rings, double Distance, Point Place, Wall? Curved)> Conflicts(
        IReadOnlyList<Wall> rings, double resolution, bool shareCorners, Dictionary<(int, int), Point> known)
    {
        // Of the two walls of an inner side, one stands for both.
        var twins = new HashSet<Wall>();
        bool Counts(Wall wall) => !wall.Side.IsInner || (!twins.Contains(wall) && twins.Add(wall.Partner!));
        var walls = rings
            .SelectMany((ring, index) => ring.Ring().Where(Counts).Select(wall => (Wall: wall, Ring: index, wall.Sag))).ToArray();
        Box Strip(int i) => Box.Around(walls[i].Wall.Side.From, walls[i].Wall.Side.To).Widened(walls[i].Sag + resolution);
        var tree = new BoxTree([.. Enumerable.Range(0, walls.Length).Select(Strip)]);
        for (int i = 0; i < walls.Length; i++)
        {
            foreach (int j in tree.Meeting(Strip(i)))
            {
                var (a, b) = (walls[i], walls[j]);
                if (j <= i || a.Wall.Next == b.Wall || b.Wall.Next == a.Wall || known.ContainsKey((a.Ring, b.Ring)))
                    continue;
                if (shareCorners && ShareAnEnd(a.Wall.Side, b.Wall.Side))
                    continue;
                var (distance, place) = Nearest(a.Wall.Side, b.Wall.Side);
                bool isCertain = a.Sag + b.Sag <= resolution || (a.Wall.Side.From - b.Wall.Side.From).Length <= resolution;
                if (distance <= a.Sag + b.Sag + resolution)
                    yield return ((a.Ring, b.Ring), distance, place, isCertain ? null : a.Sag >= b.Sag ? a.Wall : b.Wall);
            }
        }
    }

    private static bool ShareAnEnd(OutlineSide a, OutlineSide b) => a.From == b.From || a.From == b.To || a.To == b.From || a.To == b.To;

    private static void Flatten(Wall wall, double resolution)
    {
        var walls = wall.Tip == wall ? wall.Legs() : [wall];
        bool isFinal = wall.Side.ChordLength < 8 * resolution
            || wall.Fellows.Any(fellow => fellow.StartsAtCusp || (fellow.StartsAtTip && fellow.Opening < 100 * resolution));
        foreach (var each in walls)
        {
            if (isFinal)
                each.Straighten();
            else
                each.Split(each.Middle());
        }
    }

    private static (double Distance, Point Place) Nearest(OutlineSide a, OutlineSide b)
    {
        static (double From, double To) Heights(OutlineSide side, OutlineSide over) =>
            ((over.To - over.From).Cross(side.From - over.From), (over.To - over.From).Cross(side.To - over.From));
        static (double, Point) From(Point end, OutlineSide side) => (Triangles.DistanceToSegment(end, side.From, side.To), end);

        // Rounding gives chords on one line heights of either sign, so their boxes are compared too.
        var ofA = Heights(a, b);
        var ofB = Heights(b, a);
        if (ofA.From < 0 != ofA.To < 0 && ofB.From < 0 != ofB.To < 0 && Box.Around(a.From, a.To).Meets(Box.Around(b.From, b.To)))
            return (0, a.From + ofA.From / (ofA.From - ofA.To) * (a.To - a.From));
        return new[] { From(a.From, b), From(a.To, b), From(b.From, a), From(b.To, a) }.MinBy(pair => pair.Item1);
    }
}
