namespace Stokesmith.Meshes;

/// <summary>The edges of a list of cells, and which cells share them. Side i of a cell runs from its corner i to the next.</summary>
internal sealed class Topology
{
    private readonly int[] firstEdge;

    /// <summary>Edges are numbered by their lower vertex. The caller makes sure that at most two cells share one.</summary>
    public Topology(int vertexCount, int corners, int[] cellVertices)
    {
        int Next(int slot) => cellVertices[slot % corners == corners - 1 ? slot - corners + 1 : slot + 1];

        var start = new int[vertexCount + 1];
        for (int slot = 0; slot < cellVertices.Length; slot++)
            start[Math.Min(cellVertices[slot], Next(slot)) + 1]++;
        for (int v = 0; v < vertexCount; v++)
            start[v + 1] += start[v];
        var slots = new int[cellVertices.Length];
        var fill = (int[])start.Clone();
        for (int slot = 0; slot < cellVertices.Length; slot++)
            slots[fill[Math.Min(cellVertices[slot], Next(slot))]++] = slot;

        CellEdges = new int[cellVertices.Length];
        firstEdge = new int[vertexCount + 1];
        var ends = new List<int>(slots.Length + 64);
        var cells = new List<int>(slots.Length + 64);
        var edgeTo = new int[vertexCount];
        Array.Fill(edgeTo, -1);
        for (int low = 0; low < vertexCount; low++)
        {
            foreach (int slot in slots.AsSpan(start[low], start[low + 1] - start[low]))
            {
                int high = Math.Max(cellVertices[slot], Next(slot));
                if (edgeTo[high] >= firstEdge[low])
                {
                    cells[2 * edgeTo[high] + 1] = slot / corners;
                }
                else
                {
                    edgeTo[high] = ends.Count / 2;
                    ends.AddRange(low, high);
                    cells.AddRange(slot / corners, -1);
                }

                CellEdges[slot] = edgeTo[high];
            }

            firstEdge[low + 1] = ends.Count / 2;
        }

        EdgeVertices = [.. ends];
        EdgeCells = [.. cells];
    }

    public int[] CellEdges { get; }

    /// <summary>Two per edge, the lower number first.</summary>
    public int[] EdgeVertices { get; }

    /// <summary>Two per edge; the second is −1 on the boundary.</summary>
    public int[] EdgeCells { get; }

    /// <summary>The edge between two vertices, or −1.</summary>
    public int Find(int a, int b)
    {
        int low = Math.Min(a, b), high = Math.Max(a, b);
        for (int edge = firstEdge[low]; edge < firstEdge[low + 1]; edge++)
        {
            if (EdgeVertices[2 * edge + 1] == high)
                return edge;
        }

        return -1;
    }
}
