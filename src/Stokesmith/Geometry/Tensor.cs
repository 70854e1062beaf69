using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Geometry;

/// <summary>A 3×3 matrix. As a velocity gradient, <c>XY</c> is ∂u₁/∂y.</summary>
/// <remarks>
/// A plane cell is treated as a prism of depth 1, along which nothing changes. Its Jacobian therefore has ZZ = 1, so that
/// <see cref="Determinant"/> is the ratio of areas and <see cref="Inverse"/> holds the inverse of the 2×2 block. A plane gradient has
/// zeros in its third row and column. <see cref="Identity"/> has three ones in every dimension, so a stress has ZZ = −p, as it does in
/// nature. Take care with the trace or the norm of a Jacobian or a stress, since they count that entry.
/// </remarks>
[method: MethodImpl(Compile.Inline)]
internal readonly record struct Tensor(
    double XX, double XY, double XZ,
    double YX, double YY, double YZ,
    double ZX, double ZY, double ZZ)
{
    public static Tensor Identity { [MethodImpl(Compile.Inline)] get => new(1, 0, 0, 0, 1, 0, 0, 0, 1); }

    public double Trace { [MethodImpl(Compile.Inline)] get => XX + YY + ZZ; }

    public double Determinant
    {
        [MethodImpl(Compile.Inline)]
        get => ZX * (XY * YZ - XZ * YY) + ZY * (XZ * YX - XX * YZ) + ZZ * (XX * YY - XY * YX);
    }

    public Tensor Transposed { [MethodImpl(Compile.Inline)] get => new(XX, YX, ZX, XY, YY, ZY, XZ, YZ, ZZ); }

    /// <summary>det(A)·A⁻ᵀ. For a Jacobian it maps a normal whose length is an area to the like normal of the image.</summary>
    public Tensor Cofactors
    {
        [MethodImpl(Compile.Inline)]
        get => new(
            YY * ZZ - YZ * ZY, YZ * ZX - YX * ZZ, YX * ZY - YY * ZX,
            ZY * XZ - ZZ * XY, ZZ * XX - ZX * XZ, ZX * XY - ZY * XX,
            XY * YZ - XZ * YY, XZ * YX - XX * YZ, XX * YY - XY * YX);
    }

    /// <summary>By Cramer's rule it is the transposed matrix of the cofactors, divided by the determinant.</summary>
    public Tensor Inverse { [MethodImpl(Compile.Inline)] get => 1 / Determinant * Cofactors.Transposed; }

    /// <summary>The square of the Frobenius norm.</summary>
    public double NormSquared { [MethodImpl(Compile.Inline)] get => Dot(this); }

    [MethodImpl(Compile.Inline)]
    public static Tensor FromRows(Point first, Point second, Point third = default) =>
        new(first.X, first.Y, first.Z, second.X, second.Y, second.Z, third.X, third.Y, third.Z);

    [MethodImpl(Compile.Inline)]
    public static Tensor FromColumns(Point first, Point second, Point third) =>
        new(first.X, second.X, third.X, first.Y, second.Y, third.Y, first.Z, second.Z, third.Z);

    /// <summary>a ⊗ b.</summary>
    [MethodImpl(Compile.Inline)]
    public static Tensor Outer(Point a, Point b) => new(
        a.X * b.X, a.X * b.Y, a.X * b.Z,
        a.Y * b.X, a.Y * b.Y, a.Y * b.Z,
        a.Z * b.X, a.Z * b.Y, a.Z * b.Z);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator +(in Tensor a, in Tensor b) => new(
        a.XX + b.XX, a.XY + b.XY, a.XZ + b.XZ,
        a.YX + b.YX, a.YY + b.YY, a.YZ + b.YZ,
        a.ZX + b.ZX, a.ZY + b.ZY, a.ZZ + b.ZZ);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator -(in Tensor a, in Tensor b) => new(
        a.XX - b.XX, a.XY - b.XY, a.XZ - b.XZ,
        a.YX - b.YX, a.YY - b.YY, a.YZ - b.YZ,
        a.ZX - b.ZX, a.ZY - b.ZY, a.ZZ - b.ZZ);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator *(double s, in Tensor a) => new(
        s * a.XX, s * a.XY, s * a.XZ,
        s * a.YX, s * a.YY, s * a.YZ,
        s * a.ZX, s * a.ZY, s * a.ZZ);

    [MethodImpl(Compile.Inline)]
    public static Point operator *(in Tensor a, Point v) => new(
        a.XX * v.X + a.XY * v.Y + a.XZ * v.Z,
        a.YX * v.X + a.YY * v.Y + a.YZ * v.Z,
        a.ZX * v.X + a.ZY * v.Y + a.ZZ * v.Z);

    [MethodImpl(Compile.Inline)]
    public static Tensor operator *(in Tensor a, in Tensor b) => new(
        a.XX * b.XX + a.XY * b.YX + a.XZ * b.ZX, a.XX * b.XY + a.XY * b.YY + a.XZ * b.ZY, a.XX * b.XZ + a.XY * b.YZ + a.XZ * b.ZZ,
        a.YX * b.XX + a.YY * b.YX + a.YZ * b.ZX, a.YX * b.XY + a.YY * b.YY + a.YZ * b.ZY, a.YX * b.XZ + a.YY * b.YZ + a.YZ * b.ZZ,
        a.ZX * b.XX + a.ZY * b.YX + a.ZZ * b.ZX, a.ZX * b.XY + a.ZY * b.YY + a.ZZ * b.ZY, a.ZX * b.XZ + a.ZY * b.YZ + a.ZZ * b.ZZ);

    /// <summary>The matrix whose upper left block of this size, 2 or 3, has these entries row by row.</summary>
    [MethodImpl(Compile.Inline)]
    public static Tensor Read(ReadOnlySpan<double> entries, int size) => size == 2
        ? new(entries[0], entries[1], 0, entries[2], entries[3], 0, 0, 0, 0)
        : new(entries[0], entries[1], entries[2], entries[3], entries[4], entries[5], entries[6], entries[7], entries[8]);

    /// <summary>Writes the upper left block of this size, 2 or 3, row by row.</summary>
    public void Write(Span<double> entries, int size)
    {
        for (int i = 0; i < size; i++)
        {
            var row = Row(i);
            for (int j = 0; j < size; j++)
                entries[i * size + j] = row[j];
        }
    }

    [MethodImpl(Compile.Inline)]
    public Point Row(int axis) => axis == 0 ? new(XX, XY, XZ) : axis == 1 ? new(YX, YY, YZ) : new(ZX, ZY, ZZ);

    /// <summary>The double contraction A : B.</summary>
    [MethodImpl(Compile.Inline)]
    public double Dot(in Tensor other) =>
        XX * other.XX + XY * other.XY + YX * other.YX + YY * other.YY
        + (XZ * other.XZ + YZ * other.YZ + ZX * other.ZX + ZY * other.ZY + ZZ * other.ZZ);
}
