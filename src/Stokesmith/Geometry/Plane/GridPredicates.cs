using System.Numerics;

namespace Stokesmith.Geometry.Plane;

/// <summary>
/// Exact signs for points whose coordinates are whole numbers below 2⁵². Floating point decides where its error bound allows.
/// </summary>
internal static class GridPredicates
{
    /// <summary>1 if a, b, c turn anticlockwise, −1 if clockwise, 0 on a line.</summary>
    public static int Orientation(Point a, Point b, Point c)
    {
        Point u = b - a, v = c - a;
        double left = u.X * v.Y, right = u.Y * v.X;

        // Rounding is monotonic, so products that still differ have kept their order.
        return left != right ? (left > right ? 1 : -1) : Int128.Sign(Cross(u, v));
    }

    /// <summary>Whether d lies strictly inside the circle through the anticlockwise a, b, c.</summary>
    public static bool InCircle(Point a, Point b, Point c, Point d)
    {
        Point u = a - d, v = b - d, w = c - d;
        double uu = u.Dot(u), vv = v.Dot(v), ww = w.Dot(w);
        double determinant = uu * v.Cross(w) + vv * w.Cross(u) + ww * u.Cross(v);

        // A cross product is at most half the sum of its vectors' squares, and each term passes through fewer than ten roundings.
        if (Math.Abs(determinant) > 2e-15 * (uu * vv + vv * ww + ww * uu))
            return determinant > 0;
        return Square(u) * Cross(v, w) + Square(v) * Cross(w, u) + Square(w) * Cross(u, v) > 0;
    }

    private static Int128 Cross(Point u, Point v) => Math.BigMul((long)u.X, (long)v.Y) - Math.BigMul((long)u.Y, (long)v.X);

    private static BigInteger Square(Point u) => Math.BigMul((long)u.X, (long)u.X) + Math.BigMul((long)u.Y, (long)u.Y);
}
