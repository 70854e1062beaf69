using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>The edges and facets of a list of cells, and which cells share each facet.</summary>
internal sealed class Topology
{
    /// <summary>The caller makes sure that at most two cells share a facet.</summary>
    public Topology(ReferenceCell reference, int vertexCount, int[] cellVertices)
    {
        Edges = new EntityNumbering(reference, 1, vertexCount, cellVertices);
        Facets = reference.Dimension == 2 ? Edges : new EntityNumbering(reference, reference.Dimension - 1, vertexCount, cellVertices);
        FacetCells = new int[2 * Facets.Count];
        Array.Fill(FacetCells, -1);
        for (int cell = 0, cells = cellVertices.Length / reference.VertexCount; cell < cells; cell++)
        {
            foreach (int facet in Facets.OfCell(cell))
                FacetCells[FacetCells[2 * facet] < 0 ? 2 * facet : 2 * facet + 1] = cell;
        }

        var boundary = new List<int>();
        for (int facet = 0; facet < Facets.Count; facet++)
        {
            if (FacetCells[2 * facet + 1] < 0)
                boundary.Add(facet);
        }

        BoundaryFacets = [.. boundary];
    }

    public EntityNumbering Edges { get; }

    /// <summary>In the plane these are the edges.</summary>
    public EntityNumbering Facets { get; }

    /// <summary>Two for each facet, the lower number first; the second is −1 on the boundary.</summary>
    public int[] FacetCells { get; }

    public int[] BoundaryFacets { get; }
}
