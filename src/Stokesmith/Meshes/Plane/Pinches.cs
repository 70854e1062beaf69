using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Plane;

/// <summary>
/// Vertices at which the boundary touches itself. A pressure value shared there would tie two sides together and leak mass.
/// </summary>
internal static class Pinches
{
    /// <summary>
    /// A first mesh of triangles in which each fan of cells around such a vertex has its own copy of it; and those vertices.
    /// </summary>
    public static (Mesh Mesh, IReadOnlyList<int> Vertices) Separate(Mesh mesh)
    {
        var reached = new bool[mesh.VertexCount];
        var copies = new Dictionary<int, int>();
        var originals = new List<int>();
        foreach (int edge in mesh.BoundaryFacets)
        {
            // Each fan has one boundary edge that leaves its vertex.
            int cell = mesh.FacetCells(edge).First, vertex = mesh.CellVertices(cell)[mesh.SideOf(cell, edge)];
            if (!reached[vertex])
            {
                reached[vertex] = true;
                continue;
            }

            while (cell >= 0)
            {
                int corner = mesh.CellVertices(cell).IndexOf(vertex);
                copies[3 * cell + corner] = mesh.VertexCount + originals.Count;
                cell = mesh.Neighbour(cell, (corner + 2) % 3);
            }

            originals.Add(vertex);
        }

        return (originals.Count == 0 ? mesh : WithCopies(mesh, copies, originals), [.. originals.Distinct()]);
    }

    private static Mesh WithCopies(Mesh mesh, Dictionary<int, int> copies, List<int> originals)
    {
        Point[] vertices = [.. mesh.Vertices, .. originals.Select(vertex => mesh.Vertices[vertex])];
        var cellVertices = new int[3 * mesh.CellCount];
        for (int slot = 0; slot < cellVertices.Length; slot++)
            cellVertices[slot] = copies.GetValueOrDefault(slot, mesh.CellVertices(slot / 3)[slot % 3]);
        var tags = mesh.EdgeTags().Select(tag =>
        {
            int cell = mesh.FacetCells(mesh.FindEdge(tag.From, tag.To)).First;
            int Copy(int vertex) => cellVertices[3 * cell + mesh.CellVertices(cell).IndexOf(vertex)];
            return tag with { From = Copy(tag.From), To = Copy(tag.To) };
        });
        return new Mesh(vertices, mesh.Reference, cellVertices, tags, [.. Enumerable.Range(0, mesh.CellCount).Select(mesh.Regions)]);
    }
}
