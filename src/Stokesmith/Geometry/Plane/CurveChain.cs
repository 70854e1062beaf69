using static System.FormattableString;

namespace Stokesmith.Geometry.Plane;

/// <summary>Turns the curves that a user wrote into the sides of an outline.</summary>
internal static class CurveChain
{
    /// <summary>
    /// A curve counts as straight if it stays within this fraction of its chord's length from the chord. The places of kinks are known no
    /// better than that.
    /// </summary>
    public const double Flatness = 1e-11;

    private const int Steps = 2048;

    // A gap of up to this fraction of the outline's diameter is closed. Writing π with seven digits leaves a gap of about that size.
    private const double LargestGap = 1e-6;

    public static Outline Join(IReadOnlyList<(string Name, Arc Arc)> curves)
    {
        Point[][] samples = [.. curves.Select(curve => Sample(curve.Arc))];
        List<string> defects = [.. curves.SelectMany((curve, i) => FindUndefined(curve.Name, curve.Arc, samples[i]))];
        if (defects.Count > 0)
            return new Outline([], defects);

        double largestGap = LargestGap * Box.Around([.. samples.SelectMany(points => points)]).Extent.Length;
        var sides = new List<OutlineSide>();
        for (int i = 0; i < curves.Count; i++)
        {
            int next = (i + 1) % curves.Count;
            if ((samples[next][0] - samples[i][^1]).Length is var gap && gap > largestGap)
            {
                defects.Add(
                    Invariant($"the curve '{curves[i].Name}' ends at {samples[i][^1]}, but '{curves[next].Name}' starts {gap:G2} away, ")
                    + $"at {samples[next][0]}; each curve must start where the one before it ends");
            }

            var (name, arc) = curves[i];
            sides.AddRange(SmoothParts(name, arc, CurveBreaks.Find(arc, samples[i]), largestGap, defects));
        }

        Point[] joints = [.. sides.Select((side, i) => Joint(sides[(i + sides.Count - 1) % sides.Count], side))];
        return new Outline([.. sides.Select((side, i) => side with { From = joints[i], To = joints[(i + 1) % joints.Length] })], defects);
    }

    private static Point[] Sample(Arc arc) => new OutlineSide("", arc.Curve.At(arc.From), arc.Curve.At(arc.To), arc).Sample(Steps);

    private static IEnumerable<string> FindUndefined(string name, Arc arc, Point[] samples)
    {
        if (!double.IsFinite(arc.To - arc.From) || arc.From == arc.To)
            yield return $"the curve '{name}' needs two different, finite ends for t";
        else if (Array.FindIndex(samples, point => !double.IsFinite(point.Length)) is >= 0 and var i)
            yield return Invariant(
                $"the curve '{name}' is not a number, or is infinite, at t = {arc.From + (arc.To - arc.From) * i / Steps:G6}");
    }

    private static IEnumerable<OutlineSide> SmoothParts(
        string name, Arc arc, IEnumerable<(double Parameter, double Margin)> breaks, double largestGap, List<string> defects)
    {
        double start = arc.From;
        foreach (var (end, margin) in breaks.Append((arc.To, 0)))
        {
            // Across a jump the distance does not shrink with the step; where the speed is only infinite, it does.
            Point Beside(double offset) => arc.Curve.At(Math.Clamp(end + offset, Math.Min(arc.From, arc.To), Math.Max(arc.From, arc.To)));
            double jump = (Beside(margin) - Beside(-margin)).Length;
            if (jump > largestGap && jump > 0.9 * (Beside(1024 * margin) - Beside(-1024 * margin)).Length)
                defects.Add(Invariant($"the curve '{name}' jumps from {Beside(-margin)} to {Beside(margin)} at t = {end:G6}"));

            var part = new Arc(arc.Curve, start, end);
            foreach (var side in VisibleParts(name, part, largestGap, defects))
                yield return side;
            start = end;
        }
    }

    // The samples may have missed a kink or a narrow feature. So a part is also cut where its formulas branch, and towards what it hides.
    private static List<OutlineSide> VisibleParts(string name, Arc part, double largestGap, List<string> defects)
    {
        var points = Sample(part);
        if (Box.Around(points).Extent.Length <= 1e-3 * largestGap)
            return [];
        if (IsStraight(part, points))
            return [new OutlineSide(name, points[0], points[^1], null)];
        if (CurveBreaks.Branches(part) is { Count: > 0 } branches)
            return [.. SmoothParts(name, part, branches, largestGap, defects)];
        var cuts = CurveFeatures.Cuts(part, largestGap / LargestGap, CurveFeatures.HidesFeature);
        if (cuts.Count == 0)
            return [new OutlineSide(name, points[0], points[^1], part)];
        var pieces = cuts.Prepend(part.From).Zip(cuts.Append(part.To), (from, to) => new Arc(part.Curve, from, to));
        return [.. pieces.SelectMany(piece => SmoothParts(name, piece, CurveBreaks.Find(piece, Sample(piece)), largestGap, defects))];
    }

    private static bool IsStraight(Arc arc, Point[] points)
    {
        Point from = points[0], to = points[^1];
        double tolerance = Flatness * (to - from).Length + 1e-14 * from.Length;
        return points.All(point => Triangles.DistanceToSegment(point, from, to) <= tolerance)
            && CurveFeatures.StaysNearChord(arc, tolerance);
    }

    // Where a straight side meets a curve, the joint is the straight side's end, so that a side parallel to an axis stays parallel.
    private static Point Joint(OutlineSide before, OutlineSide after)
    {
        if (before.Arc is not null)
            return after.From;
        if (after.Arc is not null)
            return before.To;
        return new Point(
            before.From.X == before.To.X ? before.To.X : after.From.X, before.From.Y == before.To.Y ? before.To.Y : after.From.Y);
    }
}
