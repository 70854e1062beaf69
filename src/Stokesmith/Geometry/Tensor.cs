using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Geometry;

/// <summary>A 2×2 matrix. As a velocity gradient, <c>XY</c> is ∂u₁/∂y.</summary>
internal readonly record struct Tensor(double XX, double XY, double YX, double YY)
{
    public static Tensor Identity => new(1, 0, 0, 1);

    public double Trace => XX + YY;

    public double Determinant { [MethodImpl(Compile.Inline)] get => XX * YY - XY * YX; }

    public Tensor Transposed { [MethodImpl(Compile.Inline)] get => new(XX, YX, XY, YY); }

    public Tensor Inverse { [MethodImpl(Compile.Inline)] get => 1 / Determinant * new Tensor(YY, -XY, -YX, XX); }

    /// <summary>The square of the Frobenius norm.</summary>
    public double NormSquared => Dot(this);

    [MethodImpl(Compile.Inline)]
    public static Tensor FromRows(Point first, Point second) => new(first.X, first.Y, second.X, second.Y);

    [MethodImpl(Compile.Inline)]
    public static Tensor FromColumns(Point first, Point second) => new(first.X, second.X, first.Y, second.Y);

    /// <summary>a ⊗ b.</summary>
    [MethodImpl(Compile.Inline)]
    public static Tensor Outer(Point a, Point b) => new(a.X * b.X, a.X * b.Y, a.Y * b.X, a.Y * b.Y);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator +(Tensor a, Tensor b) => new(a.XX + b.XX, a.XY + b.XY, a.YX + b.YX, a.YY + b.YY);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator -(Tensor a, Tensor b) => new(a.XX - b.XX, a.XY - b.XY, a.YX - b.YX, a.YY - b.YY);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator *(double s, Tensor a) => new(s * a.XX, s * a.XY, s * a.YX, s * a.YY);

    [MethodImpl(Compile.Inline)]
    public static Point operator *(Tensor a, Point v) => new(a.XX * v.X + a.XY * v.Y, a.YX * v.X + a.YY * v.Y);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator *(Tensor a, Tensor b) =>
        new(a.XX * b.XX + a.XY * b.YX, a.XX * b.XY + a.XY * b.YY, a.YX * b.XX + a.YY * b.YX, a.YX * b.XY + a.YY * b.YY);

    [MethodImpl(Compile.Inline)]
    public Point Row(int axis) => axis == 0 ? new(XX, XY) : new(YX, YY);

    /// <summary>The double contraction A : B.</summary>
    [MethodImpl(Compile.Inline)]
    public double Dot(Tensor other) => XX * other.XX + XY * other.XY + YX * other.YX + YY * other.YY;
}
