namespace Stokesmith.Flows.Boundaries;

/// <summary>The boundaries that are walls at rest only because no condition covers them.</summary>
internal static class DefaultWalls
{
    /// <summary>The names of these boundaries. One that a condition covers in part is called "part of NAME".</summary>
    public static List<string> Of(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var bare = new SortedSet<string>(StringComparer.Ordinal);
        HashSet<string> covered = [.. InnerWalls.Passed(mesh)];
        var unnamed = 0;
        foreach (int facet in mesh.BoundaryFacets)
        {
            bool isDefault = ReferenceEquals(problem.ConditionOn(mesh, facet), BoundaryCondition.DefaultWall);
            unnamed += isDefault && mesh.FacetGroups(facet).Count == 0 ? 1 : 0;
            foreach (var group in mesh.FacetGroups(facet))
                (isDefault ? bare : (ISet<string>)covered).Add(group.Label);
        }

        List<string> names = [.. bare.Select(name => covered.Contains(name) ? $"part of {name}" : name)];
        if (unnamed > 0)
            names.Add($"{unnamed} unnamed {(mesh.Dimension == 2 ? "edge" : "face")}{(unnamed == 1 ? "" : "s")}");
        return names;
    }
}
