namespace Stokesmith.Geometry;

/// <summary>Points in messages.</summary>
internal static class PointText
{
    /// <summary>A point of a domain of this dimension. In a solid it has its z, also where that is zero.</summary>
    public static string ToString(this Point point, int dimension) =>
        dimension == 3 ? FormattableString.Invariant($"({point.X:G6}, {point.Y:G6}, {point.Z:G6})") : point.ToString();
}
