using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Geometry;

/// <summary>A point or a vector. The entries that a mesh or a velocity does not have are zero.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly record struct Point(double X, double Y, double Z = 0)
{
    public double Length { [MethodImpl(Compile.Inline)] get => Math.Sqrt(X * X + Y * Y + Z * Z); }

    public double this[int axis] { [MethodImpl(Compile.Inline)] get => axis == 0 ? X : axis == 1 ? Y : Z; }

    [MethodImpl(Compile.Inline)]
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Compile.Inline)]
    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(Compile.Inline)]
    public static Point operator -(Point a) => new(-a.X, -a.Y, -a.Z);

    [MethodImpl(Compile.Inline)]
    public static Point operator *(double s, Point a) => new(s * a.X, s * a.Y, s * a.Z);

    [MethodImpl(Compile.Inline)]
    public static Point operator /(Point a, double s) => new(a.X / s, a.Y / s, a.Z / s);

    /// <summary>The unit vector along an axis.</summary>
    [MethodImpl(Compile.Inline)]
    public static Point Unit(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    [MethodImpl(Compile.Inline)]
    public static Point Midpoint(Point a, Point b) => 0.5 * (a + b);

    [MethodImpl(Compile.Inline)]
    public static Point VectorProduct(Point a, Point b) => new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);

    [MethodImpl(Compile.Inline)]
    public double Dot(Point other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>It leaves out a z that is zero, or that is not a number because an infinite factor met that zero.</summary>
    public override string ToString() =>
        Math.Abs(Z) > 0 ? FormattableString.Invariant($"({X:G6}, {Y:G6}, {Z:G6})") : FormattableString.Invariant($"({X:G6}, {Y:G6})");
}
