using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Geometry;

/// <summary>A point or a vector of the plane.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double Length => Math.Sqrt(X * X + Y * Y);

    /// <summary>This vector turned clockwise by a right angle: the outward normal of an anticlockwise tangent.</summary>
    public Point Clockwise => new(Y, -X);

    public double this[int axis] => axis == 0 ? X : Y;

    [MethodImpl(Compile.Inline)]
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    [MethodImpl(Compile.Inline)]
    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    [MethodImpl(Compile.Inline)]
    public static Point operator -(Point a) => new(-a.X, -a.Y);

    [MethodImpl(Compile.Inline)]
    public static Point operator *(double s, Point a) => new(s * a.X, s * a.Y);

    [MethodImpl(Compile.Inline)]
    public static Point operator /(Point a, double s) => new(a.X / s, a.Y / s);

    public static Point Midpoint(Point a, Point b) => new(0.5 * (a.X + b.X), 0.5 * (a.Y + b.Y));

    public double Dot(Point other) => X * other.X + Y * other.Y;

    public double Cross(Point other) => X * other.Y - Y * other.X;

    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6})");
}
