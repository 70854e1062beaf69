namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>A side of the fluid, which lies on its left, between two nodes of an <see cref="Overlay"/>.</summary>
/// <param name="Left">The names of the regions on its left.</param>
/// <param name="Right">Those on its right, if there is fluid too.</param>
internal sealed record FluidSide(OutlineSide Side, int From, int To, string[] Left, string[] Right)
{
    public FluidSide Reversed => new(Side.Reversed, To, From, Right, Left);
}

/// <summary>Joins the sides of the fluid end to end. An inner side is passed once in each direction.</summary>
internal static class Rings
{
    // What a cut leaves of a quarter circle joins the next quarter if it is shorter than this angle.
    private const double ShortArc = Math.PI / 16;

    // The sides at a node are put in order by where they leave a disc, whose radius is this share of the shortest of them.
    private const double DiscShare = 0.25;

    private const int Steps = 32;

    /// <summary>Each ring with the regions on its left.</summary>
    /// <exception cref="InputException">The sides do not close, which only details near the resolution can cause.</exception>
    public static List<(Outline Ring, string[] Regions)> Trace(List<FluidSide> sides)
    {
        sides = WithoutShortArcs(sides);
        sides.AddRange([.. sides.Where(each => each.Side.IsInner).Select(each => each.Reversed)]);
        var leaving = Enumerable.Range(0, sides.Count).ToLookup(i => sides[i].From);
        var arriving = Enumerable.Range(0, sides.Count).ToLookup(i => sides[i].To);

        // Turning as far left as possible keeps to one sector of fluid, also where the boundary touches itself.
        int Next(int i)
        {
            int node = sides[i].To;
            if (leaving[node].Count() < 2)
                return leaving[node].FirstOrDefault(-1);
            var back = sides[i].Side.Reversed;
            double radius = DiscShare * leaving[node].Concat(arriving[node]).Min(other => Extent(sides[other].Side));
            var behind = Exit(back, radius);
            double Sector(OutlineSide ahead) => ahead == back ? Math.Tau
                : Triangles.Angle(back.From, Exit(ahead, radius), behind) is var angle && angle > 0 ? angle : angle + Math.Tau;
            return leaving[node].MinBy(other => Sector(sides[other].Side));
        }

        var rings = new List<(Outline, string[])>();
        var isTaken = new bool[sides.Count];
        for (int first = 0; first < sides.Count; first++)
        {
            var ring = new List<OutlineSide>();
            for (int i = first; ring.Count == 0 ? !isTaken[i] : i != first; i = Next(i))
            {
                if (i < 0 || isTaken[i] || !sides[i].Left.SequenceEqual(sides[first].Left))
                    throw NearMiss(ring[^1].To);
                isTaken[i] = true;
                ring.Add(sides[i].Side);
            }

            if (ring.Count > 0)
                rings.Add((new Outline(ring), sides[first].Left));
        }

        return rings;
    }

    /// <summary>The refusal of outlines that are too near each other to be meshed, and too far apart to touch.</summary>
    public static InputException NearMiss(Point place) => new(
        $"outlines all but meet near {place}, which leaves a detail too small to mesh; make them meet exactly, or move them apart",
        "domain");

    private static double Extent(OutlineSide side) => Math.Max(side.ChordLength, (side.At(side.Parameter(0.5)) - side.From).Length);

    // The first point of a side at this distance from its start.
    private static Point Exit(OutlineSide side, double radius)
    {
        double Beyond(double t) => (side.At(t) - side.From).Length - radius;
        int step = 1;
        while (step < Steps && Beyond(side.Parameter((double)step / Steps)) < 0)
            step++;
        return side.At(Scalars.Root(Beyond, side.Parameter((step - 1.0) / Steps), side.Parameter((double)step / Steps), 1e-13 * radius));
    }

    private static List<FluidSide> WithoutShortArcs(List<FluidSide> given)
    {
        FluidSide?[] sides = [.. given];
        var degrees = given.SelectMany(each => new[] { each.From, each.To }).CountBy(node => node).ToDictionary();
        var leaving = Enumerable.Range(0, sides.Length).Where(i => degrees[given[i].From] == 2).ToLookup(i => given[i].From);
        int[] joinedTo = [.. Enumerable.Range(0, sides.Length)];
        for (int i = 0; i < sides.Length; i++)
        {
            int next = leaving[given[i].To].FirstOrDefault(i);
            while (joinedTo[next] != next)
                next = joinedTo[next];
            if (next == i || sides[i] is not { Side: { Arc: { Curve: Circle } own } side } before || sides[next] is not { } after
                || after.Side.Arc is not { } other || other.Curve != own.Curve || after.Side.Name != side.Name || after.To == before.From
                || Math.Min(Math.Abs(own.To - own.From), Math.Abs(other.To - other.From)) >= ShortArc)
            {
                continue;
            }

            var arc = other with { From = other.From - (own.To - own.From) };
            sides[next] = after with { From = before.From, Side = after.Side with { From = side.From, Arc = arc } };
            sides[i] = null;
            joinedTo[i] = next;
        }

        return [.. sides.OfType<FluidSide>()];
    }
}
