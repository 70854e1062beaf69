namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>
/// The closed cubic spline through points, with the length of the chords as its parameter. Its curvature is continuous except at corners.
/// </summary>
/// <remarks>
/// The third derivative jumps at every point. Each span is therefore a side of its own, so that no edge of a mesh steps over such a jump,
/// where raising the degree would gain less than the error estimates assume.
/// </remarks>
internal sealed class Splines
{
    // A point is a corner if the chords turn by more than the first angle there, or by the second and by so many times more than at both
    // neighbours. The nose of a thin aerofoil with the usual coarse stations turns by 106°, which is five times its neighbours' turn.
    private const double AlwaysCorner = 135 * Math.PI / 180, LeastCorner = 25 * Math.PI / 180, Contrast = 6;

    // Two neighbours are the corners of a blunt base if each turns by this angle, and by so many times more than its other neighbour.
    private const double LeastBaseCorner = 45 * Math.PI / 180, BaseContrast = 3;

    // The tangents at a corner that is thinner than a right angle's half open by at least this share of its chords' angle.
    private const double LeastOpening = 0.25;

    // Each sweep of Gauss and Seidel's iteration at least halves the error.
    private const int Sweeps = 64;

    private readonly List<Point> points;
    private readonly double[] lengths;
    private readonly Point[] chords, leaving, arriving;
    private readonly bool[] isCorner, isHeld;

    private Splines(List<Point> points)
    {
        this.points = points;
        lengths = [.. points.Select((point, i) => (points[After(i)] - point).Length)];
        chords = [.. points.Select((point, i) => (points[After(i)] - point) / lengths[i])];
        leaving = [.. chords];
        arriving = [.. points.Select((_, i) => chords[Before(i)])];
        isCorner = Corners();
        isHeld = new bool[points.Count];
    }

    /// <summary>
    /// A point that repeats its neighbour is dropped. Where the points run out and back along the same line, as in an aerofoil's tail
    /// whose thickness is lost in rounding, that line is returned apart.
    /// </summary>
    public static (Outline Outline, List<OutlineSide> Tails) Through(IReadOnlyList<Point> given, string name)
    {
        var tails = new List<OutlineSide>();
        if (!given.All(point => point.Length < 1e100))
            return (new Outline([], ["the spline has a coordinate that is not a number, or is beyond 1e100"]), tails);
        var points = WithoutTails(given, (root, tip) => tails.Add(new OutlineSide(name, root, tip, null)));
        if (points.Count < 3)
            return (new Outline([], ["a spline needs at least 3 different points, which must enclose an area"]), []);
        var spline = new Splines(points);
        spline.Solve();
        if (spline.OpenThinCorners())
            spline.Solve();
        return (new Outline([.. points.Select((_, i) => spline.Span(i, name))]), tails);
    }

    private static List<Point> WithoutTails(IReadOnlyList<Point> given, Action<Point, Point> addTail)
    {
        double resolution = Outline.ResolutionIn(Box.Around([.. given]));
        bool IsSame(Point a, Point b) => (a - b).Length <= 2 * resolution;
        var points = new List<Point>();
        foreach (var point in given)
        {
            if (points is [.., var root, var tip] && IsSame(root, point))
            {
                addTail(root, tip);
                points.RemoveAt(points.Count - 1);
            }
            else if (points.Count == 0 || !IsSame(points[^1], point))
            {
                points.Add(point);
            }
        }

        // The same again where the list closes.
        while (points.Count >= 3)
        {
            if (IsSame(points[0], points[^1]))
            {
                points.RemoveAt(points.Count - 1);
            }
            else if (IsSame(points[1], points[^1]))
            {
                addTail(points[1], points[0]);
                points.RemoveAt(0);
            }
            else if (IsSame(points[0], points[^2]))
            {
                addTail(points[0], points[^1]);
                points.RemoveAt(points.Count - 1);
            }
            else
            {
                break;
            }
        }

        return points;
    }

    private static Point Turned(Point vector, double angle) => Math.Cos(angle) * vector - Math.Sin(angle) * vector.Clockwise;

    private int After(int i) => (i + 1) % points.Count;

    private int Before(int i) => (i + points.Count - 1) % points.Count;

    private bool[] Corners()
    {
        double[] turns = [.. chords.Select((chord, i) => Math.Abs(Triangles.Angle(default, chords[Before(i)], chord)))];
        bool EndsBase(int i, int outer) => turns[i] > Math.Max(LeastBaseCorner, BaseContrast * turns[outer]);
        bool StartsBase(int i) => EndsBase(i, Before(i)) && EndsBase(After(i), After(After(i)));
        return [.. turns.Select((turn, i) => turn > AlwaysCorner || StartsBase(i) || StartsBase(Before(i))
            || turn > Math.Max(LeastCorner, Contrast * Math.Max(turns[Before(i)], turns[After(i)])))];
    }

    // With the unit chords δ and their lengths h, the slopes D give a continuous second derivative at point i if
    // hᵢDᵢ₋₁ + 2(hᵢ₋₁ + hᵢ)Dᵢ + hᵢ₋₁Dᵢ₊₁ = 3(hᵢδᵢ₋₁ + hᵢ₋₁δᵢ). A span that ends at a corner is a parabola: its slopes add up to 2δ.
    private void Solve()
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int i = 0; i < points.Count; i++)
            {
                int before = Before(i), after = After(i);
                if (!isCorner[i])
                {
                    var sum = lengths[i] * (3 * chords[before] - leaving[before]) + lengths[before] * (3 * chords[i] - arriving[after]);
                    leaving[i] = arriving[i] = sum / (2 * (lengths[before] + lengths[i]));
                }
                else if (!isHeld[i])
                {
                    leaving[i] = isCorner[after] ? chords[i] : 2 * chords[i] - arriving[after];
                    arriving[i] = isCorner[before] ? chords[before] : 2 * chords[before] - leaving[before];
                }
            }
        }
    }

    // At a cusped trailing edge the two sides, each continued from its own points, might cross just ahead of the corner.
    private bool OpenThinCorners()
    {
        for (int i = 0; i < points.Count; i++)
        {
            double ofChords = Triangles.Angle(default, chords[i], -chords[Before(i)]);
            double ofTangents = Triangles.Angle(default, leaving[i], -arriving[i]);
            isHeld[i] = Math.Abs(ofChords) is > 0 and < Math.PI - AlwaysCorner && ofTangents / ofChords < LeastOpening;
            if (!isHeld[i])
                continue;
            double lacking = LeastOpening * ofChords - ofTangents;
            leaving[i] = Turned(leaving[i], -0.5 * lacking);
            arriving[i] = Turned(arriving[i], 0.5 * lacking);
        }

        return isHeld.Contains(true);
    }

    // Hermite's cubic leaves the chord by h·s(1 − s)·((1 − s)(D₀ − δ) − s(D₁ − δ)).
    private OutlineSide Span(int i, string name)
    {
        Point from = points[i], to = points[After(i)];
        Point Offset(double s) => lengths[i] * s * (1 - s) * ((1 - s) * (leaving[i] - chords[i]) - s * (arriving[After(i)] - chords[i]));
        Point first = Offset(1 / 3.0), second = Offset(2 / 3.0);
        if (Math.Max(Math.Abs(first.Cross(chords[i])), Math.Abs(second.Cross(chords[i]))) <= Blur.Computed(from.Length, lengths[i]))
            return new OutlineSide(name, from, to, null);
        var cubic = new PolynomialCurve([from, from + (to - from) / 3 + first, to - (to - from) / 3 + second, to]);
        return new OutlineSide(name, from, to, new Arc(cubic, 0, 1));
    }
}
