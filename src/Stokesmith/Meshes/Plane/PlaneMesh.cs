using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane;

/// <summary>What only a mesh of two dimensions has. Its cells are anticlockwise, and side i runs from corner i to the next.</summary>
internal static class PlaneMesh
{
    /// <summary>The tags of the root mesh, in its vertex numbers.</summary>
    public static IEnumerable<EdgeTag> EdgeTags(this Mesh mesh) => mesh.RootTags.Cast<EdgeTag>();

    /// <summary>The tag of the root edge that holds this edge.</summary>
    public static EdgeTag? TagOfEdge(this Mesh mesh, int edge) => (EdgeTag?)mesh.Tag(edge);

    /// <summary>The outward normal of a straight side, times its length.</summary>
    public static Point SideNormal(this Mesh mesh, int cell, int side) =>
        (mesh.Corner(cell, side + 1 == mesh.Reference.VertexCount ? 0 : side + 1) - mesh.Corner(cell, side)).Clockwise;

    /// <summary>The boundary edges in closed loops, each in the order that has the fluid on its left.</summary>
    public static IReadOnlyList<int[]> BoundaryLoops(this Mesh mesh)
    {
        var loops = new List<int[]>();
        var seen = new HashSet<int>();
        foreach (int first in mesh.BoundaryFacets)
        {
            var loop = new List<int>();
            for (int edge = first; seen.Add(edge); edge = NextOnBoundary(mesh, edge))
                loop.Add(edge);
            if (loop.Count > 0)
                loops.Add([.. loop]);
        }

        return loops;
    }

    /// <summary>The edge that follows one along the fluid's true boundary, which goes on across periodic boundaries.</summary>
    public static int NextOnRim(this Mesh mesh, int edge)
    {
        int next = NextOnBoundary(mesh, edge);
        while (mesh.Partner(next) is >= 0 and var partner)
            next = NextOnBoundary(mesh, partner);
        return next;
    }

    // Turns about the edge's end through the fluid, which also finds the way where two loops touch.
    private static int NextOnBoundary(Mesh mesh, int edge)
    {
        for (int cell = mesh.FacetCells(edge).First; cell >= 0;)
        {
            int side = (mesh.SideOf(cell, edge) + 1) % mesh.Reference.FacetCount;
            edge = mesh.CellEdges(cell)[side];
            cell = mesh.Neighbour(cell, side);
        }

        return edge;
    }
}
