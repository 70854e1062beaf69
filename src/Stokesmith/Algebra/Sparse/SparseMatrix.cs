using System.Buffers;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Sparse;

/// <summary>The values of a square matrix with a fixed pattern.</summary>
internal sealed unsafe class SparseMatrix
{
    /// <summary>The number of nodes that a thread takes at a time in a pass over the rows.</summary>
    public const int NodesPerTask = 2048;

    public SparseMatrix(SparsePattern pattern, bool complex = false)
    {
        Imaginary = complex ? new SparseMatrix(pattern) : null;
        Pattern = pattern;
        Values = HugePages.Allocate<double>(pattern.ValueStarts[^1]);
        Clear();
    }

    public SparsePattern Pattern { get; }

    /// <summary>The entries row after row, in the order of <see cref="SparsePattern.Columns"/>.</summary>
    public double[] Values { get; }

    /// <summary>
    /// Null for a real matrix. A complex one has its real parts in <see cref="Values"/>. Its vectors and its cells' matrices have all their
    /// real parts first and then the imaginary ones, and its transpose is the conjugate one.
    /// </summary>
    public SparseMatrix? Imaginary { get; }

    /// <summary>The reals that make up one entry.</summary>
    public int Parts => Imaginary is null ? 1 : 2;

    public void Clear()
    {
        LongVectors.Clear(Values);
        Imaginary?.Clear();
    }

    /// <summary>Adds a cell's matrix, stored by rows, whose unknowns are those of the cell's nodes in the order listed.</summary>
    public void AddCell(int cell, ReadOnlySpan<double> local)
    {
        var p = Pattern;
        var nodes = p.NodesOf(cell);
        int n = 0, link = p.CellLinkStarts[cell];
        foreach (int node in nodes)
            n += p.SizeOf(node);
        Imaginary?.AddCell(cell, local[(n * n)..]);
        int* targets = stackalloc int[n];
        fixed (double* values = Values, first = local[..(n * n)])
        {
            double* source = first;
            foreach (int node in nodes)
            {
                int count = 0, length = p.ColumnStarts[node + 1] - p.ColumnStarts[node];
                foreach (int other in nodes)
                {
                    for (int offset = p.CellOffsets[link++], end = offset + p.SizeOf(other); offset < end; offset++)
                        targets[count++] = offset;
                }
                double* row = values + p.ValueStarts[node];
                for (int rows = p.SizeOf(node); rows > 0; rows--, row += length, source += n)
                {
                    for (nint j = 0; j < n; j++)
                        row[targets[j]] += source[j];
                }
            }
        }
    }

    /// <summary>y = A·x or Aᵀ·x; the two must not overlap. In a rank's part, only the owned entries of y are right.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y, bool transposed = false)
    {
        int n = Pattern.Size;
        MultiplyValues(x, y, transposed);
        if (Imaginary is null)
            return;
        MultiplyValues(x[n..], y[n..], transposed);
        double[] part = ArrayPool<double>.Shared.Rent(n);
        Imaginary.MultiplyValues(x[n..], part, transposed);
        Vectors.AddScaled(y[..n], transposed ? 1 : -1, part.AsSpan(0, n));
        Imaginary.MultiplyValues(x, part, transposed);
        Vectors.AddScaled(y.Slice(n, n), transposed ? -1 : 1, part.AsSpan(0, n));
        ArrayPool<double>.Shared.Return(part);
    }

    private void MultiplyValues(ReadOnlySpan<double> x, Span<double> y, bool transposed)
    {
        fixed (double* input = x[..Pattern.Size], output = y[..Pattern.Size])
        {
            double* source = input, target = output;
            if (transposed)
                Workers.For(Pattern.NodeCount, node => MultiplyColumns(node, source, target), NodesPerTask);
            else
                Workers.For(Pattern.NodeCount, node => MultiplyRows(node, source, target), NodesPerTask);
        }
    }

    private void MultiplyRows(int node, double* x, double* y)
    {
        var columns = Pattern.ColumnsOf(node);
        fixed (double* values = Values)
        {
            // Two rows are done at a time, so that they share their loads of x. If the count is odd, the last row is paired with itself.
            double* upper = values + Pattern.ValueStarts[node];
            for (int row = Pattern.NodeStarts[node], end = Pattern.NodeStarts[node + 1]; row < end; row += 2, upper += 2 * columns.Length)
            {
                int next = row + 1 < end ? 1 : 0;
                double* lower = upper + next * columns.Length;
                double upperSum = 0, lowerSum = 0;
                for (int j = 0; j < columns.Length; j++)
                {
                    double factor = x[columns[j]];
                    upperSum += upper[j] * factor;
                    lowerSum += lower[j] * factor;
                }
                y[row] = upperSum;
                y[row + next] = lowerSum;
            }
        }
    }

    private void MultiplyColumns(int node, double* x, double* y)
    {
        var p = Pattern;
        double* sums = y + p.NodeStarts[node];
        int size = p.SizeOf(node);
        for (int j = 0; j < size; j++)
            sums[j] = 0;
        fixed (double* values = Values)
        {
            for (int link = p.LinkStarts[node]; link < p.LinkStarts[node + 1]; link++)
            {
                int other = p.Links[link], length = p.ColumnsOf(other).Length, rows = p.SizeOf(other);
                double* block = values + p.ValueStarts[other] + p.MirrorOffsets[link], factors = x + p.NodeStarts[other];
                for (int j = 0; j < size; j++)
                {
                    double sum = 0;
                    for (nint i = 0; i < rows; i++)
                        sum += block[i * length + j] * factors[i];
                    sums[j] += sum;
                }
            }
        }
    }
}
