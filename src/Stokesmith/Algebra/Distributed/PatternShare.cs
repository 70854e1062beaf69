using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// One rank's part of a matrix's pattern. A node belongs to the lowest rank that owns one of its cells. The part has the rank's own cells
/// and all others at its nodes, so the rows and columns of these nodes are assembled whole without a word to another rank.
/// </summary>
internal static class PatternShare
{
    /// <param name="own">The rank's cells, in an order that keeps neighbours together.</param>
    /// <param name="rankOf">The owner of each cell.</param>
    public static SparsePattern Of(int[] nodeStarts, int[] cellStarts, int[] cellNodes, int rank, int[] own, Func<int, int> rankOf)
    {
        ReadOnlySpan<int> NodesOf(int cell) => cellNodes.AsSpan(cellStarts[cell]..cellStarts[cell + 1]);
        int nodeCount = nodeStarts.Length - 1, cellCount = cellStarts.Length - 1;
        var owners = new int[nodeCount];
        Array.Fill(owners, int.MaxValue);
        for (int cell = 0; cell < cellCount; cell++)
        {
            foreach (int node in NodesOf(cell))
                owners[node] = Math.Min(owners[node], rankOf(cell));
        }

        List<int> cells = [.. own];
        for (int cell = 0; cell < cellCount; cell++)
        {
            bool touches = false;
            foreach (int node in NodesOf(cell))
                touches |= owners[node] == rank;
            if (touches && rankOf(cell) != rank)
                cells.Add(cell);
        }

        // Nodes are numbered as the cells reach them. This holds each one's new number plus 1.
        var numbers = new int[nodeCount];
        List<int> localStarts = [0], localCellStarts = [0], localNodes = [], places = [];
        List<bool> owned = [];
        foreach (int cell in cells)
        {
            foreach (int node in NodesOf(cell))
            {
                if (numbers[node] == 0)
                {
                    numbers[node] = localStarts.Count;
                    for (int unknown = nodeStarts[node]; unknown < nodeStarts[node + 1]; unknown++)
                    {
                        places.Add(unknown);
                        owned.Add(owners[node] == rank);
                    }

                    localStarts.Add(places.Count);
                }

                localNodes.Add(numbers[node] - 1);
            }

            localCellStarts.Add(localNodes.Count);
        }

        return new SparsePattern([.. localStarts], [.. localCellStarts], [.. localNodes])
        {
            Overlap = new Overlap([.. places], [.. owned], nodeStarts[^1]),
            MeshCells = [.. cells],
        };
    }
}
