using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Sweeps;

/// <summary>
/// Turns the fronts of an LU in double precision into blocks of a <see cref="BlockSweep"/>: First is L⁻¹ and Last is U⁻¹ of the pivots, and
/// the scaling of the rows and the columns is taken into the blocks.
/// </summary>
internal sealed unsafe class FrontBlocks<T>(SparsePattern pattern, FrontFactors<T>[] fronts, Equilibration scaling)
    where T : unmanaged, IEntry<T>
{
    // For each front, the unknowns of its rows and its columns, in the order that pivoting has left them in.
    private readonly int[][] rows = new int[fronts.Length][], columns = new int[fronts.Length][];

    private static int Doubles => sizeof(T) / sizeof(double);

    /// <summary>Appends the blocks, which must be the sweep's last, and writes them.</summary>
    /// <param name="numbers">The sweep's number of each of the matrix's unknowns.</param>
    public void AddTo(BlockSweep sweep, int[] numbers)
    {
        var blocks = new int[fronts.Length];
        for (int i = 0; i < fronts.Length; i++)
        {
            rows[i] = Arrange(fronts[i], rows, 0);
            columns[i] = Arrange(fronts[i], columns, fronts[i].Candidates);
            blocks[i] = sweep.Add(
                Array.ConvertAll(rows[i], row => numbers[row]), Array.ConvertAll(columns[i], column => numbers[column]),
                    fronts[i].Eliminated, true);
        }

        sweep.Reserve();
        Workers.For(fronts.Length, () => new StrongBox<T[]>([]), (work, i) => Write(sweep, blocks[i], i, work), grain: 8);
    }

    private static MatrixSource Source(T* start, nint down, nint across) => new((double*)start, Doubles * down, Doubles * across, 1);

    private int[] Arrange(FrontFactors<T> lu, int[][] known, int permutation)
    {
        var (front, tree) = (lu.Front, pattern.Tree);
        int[] candidates = new int[lu.Candidates], arranged = new int[lu.Order];
        Array.Copy(tree.Unknowns, front.FirstUnknown, candidates, 0, front.Pivots);
        foreach (var child in front.Children)
            Array.Copy(known[child.Index], fronts[child.Index].Eliminated, candidates, fronts[child.Index].DelayedInParent,
                fronts[child.Index].Delayed);
        int at = 0;
        for (; at < candidates.Length; at++)
            arranged[at] = candidates[lu.Permutations[permutation + at]];
        foreach (int place in front.BorderNodes)
        {
            for (int node = tree.Nodes[place], unknown = pattern.NodeStarts[node]; unknown < pattern.NodeStarts[node + 1]; unknown++)
                arranged[at++] = unknown;
        }

        return arranged;
    }

    [MethodImpl(Compile.Hot)]
    private void Write(BlockSweep sweep, int block, int index, StrongBox<T[]> work)
    {
        var lu = fronts[index];
        int pivots = lu.Eliminated, rest = lu.Order - pivots;
        nint stride = lu.LowerStride;
        double[] byRow = new double[lu.Order], byColumn = new double[lu.Order];
        for (int i = 0; i < lu.Order; i++)
        {
            byRow[i] = i < pivots ? scaling.Rows[rows[index][i]] : 1 / scaling.Rows[rows[index][i]];
            byColumn[i] = i < pivots ? scaling.Columns[columns[index][i]] : 1 / scaling.Columns[columns[index][i]];
        }

        if (work.Value!.Length < pivots * lu.Order)
            work.Value = new T[pivots * lu.Order];
        fixed (T* matrix = work.Value)
        {
            sweep.Write(block, BlockPart.Lower, Source(lu.Lower + pivots, 1, stride), byRow.AsSpan(pivots));
            InvertLower(lu.Lower, stride, pivots, matrix);
            sweep.Write(block, BlockPart.First, Source(matrix, 1, pivots), byColumn: byRow);
            InvertUpper(lu.Lower, stride, pivots, matrix);
            sweep.Write(block, BlockPart.Last, Source(matrix, 1, pivots), byColumn);

            // The columns of the delayed candidates lie beside the triangle, and those of the border apart.
            for (int k = 0; k < pivots; k++)
            {
                for (int j = 0; j < lu.Delayed; j++)
                    matrix[k * rest + j] = lu.Lower[(pivots + j) * stride + k];
                new Span<T>(lu.Upper + k * lu.UpperStride, lu.Front.Border)
                    .CopyTo(new Span<T>(matrix + k * rest + lu.Delayed, lu.Front.Border));
            }

            sweep.Write(block, BlockPart.Upper, Source(matrix, rest, 1), byColumn: byColumn.AsSpan(pivots));
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void InvertLower(T* lu, nint stride, int n, T* inverse)
    {
        new Span<T>(inverse, n * n).Clear();
        for (int j = 0; j < n; j++, inverse += n)
        {
            inverse[j] = T.From(1, 0);
            for (int k = j; k < n - 1; k++)
                T.AddScaled(inverse + k + 1, -inverse[k], lu + k * stride + k + 1, n - k - 1);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void InvertUpper(T* lu, nint stride, int n, T* inverse)
    {
        new Span<T>(inverse, n * n).Clear();
        for (int j = 0; j < n; j++, inverse += n)
        {
            inverse[j] = T.From(1, 0);
            for (int k = j; k >= 0; k--)
                T.AddScaled(inverse, -(inverse[k] /= lu[k * stride + k]), lu + k * stride, k);
        }
    }
}
