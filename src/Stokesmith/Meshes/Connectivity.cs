namespace Stokesmith.Meshes;

/// <summary>How the cells of a mesh hang together. Each piece is computed on first use, and threads may share it.</summary>
internal sealed class Connectivity(Mesh mesh)
{
    private readonly Lazy<(int Count, int[] OfRootVertex)> parts = new(() => FindParts(mesh.Root));
    private readonly Lazy<List<int[]>> loops = new(() => FindLoops(mesh));

    /// <summary>The number of parts that share no vertex. They have the same numbers in every refinement.</summary>
    public int PartCount => parts.Value.Count;

    /// <summary>The boundary edges in closed loops, each in the order that has the fluid on its left.</summary>
    public IReadOnlyList<int[]> BoundaryLoops => loops.Value;

    public int PartOfCell(int cell) => parts.Value.OfRootVertex[mesh.Root.CellVertices(mesh.RootCell(cell))[0]];

    private static (int[] Start, int[] Cells) CellsAtVertices(Mesh mesh)
    {
        var start = new int[mesh.VertexCount + 1];
        var cells = new int[mesh.CellCount * mesh.Corners];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                start[vertex]++;
        }

        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
            start[vertex + 1] += start[vertex];
        for (int cell = mesh.CellCount - 1; cell >= 0; cell--)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                cells[--start[vertex]] = cell;
        }

        return (start, cells);
    }

    private static (int Count, int[] OfRootVertex) FindParts(Mesh root)
    {
        var (start, cells) = CellsAtVertices(root);
        var parts = new int[root.VertexCount];
        var pending = new Stack<int>();
        var count = 0;
        Array.Fill(parts, -1);
        for (int seed = 0; seed < root.CellCount; seed++)
        {
            if (parts[root.CellVertices(seed)[0]] >= 0)
                continue;
            pending.Push(seed);
            while (pending.TryPop(out int cell))
            {
                foreach (int vertex in root.CellVertices(cell))
                {
                    for (int i = start[vertex]; i < start[vertex + 1] && parts[vertex] < 0; i++)
                        pending.Push(cells[i]);
                    parts[vertex] = count;
                }
            }

            count++;
        }

        return (count, parts);
    }

    private static List<int[]> FindLoops(Mesh mesh)
    {
        var loops = new List<int[]>();
        var seen = new HashSet<int>();
        foreach (int first in mesh.BoundaryEdges)
        {
            var loop = new List<int>();
            for (int edge = first; seen.Add(edge); edge = NextOnBoundary(mesh, edge))
                loop.Add(edge);
            if (loop.Count > 0)
                loops.Add([.. loop]);
        }

        return loops;
    }

    // Turns about the edge's end through the fluid, which also finds the way where two loops touch.
    private static int NextOnBoundary(Mesh mesh, int edge)
    {
        for (int cell = mesh.EdgeCells(edge).First; cell >= 0;)
        {
            int side = (mesh.SideOf(cell, edge) + 1) % mesh.Corners;
            edge = mesh.CellEdges(cell)[side];
            cell = mesh.Neighbour(cell, side);
        }

        return edge;
    }
}
