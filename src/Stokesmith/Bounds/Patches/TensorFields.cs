using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Patches;

/// <summary>Tensor fields on a cell, as coefficients of orthonormal modes. A <see cref="PlaneTensor"/> fills one vector register.</summary>
internal static class TensorFields
{
    [MethodImpl(Compile.Inline)]
    public static Vector256<double> Lanes(this PlaneTensor tensor) => Vector256.Create(tensor.XX, tensor.XY, tensor.YX, tensor.YY);

    /// <summary>dev A = A − ½(tr A)·I.</summary>
    [MethodImpl(Compile.Inline)]
    public static PlaneTensor Deviator(this PlaneTensor a) => new(0.5 * (a.XX - a.YY), a.XY, a.YX, 0.5 * (a.YY - a.XX));

    /// <summary>Σ a_m : b_m over the length of a: the product on the reference cell.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Dot(ReadOnlySpan<PlaneTensor> a, ReadOnlySpan<PlaneTensor> b)
    {
        ReadOnlySpan<Vector256<double>> left = Lanes(a), right = Lanes(b)[..left.Length];
        var sum = Vector256<double>.Zero;
        for (int m = 0; m < left.Length; m++)
            sum = Vector256.MultiplyAddEstimate(left[m], right[m], sum);
        return Vector256.Sum(sum);
    }

    /// <summary>Σ weights_m·field_m: with the modes' values at a point, the field's value there.</summary>
    [MethodImpl(Compile.Inline)]
    public static PlaneTensor Combine(ReadOnlySpan<PlaneTensor> field, ReadOnlySpan<double> weights)
    {
        var lanes = Lanes(field);
        var sum = Vector256<double>.Zero;
        for (int m = 0; m < lanes.Length; m++)
            sum = Vector256.MultiplyAddEstimate(Vector256.Create(weights[m]), lanes[m], sum);
        return new PlaneTensor(sum[0], sum[1], sum[2], sum[3]);
    }

    /// <summary>Σ dev a_m : dev b_m.</summary>
    public static double DeviatorDot(ReadOnlySpan<PlaneTensor> a, ReadOnlySpan<PlaneTensor> b)
    {
        double sum = 0;
        for (int m = 0; m < a.Length; m++)
            sum += 0.5 * (a[m].XX - a[m].YY) * (b[m].XX - b[m].YY) + a[m].XY * b[m].XY + a[m].YX * b[m].YX;
        return sum;
    }

    /// <summary>target += diag(rows)·source, over the length of the source.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Add(Span<PlaneTensor> target, Point rows, ReadOnlySpan<PlaneTensor> source)
    {
        var factor = Vector256.Create(rows.X, rows.X, rows.Y, rows.Y);
        var from = Lanes(source);
        var to = MemoryMarshal.Cast<PlaneTensor, Vector256<double>>(target)[..from.Length];
        for (int m = 0; m < from.Length; m++)
            to[m] = Vector256.MultiplyAddEstimate(factor, from[m], to[m]);
    }

    [MethodImpl(Compile.Inline)]
    public static void Add(Span<PlaneTensor> target, double factor, ReadOnlySpan<PlaneTensor> source) =>
        Add(target, new Point(factor, factor), source);

    /// <summary>target += left·source·right, over the length of the source.</summary>
    public static void Add(Span<PlaneTensor> target, in PlaneTensor left, ReadOnlySpan<PlaneTensor> source, in PlaneTensor right)
    {
        Vector256<double> first = Vector256.Create(left.XX, left.XX, left.YX, left.YX),
            upper = Vector256.Create(right.XX, right.XY, right.XX, right.XY);
        Vector256<double> second = Vector256.Create(left.XY, left.XY, left.YY, left.YY),
            lower = Vector256.Create(right.YX, right.YY, right.YX, right.YY);
        Vector256<double> xx = first * upper, xy = first * lower, yx = second * upper, yy = second * lower;
        var to = MemoryMarshal.Cast<PlaneTensor, Vector256<double>>(target)[..source.Length];
        for (int m = 0; m < source.Length; m++)
            to[m] += xx * source[m].XX + xy * source[m].XY + (yx * source[m].YX + yy * source[m].YY);
    }

    [MethodImpl(Compile.Inline)]
    private static ReadOnlySpan<Vector256<double>> Lanes(ReadOnlySpan<PlaneTensor> field) =>
        MemoryMarshal.Cast<PlaneTensor, Vector256<double>>(field);
}
