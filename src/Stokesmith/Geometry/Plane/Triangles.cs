namespace Stokesmith.Geometry.Plane;

/// <summary>Measures of three points.</summary>
internal static class Triangles
{
    /// <summary>The longest of the sides ab, bc and ca, as 0, 1 or 2; of sides that differ by rounding only, the first.</summary>
    public static int LongestSide(Point a, Point b, Point c)
    {
        double first = (b - a).Dot(b - a), second = (c - b).Dot(c - b), third = (a - c).Dot(a - c);
        double longest = (1 - 1e-9) * Math.Max(first, Math.Max(second, third));
        return first >= longest ? 0 : second >= longest ? 1 : 2;
    }

    /// <summary>The angle at <paramref name="apex"/>, anticlockwise from one point to the other, between −π and π.</summary>
    public static double Angle(Point apex, Point from, Point to) =>
        Math.Atan2((from - apex).Cross(to - apex), (from - apex).Dot(to - apex));

    /// <summary>The sine of the smallest angle; negative for a clockwise triangle.</summary>
    public static double SmallestSine(Point a, Point b, Point c)
    {
        double first = (b - a).Dot(b - a), second = (c - b).Dot(c - b), third = (a - c).Dot(a - c);
        return (b - a).Cross(c - a) / Math.Sqrt(Math.Max(first * second, Math.Max(second * third, third * first)));
    }

    public static double DistanceToSegment(Point point, Point from, Point to)
    {
        Point along = to - from, offset = point - from;
        return (offset - (along == default ? 0 : Math.Clamp(offset.Dot(along) / along.Dot(along), 0, 1)) * along).Length;
    }
}
