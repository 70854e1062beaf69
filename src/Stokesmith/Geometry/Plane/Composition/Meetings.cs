namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>Finds the points inside two sides at which they cross or touch. Lines and circles have closed forms.</summary>
/// <param name="resolution">Things no further apart than this touch.</param>
internal sealed class Meetings(double resolution)
{
    // A flat part is compared with another at so many steps. Between them only one nearest approach is looked for.
    private const int Steps = 8;

    /// <summary>
    /// One point for each stretch on which the sides stay within the resolution of each other, unless an end of either lies on it.
    /// </summary>
    /// <param name="near">The pairs of their flat parts whose boxes meet.</param>
    public IEnumerable<(Point Point, bool IsTangent)> Of(List<(FlatPart First, FlatPart Second)> near)
    {
        OutlineSide a = near[0].First.Side, b = near[0].Second.Side;
        List<(Point Point, bool IsTangent)> candidates = (a.Arc?.Curve, b.Arc?.Curve) switch
        {
            (null, null) => OfLines(a, b),
            (null, Circle circle) => OfLineAndCircle(a, circle),
            (Circle circle, null) => OfLineAndCircle(b, circle),
            (Circle first, Circle second) => OfCircles(first, second),
            _ => [.. near.SelectMany(pair => OfParts(pair.First, pair.Second))],
        };
        if (candidates.Count == 0)
            yield break;

        bool IsNear(FlatPart part, Point point) =>
            part.Bounds.Widened(resolution).Meets(new Box(point, point)) && part.DistanceTo(point) <= resolution;
        bool IsOnSecond(Point point) => near.Exists(pair => IsNear(pair.Second, point));
        double? OnBoth(Point point) => IsOnSecond(point) ? near.Find(pair => IsNear(pair.First, point)).First?.Foot(point) : null;
        bool StayTogether(double from, double to) =>
            Enumerable.Range(1, 4).All(i => IsOnSecond(a.At(double.Lerp(from, to, i / 4.73))));
        List<double> known = [.. new[] { a.From, a.To, b.From, b.To }.Select(OnBoth).OfType<double>()];
        foreach (var candidate in candidates)
        {
            if (OnBoth(candidate.Point) is not { } parameter || known.Exists(other => StayTogether(other, parameter)))
                continue;
            known.Add(parameter);
            yield return candidate;
        }
    }

    private static List<(Point, bool)> OfLines(OutlineSide a, OutlineSide b)
    {
        Point first = a.To - a.From, second = b.To - b.From;
        return (b.From - a.From).Cross(second) / first.Cross(second) is > 0 and < 1 and var s ? [(a.At(s), false)] : [];
    }

    private List<(Point, bool)> OfLineAndCircle(OutlineSide line, Circle circle)
    {
        var along = (line.To - line.From) / line.ChordLength;
        double height = (line.From - circle.Center).Dot(along.Clockwise), gap = Math.Abs(height) - circle.Radius;
        var foot = circle.Center + height * along.Clockwise;
        if (gap >= -resolution)
            return gap <= resolution ? [(foot, true)] : [];
        double half = Math.Sqrt(-gap * (Math.Abs(height) + circle.Radius));
        return [(foot - half * along, false), (foot + half * along, false)];
    }

    private List<(Point, bool)> OfCircles(Circle first, Circle second)
    {
        double distance = (second.Center - first.Center).Length, r = first.Radius, s = second.Radius;
        double apart = distance - (r + s), nested = Math.Abs(r - s) - distance;
        if (distance <= resolution || Math.Max(apart, nested) > resolution)
            return [];
        var along = (second.Center - first.Center) / distance;
        if (Math.Max(apart, nested) >= -resolution)
            return [(first.Center + (apart > nested || r > s ? r : -r) * along, true)];

        // Heron's formula gives the height of the triangle of the two centres and a crossing.
        var foot = first.Center + 0.5 * (distance + (r - s) * (r + s) / distance) * along;
        double half = Math.Sqrt(apart * nested * (distance + r + s) * (distance + Math.Abs(r - s))) / (2 * distance);
        return [(foot - half * along.Clockwise, false), (foot + half * along.Clockwise, false)];
    }

    // The height of one part over the other changes its sign at a crossing. Where it has a valley, they may touch or cross twice.
    private IEnumerable<(Point, bool)> OfParts(FlatPart a, FlatPart b)
    {
        if (a.Side.Arc is null || (b.Side.Arc is not null && b.ChordLength < a.ChordLength))
            (a, b) = (b, a);
        double Height(double s) => b.Height(a.At(s));
        double[] sampled = [.. Enumerable.Range(0, Steps + 1).Select(i => Height((double)i / Steps))];
        if (sampled.All(height => Math.Abs(height) <= resolution))
            yield break;

        List<(double At, double Height)> places = [.. sampled.Select((height, i) => ((double)i / Steps, height))];
        double curving = Enumerable.Range(1, Steps - 1).Max(i => Math.Abs(sampled[i - 1] - 2 * sampled[i] + sampled[i + 1]));
        for (int i = 0; i <= Steps; i++)
        {
            int before = Math.Max(0, i - 1), after = Math.Min(Steps, i + 1);
            double sign = Math.Sign(sampled[before] + sampled[after]), own = sign * sampled[i];
            if (Math.Abs(own) > curving + resolution || own > sign * sampled[before] || own > sign * sampled[after])
                continue;
            double lowest = Scalars.Minimum(s => sign * Height(s), (double)before / Steps, (double)after / Steps);
            places.Add((lowest, Height(lowest)));
        }

        places.Sort();
        int last = -1;
        for (int i = 0; i < places.Count; i++)
        {
            if (Math.Abs(places[i].Height) <= resolution)
                continue;
            if (last >= 0 && places[last].Height > 0 != places[i].Height > 0)
                yield return (a.At(Scalars.Root(Height, places[last].At, places[i].At, 0)), false);
            last = i;
        }

        foreach (var place in places.Where(place => Math.Abs(place.Height) <= resolution).OrderBy(place => Math.Abs(place.Height)))
            yield return (a.At(place.At), true);
    }
}
