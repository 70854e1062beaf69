using System.Runtime.Intrinsics;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// Gaussian elimination, without pivoting, on the upper triangle of a symmetric n × n matrix that has its right side as column n.
/// Patch problems are so small and so many that the general routines would spend their time on overhead.
/// </summary>
internal static unsafe class Elimination
{
    /// <summary>The distance between rows: a whole number of vector registers.</summary>
    public static int Stride(int n) => (n + 4) & ~3;

    /// <summary>
    /// Eliminates the first unknowns. False unless the first <paramref name="positive"/> pivots are positive and the rest negative.
    /// </summary>
    public static bool Reduce(Span<double> matrix, int n, int unknowns, int positive)
    {
        nint stride = Stride(n);
        fixed (double* first = matrix[..(n * (int)stride)])
        {
            double* pivotRow = first;
            for (nint k = 0; k < unknowns; k++, pivotRow += stride)
            {
                if (!(k < positive ? pivotRow[k] > 0 : pivotRow[k] < 0))
                    return false;
                double inverse = -1 / pivotRow[k];
                double* row = pivotRow + stride;
                for (nint i = k + 1; i < n; i++, row += stride)
                {
                    if (pivotRow[i] == 0)
                        continue;
                    var factor = Vector256.Create(pivotRow[i] * inverse);
                    for (nint j = i & ~3; j < stride; j += 4)
                        Vector256.MultiplyAddEstimate(factor, Vector256.Load(pivotRow + j), Vector256.Load(row + j)).Store(row + j);
                }
            }
        }

        return true;
    }

    /// <summary>Finds the eliminated unknowns from the others, which x holds already.</summary>
    public static void Substitute(ReadOnlySpan<double> matrix, int n, int unknowns, Span<double> x)
    {
        int stride = Stride(n);
        for (int i = unknowns - 1; i >= 0; i--)
        {
            var row = matrix.Slice(i * stride, n + 1);
            double sum = row[n];
            for (int j = n - 1; j > i; j--)
                sum -= row[j] * x[j];
            x[i] = sum / row[i];
        }
    }
}
