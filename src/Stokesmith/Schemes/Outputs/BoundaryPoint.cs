using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Outputs;

/// <summary>A Gauss point of a boundary facet, with its weight of length and its unit outward normal.</summary>
internal sealed record BoundaryPoint(int Cell, Point Reference, double Weight, Point Normal)
{
    public static BoundaryPoint[] On(BoundarySide side, FlowField field)
    {
        // The traction on an opening holds its given load, which may jump or peak within the side.
        int degree = (field.Geometry.Frame.IsRound ? 3 : 2) * field.Degree + 3;
        var following = side.Condition.LoadFeatures.OnSides(field.Mesh, degree + 7)(side);
        var map = new CellPoints(field.Geometry, following?.Rule ?? Quadrature.OnSide(field.Mesh.Reference, side.Side, degree));
        map.MoveTo(side.Cell);
        var points = new BoundaryPoint[map.Count];
        for (int q = 0; q < points.Length; q++)
            points[q] = new BoundaryPoint(side.Cell, map.Rule.Points[q], map.Weights[q], map.Normal(q));
        return points;
    }

    /// <summary>This point's part of the integral of a function of the flow.</summary>
    public PointTerm Term(Func<FlowSample, double> integrand) => new(Cell, Reference, flow => Weight * integrand(flow));
}
