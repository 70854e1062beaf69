using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>A value with its first and second derivatives in two variables; arithmetic carries them along.</summary>
internal readonly record struct Jet(double Value, double X = 0, double Y = 0, double XX = 0, double XY = 0, double YY = 0)
{
    public Point Gradient => new(X, Y);

    public double Laplacian => XX + YY;

    [MethodImpl(Compile.Inline)]
    public static implicit operator Jet(double constant) => new(constant);

    [MethodImpl(Compile.Inline)]
    public static Jet operator +(in Jet a, in Jet b) =>
        new(a.Value + b.Value, a.X + b.X, a.Y + b.Y, a.XX + b.XX, a.XY + b.XY, a.YY + b.YY);

    [MethodImpl(Compile.Inline)]
    public static Jet operator -(in Jet a, in Jet b) =>
        new(a.Value - b.Value, a.X - b.X, a.Y - b.Y, a.XX - b.XX, a.XY - b.XY, a.YY - b.YY);

    [MethodImpl(Compile.Inline)]
    public static Jet operator *(double s, in Jet a) => new(s * a.Value, s * a.X, s * a.Y, s * a.XX, s * a.XY, s * a.YY);

    [MethodImpl(Compile.Inline)]
    public static Jet operator *(in Jet a, in Jet b) => new(
        a.Value * b.Value,
        a.X * b.Value + a.Value * b.X,
        a.Y * b.Value + a.Value * b.Y,
        a.XX * b.Value + 2 * a.X * b.X + a.Value * b.XX,
        a.XY * b.Value + a.X * b.Y + a.Y * b.X + a.Value * b.XY,
        a.YY * b.Value + 2 * a.Y * b.Y + a.Value * b.YY);

    /// <summary>The two coordinates as functions, at a point.</summary>
    public static (Jet X, Jet Y) Coordinates(Point p) => (new(p.X, X: 1), new(p.Y, Y: 1));
}
