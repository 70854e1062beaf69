using Stokesmith.Elements.Plane.Following;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The boundary integrals ∫ N·v of the weak form, which make Sn − pn + N = 0 the natural condition for the assembled stress S.
/// They rest on ∇uᵀn = (∂u/∂s)^⊥ for div u = 0: that term turns η∂u/∂n into the physical traction 2ηDn, which a slip wall needs,
/// and back, which an outlet needs.
/// </summary>
/// <remarks>
/// With a law of the shear rate, an outlet takes the normal part back only with the law's least viscosity. With η itself, the rate ∂uₙ/∂n
/// of a nearly rigid core would act as an unknown pressure, and a flux would converge like h² or slower, not h⁴.
/// </remarks>
internal sealed class NaturalTerms(PrimalScheme scheme, ILookup<int, BoundarySide> sides, double blend)
{
    private readonly Fluid fluid = scheme.Problem.Fluid;
    private readonly CellValues?[] values = new CellValues?[scheme.Mesh.Corners];

    /// <summary>The sides that have such an integral, by cell.</summary>
    public static ILookup<int, BoundarySide> Sides(Fluid fluid, BoundarySide[] all)
    {
        bool HasIntegral(BoundaryCondition condition) =>
            Turning(fluid, condition) != 0 || condition is { Kind: BoundaryKind.Outlet, Pressure.IsZero: false };
        return all.Where(side => HasIntegral(side.Condition)).ToLookup(side => side.Cell);
    }

    /// <summary>By edge, rules that follow the jumps and peaks of the outlets' pressures.</summary>
    public static Dictionary<int, FollowingRule> FollowPressures(BoundarySide[] sides, Element element)
    {
        var rules = new Dictionary<int, FollowingRule>();
        var finders = new Dictionary<ScalarData, Func<BoundarySide, FollowingRule?>>();
        foreach (var side in sides)
        {
            if (side.Condition is not { Kind: BoundaryKind.Outlet, Pressure: { ConstantValue: null } pressure })
                continue;
            if (!finders.TryGetValue(pressure, out var find))
                finders[pressure] = find = pressure.Features.OnSides(side.Mesh, QuadratureDegree(element));
            if (find(side) is { } rule)
                rules[side.Edge] = rule;
        }

        return rules;
    }

    /// <summary>N at a point with this unit tangent.</summary>
    public static Point Term(Fluid fluid, BoundaryCondition condition, Point position, Tensor gradient, Point tangent, double blend)
    {
        var turned = Turned(fluid, condition, gradient, fluid.Blended(gradient, blend).Viscosity * gradient, tangent, blend);
        return condition.Kind == BoundaryKind.Outlet ? turned + condition.Pressure.At(position) * tangent.Clockwise : turned;
    }

    /// <summary>Sn − pn + N.</summary>
    public static Point Defect(Fluid fluid, BoundaryCondition condition, in FlowSample flow, Point tangent, double blend)
    {
        var traction = fluid.ViscousStress(flow.Gradient, blend) * tangent.Clockwise - flow.Pressure * tangent.Clockwise;
        return traction + Term(fluid, condition, flow.Position, flow.Gradient, tangent, blend);
    }

    /// <summary>(∂u/∂s)^⊥.</summary>
    public static Point TurnedSlope(Tensor gradient, Point tangent) => -(gradient * tangent).Clockwise;

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        if (sides.Count == 0 || !sides.Contains(cell))
            return;
        foreach (var side in sides[cell])
        {
            var shapes = MoveTo(side);
            var map = shapes.Map;
            var n = shapes.Count;
            for (int q = 0; q < map.Count; q++)
            {
                var gradient = shapes.Vector(q, state).Gradient;
                var term = map.Weights[q] * Term(fluid, side.Condition, map.Positions[q], gradient, map.Tangents[q], blend);
                for (int i = 0; i < n; i++)
                {
                    residual[i] += term.X * shapes.Values[q * n + i];
                    residual[n + i] += term.Y * shapes.Values[q * n + i];
                }
            }
        }
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix)
    {
        if (sides.Count == 0 || !sides.Contains(cell))
            return;
        foreach (var side in sides[cell].Where(side => Turning(fluid, side.Condition) != 0))
        {
            var shapes = MoveTo(side);
            shapes.UpdateGradients();
            var map = shapes.Map;
            var n = shapes.Count;
            var size = state.Length;
            var tangents = new ViscousTangent[map.Count];
            var memory = linearisation == Linearisation.PrimalDual ? scheme.EdgeTangents : null;
            memory?.Recall(side.Edge, tangents);
            for (int q = 0; q < map.Count; q++)
            {
                scheme.Linearise(ref tangents[q], shapes.Vector(q, state).Gradient, blend, linearisation);
                for (int j = 0; j < 2 * n; j++)
                {
                    var change = Tensor.Outer(j < n ? new Point(1, 0) : new Point(0, 1), shapes.Gradient(q, j % n));
                    var fluxChange = tangents[q].Change(fluid, change);
                    var term = map.Weights[q] * Turned(fluid, side.Condition, change, fluxChange, map.Tangents[q], blend);
                    for (int i = 0; i < n; i++)
                    {
                        matrix[i * size + j] += term.X * shapes.Values[q * n + i];
                        matrix[(n + i) * size + j] += term.Y * shapes.Values[q * n + i];
                    }
                }
            }

            memory?.Keep(side.Edge, tangents);
        }
    }

    // Linear in the gradient G and the flux ηG, so it also maps their changes.
    private static Point Turned(Fluid fluid, BoundaryCondition condition, Tensor gradient, Tensor flux, Point tangent, double blend)
    {
        if (Turning(fluid, condition) is >= 0 and var turning)
            return turning * TurnedSlope(flux, tangent);
        var normal = tangent.Clockwise;
        var least = fluid.Viscosity * Math.Pow(fluid.LeastViscosity / fluid.Viscosity, blend);
        return -TurnedSlope(flux, tangent).Dot(tangent) * tangent - least * TurnedSlope(gradient, tangent).Dot(normal) * normal;
    }

    // The sign with which N holds η(∂u/∂s)^⊥.
    private static int Turning(Fluid fluid, BoundaryCondition condition) => condition.Kind switch
    {
        BoundaryKind.Slip when !fluid.HasSymmetricStress => 1,
        BoundaryKind.Outlet when fluid.HasSymmetricStress => -1,
        _ => 0,
    };

    private static int QuadratureDegree(Element element) => 2 * element.Degree + 10;

    private CellValues MoveTo(BoundarySide side)
    {
        var geometry = scheme.Geometry;
        var element = scheme.VelocityElement;
        CellValues On(Quadrature rule) => new(element, new CellPoints(geometry, rule));
        var shapes = scheme.OutletRules.TryGetValue(side.Edge, out var following)
            ? On(following.Rule)
            : values[side.Side] ??= On(Quadrature.OnSide(element.Corners, side.Side, QuadratureDegree(element)));
        shapes.Map.MoveTo(side.Cell);
        return shapes;
    }
}
