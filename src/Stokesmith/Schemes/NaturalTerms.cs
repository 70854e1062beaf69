using Stokesmith.Elements;
using Stokesmith.Flows;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes;

/// <summary>
/// The boundary integrals ∫ N·v of the weak form, which make Sn − pn + N = 0 the natural condition for the assembled stress S.
/// They rest on ∇uᵀn = (∂u/∂s)^⊥ for div u = 0: that term turns η∂u/∂n into the physical traction 2ηDn, which a slip wall needs,
/// and back, which an outlet needs.
/// </summary>
internal sealed class NaturalTerms(Fluid fluid, MeshGeometry geometry, Element element, ILookup<int, BoundarySide> sides, double blend)
{
    private readonly CellValues?[] values = new CellValues?[element.Corners];

    /// <summary>The sides that have such an integral, by cell.</summary>
    public static ILookup<int, BoundarySide> Sides(Fluid fluid, BoundarySide[] all) => all
        .Where(side => Turning(fluid, side.Condition) != 0 || (side.Condition.Kind == BoundaryKind.Outlet && !side.Condition.Pressure.IsZero))
        .ToLookup(side => side.Cell);

    /// <summary>N at a point with this unit tangent.</summary>
    public static Point Term(Fluid fluid, BoundaryCondition condition, Point position, Tensor gradient, Point tangent, double blend)
    {
        var turned = Turning(fluid, condition) * fluid.Blended(gradient, blend).Viscosity * TurnedSlope(gradient, tangent);
        return condition.Kind == BoundaryKind.Outlet ? turned + condition.Pressure.At(position) * tangent.Clockwise : turned;
    }

    /// <summary>Sn − pn + N.</summary>
    public static Point Defect(Fluid fluid, BoundaryCondition condition, in FlowSample flow, Point tangent, double blend) =>
        fluid.Blended(flow.Gradient, blend).Viscosity * fluid.Deformation(flow.Gradient) * tangent.Clockwise - flow.Pressure * tangent.Clockwise
        + Term(fluid, condition, flow.Position, flow.Gradient, tangent, blend);

    /// <summary>(∂u/∂s)^⊥.</summary>
    public static Point TurnedSlope(Tensor gradient, Point tangent) => -(gradient * tangent).Clockwise;

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        if (sides.Count == 0 || !sides.Contains(cell))
            return;
        foreach (var side in sides[cell])
        {
            var shapes = MoveTo(side);
            var (map, n) = (shapes.Map, shapes.Count);
            for (int q = 0; q < map.Count; q++)
            {
                var term = map.Weights[q] * Term(fluid, side.Condition, map.Positions[q], shapes.Vector(q, state).Gradient, map.Tangents[q], blend);
                for (int i = 0; i < n; i++)
                {
                    residual[i] += term.X * shapes.Values[q * n + i];
                    residual[n + i] += term.Y * shapes.Values[q * n + i];
                }
            }
        }
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, bool exact, Span<double> matrix)
    {
        if (sides.Count == 0 || !sides.Contains(cell))
            return;
        foreach (var side in sides[cell].Where(side => Turning(fluid, side.Condition) != 0))
        {
            var shapes = MoveTo(side);
            shapes.UpdateGradients();
            var (map, n, size) = (shapes.Map, shapes.Count, state.Length);
            for (int q = 0; q < map.Count; q++)
            {
                var gradient = shapes.Vector(q, state).Gradient;
                var (viscosity, sensitivity) = fluid.Blended(gradient, blend);
                for (int j = 0; j < 2 * n; j++)
                {
                    var change = Tensor.Outer(j < n ? new Point(1, 0) : new Point(0, 1), shapes.Gradient(q, j % n));
                    double viscosityChange = exact ? sensitivity * fluid.Deformation(gradient).Dot(change) : 0;
                    var term = map.Weights[q] * Turning(fluid, side.Condition) * TurnedSlope(viscosity * change + viscosityChange * gradient, map.Tangents[q]);
                    for (int i = 0; i < n; i++)
                    {
                        matrix[i * size + j] += term.X * shapes.Values[q * n + i];
                        matrix[(n + i) * size + j] += term.Y * shapes.Values[q * n + i];
                    }
                }
            }
        }
    }

    private static int Turning(Fluid fluid, BoundaryCondition condition) => condition.Kind switch
    {
        BoundaryKind.Slip when !fluid.HasSymmetricStress => 1,
        BoundaryKind.Outlet when fluid.HasSymmetricStress => -1,
        _ => 0,
    };

    private CellValues MoveTo(BoundarySide side)
    {
        var shapes = values[side.Side] ??= new(element, new CellPoints(geometry, Quadrature.OnSide(element.Corners, side.Side, 2 * element.Order + 10)));
        shapes.Map.MoveTo(side.Cell);
        return shapes;
    }
}
