using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>Small dense matrices, stored by rows in spans. Nothing here allocates.</summary>
internal static unsafe class Dense
{
    /// <summary>C += α·A(m×k)·B(k×n); each ld is the distance between rows.</summary>
    public static void MultiplyAdd(
        int m, int n, int k, double alpha, ReadOnlySpan<double> a, int lda, ReadOnlySpan<double> b, int ldb, Span<double> c, int ldc)
    {
        if (m <= 0 || n <= 0 || k <= 0)
            return;
        fixed (double* left = a[..((m - 1) * lda + k)], right = b[..((k - 1) * ldb + n)], result = c[..((m - 1) * ldc + n)])
        {
            // Read by columns, this is Cᵀ += α·Bᵀ·Aᵀ.
            new Product<double>(n, m, k, alpha, right, ldb, left, 1, lda, result, ldc).Run();
        }
    }

    /// <summary>C = A(m×k)·B(k×n), for positive sizes.</summary>
    public static void Multiply(
        int m, int n, int k, ReadOnlySpan<double> a, int lda, ReadOnlySpan<double> b, int ldb, Span<double> c, int ldc)
    {
        fixed (double* left = a[..((m - 1) * lda + k)], right = b[..((k - 1) * ldb + n)], result = c[..((m - 1) * ldc + n)])
            new Product<double>(n, m, k, 1, right, ldb, left, 1, lda, result, ldc) { Overwrite = true }.Run();
    }

    /// <summary>Inverts in place by Gauss-Jordan elimination with partial pivoting; false if singular.</summary>
    public static bool Invert(Span<double> a, int n)
    {
        Span<int> pivots = stackalloc int[n];
        fixed (double* m = a[..(n * n)])
        {
            for (int k = 0; k < n; k++)
            {
                if (!SwapInPivot(m, n, k, pivots))
                    return false;
                double* pivotRow = m + k * n;
                double inverse = 1 / pivotRow[k];
                pivotRow[k] = 1;
                Columns<double>.Scale(pivotRow, inverse, n);
                for (double* row = m; row < m + n * n; row += n)
                {
                    double factor = row[k];
                    if (row == pivotRow || factor == 0)
                        continue;
                    Columns<double>.AddScaled(row, -factor, pivotRow, n);
                    row[k] = -factor * inverse;
                }
            }
            for (int k = n - 1; k >= 0; k--)
                Columns<double>.Swap(m + k, m + pivots[k], n, n);
        }
        return true;
    }

    /// <summary>
    /// Overwrites the lower triangle with L, where A = L·Lᵀ, and the rest with zeros; false unless A is positive definite.
    /// </summary>
    public static bool Cholesky(Span<double> a, int n)
    {
        fixed (double* m = a[..(n * n)])
        {
            for (int j = 0; j < n; j++)
            {
                // Column j of L is gathered in the unused half of row j, where it is contiguous.
                double* row = m + j * n;
                for (int i = j + 1; i < n; i++)
                    row[i] = m[i * n + j];
                Columns<double>.SubtractTransposedProduct(row + j, row, n, row, j, n - j);
                if (!(row[j] > 0 && double.IsFinite(row[j])))
                    return false;
                double inverse = 1 / (row[j] = Math.Sqrt(row[j]));
                for (int i = j + 1; i < n; i++)
                {
                    m[i * n + j] = row[i] * inverse;
                    row[i] = 0;
                }
            }
        }
        return true;
    }

    /// <summary>Overwrites b (n×columns) with the solution, given the result of <see cref="Cholesky"/>.</summary>
    public static void SolveCholesky(ReadOnlySpan<double> l, int n, Span<double> b, int columns = 1)
    {
        fixed (double* m = l[..(n * n)], x = b[..(n * columns)])
        {
            SolveTriangle(m, n, 1, n, x, columns, columns);
            SolveTriangle(m + n * n - 1, -1, -n, n, x + (n - 1) * columns, -columns, columns);
        }
    }

    /// <summary>
    /// Eigenvalues in ascending order and orthonormal eigenvectors as columns: vectors[i·n + k] is component i of eigenvector k.
    /// Destroys <paramref name="a"/>.
    /// </summary>
    public static void SymmetricEigen(Span<double> a, int n, Span<double> values, Span<double> vectors) =>
        JacobiEigen.Decompose(a[..(n * n)], n, values[..n], vectors[..(n * n)]);

    [MethodImpl(Compile.Inline)]
    private static bool SwapInPivot(double* m, int n, int k, Span<int> pivots)
    {
        int best = k;
        double largest = Math.Abs(m[k * n + k]);
        for (int i = k + 1; i < n; i++)
        {
            if (Math.Abs(m[i * n + k]) > largest)
            {
                best = i;
                largest = Math.Abs(m[i * n + k]);
            }
        }
        pivots[k] = best;
        if (best != k)
            Columns<double>.Swap(m + k * n, m + best * n, n);
        return largest > 0 && double.IsFinite(largest);
    }

    /// <summary>
    /// Forward substitution with L[i, j] at i·down + j·across. Negative steps from the last entry make it a back substitution.
    /// </summary>
    private static void SolveTriangle(double* l, nint down, nint across, int n, double* x, nint step, int columns)
    {
        for (int i = 0; i < n; i++)
        {
            double* row = l + i * down, target = x + i * step;
            if (columns == 1)
            {
                double sum = *target;
                for (int j = 0; j < i; j++)
                    sum -= row[j * across] * x[j * step];
                *target = sum / row[i * across];
                continue;
            }
            if (i % 4 == 0)
                new Product<double>(columns, Math.Min(4, n - i), i, -1, x, step, row, across, down, target, step).Run();
            for (int j = i & ~3; j < i; j++)
                Columns<double>.AddScaled(target, -row[j * across], x + j * step, columns);
            Columns<double>.Scale(target, 1 / row[i * across], columns);
        }
    }
}
