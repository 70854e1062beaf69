namespace Stokesmith.Geometry;

/// <summary>A rectangle with sides parallel to the axes.</summary>
internal readonly record struct Box(Point Lower, Point Upper)
{
    public static Box Empty =>
        new(new(double.PositiveInfinity, double.PositiveInfinity), new(double.NegativeInfinity, double.NegativeInfinity));

    public Point Center => Point.Midpoint(Lower, Upper);

    public Point Extent => Upper - Lower;

    public static Box Around(params ReadOnlySpan<Point> points)
    {
        var box = Empty;
        foreach (var point in points)
            box = box.With(point);
        return box;
    }

    public Box With(Point point) => With(new Box(point, point));

    public Box With(Box other) => new(
        new(Math.Min(Lower.X, other.Lower.X), Math.Min(Lower.Y, other.Lower.Y)),
        new(Math.Max(Upper.X, other.Upper.X), Math.Max(Upper.Y, other.Upper.Y)));

    public Box Widened(double margin) => new(Lower - new Point(margin, margin), Upper + new Point(margin, margin));

    public bool Meets(Box other) =>
        Lower.X <= other.Upper.X && other.Lower.X <= Upper.X && Lower.Y <= other.Upper.Y && other.Lower.Y <= Upper.Y;
}
