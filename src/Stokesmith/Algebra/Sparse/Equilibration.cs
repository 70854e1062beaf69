using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Sparse;

/// <summary>
/// Powers of two R and C such that every row of R·A·C has its largest entry near 1. Of the many such scalings it takes one that
/// keeps the diagonal large, whatever the viscosity and the cell size: cᵢ = |aᵢᵢ|^(−1/2), except that a constraint's unknown,
/// whose diagonal is zero or negligible, is scaled against the unknowns it constrains, cᵢ = 1 / maxⱼ |aᵢⱼ|·cⱼ.
/// A complex matrix is scaled by its real part, and the factors stand once for each part of a vector.
/// </summary>
internal sealed class Equilibration(SparseMatrix matrix)
{
    private const double Dwarfs = 32;
    private const int ConstraintDepth = 4;
    private readonly SparsePattern pattern = matrix.Pattern;

    public double[] Rows { get; } = new double[matrix.Parts * matrix.Pattern.Size];

    public double[] Columns { get; } = new double[matrix.Parts * matrix.Pattern.Size];

    /// <summary>The largest magnitude in the unscaled matrix.</summary>
    public double LargestEntry { get; private set; }

    /// <param name="keepSymmetry">Takes R = C, which leaves the rows' largest entries less near to 1.</param>
    public void Update(bool keepSymmetry = false)
    {
        // Until the last pass, Rows holds the column scales of the pass before.
        var overlap = pattern.Overlap;
        Workers.For(pattern.NodeCount, ScaleByDiagonal, SparseMatrix.NodesPerTask);
        overlap.Spread(Columns);
        for (int pass = 0; pass == 0 || pass < ConstraintDepth && overlap.Any(Columns.AsSpan(0, pattern.Size).Contains(0)); pass++)
        {
            Columns.CopyTo(Rows, 0);
            Workers.For(pattern.NodeCount, node => ScaleConstraints(node, pass == 0), SparseMatrix.NodesPerTask);
            overlap.Spread(Columns);
        }
        Columns.AsSpan().Replace(0, 1);
        var largest = new double[pattern.NodeCount];
        void ScaleOwnedRows(int node) => largest[node] = overlap.Owns(pattern.NodeStarts[node]) ? ScaleRows(node) : 0;
        Workers.For(pattern.NodeCount, ScaleOwnedRows, SparseMatrix.NodesPerTask);
        overlap.Spread(Rows);
        LargestEntry = overlap.Largest(Vectors.MaxAbs(largest));
        if (keepSymmetry)
            Columns.CopyTo(Rows, 0);
        if (matrix.Imaginary is not { } imaginary)
            return;
        LargestEntry = Math.Max(LargestEntry, Vectors.MaxAbs(imaginary.Values));
        Array.Copy(Rows, 0, Rows, pattern.Size, pattern.Size);
        Array.Copy(Columns, 0, Columns, pattern.Size, pattern.Size);
    }

    /// <summary>The power of two at or below a positive number.</summary>
    [MethodImpl(Compile.Inline)]
    public static double PowerOfTwo(double value) => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & (0x7FFL << 52));

    [MethodImpl(Compile.Inline)]
    private ReadOnlySpan<double> Row(int node, int k, int length) => matrix.Values.AsSpan(pattern.ValueStarts[node] + k * length, length);

    private void ScaleByDiagonal(int node)
    {
        var columns = pattern.ColumnsOf(node);
        int first = pattern.NodeStarts[node], offset = columns.IndexOf(first);
        for (int k = 0; k < pattern.SizeOf(node); k++)
        {
            double diagonal = offset < 0 ? 0 : Math.Abs(Row(node, k, columns.Length)[offset + k]);
            Columns[first + k] = diagonal > 0 ? PowerOfTwo(1 / Math.Sqrt(diagonal)) : 0;
        }
    }

    /// <summary>A diagonal is negligible if most entries of its row dwarf it.</summary>
    private void ScaleConstraints(int node, bool weighDiagonals)
    {
        var columns = pattern.ColumnsOf(node);
        double[] scales = Rows;
        for (int k = 0, i = pattern.NodeStarts[node]; k < pattern.SizeOf(node); k++, i++)
        {
            if (scales[i] > 0 && !weighDiagonals)
                continue;
            var row = Row(node, k, columns.Length);
            double largest = 0, limit = Dwarfs / scales[i];
            int votes = 0;
            for (int j = 0; j < columns.Length; j++)
            {
                double entry = Math.Abs(row[j]) * scales[columns[j]];
                largest = double.MaxNative(largest, entry);
                votes += 2 * (entry > limit ? 1 : 0) - (entry > 0 ? 1 : 0);
            }
            if (largest > 0 && (scales[i] == 0 || votes > 0))
                Columns[i] = PowerOfTwo(1 / largest);
        }
    }

    /// <summary>Returns the largest unscaled magnitude in the node's rows.</summary>
    private double ScaleRows(int node)
    {
        var columns = pattern.ColumnsOf(node);
        double[] scales = Columns;
        double unscaled = 0;
        for (int k = 0, i = pattern.NodeStarts[node]; k < pattern.SizeOf(node); k++, i++)
        {
            var row = Row(node, k, columns.Length);
            double largest = 0, sum = 0;
            for (int j = 0; j < columns.Length; j++)
            {
                double entry = Math.Abs(row[j]);
                unscaled = double.MaxNative(unscaled, entry);
                largest = double.MaxNative(largest, entry * scales[columns[j]]);
                sum += entry;
            }
            if (!double.IsFinite(sum))
                throw new SolverException("the linear system has a coefficient that is not a finite number");
            if (!double.IsNormal(largest))
            {
                throw new SolverException(
                    $"the linear system is singular: equation {pattern.Overlap.PlaceOf(i) + 1} of {pattern.Overlap.WholeSize} is empty");
            }
            Rows[i] = PowerOfTwo(1 / largest);
        }
        return unscaled;
    }
}
