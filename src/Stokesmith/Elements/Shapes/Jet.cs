using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>
/// A value with its first and second derivatives in up to three variables; arithmetic carries them along. The derivatives with a z come
/// last, so the first six of its numbers are all that a function of the plane has.
/// </summary>
[method: MethodImpl(Compile.Inline)]
internal readonly record struct Jet(
    double Value, double X = 0, double Y = 0, double XX = 0, double XY = 0, double YY = 0,
    double Z = 0, double XZ = 0, double YZ = 0, double ZZ = 0)
{
    /// <summary>How many numbers it takes in memory.</summary>
    public const int Width = 10;

    public Point Gradient { [MethodImpl(Compile.Inline)] get => new(X, Y, Z); }

    public Tensor Hessian { [MethodImpl(Compile.Inline)] get => new(XX, XY, XZ, XY, YY, YZ, XZ, YZ, ZZ); }

    public double Laplacian => XX + YY + ZZ;

    [MethodImpl(Compile.Inline)]
    public static implicit operator Jet(double constant) => new(constant);

    [MethodImpl(Compile.Inline)]
    public static Jet operator +(in Jet a, in Jet b) => new(
        a.Value + b.Value, a.X + b.X, a.Y + b.Y, a.XX + b.XX, a.XY + b.XY, a.YY + b.YY,
        a.Z + b.Z, a.XZ + b.XZ, a.YZ + b.YZ, a.ZZ + b.ZZ);

    [MethodImpl(Compile.Inline)]
    public static Jet operator -(in Jet a, in Jet b) => new(
        a.Value - b.Value, a.X - b.X, a.Y - b.Y, a.XX - b.XX, a.XY - b.XY, a.YY - b.YY,
        a.Z - b.Z, a.XZ - b.XZ, a.YZ - b.YZ, a.ZZ - b.ZZ);

    [MethodImpl(Compile.Inline)]
    public static Jet operator *(double s, in Jet a) =>
        new(s * a.Value, s * a.X, s * a.Y, s * a.XX, s * a.XY, s * a.YY, s * a.Z, s * a.XZ, s * a.YZ, s * a.ZZ);

    [MethodImpl(Compile.Inline)]
    public static Jet operator *(in Jet a, in Jet b) => new(
        a.Value * b.Value,
        a.X * b.Value + a.Value * b.X,
        a.Y * b.Value + a.Value * b.Y,
        a.XX * b.Value + 2 * a.X * b.X + a.Value * b.XX,
        a.XY * b.Value + a.X * b.Y + a.Y * b.X + a.Value * b.XY,
        a.YY * b.Value + 2 * a.Y * b.Y + a.Value * b.YY,
        a.Z * b.Value + a.Value * b.Z,
        a.XZ * b.Value + a.X * b.Z + a.Z * b.X + a.Value * b.XZ,
        a.YZ * b.Value + a.Y * b.Z + a.Z * b.Y + a.Value * b.YZ,
        a.ZZ * b.Value + 2 * a.Z * b.Z + a.Value * b.ZZ);

    /// <summary>The three coordinates as functions, at a point.</summary>
    [MethodImpl(Compile.Inline)]
    public static (Jet X, Jet Y, Jet Z) Coordinates(Point p) => (new(p.X, X: 1), new(p.Y, Y: 1), new(p.Z, Z: 1));
}
