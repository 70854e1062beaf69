using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Schemes.Primal.Boundaries;
using Stokesmith.Schemes.Solid;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The boundary integrals ∫ N·v of the weak form, which make Sn − pn + N = 0 the natural condition for the assembled stress S.
/// They rest on the <see cref="TurnedSlope"/>, which is ∇uᵀn where div u = 0. That term turns η∂u/∂n into the physical traction 2ηDn,
/// which a slip wall, a pressure inlet and a given traction need, and back, which an outlet needs.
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
    private SlipLeaks? leaks;
    private double[] trials = [];

    private SlipLeaks Leaks => leaks ??= new SlipLeaks(scheme.Space, momentum);

    /// <summary>The sides that have such an integral, by cell. On a mirror without friction it vanishes for all flows.</summary>
    public static ILookup<int, BoundarySide> Sides(Fluid fluid, BoundarySide[] all, BoundaryValues boundary)
    {
        bool HasIntegral(BoundaryCondition condition) =>
            Turning(fluid, condition) != 0 || condition is { IsPressed: true } and ({ Pressure.IsZero: false } or { FlowRate: { } });
        bool Counts(BoundarySide side) => BoundaryDrag.Acts(side.Condition) || !side.Condition.Traction.IsZero
            || (boundary.SlipFaceOf(side.Facet) is { } face ? face != SlipFace.Mirror : HasIntegral(side.Condition));
        return all.Where(Counts).ToLookup(side => side.Cell);
    }

    /// <summary>Whether each cell's matrix stays symmetric with the integral over this side.</summary>
    public static bool KeepsSymmetry(BoundarySide side) => side.Condition.Kind is BoundaryKind.Outlet or BoundaryKind.Periodic;

    /// <summary>By facet, rules that follow the jumps and peaks of the given pressures and tractions.</summary>
    public static Dictionary<int, FollowingRule> FollowPressures(BoundarySide[] sides, Element element)
    {
        var rules = new Dictionary<int, FollowingRule>();
        var finders = new Dictionary<DataFeatures, Func<BoundarySide, FollowingRule?>>();
        foreach (var side in sides)
        {
            if (side.Condition is not { IsOpen: true } or { Pressure.ConstantValue: not null, Traction.IsZero: true })
                continue;
            var features = side.Condition.LoadFeatures;
            if (!finders.TryGetValue(features, out var find))
                finders[features] = find = features.OnSides(side.Mesh, QuadratureDegree(element));
            if (find(side) is { } rule)
                rules[side.Facet] = rule;
        }

        return rules;
    }

    /// <summary>N at a point with this unit normal.</summary>
    public static Point Term(Momentum momentum, BoundaryCondition condition, in FlowSample flow, Point normal)
    {
        double local = momentum.Fluid.Local(flow);
        var flux = momentum.Fluid.Blended(flow.Gradient, momentum.Blend, local).Viscosity * flow.Gradient;
        var term = Turned(momentum, condition, flow.Gradient, flux, normal) - momentum.Traction(condition, flow.Position);
        if (BoundaryDrag.Acts(condition))
            term += BoundaryDrag.At(momentum, condition, flow.Velocity, local, normal);
        return condition.IsPressed ? term + momentum.OutletPressure(condition, flow.Position) * normal : term;
    }

    /// <summary>Sn − pn + N, whose <see cref="BoundaryCondition.FreePart"/> vanishes for the true flow.</summary>
    public static Point Defect(Momentum momentum, BoundaryCondition condition, in FlowSample flow, Point normal) =>
        momentum.Flux(flow.Gradient, flow.Pressure, momentum.Fluid.Local(flow)) * normal + Term(momentum, condition, flow, normal);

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
            {
                var flow = new FlowSample(map.Positions[q], velocity.Vector(q), velocity.VectorGradient(q), 0)
                {
                    Mesh = map.Mesh,
                    Cell = cell,
                };
                Test(Term(momentum, side.Condition, flow, map.Normal(q)), shapes, q, residual);
            }

            if (LeakingFace(side) is { } face)
            {
                shapes.UpdateGradients();
                Leaks.AddResidual(face, shapes, velocity, state, residual);
            }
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
                Test(shapes.Map.Normal(q), shapes, q, rows);
        }
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix)
    {
        if (sides.Count == 0 || !sides.Contains(cell))
            return;
        foreach (var side in sides[cell])
        {
            var face = LeakingFace(side);
            bool turns = Turning(fluid, side.Condition) != 0, drags = BoundaryDrag.Acts(side.Condition);
            if (!turns && !drags && face is null)
                continue;
            var (shapes, velocity) = MoveTo(side, state);
            shapes.UpdateGradients();
            if (turns)
                AddTurnedChange(side, shapes, velocity, linearisation, matrix);
            if (drags)
                AddDragChange(side, shapes, velocity, linearisation.IsFrozen, matrix);
            if (face is not null)
                Leaks.AddJacobian(face.Value, shapes, velocity, linearisation.IsFrozen, matrix);
        }
    }

    // This is N without its data and its drag. It is linear in the gradient G and the flux ηG, so it also maps their changes.
    private static Point Turned(Momentum momentum, BoundaryCondition condition, in Tensor gradient, in Tensor flux, Point normal)
    {
        var fluid = momentum.Fluid;
        var turnedFlux = TurnedSlope(flux, normal);
        if (Turning(fluid, condition) is var turning && (turning >= 0 || fluid.Law is null))
            return turning * turnedFlux;
        double least = fluid.Viscosity * Math.Pow(fluid.LeastViscosity / fluid.Viscosity, momentum.Blend);
        var alongBoundary = turnedFlux - turnedFlux.Dot(normal) * normal;
        return -alongBoundary - least * TurnedSlope(gradient, normal).Dot(normal) * normal;
    }

    // N holds η times the turned slope with this sign.
    private static int Turning(Fluid fluid, BoundaryCondition condition) => condition.Kind switch
    {
        BoundaryKind.Slip or BoundaryKind.PressureInlet or BoundaryKind.Traction when !fluid.HasSymmetricStress => 1,
        BoundaryKind.Outlet when fluid.HasSymmetricStress => -1,
        _ => 0,
    };

    // Points are cheap on an edge. A face has the rule of a load's terms, which are to take out exactly what the residual has put in.
    private static int QuadratureDegree(Element element) => 2 * element.Degree + (element.Reference.Dimension > 2 ? 3 : 10);

    private SlipFace? LeakingFace(BoundarySide side) =>
        scheme.Boundary.SlipFaceOf(side.Facet) is { } face and not SlipFace.Mirror ? face : null;

    private void AddDragChange(BoundarySide side, CellValues shapes, FunctionValues velocity, bool isFrozen, Span<double> matrix)
    {
        var map = shapes.Map;
        int n = shapes.Count, size = scheme.Space.LocalSize;
        for (int q = 0; q < map.Count; q++)
        {
            var change = map.Weights[q]
                * BoundaryDrag.Derivative(momentum, side.Condition, velocity.Vector(q), fluid.Local(map, q), map.Normal(q), isFrozen);
            var atPoint = shapes.Values.AsSpan(q * n, n);
            foreach (int i in scheme.VelocityElement.SideNodes(side.Side))
            {
                for (int a = 0; a < frame.Components; a++)
                {
                    for (int b = 0; b < frame.Components; b++)
                        Vectors.AddScaled(matrix.Slice((a * n + i) * size + b * n, n), atPoint[i] * change.Row(a)[b], atPoint);
                }
            }
        }
    }

    // N is linear in the change of the gradient, so its answers to the unit gradients give those to all shape functions.
    private void AddTurnedChange(
        BoundarySide side, CellValues shapes, FunctionValues velocity, Linearisation linearisation, Span<double> matrix)
    {
        var map = shapes.Map;
        int n = shapes.Count, points = map.Count, width = frame.Components * n, size = scheme.Space.LocalSize;
        if (trials.Length < frame.Components * points * width)
            trials = new double[frame.Components * points * width];
        var tangents = new ViscousTangent[points];
        var memory = linearisation.IsPrimalDual ? scheme.FacetTangents : null;
        memory?.Recall(side.Facet, tangents);
        Span<Point> bySlope = stackalloc Point[3];
        for (int q = 0; q < points; q++)
        {
            if (fluid.Law is null)
                tangents[q] = ViscousTangent.Newtonian(fluid.Local(map, q), default);
            else
                scheme.Linearise(ref tangents[q], velocity.VectorGradient(q), momentum.Blend, linearisation);
            Point Answer(Point value, Tensor slopes)
            {
                var change = frame.Gradient(value, slopes, frame.IsRound ? map.Curvatures[q] : 0);
                return map.Weights[q] * Turned(momentum, side.Condition, change, tangents[q].Change(fluid, change), map.Normal(q));
            }

            for (int b = 0; b < frame.Components; b++)
            {
                for (int axis = 0; axis < frame.Dimension; axis++)
                    bySlope[axis] = Answer(default, Tensor.Outer(Point.Unit(b), Point.Unit(axis)));
                var byValue = frame.IsRound ? Answer(Point.Unit(b), default) : default;
                for (int a = 0; a < frame.Components; a++)
                {
                    var row = trials.AsSpan((a * points + q) * width + b * n, n);
                    shapes.SlopesAlong(new Point(bySlope[0][a], bySlope[1][a], bySlope[2][a]), q, row);
                    if (frame.IsRound)
                        Vectors.AddScaled(row, byValue[a], shapes.Values.AsSpan(q * n));
                }
            }
        }

        memory?.Keep(side.Facet, tangents);
        for (int a = 0; a < frame.Components; a++)
        {
            var target = new MatrixSpan(matrix[(a * n * size)..], n, width, size);
            Dense.TransposeMultiplyAdd(new(shapes.Values, points, n), new(trials.AsSpan(a * points * width), points, width), target);
        }
    }

    // Adds point q's part of ∫ term·v to the velocity's rows.
    private void Test(Point term, CellValues shapes, int q, Span<double> rows)
    {
        int n = shapes.Count;
        var weighted = shapes.Map.Weights[q] * term;
        for (int i = 0; i < n; i++)
            frame.Add(shapes.Values[q * n + i] * weighted, rows, i, n);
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
