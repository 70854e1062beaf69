using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Outputs;

/// <summary>The functionals of fluxes through lines and surfaces inside the fluid.</summary>
internal static class SectionTerms
{
    public static List<PointTerm> Of(SectionFluxQuantity flux, FlowProblem problem, FlowField field) =>
        flux is LineFluxQuantity line ? [.. AlongLine(line, field)] : OnFacets((GroupFluxQuantity)flux, problem, field);

    private static IEnumerable<PointTerm> AlongLine(LineFluxQuantity line, FlowField field)
    {
        var (fractions, weights) = Gauss.Rule(field.HighestDegree + 2);
        Point span = line.To - line.From, normal = line.Normal;
        foreach (var (start, end) in LineCrossings.Of(field.Mesh, line, point => field.Locate(point) is not null))
        {
            for (int q = 0; q < weights.Length; q++)
            {
                var position = line.From + (start + (end - start) * fractions[q]) * span;
                double weight = weights[q] * (end - start) * span.Length * field.Geometry.Frame.Girth(position);
                if (field.Locate(position) is var (cell, reference))
                    yield return new PointTerm(cell, reference, flow => weight * flow.Velocity.Dot(normal));
            }
        }
    }

    // ∫u·n − (χ, div u), where χ is 1 at the section's vertices as the cells behind it see them, and 0 at all others. The second term
    // vanishes for the true flow. With it the discrete flux is the same through every section that cuts the fluid in two.
    private static List<PointTerm> OnFacets(GroupFluxQuantity flux, FlowProblem problem, FlowField field)
    {
        var mesh = field.Mesh;
        var signs = OrientedSection.Of(problem, mesh.Root, flux);
        List<PointTerm> terms = [];

        // By inner facet of the section, the cell that a positive flux leaves.
        var behind = new Dictionary<int, int>();
        for (int facet = 0; facet < mesh.FacetCount; facet++)
        {
            if (mesh.RootFacet(facet) is not (>= 0 and var root) || !signs.TryGetValue(root, out int ofRoot))
                continue;
            var (first, second) = mesh.FacetCells(facet);
            int sign = mesh.RootCell(first) == mesh.Root.FacetCells(root).First ? ofRoot : -ofRoot;
            var side = new BoundarySide(mesh, facet, first, mesh.SideOf(first, facet), BoundaryCondition.DefaultWall);
            terms.AddRange(BoundaryPoint.On(side, field).Select(point => point.Term(flow => sign * flow.Velocity.Dot(point.Normal))));
            if (second >= 0)
                behind[facet] = sign > 0 ? first : second;
        }

        int degree = field.HighestDegree + (mesh.HasCurves ? field.Degree : 0) + 2;
        var map = new CellPoints(field.Geometry, Quadrature.OnCell(mesh.Reference, degree));
        var hats = Element.Lagrange(mesh.Reference, 1).Tabulate(map.Rule);
        foreach (var (cell, lift) in Lift(mesh, behind))
        {
            map.MoveTo(cell);
            for (int q = 0; q < map.Count; q++)
            {
                double weight = -map.Weights[q] * hats.Value(q, lift);
                terms.Add(new PointTerm(cell, map.Rule.Points[q], flow => weight * flow.Gradient.Trace));
            }
        }

        return terms;
    }

    // χ at the corners of each cell on which it is not zero. It is zero at a free end, around which the two sides meet.
    private static SortedDictionary<int, double[]> Lift(Mesh mesh, Dictionary<int, int> behind)
    {
        var lift = new SortedDictionary<int, double[]>();
        var starts = behind.SelectMany(pair => mesh.FacetVertices(pair.Key).ToArray(), (pair, vertex) => (Facet: pair.Key, Vertex: vertex));
        foreach (var around in starts.GroupBy(start => mesh.GluedNumber(0, start.Vertex), start => start.Facet))
        {
            bool IsCentre(int vertex) => mesh.GluedNumber(0, vertex) == around.Key;
            List<int> cells = [.. around.Select(facet => behind[facet]).Distinct()];
            for (int i = 0; i < cells.Count; i++)
            {
                foreach (int facet in mesh.CellFacets(cells[i]))
                {
                    bool leadsOn = !behind.ContainsKey(facet) && mesh.FacetVertices(facet).ToArray().Any(IsCentre);
                    if (leadsOn && mesh.Across(cells[i], facet).Cell is >= 0 and var next && !cells.Contains(next))
                        cells.Add(next);
                }
            }

            if (around.Any(facet => cells.Contains(mesh.Across(behind[facet], facet).Cell)))
                continue;
            foreach (int cell in cells)
            {
                lift.TryAdd(cell, new double[mesh.Reference.VertexCount]);
                lift[cell][Array.FindIndex(mesh.CellVertices(cell).ToArray(), IsCentre)] = 1;
            }
        }

        return lift;
    }
}
