using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Outputs;

/// <summary>What periodic boundaries add to the functionals of quantities.</summary>
internal static class PeriodicTerms
{
    /// <summary>
    /// For the flux through a whole side of a pair, −(χ, div u) with the pair's <see cref="PressureLift"/>. It vanishes for the true flow.
    /// With it the flux is the work of a unit pressure drop, and converges twice as fast.
    /// </summary>
    public static IEnumerable<PointTerm> OfFlux(FluxQuantity flux, FlowField field)
    {
        if (field is not PrimalField { Space.Lift: { } lift, Mesh.Periodicity: { } pairs } flow)
            yield break;
        HashSet<int> named = [.. field.Mesh.FacetsOf(flux.Boundary)];
        var signs = new int[lift.PairCount];
        foreach (var side in pairs.Facets.GroupBy(pairs.PeriodOf).Where(named.IsSupersetOf))
            signs[side.Key.Pair] += side.Key.Sign;

        int degree = flow.VelocityElement.HighestDegree + (field.Mesh.HasCurves ? field.Degree : 0) + 2;
        var map = new CellPoints(field.Geometry, Quadrature.OnCell(field.Mesh.Reference, degree));
        var shapes = flow.PressureElement.Tabulate(map.Rule);
        for (int pair = 0; pair < signs.Length; pair++)
        {
            for (int cell = 0; cell < field.Mesh.CellCount && signs[pair] != 0; cell++)
            {
                if (lift.Of(pair, cell).IsEmpty)
                    continue;
                map.MoveTo(cell);
                for (int q = 0; q < map.Count; q++)
                {
                    double weight = signs[pair] * map.Weights[q] * shapes.Value(q, lift.Of(pair, cell));
                    yield return new PointTerm(cell, map.Rule.Points[q], sample => weight * sample.Gradient.Trace);
                }
            }
        }
    }

    /// <summary>
    /// The work of the traction in the part of a load's motion that the periodic test function v cannot hold: all of it on a periodic
    /// side, and beside one what a rotation differs by between a vertex and its image.
    /// </summary>
    /// <param name="test">The coefficients of v.</param>
    public static IEnumerable<PointTerm> OfLoad(LoadQuantity load, PrimalScheme scheme, FlowField field, Dictionary<int, double> test)
    {
        var mesh = scheme.Mesh;
        var space = scheme.Space;
        var shapes = new Jet[scheme.VelocityElement.Count];
        Point Lacking(int cell, int corner)
        {
            var lacking = load.Motion(mesh.Corner(cell, corner));
            for (int a = 0; a < space.Frame.Components; a++)
                lacking -= test[space.VelocityUnknown(space.VelocityNodes.CellUnknowns(cell)[corner], a)] * Point.Unit(a);
            return lacking;
        }

        foreach (var side in scheme.Sides.Where(side => mesh.Periodicity is not null && side.IsIn(load.Boundary)))
        {
            bool isPeriodic = mesh.IsInner(side.Facet);
            int[] corners = mesh.Reference.Facet(side.Side);
            if (!isPeriodic && corners.All(corner => Lacking(side.Cell, corner) == default))
                continue;
            foreach (var point in BoundaryPoint.On(side, field))
            {
                scheme.VelocityElement.Evaluate(point.Reference, shapes);
                var motion = isPeriodic
                    ? load.Motion(field.Geometry.Map(side.Cell, point.Reference).Position)
                    : corners.Aggregate(default(Point), (sum, corner) => sum + shapes[corner].Value * Lacking(side.Cell, corner));
                yield return point.Term(flow => -motion.Dot(scheme.Problem.Fluid.Stress(flow) * point.Normal));
            }
        }
    }
}
