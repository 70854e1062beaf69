using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles.Solid;

/// <summary>
/// Vertices around which the tetrahedra fall into several fans that share no face. A pressure value shared there would leak mass.
/// </summary>
internal static class SolidPinches
{
    /// <summary>
    /// The cells' vertices once each fan has its own copy of such a vertex, or null if there is none; and the original of each copy.
    /// </summary>
    public static (int[]? CellVertices, List<int> Originals) Separate(Mesh mesh)
    {
        // A slot is a corner of a cell. Every fan of a pinched vertex reaches the boundary.
        var isSeen = new bool[4 * mesh.CellCount];
        var hasFan = new bool[mesh.VertexCount];
        var originals = new List<int>();
        var fan = new List<int>();
        int[]? cellVertices = null;
        foreach (int facet in mesh.BoundaryFacets)
        {
            foreach (int vertex in mesh.FacetVertices(facet))
            {
                CollectFan(mesh, vertex, mesh.FacetCells(facet).First, isSeen, fan);
                if (fan.Count > 0 && hasFan[vertex])
                {
                    cellVertices ??= [.. Enumerable.Range(0, isSeen.Length).Select(slot => mesh.CellVertices(slot / 4)[slot % 4])];
                    foreach (int slot in fan)
                        cellVertices[slot] = mesh.VertexCount + originals.Count;
                    originals.Add(vertex);
                }

                hasFan[vertex] = true;
            }
        }

        return (cellVertices, originals);
    }

    // The fan stays empty if it was collected before.
    private static void CollectFan(Mesh mesh, int vertex, int first, bool[] isSeen, List<int> fan)
    {
        fan.Clear();
        Visit(first);
        for (int i = 0; i < fan.Count; i++)
        {
            for (int side = 0; side < 4; side++)
                Visit(mesh.Neighbour(fan[i] / 4, side));
        }

        void Visit(int cell)
        {
            int corner = cell < 0 ? -1 : mesh.CellVertices(cell).IndexOf(vertex);
            if (corner < 0 || isSeen[4 * cell + corner])
                return;
            isSeen[4 * cell + corner] = true;
            fan.Add(4 * cell + corner);
        }
    }
}
