using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>Small dense matrices, stored by rows in spans. Nothing here allocates.</summary>
internal static unsafe class Dense
{
    /// <summary>C = A·B.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Multiply(ReadOnlyMatrixSpan a, ReadOnlyMatrixSpan b, MatrixSpan c) =>
        Run(a, transposed: false, b, c, 1, overwrite: true);

    /// <summary>C += factor·A·B.</summary>
    [MethodImpl(Compile.Inline)]
    public static void MultiplyAdd(ReadOnlyMatrixSpan a, ReadOnlyMatrixSpan b, MatrixSpan c, double factor = 1) =>
        Run(a, transposed: false, b, c, factor, overwrite: false);

    /// <summary>C = Aᵀ·B.</summary>
    [MethodImpl(Compile.Inline)]
    public static void TransposeMultiply(ReadOnlyMatrixSpan a, ReadOnlyMatrixSpan b, MatrixSpan c) =>
        Run(a, transposed: true, b, c, 1, overwrite: true);

    /// <summary>C += factor·Aᵀ·B.</summary>
    [MethodImpl(Compile.Inline)]
    public static void TransposeMultiplyAdd(ReadOnlyMatrixSpan a, ReadOnlyMatrixSpan b, MatrixSpan c, double factor = 1) =>
        Run(a, transposed: true, b, c, factor, overwrite: false);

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

    // The kernel stores matrices by columns, so it is given Cᵀ = Bᵀ·Aᵀ. Inlining keeps the views in registers.
    [MethodImpl(Compile.Inline)]
    private static void Run(ReadOnlyMatrixSpan a, bool transposed, ReadOnlyMatrixSpan b, MatrixSpan c, double factor, bool overwrite)
    {
        int rows = transposed ? a.Columns : a.Rows, inner = transposed ? a.Rows : a.Columns;
        if (rows != c.Rows || inner != b.Rows || b.Columns != c.Columns || (overwrite && inner == 0))
            RefuseSizes();
        if (rows == 0 || inner == 0 || c.Columns == 0)
            return;
        int alongRow = transposed ? a.Stride : 1, alongColumn = transposed ? 1 : a.Stride;
        fixed (double* left = a.Entries, right = b.Entries, result = c.Entries)
        {
            var product = new Product<double>(
                c.Columns, rows, inner, factor, right, b.Stride, left, alongRow, alongColumn, result, c.Stride);
            product.Overwrite = overwrite;
            product.Run();
        }
    }

    private static void RefuseSizes() => throw new ArgumentException("The sizes of the matrices do not fit.");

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
