using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Checks;

/// <summary>Whether the boundary conditions agree with each other and with the domain.</summary>
internal static class BoundaryChecks
{
    public static bool Same(ScalarData a, ScalarData b) =>
        a == b || (a.Formula is not null && a.Formula.ToString() == b.Formula?.ToString());

    /// <summary>One fault for each pair of different conditions that share a facet.</summary>
    public static List<Fault> Conflicts(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var faults = new List<Fault>();
        var seen = new HashSet<(int, int)>();
        var firstOnFacet = new Dictionary<int, int>();
        for (int i = 0; i < problem.Boundaries.Count; i++)
        {
            var condition = problem.Boundaries[i];
            foreach (int facet in mesh.FacetsOf(condition.Name))
            {
                int first = firstOnFacet.TryAdd(facet, i) ? i : firstOnFacet[facet];
                if (first == i || !seen.Add((first, i)) || Same(problem.Boundaries[first], condition))
                    continue;
                var ends = mesh.FacetVertices(facet);
                string cause = $"it conflicts with the condition on '{problem.Boundaries[first].Name}': "
                    + (mesh.Dimension == 2
                        ? $"both cover the edge from {mesh.Vertices[ends[0]]} to {mesh.Vertices[ends[1]]}"
                        : $"both cover the face at {mesh.FacetCentre(facet).ToString(3)}");
                faults.Add(new Fault(cause, $"boundary.{condition.Name}"));
            }
        }

        return faults;
    }

    /// <summary>Between its nodes a curved face of a solid lets the fluid slide, which would spoil the rate of convergence.</summary>
    public static IEnumerable<Fault> CurvedPressureInlets(FlowProblem problem) =>
        from inlet in problem.Boundaries
        where inlet.Kind == BoundaryKind.PressureInlet && problem.Mesh.Dimension > 2
            && problem.Mesh.FacetsOf(inlet.Name).Any(facet => problem.Mesh.Tag(facet) is { IsCurved: true })
        select new Fault("in a solid, an inlet with a pressure must have flat faces; give this one type = \"outlet\", which lets fluid "
            + "in as well, or type = \"traction\"", $"boundary.{inlet.Name}.type");

    private static bool Same(BoundaryCondition a, BoundaryCondition b) =>
        (a.Kind == b.Kind || (a.FixesVelocity && b.FixesVelocity)) && a.OwnsCorners == b.OwnsCorners
        && (a.Waveform ?? b.Waveform) is null
        && (a.FlowRate ?? b.FlowRate) is null
        && (a.Inflow ?? b.Inflow) is null && a.SlipLength == b.SlipLength && a.DampsBackflow == b.DampsBackflow
        && Same(a.Velocity, b.Velocity) && Same(a.Traction, b.Traction) && Same(a.Pressure, b.Pressure);

    private static bool Same(VectorData a, VectorData b) => Same(a.X, b.X) && Same(a.Y, b.Y) && Same(a.Z, b.Z);
}
