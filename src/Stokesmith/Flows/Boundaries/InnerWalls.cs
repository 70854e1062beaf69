using Stokesmith.Flows.Checks;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Boundaries;

/// <summary>
/// The groups of a mesh file that have facets inside the fluid. One that the run calls a wall is a wall on those too, and the mesh is cut
/// open along them. The fluid passes all others freely.
/// </summary>
internal static class InnerWalls
{
    /// <summary>
    /// Places a problem on its domain, and again on the opened one if it has such walls. Which groups are walls by default is known only
    /// once the selections and the periodic pairs have taken their facets.
    /// </summary>
    public static FlowProblem? Place(FlowDescription description, IDomain domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        int earlier = faults.Count;
        var closed = domain.Place(description, shapes, faults);
        if (closed is null || InnerGroups(closed.Mesh) is not { Count: > 0 } inner)
            return closed;

        var named = new NameChecks([], []).OnMesh(closed);
        var mesh = named.Mesh;
        bool IsWall(Group group) => named.Boundaries.Any(condition => MayLieInside(condition) && group.Matches(condition.Name))
            || mesh.FacetsOf(group.Label).Any(facet => ReferenceEquals(named.ConditionOn(mesh, facet), BoundaryCondition.DefaultWall));
        if (inner.FindAll(IsWall) is not { Count: > 0 } walls)
            return closed;

        faults.RemoveRange(earlier, faults.Count - earlier);
        bool IsOnWall(FacetTag tag) => tag.Groups.Any(group => walls.Exists(wall => group.Matches(wall.Label)));
        return ProblemBuilder.Attempt(faults, () => domain.Opened(IsOnWall))?.Place(description, shapes, faults);
    }

    /// <summary>Whether a condition makes a wall of inner facets; any other is refused there.</summary>
    public static bool MayLieInside(BoundaryCondition condition) =>
        condition is { Kind: BoundaryKind.Wall or BoundaryKind.Velocity or BoundaryKind.Slip, Inflow: null };

    /// <summary>The names of the groups that have facets with fluid on both sides, which are no walls.</summary>
    public static List<string> Passed(Mesh mesh) =>
        [.. InnerGroups(mesh).Select(group => group.Label).Distinct().Order(StringComparer.Ordinal)];

    /// <summary>A sentence on those groups; null if there is none.</summary>
    public static string? Remark(Mesh mesh) => Passed(mesh) is { Count: > 0 } names
        ? $"Inside the fluid and no walls, since no condition covers them: {string.Join(", ", names)}."
        : null;

    private static List<Group> InnerGroups(Mesh mesh)
    {
        List<Group> groups = [];
        foreach (var tag in mesh.RootTags)
        {
            if (tag.Groups.Count > 0 && !mesh.Root.IsBoundary(mesh.Root.FindFacet(tag.Vertices)))
                groups.AddRange(tag.Groups);
        }

        return groups.Count == 0 ? groups : [.. groups.Distinct()];
    }
}
