using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Inlets;

/// <summary>
/// Joins the formulas of straight pieces, which at most touch, into one. The pieces are told apart by the lines halfway between them, so
/// that an enclosure over a box around an edge meets only one branch.
/// </summary>
internal static class SegmentChoice
{
    public static Formula Join((Point From, Point To)[] segments, Func<int, Formula> formulaOf)
    {
        var joined = formulaOf(0);
        for (int i = 1; i < segments.Length; i++)
            joined = Formula.Apply(Operation.If, Apart(segments[i], segments[..i]), formulaOf(i), joined);
        return joined;
    }

    // A condition that holds on a segment and on none of the others. The line towards a near one often shuts out many more.
    private static Formula Apart((Point From, Point To) own, (Point From, Point To)[] others)
    {
        List<(Point Through, Point Outward)> lines = [];
        foreach (var other in others.OrderBy(other => Gap(own, other).Step.Length))
        {
            if (!lines.Exists(line => (other.From - line.Through).Dot(line.Outward) > 0 && (other.To - line.Through).Dot(line.Outward) > 0))
                lines.Add(Between(own, other));
        }

        Formula x = Formula.Variable(0), y = Formula.Variable(1);
        return lines.Select(line => (x - line.Through.X) * line.Outward.X + (y - line.Through.Y) * line.Outward.Y)
            .Select(level => Formula.Apply(Operation.Less, level, 0)).Aggregate((all, next) => Formula.Apply(Operation.And, all, next));
    }

    // Segments that touch are parted by the line that halves their angle.
    private static (Point Through, Point Outward) Between((Point From, Point To) own, (Point From, Point To) other)
    {
        var (start, step) = Gap(own, other);
        Point Away((Point From, Point To) segment) => Unit(Point.Midpoint(segment.From, segment.To) - start);
        bool touch = step.Length <= 1e-9 * (own.To - own.From).Length;
        return (start + 0.5 * step, Unit(touch ? Away(other) - Away(own) : step));
    }

    // The shortest step from one segment to the other, which starts or ends at an end.
    private static (Point Start, Point Step) Gap((Point From, Point To) own, (Point From, Point To) other)
    {
        (Point Start, Point End)[] ways =
        [
            (own.From, Foot(other, own.From)), (own.To, Foot(other, own.To)),
            (Foot(own, other.From), other.From), (Foot(own, other.To), other.To),
        ];
        var (start, end) = ways.MinBy(way => (way.End - way.Start).Length);
        return (start, end - start);
    }

    private static Point Foot((Point From, Point To) segment, Point point)
    {
        var along = segment.To - segment.From;
        return segment.From + Math.Clamp((point - segment.From).Dot(along) / along.Dot(along), 0, 1) * along;
    }

    private static Point Unit(Point vector) => vector / vector.Length;
}
