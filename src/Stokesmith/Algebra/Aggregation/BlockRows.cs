using System.Numerics;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Aggregation;

/// <summary>
/// A copy in single precision of a matrix with four unknowns at each node, scaled to a unit diagonal, with an incomplete LU factorisation
/// of each compact region of nodes. A block is stored transposed, because <see cref="Matrix4x4"/> acts on rows.
/// </summary>
internal sealed class BlockRows
{
    /// <summary>The unknowns of a node.</summary>
    public const int Width = 4;

    // The regions are factorised apart, so that threads can share them. Their size is fixed, and with it the digits.
    private const int RegionNodes = 2048;

    private readonly SparsePattern pattern;

    // For each block its column, ascending in a row, and its place among the links of the pattern's node.
    private readonly int[] starts, columns, links, diagonals;
    private readonly Matrix4x4[] blocks, factors;

    public BlockRows(SparsePattern pattern)
    {
        this.pattern = pattern;
        int count = pattern.NodeCount;
        MemoryBudget.Require(136L * pattern.Links.Length, "the coarsest level", pattern.Size);
        Nodes = new int[count];
        for (int node = 0; node < count; node++)
            Nodes[node] = node;
        Bisect(Nodes, new double[count]);
        var rowOf = new int[count];
        for (int row = 0; row < count; row++)
            rowOf[Nodes[row]] = row;
        starts = new int[count + 1];
        diagonals = new int[count];
        columns = new int[pattern.Links.Length];
        links = new int[columns.Length];
        for (int row = 0, at = 0; row < count; starts[++row] = at)
        {
            foreach (int other in pattern.LinksOf(Nodes[row]))
            {
                links[at] = at - starts[row];
                columns[at++] = rowOf[other];
            }

            Array.Sort(columns, links, starts[row], at - starts[row]);
            diagonals[row] = Array.IndexOf(columns, row, starts[row]);
        }

        blocks = new Matrix4x4[columns.Length];
        factors = new Matrix4x4[columns.Length];
        Scales = new double[pattern.Size];
    }

    /// <summary>The pattern's node of each row.</summary>
    public int[] Nodes { get; }

    /// <summary>The factor of each row and column, in the order of the rows.</summary>
    public double[] Scales { get; }

    private int Regions => (Nodes.Length + RegionNodes - 1) / RegionNodes;

    public ReadOnlySpan<int> Columns(int row) => columns.AsSpan(starts[row]..starts[row + 1]);

    public ReadOnlySpan<Matrix4x4> Blocks(int row) => blocks.AsSpan(starts[row]..starts[row + 1]);

    /// <summary>Takes the values of a matrix or of its transpose, and factorises them.</summary>
    public void Read(SparseMatrix matrix, bool transposed)
    {
        for (int row = 0; row < Nodes.Length; row++)
        {
            int node = Nodes[row], first = pattern.ValueStarts[node] + Width * links[diagonals[row]];
            for (int i = 0; i < Width; i++)
            {
                double size = Math.Abs(matrix.Values[first + i * (pattern.ColumnsOf(node).Length + 1)]);
                Scales[Width * row + i] = size > 0 ? 1 / Math.Sqrt(size) : 1;
            }
        }

        Workers.For(Nodes.Length, row => Read(matrix.Values, row, transposed), 512);
        Workers.For(Regions, Factorise, grain: 1);
    }

    public void Multiply(float[] x, float[] y) => Workers.For(Regions, region => Multiply(region, x, y), grain: 1);

    /// <summary>One pass through the incomplete factors.</summary>
    public void Substitute(float[] residual, float[] x) => Workers.For(Regions, region => Substitute(region, residual, x), grain: 1);

    private (int First, int End) Rows(int region) => (region * RegionNodes, Math.Min(Nodes.Length, (region + 1) * RegionNodes));

    // Cuts across the longest extent, at the end of a region where there are several, so that near nodes stay together.
    private void Bisect(Span<int> nodes, Span<double> keys)
    {
        if (nodes.Length <= 2)
            return;
        double[] coordinates = pattern.NodeCoordinates!;
        int dimension = coordinates.Length / pattern.NodeCount, longest = 0;
        double extent = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            double low = double.PositiveInfinity, high = double.NegativeInfinity;
            foreach (int node in nodes)
            {
                low = Math.Min(low, coordinates[node * dimension + axis]);
                high = Math.Max(high, coordinates[node * dimension + axis]);
            }

            if (high - low > extent)
                (longest, extent) = (axis, high - low);
        }

        for (int i = 0; i < nodes.Length; i++)
            keys[i] = coordinates[nodes[i] * dimension + longest];
        keys.Sort(nodes);
        int half = nodes.Length > RegionNodes ? (nodes.Length / RegionNodes + 1) / 2 * RegionNodes : nodes.Length / 2;
        Bisect(nodes[..half], keys[..half]);
        Bisect(nodes[half..], keys[half..]);
    }

    private void Read(double[] values, int row, bool transposed)
    {
        int node = Nodes[row];
        for (int at = starts[row]; at < starts[row + 1]; at++)
        {
            int source = transposed ? Nodes[columns[at]] : node, length = pattern.ColumnsOf(source).Length;
            int offset = transposed ? pattern.MirrorOffsets[pattern.LinkStarts[node] + links[at]] : Width * links[at];
            var entries = values.AsSpan(pattern.ValueStarts[source] + offset);
            Span<double> ofRow = Scales.AsSpan(Width * row), ofColumn = Scales.AsSpan(Width * columns[at]);
            var (down, across) = transposed ? (1, length) : (length, 1);
            var block = MemoryMarshal.Cast<Matrix4x4, float>(blocks.AsSpan(at, 1));
            for (int i = 0; i < Width; i++)
            {
                for (int j = 0; j < Width; j++)
                    block[Width * j + i] = (float)(ofRow[i] * entries[i * down + j * across] * ofColumn[j]);
            }
        }
    }

    // The diagonal holds the inverses of the pivots. Products run from left to right, since the blocks are transposed.
    private void Factorise(int region)
    {
        var (first, end) = Rows(region);
        Array.Copy(blocks, starts[first], factors, starts[first], starts[end] - starts[first]);
        for (int row = first; row < end; row++)
        {
            for (int at = starts[row]; at < diagonals[row]; at++)
            {
                int pivot = columns[at];
                if (pivot < first)
                    continue;
                var lower = factors[at] = factors[diagonals[pivot]] * factors[at];
                for (int upper = diagonals[pivot] + 1, target = at + 1; upper < starts[pivot + 1] && target < starts[row + 1];)
                {
                    int order = columns[upper] - columns[target];
                    if (order == 0)
                        factors[target] -= factors[upper] * lower;
                    upper += order <= 0 ? 1 : 0;
                    target += order >= 0 ? 1 : 0;
                }
            }

            factors[diagonals[row]] = Matrix4x4.Invert(factors[diagonals[row]], out var inverse) ? inverse : default;
        }
    }

    private void Multiply(int region, float[] from, float[] to)
    {
        Span<Vector4> x = MemoryMarshal.Cast<float, Vector4>(from.AsSpan()), y = MemoryMarshal.Cast<float, Vector4>(to.AsSpan());
        for (var (row, end) = Rows(region); row < end; row++)
        {
            Vector4 sum = default;
            for (int at = starts[row], last = starts[row + 1]; at < last; at++)
                sum += Vector4.Transform(x[columns[at]], blocks[at]);
            y[row] = sum;
        }
    }

    private void Substitute(int region, float[] from, float[] to)
    {
        Span<Vector4> r = MemoryMarshal.Cast<float, Vector4>(from.AsSpan()), x = MemoryMarshal.Cast<float, Vector4>(to.AsSpan());
        var (first, end) = Rows(region);
        for (int row = first; row < end; row++)
        {
            var sum = r[row];
            for (int at = starts[row], last = diagonals[row]; at < last; at++)
            {
                if (columns[at] >= first)
                    sum -= Vector4.Transform(x[columns[at]], factors[at]);
            }

            x[row] = sum;
        }

        for (int row = end - 1; row >= first; row--)
        {
            var sum = x[row];
            for (int at = starts[row + 1] - 1, last = diagonals[row]; at > last; at--)
            {
                if (columns[at] < end)
                    sum -= Vector4.Transform(x[columns[at]], factors[at]);
            }

            x[row] = Vector4.Transform(sum, factors[diagonals[row]]);
        }
    }
}
