using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane.Composition;
using static System.FormattableString;

namespace Stokesmith.Tests.Drawing;

/// <summary>A shape as a case writes it, and apart from the product's geometry, as the places at which a level line crosses it.</summary>
/// <param name="Levels">The heights at which those crossings are not smooth.</param>
internal sealed record RandomShape(string Keys, Func<double, IEnumerable<double>> Crossings, double[] Levels)
{
    /// <summary>Whether the crossings are those of a fine polygon that stands for it.</summary>
    public bool IsSampled { get; init; }

    /// <param name="draw">Gives a number between two bounds, which may lie on a coarse grid.</param>
    public static RandomShape Any(Random random, Func<double, double, double> draw, double size)
    {
        Point centre = new(draw(-1.5, 1.5), draw(-1.5, 1.5)), half = new(draw(0.5, size), draw(0.5, size));
        return random.Next(12) switch
        {
            < 3 => Rectangle(centre, half, 0),
            < 7 => Ellipse(centre, new Point(half.X, half.X), asCurve: false),
            7 => Rectangle(centre, half, Math.Min(draw(0.5, 1), Math.Min(half.X, half.Y))),
            8 => Ellipse(centre, half, asCurve: true),
            9 => Spline(centre, [.. Enumerable.Range(0, 8).Select(i => i % 2 == 0 ? half.X : 0.5 * (half.X + Math.Min(half.X, half.Y)))]),
            _ => Polygon([centre + new Point(half.X, 0), centre + new Point(draw(-1, 1), half.Y), centre - new Point(half.Y, 0),
                centre - new Point(draw(-1, 1), draw(0.5, size))]),
        };
    }

    public static RandomShape Polygon(Point[] corners) =>
        new($"polygon = {Text(corners)}", y => CrossingsOf(corners, y), [.. corners.Select(corner => corner.Y)]);

    /// <summary>A rectangle about the origin that the case turns and moves.</summary>
    public static RandomShape Turned(Point half, double angle, Point shift)
    {
        var (sin, cos) = Math.SinCos(angle);
        Point[] corners = [half, half with { X = -half.X }, -half, half with { Y = -half.Y }];
        return Polygon([.. corners.Select(p => shift + new Point(cos * p.X - sin * p.Y, sin * p.X + cos * p.Y))]) with
        {
            Keys = Invariant($"rectangle = [{-half.X}, {-half.Y}, {half.X}, {half.Y}], rotate = {angle}, translate = {Text(shift)}"),
        };
    }

    public static string Text(Point point) => Invariant($"[{point.X}, {point.Y}]");

    public static string Text(IEnumerable<Point> points) => $"[{string.Join(", ", points.Select(Text))}]";

    public RandomShape Shifted(Point by) => this with
    {
        Crossings = y => Crossings(y - by.Y).Select(x => x + by.X),
        Levels = [.. Levels.Select(level => level + by.Y)],
    };

    private static RandomShape Rectangle(Point centre, Point half, double radius)
    {
        Point lower = centre - half, upper = centre + half;
        double[] Crossings(double y)
        {
            double rise = Math.Max(0, Math.Abs(y - centre.Y) - half.Y + radius), inset = radius - Math.Sqrt(radius * radius - rise * rise);
            return rise <= radius && Math.Abs(y - centre.Y) < half.Y ? [lower.X + inset, upper.X - inset] : [];
        }

        string keys = Invariant($"rectangle = [{lower.X}, {lower.Y}, {upper.X}, {upper.Y}], fillet = {radius}");
        return new(keys, Crossings, [lower.Y, lower.Y + radius, upper.Y - radius, upper.Y]);
    }

    private static RandomShape Ellipse(Point centre, Point half, bool asCurve)
    {
        double[] Crossings(double y) => half.X * Math.Sqrt(1 - Math.Pow((y - centre.Y) / half.Y, 2)) is > 0 and var width
            ? [centre.X - width, centre.X + width]
            : [];
        string keys = asCurve
            ? Invariant($"curves = [{{ x = '{centre.X} + {half.X}*cos(t)', y = '{centre.Y} + {half.Y}*sin(t)', t = [0, '2*pi'] }}]")
            : Invariant($"circle = {{ center = {Text(centre)}, radius = {half.X} }}");
        return new(keys, Crossings, [centre.Y - half.Y, centre.Y + half.Y]);
    }

    private static RandomShape Spline(Point centre, double[] radii)
    {
        Point[] knots = [.. radii.Select((radius, i) => centre + radius * new Point(double.CosPi(i / 4.0), double.SinPi(i / 4.0)))];
        Point[][] spans = [.. Splines.Through(knots, "").Outline.Sides.Select(side => side.Sample(256))];
        var boxes = Array.ConvertAll(spans, span => Box.Around(span));
        IEnumerable<double> Crossings(double y) =>
            spans.Where((_, i) => boxes[i].Lower.Y <= y && y <= boxes[i].Upper.Y).SelectMany(span => CrossingsOf(span, y, isClosed: false));
        double[] levels = [boxes.Min(box => box.Lower.Y), boxes.Max(box => box.Upper.Y)];
        return new($"spline = {Text(knots)}", Crossings, levels) { IsSampled = true };
    }

    private static IEnumerable<double> CrossingsOf(Point[] corners, double y, bool isClosed = true)
    {
        for (int i = isClosed ? 0 : 1; i < corners.Length; i++)
        {
            Point a = corners[i], b = corners[i == 0 ? ^1 : i - 1];
            if (a.Y > y != b.Y > y)
                yield return a.X + (y - a.Y) / (b.Y - a.Y) * (b.X - a.X);
        }
    }
}
