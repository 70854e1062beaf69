using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Plane;

/// <summary>How wide the passages of a domain are: the distances from points of its walls straight across the fluid.</summary>
internal static class PassageWidths
{
    private const int Rays = 200, MostPeriods = 4;

    // The shortest distances lie in the tips of corners, and say nothing of a passage. This share of them is left out.
    private const double Untypical = 0.05;

    // A given velocity belongs to a wall if at most this share of it crosses the boundary.
    private const double Tangential = 0.1;

    /// <summary>In rising order from the narrowest typical one; none if there is no wall.</summary>
    public static double[] Of(FlowProblem problem)
    {
        Chord[] chords = Array.ConvertAll(BoundarySide.All(problem, problem.Mesh), Chord.Of);
        var walls = Array.FindAll(chords, chord => chord.IsWall);
        double length = walls.Sum(wall => wall.Span.Length), spacing = length / Rays, along = spacing / 2;
        List<double> widths = [];
        foreach (var wall in walls)
        {
            for (; along < wall.Span.Length; along += spacing)
            {
                if (Across(wall, along / wall.Span.Length, chords) is { } width)
                    widths.Add(width);
            }

            along -= wall.Span.Length;
        }

        if (widths.Count > 0)
            return [.. widths.Order().Skip((int)(Untypical * widths.Count))];

        // No two walls face each other, so a channel with the same area and length of wall stands in.
        return length > 0 ? [2 * problem.Mesh.TotalMeasure() / length] : [];
    }

    // This is null if the ray leaves through an opening. It goes on across periodic sides, and a slip wall is taken for a mirror.
    private static double? Across(Chord wall, double fraction, Chord[] chords)
    {
        Point start = wall.From + fraction * wall.Span, inward = -wall.Span.Clockwise / wall.Span.Length;
        double travelled = 0;
        for (int crossing = 0; crossing <= MostPeriods; crossing++)
        {
            var (hit, distance) = Exit(start, inward, chords);
            travelled += distance;
            if (hit?.Shift is not { } shift)
                return hit is null or { IsOpening: true } ? null : hit.IsWall ? travelled : 2 * travelled;
            start += distance * inward + shift;
        }

        return null;
    }

    private static (Chord? Hit, double Distance) Exit(Point start, Point inward, Chord[] chords)
    {
        Chord? hit = null;
        double nearest = double.PositiveInfinity;
        foreach (var chord in chords)
        {
            // The fluid lies to the left of each chord, so the ray can only leave through one that it crosses from there.
            double crossing = inward.Cross(chord.Span);
            var offset = chord.From - start;
            double distance = offset.Cross(chord.Span) / crossing;
            if (crossing > 0 && distance > 0 && distance < nearest && offset.Cross(inward) / crossing is >= 0 and <= 1)
            {
                nearest = distance;
                hit = chord;
            }
        }

        return (hit, nearest);
    }

    /// <param name="Shift">Of a periodic side, the step to its partner.</param>
    private sealed record Chord(Point From, Point Span, bool IsWall, bool IsOpening, Point? Shift)
    {
        public static Chord Of(BoundarySide side)
        {
            var condition = side.Condition;
            Point span = side.Position(1) - side.Position(0), velocity = condition.Velocity.At(side.Position(0.5));
            bool isCrossed = Math.Abs(velocity.Cross(span)) > Tangential * velocity.Length * span.Length;
            bool isOpening = isCrossed || condition.IsOpen;
            var shift = side.Mesh.Tag(side.Facet)?.Period?.Shift;
            return new Chord(side.Position(0), span, condition.FixesVelocity && !isCrossed, isOpening, shift);
        }
    }
}
