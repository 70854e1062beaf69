using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Checks;

/// <summary>Whether the boundary conditions agree with each other, and determine a flow.</summary>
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

    /// <summary>The parts of the domain in which the fluid could move as a rigid body without any condition noticing.</summary>
    public static IEnumerable<Fault> Unanchored(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var parts = new Connectivity(problem.Mesh);
        foreach (var sides in BoundarySide.All(problem, mesh).GroupBy(side => parts.PartOfCell(side.Cell)))
        {
            if (sides.Any(side => side.Condition.FixesVelocity) || HasReaction(problem, cell => parts.PartOfCell(cell) == sides.Key))
                continue;

            BoundarySide[] slip = [.. sides.Where(side => side.Condition.Kind == BoundaryKind.Slip)];
            string? free = problem.Frame.IsRound ? AxisChecks.FreeMotion(problem.Frame, slip)
                : RigidMotions.AreStopped(mesh, slip, sides.Select(side => mesh.Tag(side.Facet)?.Period).OfType<Period>()) ? null
                : "the velocity";
            if (free is null)
                continue;

            string where = parts.PartCount > 1 ? $" in the part of the domain at {sides.First().Place}" : "";
            yield return new Fault(
                $"nothing fixes {free}{where}: there is no wall, no given velocity and no reaction", ProblemBuilder.AllBoundaries);
        }
    }

    private static bool Same(BoundaryCondition a, BoundaryCondition b) =>
        (a.Kind == b.Kind || (a.FixesVelocity && b.FixesVelocity)) && a.OwnsCorners == b.OwnsCorners && (a.FlowRate ?? b.FlowRate) is null
        && Same(a.Velocity.X, b.Velocity.X) && Same(a.Velocity.Y, b.Velocity.Y) && Same(a.Velocity.Z, b.Velocity.Z)
        && Same(a.Pressure, b.Pressure);

    private static bool HasReaction(FlowProblem problem, Func<int, bool> inPart) => !problem.Reaction.IsZero
        && Enumerable.Range(0, problem.Mesh.CellCount).Any(cell => inPart(cell) && !problem.Reaction.In(problem.Mesh, cell).IsZero);
}
