using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Distributed;

/// <summary>Cuts the equilibrated matrix into one range of rows per rank, and those into parcels small enough to send.</summary>
internal sealed class RowSource(SparseMatrix matrix, Equilibration scaling)
{
    private const int ParcelValues = 1 << 13;
    private readonly SparsePattern pattern = matrix.Pattern;

    /// <summary>The rank's first row, or the matrix's size beyond the last rank. All ranks get about as many entries.</summary>
    public int FirstRow(int rank, int ranks) => pattern.NodeStarts[FirstNode(rank, ranks)];

    /// <summary>For each of a rank's rows the number of entries in its own columns, then the same for the other columns.</summary>
    public int[] CountEntries(int rank, int ranks)
    {
        int first = FirstRow(rank, ranks), end = FirstRow(rank + 1, ranks);
        var counts = new int[2 * (end - first)];
        for (int node = FirstNode(rank, ranks), last = FirstNode(rank + 1, ranks); node < last; node++)
        {
            int own = 0, row = pattern.NodeStarts[node];
            foreach (int column in pattern.ColumnsOf(node))
                own += column >= first && column < end ? 1 : 0;
            counts.AsSpan(row - first, pattern.SizeOf(node)).Fill(own);
            counts.AsSpan(row - first + end - first, pattern.SizeOf(node)).Fill(pattern.ColumnsOf(node).Length - own);
        }
        return counts;
    }

    /// <summary>
    /// For each node, the indices hold how many rows and columns it has, and then those rows and columns. The values follow row by row.
    /// </summary>
    public IEnumerable<(List<int> Indices, List<double> Values)> Parcels(int rank, int ranks)
    {
        var indices = new List<int>();
        var values = new List<double>();
        for (int node = FirstNode(rank, ranks), end = FirstNode(rank + 1, ranks); node < end; node++)
        {
            Pack(node, indices, values);
            if (values.Count < ParcelValues && node + 1 < end)
                continue;
            yield return (indices, values);
            indices.Clear();
            values.Clear();
        }
    }

    private void Pack(int node, List<int> indices, List<double> values)
    {
        var columns = pattern.ColumnsOf(node);
        indices.AddRange([pattern.SizeOf(node), columns.Length]);
        for (int row = pattern.NodeStarts[node], at = pattern.ValueStarts[node]; row < pattern.NodeStarts[node + 1]; row++)
        {
            indices.Add(row);
            foreach (int column in columns)
                values.Add(matrix.Values[at++] * scaling.Rows[row] * scaling.Columns[column]);
        }
        indices.AddRange(columns);
    }

    private int FirstNode(int rank, int ranks)
    {
        int found = Array.BinarySearch(pattern.ValueStarts, (int)((long)pattern.ValueStarts[^1] * rank / ranks));
        return found < 0 ? ~found : found;
    }
}
