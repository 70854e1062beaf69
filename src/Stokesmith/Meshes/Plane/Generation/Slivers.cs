using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>
/// Refuses at once the long, thin strips of fluid that two sides leave which were meant to coincide, as 0.3333333 and 1/3 are. The mesher
/// would find out only after a million edges.
/// </summary>
internal static class Slivers
{
    // Only walls that are so many times longer than a strip is wide are searched.
    private const double LeastSlenderness = 16;

    /// <exception cref="InputException">The strips would need more edges than the mesher allows.</exception>
    public static void Check(IReadOnlyList<Wall> rings)
    {
        OutlineSide[] sides = [.. rings.SelectMany(ring => ring.Ring()).Select(wall => wall.Side)];
        var tree = new BoxTree(Array.ConvertAll(sides, side => Box.Around(side.From, side.To)));
        double edges = 0;
        (double Width, Point Place) narrowest = (double.PositiveInfinity, default);
        foreach (var side in sides)
        {
            var near = tree.Meeting(Box.Around(side.From, side.To).Widened(side.ChordLength / LeastSlenderness));
            foreach (int other in near)
            {
                // An edge is at most about twice as long as the strip is wide.
                if (Strip(side, sides[other]) is not var (length, width, place))
                    continue;
                edges += length / (2 * width);
                narrowest = width < narrowest.Width && length > LeastSlenderness * width ? (width, place) : narrowest;
            }
        }

        if (edges > DelaunayRefinement.MostWallSplits)
        {
            throw new InputException(
                $"outlines all but meet near {narrowest.Place}: "
                + FormattableString.Invariant($"they leave a strip {narrowest.Width:0.#e0} wide, ")
                + "which needs over a million edges; make them meet exactly, or let them overlap", "domain");
        }
    }

    // The stretch on which another wall faces this one across the fluid, with its larger width.
    private static (double Length, double Width, Point Place)? Strip(OutlineSide side, OutlineSide other)
    {
        var along = (side.To - side.From) / side.ChordLength;
        double first = (other.To - side.From).Dot(along), last = (other.From - side.From).Dot(along);
        double start = Math.Max(0, first), end = Math.Min(side.ChordLength, last);
        if (start >= end || other.From == side.To || other.To == side.From)
            return null;
        double Width(double at) =>
            double.Lerp(along.Cross(other.To - side.From), along.Cross(other.From - side.From), (at - first) / (last - first));
        return Math.Min(Width(start), Width(end)) > 0 ? (end - start, Math.Max(Width(start), Width(end)), side.From + start * along) : null;
    }
}
