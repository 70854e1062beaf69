using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Generation;

/// <summary>
/// Cuts the sides of an outline where the mesh must have a vertex: at given points, and where a condition changes its value.
/// </summary>
internal sealed class SideCuts(Outline outline, IReadOnlyList<Func<Point, bool>> conditions, IReadOnlyList<Point> points)
{
    // A condition that changes more often along one side is rounding noise, as x² + y² ≤ 1 is on the unit circle.
    private const int MostChanges = 128;

    // Places closer than this are one; it allows for seven typed digits.
    private readonly double margin = 1e-6 * outline.Diameter;

    public Outline Apply() =>
        conditions.Count + points.Count == 0 ? outline : new([.. outline.Sides.SelectMany(side => side.Cut(Cuts(side)))]);

    private static (double, Point) AtCoordinate(OutlineSide side, int axis, double value)
    {
        double t = (value - side.From[axis]) / (side.To[axis] - side.From[axis]);
        return (t, axis == 0 ? side.At(t) with { X = value } : side.At(t) with { Y = value });
    }

    private static int MainAxis(OutlineSide side) => Math.Abs(side.To.X - side.From.X) >= Math.Abs(side.To.Y - side.From.Y) ? 0 : 1;

    private IEnumerable<(double, Point)> Cuts(OutlineSide side)
    {
        double extent = Box.Around(side.Sample(16)).Extent.Length;
        var samples = side.Sample(32 + (int)(4096 * extent / outline.Diameter));
        List<(double Parameter, Point Point)> wanted =
        [
            .. points.SelectMany(point => Foot(side, samples, point)),
            .. conditions.SelectMany(condition => Changes(side, samples, condition)),
        ];

        // Of several candidates for one place, the first of those that satisfy most conditions is taken.
        var chosen = new List<(double Parameter, Point Point)> { (side.Start, side.From), (side.End, side.To) };
        foreach (var cut in wanted.OrderByDescending(cut => conditions.Count(condition => condition(cut.Point))))
        {
            if (Scalars.IsBetween(side.Start, cut.Parameter, side.End) && chosen.All(other => (other.Point - cut.Point).Length > margin))
                chosen.Add(cut);
        }

        return chosen.Skip(2).OrderBy(cut => Math.Abs(cut.Parameter - side.Start));
    }

    private IEnumerable<(double, Point)> Foot(OutlineSide side, Point[] samples, Point point)
    {
        int steps = samples.Length - 1, axis = MainAxis(side);
        int nearest = Enumerable.Range(0, steps).MinBy(i => Triangles.DistanceToSegment(point, samples[i], samples[i + 1]));
        double from = side.Parameter(Math.Max(0, nearest - 1.0) / steps), to = side.Parameter(Math.Min(steps, nearest + 2.0) / steps);
        double t = Scalars.Minimum(u => (side.At(u) - point).Length, from, to);
        if ((side.At(t) - point).Length <= margin)
            yield return side.Arc is null ? AtCoordinate(side, axis, point[axis]) : (t, side.At(t));
    }

    private IEnumerable<(double, Point)> Changes(OutlineSide side, Point[] samples, Func<Point, bool> condition)
    {
        // A value that holds at one sample only, as x == 0 does at the end of a level side, marks no edge.
        bool[] values = [.. samples.Select(condition)];
        int steps = samples.Length - 1;
        int[] steady = [.. Enumerable.Range(0, steps + 1)
            .Where(i => (i > 0 && values[i - 1] == values[i]) || (i < steps && values[i + 1] == values[i]))];
        var changes = steady.Zip(steady.Skip(1)).Where(pair => values[pair.First] != values[pair.Second]).ToList();
        foreach (var (first, second) in changes.Count > MostChanges ? [] : changes)
        {
            var (holding, failing) = values[first] ? (first, second) : (second, first);
            double holds = side.Parameter((double)holding / steps), fails = side.Parameter((double)failing / steps);
            for (int step = 0; step < 60; step++)
            {
                double middle = 0.5 * (holds + fails);
                (holds, fails) = condition(side.At(middle)) ? (middle, fails) : (holds, middle);
            }

            if (RoundPlace(side, holds) is { } round)
                yield return round;
            yield return (holds, side.At(holds));
        }
    }

    // A value is obviously meant if it is the roundest far and wide, and yet very near.
    private (double, Point)? RoundPlace(OutlineSide side, double t)
    {
        int axis = MainAxis(side);
        var (value, near) = side.Arc is null ? (side.At(t)[axis], 0.1 * margin) : (t, 1e-7 * Math.Abs(side.End - side.Start));
        double round = Scalars.Roundest(value, 1000 * near);
        return Math.Abs(round - value) > near ? null : side.Arc is null ? AtCoordinate(side, axis, round) : (round, side.At(round));
    }
}
