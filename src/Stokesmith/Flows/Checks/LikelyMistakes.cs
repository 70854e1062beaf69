using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Checks;

/// <summary>Warnings about problems that are well posed, but seldom what is meant.</summary>
internal static class LikelyMistakes
{
    /// <summary>A uniform force that acts along an outlet of uniform pressure drives fluid in at one end and out at the other.</summary>
    public static IEnumerable<string> WeightOnOutlets(FlowProblem problem)
    {
        if (problem.Force.IsZero || problem.ForceIsExact || !(problem.Force.PolynomialDegree <= 0))
            yield break;
        var mesh = problem.Mesh;
        var force = problem.Force.At(default);
        foreach (var outlet in problem.Boundaries.Where(on => on.IsOpen && on.IsPressed && on.Pressure.PolynomialDegree <= 0))
        {
            bool IsAlong(int facet) =>
                mesh.FacetVertices(facet).ToArray().Any(vertex => Math.Abs(force.Dot(mesh.Vertices[vertex] - mesh.FacetCentre(facet)))
                    > 1e-6 * force.Length * mesh.FacetSize(facet));
            if (!mesh.FacetsOf(outlet.Name).Any(IsAlong))
                continue;
            string remedy = outlet.FlowRate is null ? $"give it pressure = \"{Hydrostatic(force, mesh.Dimension)}\", or " : "";
            yield return $"the force acts along the {outlet.TypeWord} {outlet.Name}, whose pressure is uniform, and so stirs the fluid "
                + $"there; if it is gravity, {remedy}leave it out, and read the pressure as the excess over the hydrostatic one";
        }
    }

    private static string Hydrostatic(Point force, int dimension) => string.Join(" + ",
        from axis in Enumerable.Range(0, dimension)
        where force[axis] != 0
        select FormattableString.Invariant($"{force[axis]}*{"xyz"[axis]}"));
}
