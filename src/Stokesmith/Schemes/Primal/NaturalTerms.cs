using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Iterations;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The boundary integrals ∫ N·v of the weak form, which make Sn − pn + N = 0 the natural condition for the assembled stress S.
/// They rest on the <see cref="TurnedSlope"/>, which is ∇uᵀn where div u = 0. That term turns η∂u/∂n into the physical traction 2ηDn,
/// which a slip wall needs, and back, which an outlet needs.
/// </summary>
/// <remarks>
/// With a law of the shear rate, an outlet takes the normal part back only with the law's least viscosity. With η itself, the rate ∂uₙ/∂n
/// of a nearly rigid core would act as an unknown pressure, and a flux would converge like h² or slower, not h⁴.
/// </remarks>
internal sealed class NaturalTerms(PrimalScheme scheme, ILookup<int, BoundarySide> sides, Momentum momentum)
{
    private readonly Fluid fluid = scheme.Problem.Fluid;
    private readonly Frame frame = scheme.Space.Frame;
    private readonly SideValues?[] values = new SideValues?[scheme.Mesh.Reference.FacetCount];

    /// <summary>The sides that have such an integral, by cell.</summary>
    public static ILookup<int, BoundarySide> Sides(Fluid fluid, BoundarySide[] all)
    {
        bool HasIntegral(BoundaryCondition condition) =>
            Turning(fluid, condition) != 0 || condition is { IsPressed: true } and ({ Pressure.IsZero: false } or { FlowRate: { } });
        return all.Where(side => HasIntegral(side.Condition)).ToLookup(side => side.Cell);
    }

    /// <summary>By facet, rules that follow the jumps and peaks of the outlets' pressures.</summary>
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
                rules[side.Facet] = rule;
        }

        return rules;
    }

    /// <summary>N at a point with this unit normal.</summary>
    public static Point Term(Momentum momentum, BoundaryCondition condition, Point position, in Tensor gradient, Point normal)
    {
        var flux = momentum.Fluid.Blended(gradient, momentum.Blend).Viscosity * gradient;
        var turned = Turned(momentum, condition, gradient, flux, normal);
        return condition.IsPressed ? turned + momentum.OutletPressure(condition, position) * normal : turned;
    }

    /// <summary>Sn − pn + N, which vanishes on an outlet, and whose part along a slip wall vanishes.</summary>
    public static Point Defect(Momentum momentum, BoundaryCondition condition, in FlowSample flow, Point normal) =>
        momentum.Flux(flow.Gradient, flow.Pressure) * normal + Term(momentum, condition, flow.Position, flow.Gradient, normal);

    /// <summary>∇uᵀn − (tr ∇u)n. The derivatives across the boundary cancel in it, so the boundary's values alone decide it.</summary>
    public static Point TurnedSlope(in Tensor gradient, Point normal) => gradient.Transposed * normal - gradient.Trace * normal;

    public void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual)
    {
        if (sides.Count == 0 || !sides.Contains(cell))
            return;
        foreach (var side in sides[cell])
        {
            var (shapes, velocity) = MoveTo(side, state);
            var map = shapes.Map;
            for (int q = 0; q < map.Count; q++)
                Test(Term(momentum, side.Condition, map.Positions[q], velocity.VectorGradient(q), map.Normal(q)), shapes, q, residual, 1);
        }
    }

    /// <summary>Adds ∫v·n over the cell's sides on this outlet, which is the residual's derivative by the outlet's pressure.</summary>
    public void AddOutflow(int cell, string outlet, Span<double> rows)
    {
        if (!sides.Contains(cell))
            return;
        foreach (var side in sides[cell].Where(side => side.Condition.Name == outlet))
        {
            var shapes = MoveTo(side, new double[rows.Length]).Shapes;
            for (int q = 0; q < shapes.Map.Count; q++)
                Test(shapes.Map.Normal(q), shapes, q, rows, 1);
        }
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix)
    {
        if (sides.Count == 0 || !sides.Contains(cell))
            return;
        foreach (var side in sides[cell].Where(side => Turning(fluid, side.Condition) != 0))
        {
            var (shapes, velocity) = MoveTo(side, state);
            shapes.UpdateGradients();
            var map = shapes.Map;
            int n = shapes.Count;
            var tangents = new ViscousTangent[map.Count];
            var memory = linearisation.IsPrimalDual ? scheme.FacetTangents : null;
            memory?.Recall(side.Facet, tangents);
            for (int q = 0; q < map.Count; q++)
            {
                scheme.Linearise(ref tangents[q], velocity.VectorGradient(q), momentum.Blend, linearisation);
                for (int j = 0; j < frame.Components * n; j++)
                {
                    var change = shapes.VectorGradient(q, j / n, j % n);
                    var term = Turned(momentum, side.Condition, change, tangents[q].Change(fluid, change), map.Normal(q));
                    Test(term, shapes, q, matrix[j..], state.Length);
                }
            }

            memory?.Keep(side.Facet, tangents);
        }
    }

    // This is N without the outlet's pressure. It is linear in the gradient G and the flux ηG, so it also maps their changes.
    private static Point Turned(Momentum momentum, BoundaryCondition condition, in Tensor gradient, in Tensor flux, Point normal)
    {
        var fluid = momentum.Fluid;
        var turnedFlux = TurnedSlope(flux, normal);
        if (Turning(fluid, condition) is >= 0 and var turning)
            return turning * turnedFlux;
        double least = fluid.Viscosity * Math.Pow(fluid.LeastViscosity / fluid.Viscosity, momentum.Blend);
        var alongBoundary = turnedFlux - turnedFlux.Dot(normal) * normal;
        return -alongBoundary - least * TurnedSlope(gradient, normal).Dot(normal) * normal;
    }

    // N holds η times the turned slope with this sign.
    private static int Turning(Fluid fluid, BoundaryCondition condition) => condition.Kind switch
    {
        BoundaryKind.Slip when !fluid.HasSymmetricStress => 1,
        BoundaryKind.Outlet when fluid.HasSymmetricStress => -1,
        _ => 0,
    };

    private static int QuadratureDegree(Element element) => 2 * element.Degree + 10;

    // Adds point q's part of ∫ term·v to the velocity's rows, which lie a stride apart.
    private void Test(Point term, CellValues shapes, int q, Span<double> rows, int stride)
    {
        int n = shapes.Count;
        var weighted = shapes.Map.Weights[q] * term;
        for (int i = 0; i < n; i++)
            frame.Add(shapes.Values[q * n + i] * weighted, rows, i * stride, n * stride);
    }

    private SideValues MoveTo(BoundarySide side, ReadOnlySpan<double> state)
    {
        var element = scheme.VelocityElement;
        SideValues On(Quadrature rule)
        {
            var map = new CellPoints(scheme.Geometry, rule);
            return new SideValues(new CellValues(element, map), new FunctionValues(element, map, frame.Components));
        }

        var found = scheme.OutletRules.TryGetValue(side.Facet, out var following)
            ? On(following.Rule)
            : values[side.Side] ??= On(Quadrature.OnSide(element.Reference, side.Side, QuadratureDegree(element)));
        found.Shapes.Map.MoveTo(side.Cell);
        found.Velocity.Set(state);
        return found;
    }

    private sealed record SideValues(CellValues Shapes, FunctionValues Velocity);
}
