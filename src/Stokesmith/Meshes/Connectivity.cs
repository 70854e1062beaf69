namespace Stokesmith.Meshes;

/// <summary>The connected parts of a mesh. They are found on first use, and threads may share them.</summary>
internal sealed class Connectivity(Mesh mesh)
{
    private readonly Lazy<(int Count, int[] OfRootVertex)> parts = new(() => FindParts(mesh.Root));

    /// <summary>The number of parts that share no vertex, nor a paired one. They have the same numbers in every refinement.</summary>
    public int PartCount => parts.Value.Count;

    public int PartOfCell(int cell) => parts.Value.OfRootVertex[mesh.Root.CellVertices(mesh.RootCell(cell))[0]];

    private static (int[] Start, int[] Cells) CellsAtVertices(Mesh mesh)
    {
        var start = new int[mesh.GluedCount(0) + 1];
        var cells = new int[mesh.CellCount * mesh.Reference.VertexCount];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                start[mesh.GluedNumber(0, vertex)]++;
        }

        for (int vertex = 0; vertex < mesh.GluedCount(0); vertex++)
            start[vertex + 1] += start[vertex];
        for (int cell = mesh.CellCount - 1; cell >= 0; cell--)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                cells[--start[mesh.GluedNumber(0, vertex)]] = cell;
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
                    int glued = root.GluedNumber(0, vertex);
                    for (int i = start[glued]; i < start[glued + 1] && parts[vertex] < 0; i++)
                        pending.Push(cells[i]);
                    parts[vertex] = count;
                }
            }

            count++;
        }

        return (count, parts);
    }
}
