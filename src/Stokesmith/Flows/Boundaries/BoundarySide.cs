using Stokesmith.Meshes;

namespace Stokesmith.Flows.Boundaries;

/// <summary>A boundary facet as a side of its cell, with its condition.</summary>
internal sealed record BoundarySide(Mesh Mesh, int Facet, int Cell, int Side, BoundaryCondition Condition)
{
    public int Edge => Facet; // BRIDGE
    public static BoundarySide Of(FlowProblem problem, Mesh mesh, int facet)
    {
        int cell = mesh.FacetCells(facet).First;
        return new BoundarySide(mesh, facet, cell, mesh.SideOf(cell, facet), problem.ConditionOn(mesh, facet));
    }

    public static BoundarySide[] All(FlowProblem problem, Mesh mesh) => [.. mesh.BoundaryFacets.Select(facet => Of(problem, mesh, facet))];

    public bool IsIn(string boundary) => Mesh.FacetGroups(Facet).Any(group => group.Matches(boundary));
}
