namespace Stokesmith.Algebra.Kernels;

/// <summary>
/// Inverts a dense matrix by halving it, so that nearly all the work is in matrix products. It pivots only within small diagonal blocks,
/// which serves a matrix whose symmetric part is positive, or nearly so.
/// </summary>
internal static class BlockInverse
{
    private const int Leaf = 16;

    /// <summary>Inverts in place; false if a pivot block is singular.</summary>
    /// <param name="a">By rows, n of n entries.</param>
    /// <param name="scratch">At least n² entries.</param>
    public static bool Invert(Span<double> a, int n, Span<double> scratch) => n <= Leaf ? Dense.Invert(a, n) : Invert(a, n, n, scratch);

    // With T = A⁻¹B, U = CA⁻¹ and S = D − CT, the inverse of [A B; C D] is [A⁻¹ + TS⁻¹U, −TS⁻¹; −S⁻¹U, S⁻¹].
    private static bool Invert(Span<double> matrix, int n, int stride, Span<double> scratch)
    {
        if (n <= Leaf)
        {
            for (int i = 0; i < n; i++)
                matrix.Slice(i * stride, n).CopyTo(scratch[(i * n)..]);
            bool isRegular = Dense.Invert(scratch, n);
            for (int i = 0; i < n; i++)
                scratch.Slice(i * n, n).CopyTo(matrix[(i * stride)..]);
            return isRegular;
        }

        int k = n / 2, m = n - k;
        Span<double> b = matrix[k..], c = matrix[(k * stride)..], d = c[k..], t = scratch, u = scratch[(k * m)..];
        if (!Invert(matrix, k, stride, scratch))
            return false;
        Dense.Multiply(new(matrix, k, k, stride), new(b, k, m, stride), new(t, k, m));
        Dense.Multiply(new(c, m, k, stride), new(matrix, k, k, stride), new(u, m, k));
        Vectors.Scale(scratch[..(2 * k * m)], -1);
        Dense.MultiplyAdd(new(c, m, k, stride), new(t, k, m), new(d, m, m, stride));
        if (!Invert(d, m, stride, scratch[(2 * k * m)..]))
            return false;
        Dense.Multiply(new(t, k, m), new(d, m, m, stride), new(b, k, m, stride));
        Dense.Multiply(new(d, m, m, stride), new(u, m, k), new(c, m, k, stride));
        Dense.MultiplyAdd(new(t, k, m), new(c, m, k, stride), new(matrix, k, k, stride));
        return true;
    }
}
