using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Geometry.Plane;

/// <summary>
/// A 2×2 matrix, for code that exists only in the plane. It lies in memory as four numbers, row by row, and the proofs rely on that.
/// As a velocity gradient, <c>XY</c> is ∂u₁/∂y.
/// </summary>
internal readonly record struct PlaneTensor(double XX, double XY, double YX, double YY)
{
    public static PlaneTensor Identity => new(1, 0, 0, 1);

    public double Trace => XX + YY;

    public double Determinant { [MethodImpl(Compile.Inline)] get => XX * YY - XY * YX; }

    public PlaneTensor Transposed { [MethodImpl(Compile.Inline)] get => new(XX, YX, XY, YY); }

    public PlaneTensor Inverse { [MethodImpl(Compile.Inline)] get => 1 / Determinant * new PlaneTensor(YY, -XY, -YX, XX); }

    /// <summary>The square of the Frobenius norm.</summary>
    public double NormSquared => Dot(this);

    /// <summary>The third row and column are zero, as in a gradient or a stress. The result is therefore no Jacobian.</summary>
    [MethodImpl(Compile.Inline)]
    public static implicit operator Tensor(PlaneTensor a) => new(a.XX, a.XY, 0, a.YX, a.YY, 0, 0, 0, 0);

    [MethodImpl(Compile.Inline)]
    public static PlaneTensor FromRows(Point first, Point second) => new(first.X, first.Y, second.X, second.Y);

    [MethodImpl(Compile.Inline)]
    public static PlaneTensor FromColumns(Point first, Point second) => new(first.X, second.X, first.Y, second.Y);

    /// <summary>a ⊗ b.</summary>
    [MethodImpl(Compile.Inline)]
    public static PlaneTensor Outer(Point a, Point b) => new(a.X * b.X, a.X * b.Y, a.Y * b.X, a.Y * b.Y);

    [MethodImpl(Compile.Inline)]
    public static PlaneTensor operator +(PlaneTensor a, PlaneTensor b) => new(a.XX + b.XX, a.XY + b.XY, a.YX + b.YX, a.YY + b.YY);

    [MethodImpl(Compile.Inline)]
    public static PlaneTensor operator -(PlaneTensor a, PlaneTensor b) => new(a.XX - b.XX, a.XY - b.XY, a.YX - b.YX, a.YY - b.YY);

    [MethodImpl(Compile.Inline)]
    public static PlaneTensor operator *(double s, PlaneTensor a) => new(s * a.XX, s * a.XY, s * a.YX, s * a.YY);

    [MethodImpl(Compile.Inline)]
    public static Point operator *(PlaneTensor a, Point v) => new(a.XX * v.X + a.XY * v.Y, a.YX * v.X + a.YY * v.Y);

    [MethodImpl(Compile.Inline)]
    public static PlaneTensor operator *(PlaneTensor a, PlaneTensor b) =>
        new(a.XX * b.XX + a.XY * b.YX, a.XX * b.XY + a.XY * b.YY, a.YX * b.XX + a.YY * b.YX, a.YX * b.XY + a.YY * b.YY);

    [MethodImpl(Compile.Inline)]
    public Point Row(int axis) => axis == 0 ? new(XX, XY) : new(YX, YY);

    /// <summary>The double contraction A : B.</summary>
    [MethodImpl(Compile.Inline)]
    public double Dot(PlaneTensor other) => XX * other.XX + XY * other.XY + YX * other.YX + YY * other.YY;
}
