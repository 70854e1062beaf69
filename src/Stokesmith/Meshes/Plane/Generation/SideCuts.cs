using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>Cuts the sides of an outline where the mesh must have a vertex: at the ends of selections, and at given points.</summary>
internal sealed class SideCuts(Outline outline, ILookup<OutlineSide, SelectionEnd>? ends, IReadOnlyList<Point> points)
{
    // A given point this near to a side lies on it, and one this near to a vertex needs no vertex of its own. The margin allows for
    // coordinates typed with seven digits.
    private readonly double margin = 1e-6 * outline.Diameter;

    /// <summary>The two directions of an inner side are cut at the same places.</summary>
    public static IReadOnlyList<Outline> Apply(
        IReadOnlyList<Outline> outlines, ILookup<OutlineSide, SelectionEnd>? ends, IReadOnlyList<Point> points)
    {
        if (ends is null && points.Count == 0)
            return outlines;
        var inner = new Dictionary<OutlineSide, OutlineSide[]>();
        IEnumerable<OutlineSide> Pieces(OutlineSide side, SideCuts cuts) =>
            !side.IsInner ? side.Cut(cuts.Cuts(side))
            : inner.TryGetValue(side.Reversed, out var twins) ? twins.Select(twin => twin.Reversed).Reverse()
            : inner[side] = [.. side.Cut(cuts.Cuts(side))];
        return [.. outlines.Select(outline =>
            new Outline([.. outline.Sides.SelectMany(side => Pieces(side, new(outline, ends, points)))]))];
    }

    private static double Fraction(OutlineSide side, Point point) =>
        (point[side.MainAxis] - side.From[side.MainAxis]) / (side.To[side.MainAxis] - side.From[side.MainAxis]);

    private List<(double Parameter, Point Point)> Cuts(OutlineSide side)
    {
        var cuts = new List<(double Parameter, Point Point)>();
        foreach (var end in ends?[side].Concat(ends[side.Reversed]) ?? [])
            cuts.Add((side.Arc is null ? Fraction(side, end.Point) : end.Parameter, end.Point));
        foreach (var point in points)
        {
            bool IsApart(Point other) => (other - point).Length > margin;
            if (Foot(side, point) is { } foot && Scalars.IsBetween(side.Start, foot.Parameter, side.End)
                && IsApart(side.From) && IsApart(side.To) && cuts.TrueForAll(cut => IsApart(cut.Point)))
            {
                cuts.Add(foot);
            }
        }

        cuts.Sort((a, b) => Math.Sign(side.End - side.Start) * a.Parameter.CompareTo(b.Parameter));
        return cuts;
    }

    private (double Parameter, Point Point)? Foot(OutlineSide side, Point point)
    {
        var box = Box.Around(side.Sample(16));
        double extent = box.Extent.Length;
        if (!box.Widened(extent + margin).Meets(new Box(point, point)))
            return null;
        double t = side.Nearest(point, 32 + (int)(4096 * extent / outline.Diameter));
        if ((side.At(t) - point).Length > margin)
            return null;
        if (side.Arc is not null)
            return (t, side.At(t));
        t = Fraction(side, point);
        return (t, side.MainAxis == 0 ? side.At(t) with { X = point.X } : side.At(t) with { Y = point.Y });
    }
}
