namespace Stokesmith.Geometry;

/// <summary>A box with sides parallel to the axes. Around points of the plane it has no depth, until it is widened.</summary>
internal readonly record struct Box(Point Lower, Point Upper)
{
    public static Box Empty => new(Diagonal(double.PositiveInfinity), Diagonal(double.NegativeInfinity));

    public Point Center => Point.Midpoint(Lower, Upper);

    public Point Extent => Upper - Lower;

    /// <summary>The axis along which it is longest; of equal ones, the first.</summary>
    public int LongestAxis => Extent.Z > Math.Max(Extent.X, Extent.Y) ? 2 : Extent.X >= Extent.Y ? 0 : 1;

    public static Box Around(params ReadOnlySpan<Point> points)
    {
        var box = Empty;
        foreach (var point in points)
            box = box.With(point);
        return box;
    }

    public Box With(Point point) => With(new Box(point, point));

    public Box With(in Box other) => new(
        new(Math.Min(Lower.X, other.Lower.X), Math.Min(Lower.Y, other.Lower.Y), Math.Min(Lower.Z, other.Lower.Z)),
        new(Math.Max(Upper.X, other.Upper.X), Math.Max(Upper.Y, other.Upper.Y), Math.Max(Upper.Z, other.Upper.Z)));

    public Box Widened(double margin) => new(Lower - Diagonal(margin), Upper + Diagonal(margin));

    public bool Meets(in Box other) =>
        Lower.X <= other.Upper.X && other.Lower.X <= Upper.X
        && Lower.Y <= other.Upper.Y && other.Lower.Y <= Upper.Y
        && Lower.Z <= other.Upper.Z && other.Lower.Z <= Upper.Z;

    private static Point Diagonal(double entry) => new(entry, entry, entry);
}
