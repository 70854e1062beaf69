using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Aggregation;

/// <summary>Groups of near nodes, which are the nodes of a coarser matrix. On stretched cells they follow the short edges.</summary>
internal sealed class Aggregates
{
    // A neighbour is near if its squared distance is at most this many times the least.
    private const double Near = 3.5;

    private readonly SparsePattern fine;
    private readonly BlockRows rows;
    private readonly int dimension;

    public Aggregates(SparsePattern fine, BlockRows rows)
    {
        this.fine = fine;
        this.rows = rows;
        dimension = fine.NodeCoordinates!.Length / fine.NodeCount;
        OfRow = new int[fine.NodeCount];
        Array.Fill(OfRow, -1);
        var near = new List<int>();
        for (int row = 0; row < OfRow.Length; row++)
        {
            if (OfRow[row] >= 0 || !FindFreeNeighbours(row, near))
                continue;
            foreach (int member in near)
                OfRow[member] = Count;
            Count++;
        }

        // Each node that is left has a near neighbour in a group, or it would have founded one.
        int[] founded = (int[])OfRow.Clone();
        for (int row = 0; row < OfRow.Length; row++)
        {
            double least = double.PositiveInfinity;
            foreach (int other in founded[row] < 0 ? rows.Columns(row) : [])
            {
                if (founded[other] >= 0 && SquaredDistance(row, other) < least)
                {
                    least = SquaredDistance(row, other);
                    OfRow[row] = founded[other];
                }
            }
        }

        Pattern = Coarsen();
    }

    public int Count { get; }

    /// <summary>The group of each of the <see cref="BlockRows"/>.</summary>
    public int[] OfRow { get; }

    /// <summary>The coarser matrix's. Its cells are the different sets of groups that the fine cells touch.</summary>
    public SparsePattern Pattern { get; }

    private double SquaredDistance(int row, int other)
    {
        double[] coordinates = fine.NodeCoordinates!;
        double sum = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            double step = coordinates[rows.Nodes[row] * dimension + axis] - coordinates[rows.Nodes[other] * dimension + axis];
            sum += step * step;
        }

        return sum;
    }

    // Lists the node and its near neighbours, and returns whether none of them is in a group yet.
    private bool FindFreeNeighbours(int row, List<int> near)
    {
        double least = double.PositiveInfinity;
        foreach (int other in rows.Columns(row))
            least = other == row ? least : Math.Min(least, SquaredDistance(row, other));
        near.Clear();
        foreach (int other in rows.Columns(row))
        {
            if (SquaredDistance(row, other) > Near * least)
                continue;
            if (OfRow[other] >= 0)
                return false;
            near.Add(other);
        }

        return true;
    }

    private SparsePattern Coarsen()
    {
        int[] ofNode = new int[OfRow.Length], sizes = new int[Count], nodeStarts = new int[Count + 1];
        var centres = new double[dimension * Count];
        for (int row = 0; row < OfRow.Length; row++)
            sizes[ofNode[rows.Nodes[row]] = OfRow[row]]++;
        for (int at = 0; at < fine.NodeCoordinates!.Length; at++)
            centres[ofNode[at / dimension] * dimension + at % dimension] += fine.NodeCoordinates[at] / sizes[ofNode[at / dimension]];
        for (int group = 0; group <= Count; group++)
            nodeStarts[group] = BlockRows.Width * group;

        // A cell has at most four nodes, so its sorted groups fit in one key.
        var seen = new HashSet<UInt128>();
        List<int> cellStarts = [0], cellNodes = [], groups = [];
        for (int cell = 0; cell < fine.CellCount; cell++)
        {
            groups.Clear();
            foreach (int node in fine.NodesOf(cell))
            {
                if (!groups.Contains(ofNode[node]))
                    groups.Add(ofNode[node]);
            }

            groups.Sort();
            UInt128 key = 0;
            foreach (int group in groups)
                key = key << 32 | (uint)(group + 1);
            if (!seen.Add(key))
                continue;
            cellNodes.AddRange(groups);
            cellStarts.Add(cellNodes.Count);
        }

        return new SparsePattern(nodeStarts, [.. cellStarts], [.. cellNodes], centres);
    }
}
