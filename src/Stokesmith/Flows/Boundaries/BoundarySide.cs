using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Boundaries;

/// <summary>A boundary facet as a side of its cell, with its condition.</summary>
internal sealed record BoundarySide(Mesh Mesh, int Facet, int Cell, int Side, BoundaryCondition Condition)
{
    public int[] Vertices => Mesh.FacetVertices(Facet).ToArray();

    public static BoundarySide Of(FlowProblem problem, Mesh mesh, int facet)
    {
        int cell = mesh.FacetCells(facet).First;
        return new BoundarySide(mesh, facet, cell, mesh.SideOf(cell, facet), problem.ConditionOn(mesh, facet));
    }

    public static BoundarySide[] All(FlowProblem problem, Mesh mesh) => [.. mesh.BoundaryFacets.Select(facet => Of(problem, mesh, facet))];

    /// <summary>The exact positions of the points strictly inside the side that divide its edges into so many steps.</summary>
    public IEnumerable<Point> InnerLattice(int steps)
    {
        int[] corners = Mesh.Reference.Facet(Side);
        bool isCurved = Mesh.Tag(Facet) is { IsCurved: true };

        // A straight side is spanned by its own vertices, so that its points stay exactly on it if it is normal to an axis.
        Point Corner(int i) => isCurved ? Mesh.Reference.Vertices[corners[i]] : Mesh.Corner(Cell, corners[i]);
        foreach (int[] index in SimplexLattice.Inner(corners.Length, steps))
        {
            var point = Corner(0);
            for (int i = 1; i < corners.Length; i++)
                point += (double)index[i] / steps * (Corner(i) - Corner(0));
            yield return isCurved ? Mesh.Position(Cell, point) : point;
        }
    }

    public bool IsIn(string boundary) => Mesh.FacetGroups(Facet).Any(group => group.Matches(boundary));
}
