using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Geometry.Plane.Selections;

/// <summary>
/// The sign of a smooth function g(x, y), the difference of a comparison's two sides, on a part of a track. Either g vanishes all along
/// the part, up to the rounding of the coordinates, or its roots are isolated exactly. So rounding decides whether a side lies on y = 0,
/// but never moves an end along a side.
/// </summary>
/// <param name="isEquation">Whether g = 0 is asked, which allows for seven typed digits.</param>
internal sealed class TrackSigns(Track track, Formula g, double from, double to, bool isEquation)
{
    // Rounding hides the sign within about 1e-8 of the size from a double root. A stretch much longer than that is no single point.
    private const double WidestRoot = 1e-6;

    // A boundary that turns by more than this at a vertex has a corner there: an octagon may stand for a circle, a hexagon not.
    // If an equation holds at both ends of a mesh's edge, a square may too.
    private const double CurveTurn = 0.8, CoarsestCurveTurn = 1.6;

    // These fractions are unevenly spaced, so that a periodic g does not take the same value at all of them.
    private static readonly double[] Stations = [0.0137, 0.2763, 0.5183, 0.7236, 0.9871];

    /// <summary>Consecutive stretches with their signs; null where the sign cannot be decided.</summary>
    public List<(double End, int? Sign)> Find()
    {
        var range = Selection.Enclose(g, track.Bounds, track.Size);
        if (!range.Contains(0))
            return [(to, Math.Sign(range.Lo))];
        var along = track.Along(g);
        if (Vanishes(along))
            return [(to, 0)];
        if (along.ConstantValue is { } constant)
            return [(to, double.IsNaN(constant) ? null : Math.Sign(constant))];
        if (Univariate.Signs(along, from, to) is not { } signs)
            return [(to, null)];
        var stretches = WithoutPoints(along, signs);
        return SignOnCurve(stretches) is { } sign ? [(to, sign)] : stretches;
    }

    /// <summary>Whether g vanishes all along the part.</summary>
    public bool AreZero() => Selection.Enclose(g, track.Bounds, track.Size).Contains(0) && Vanishes(track.Along(g));

    private Point BlurAt(double t) => isEquation ? Blur.Typed(track.At(t), track.Size) : track.BlurAt(t);

    // The allowance is the change of g when the point moves by the blur, plus the rounding of g itself.
    private double Allowance(double t, Point blur)
    {
        var point = track.At(t);
        double value = Value(point), noise = 2 * g.Enclose(point.X, point.Y).Width;
        double Change(Point step)
        {
            // Of the changes in the two directions the smaller counts, so that a jump nearby is not taken for rounding.
            double change = double.MinNumber(Math.Abs(Value(point + step) - value), Math.Abs(Value(point - step) - value));
            return double.IsFinite(change) ? change : 0;
        }

        return (double.IsFinite(noise) ? noise : 0) + Change(new Point(blur.X, 0)) + Change(new Point(0, blur.Y));
    }

    private double Value(Point point) => g.Evaluate(point.X, point.Y);

    private bool IsZero(double t, Point blur) => Math.Abs(Value(track.At(t))) <= Allowance(t, blur);

    private bool IsZeroToLastBits(double t) => IsZero(t, Blur.Computed(track.At(t), track.Size));

    // Samples can only show that g does not vanish, and they set the scale. Only the enclosure can prove that it does.
    private bool Vanishes(Formula along)
    {
        double allowed = 0, allowedSpread = 0, least = double.PositiveInfinity, most = double.NegativeInfinity;
        double reach = 0.05 * Length(from, to);
        foreach (double station in Stations)
        {
            double t = from + station * (to - from), value = Value(track.At(t));
            var blur = BlurAt(t);
            double allowance = Allowance(t, blur);
            if (!(Math.Abs(value) <= allowance))
                return false;
            allowed = Math.Max(allowed, allowance);
            allowedSpread = Math.Max(allowedSpread, Allowance(t, new Point(Math.Min(blur.X, reach), Math.Min(blur.Y, reach))));
            least = Math.Min(least, value);
            most = Math.Max(most, value);
        }

        // A part that is shorter than the blur must also run along the line g = 0, not across it.
        return most - least <= 2 * allowedSpread && Univariate.StaysWithin(along, from, to, 4 * allowed);
    }

    private double Length(double start, double end)
    {
        var middle = track.At(0.5 * (start + end));
        return (middle - track.At(start)).Length + (track.At(end) - middle).Length;
    }

    // Drops the stretches that are single points but for rounding, and puts each change of sign on its roundest double.
    private List<(double End, int? Sign)> WithoutPoints(Formula along, List<(double End, int Sign)> signs)
    {
        var kept = new List<(double End, int? Sign)>();
        for (int i = 0; i < signs.Count; i++)
        {
            double start = i == 0 ? from : signs[i - 1].End, end = signs[i].End;
            int? sign = signs[i].Sign == 0 ? null : signs[i].Sign;
            if (Length(start, end) <= WidestRoot * track.Size && signs.Count > 1
                && (sign is null || Array.TrueForAll(Stations, s => IsZeroToLastBits(start + s * (end - start)))))
            {
                continue;
            }

            if (kept.Count > 0 && kept[^1].Sign == sign)
                kept.RemoveAt(kept.Count - 1);
            else if (kept is [.., (var last, { } before)])
                kept[^1] = (Roundest(along, last < start ? Univariate.Root(along, last, start, before) : last), before);
            kept.Add((end, sign));
        }

        if (kept.Count == 0)
            return [(to, 0)];
        kept[^1] = (to, kept[^1].Sign);
        return kept;
    }

    // |x − 2| = 0.1 has no root among the doubles, and means 2.1. A root that is exact, as in x = 1/3, stays.
    private double Roundest(Formula along, double root)
    {
        double margin = 2 * Univariate.Epsilon * Math.Max(Math.Abs(from), Math.Abs(to)), round = Scalars.Roundest(root, margin);
        return along.Evaluate(root) == 0 && along.Evaluate(round) != 0 ? root : Math.Clamp(round, from, to);
    }

    // Where edges stand for a curve, they miss it between their ends. A comparison that only notices this, as x² + y² ≥ 1 does on the
    // chords of the unit circle, has the sign of the edge's ends all along.
    private int? SignOnCurve(List<(double End, int? Sign)> stretches)
    {
        if (track.Arc is null ? stretches.Count > 3 : track.Arc.Curve is not PolynomialCurve)
            return null;
        if (from == track.From && to == track.To && IsZero(from, BlurAt(from)) && IsZero(to, BlurAt(to)))
            return RunsAlong([from, to], isEquation && track.IsFromFile ? CoarsestCurveTurn : CurveTurn) ? 0 : null;
        bool returns = stretches.Count > 2 && stretches[0].Sign == stretches[^1].Sign
            && stretches.TrueForAll(each => each.Sign is not null);
        return track.IsFromFile && returns && RunsAlong([.. stretches.SkipLast(1).Select(each => each.End)], CurveTurn)
            ? stretches[0].Sign
            : null;
    }

    // Whether the line g = 0 crosses the track at these roots no more steeply than the curve that it stands for could, with g rising
    // towards the same side at each.
    private bool RunsAlong(double[] roots, double largestTurn)
    {
        Formula dx = g.Derivative(0), dy = g.Derivative(1), vx = track.Formulas.X.Derivative(0), vy = track.Formulas.Y.Derivative(0);
        double steepest = SteepestCrossing(largestTurn), side = 0;
        foreach (double root in roots)
        {
            var point = track.At(root);
            Point gradient = new(dx.Evaluate(point.X, point.Y), dy.Evaluate(point.X, point.Y));
            Point tangent = new(vx.Evaluate(root), vy.Evaluate(root));
            double across = gradient.Cross(tangent);
            if (across == 0 || across * side < 0 || !(Math.Atan2(Math.Abs(gradient.Dot(tangent)), Math.Abs(across)) <= steepest))
                return false;
            side = Math.Sign(across);
        }

        return true;
    }

    // A chord meets its arc at no more than the angle by which the boundary turns. A parabola through three points of an arc
    // of the angle θ meets it at about θ³/32.
    private double SteepestCrossing(double largestTurn)
    {
        var (atStart, atEnd) = track.Turns;
        if (track.Arc is not { } arc)
            return Math.Max(atStart <= largestTurn ? atStart : 0, atEnd <= largestTurn ? atEnd : 0);
        double theta = 2 * (Math.PI - Math.Abs(Triangles.Angle(arc.At(0.5), arc.At(0), arc.At(1))));
        return Math.Pow(theta, 3) / 8;
    }
}
