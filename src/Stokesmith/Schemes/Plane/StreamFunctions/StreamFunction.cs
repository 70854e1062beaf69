using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Plane.StreamFunctions;

/// <summary>
/// ψ with u ≈ (∂ᵧψ, −∂ₓψ): (∇ψ, ∇φ) = (u, curl φ) for all φ that vanish on the boundary, where ψ is the flux that has passed.
/// It is zero on the wall at the lower left of each part; the level of each hole comes from the same problem without boundary values.
/// In a round frame it is Stokes' stream function: u is multiplied by the <see cref="Frame.StreamFactor"/>, and ψ is zero on the axis.
/// </summary>
internal sealed class StreamFunction
{
    // On more cells than these, a piecewise linear ψ draws smooth lines.
    private const int SmoothCells = 20_000;

    private readonly FlowField flow;
    private readonly ProductSpace product;
    private readonly Quadrature rule;
    private readonly Constraints boundary;

    private StreamFunction(FlowField flow, Space space, List<StreamLoop> loops)
    {
        this.flow = flow;
        Space = space;
        product = new ProductSpace(space);
        boundary = new Constraints(space.Size);
        int degree = Math.Max(flow.HighestDegree, space.Element.HighestDegree) + space.Element.HighestDegree
            - (flow.Mesh.Reference.IsSimplex ? 1 : 0);
        rule = Quadrature.OnCell(flow.Mesh.Reference, degree + (Frame.IsRound ? 1 : 0));
        var given = new double[space.Size];
        var anchors = new Constraints(space.Size);
        foreach (var loop in loops)
        {
            foreach (var (node, value) in loop.Values)
            {
                given[node] = value;
                boundary.Fixed[node] = true;
                anchors.Fixed[node] = loop.IsOuter;
            }
        }

        if (loops.Exists(loop => !loop.IsOuter))
        {
            double[] free = Solve(given, anchors);
            foreach (var hole in loops.Where(loop => !loop.IsOuter))
            {
                double level = hole.Values.Average(pair => free[pair.Key] - pair.Value);
                foreach (var (node, value) in hole.Values)
                    given[node] = value + level;
            }
        }

        Values = Solve(given, boundary);
    }

    public Space Space { get; }

    public Frame Frame => flow.Geometry.Frame;

    public double[] Values { get; }

    /// <summary>Whether the flow, or the section of a round one, is steady and plane.</summary>
    public static bool MayExist(FlowProblem problem) =>
        (problem.Frame.IsRound ? problem with { Frame = Frame.Plane } : problem).CutOpen().AsPlaneSteady() is not null;

    /// <summary>Null unless it <see cref="MayExist"/> and no hole is a source or a sink. The result is kept with the flow.</summary>
    public static StreamFunction? Of(FlowProblem problem, FlowField flow)
    {
        using var phase = PhaseClock.Time("stream function");
        return MayExist(problem) ? flow.Derived.Get(() => Find(problem.CutOpen(), flow)) : null;
    }

    /// <summary>Lets an idle thread begin it, on a mesh large enough for that to matter.</summary>
    public static void FindAhead(FlowProblem problem, FlowField flow)
    {
        if (Workers.Count > 1 && flow is PrimalField { Mesh.CellCount: > SmoothCells }
            && problem.Method.LinearSolver != LinearSolverKind.Petsc)
            Workers.Start(() => Of(problem, flow));
    }

    /// <summary>ψ with its reference derivatives.</summary>
    public Jet At(int cell, Point reference)
    {
        Span<Jet> shapes = stackalloc Jet[Space.Element.Count];
        Span<double> local = stackalloc double[shapes.Length];
        Space.Element.Evaluate(reference, shapes);
        Space.Gather(cell, Values, local);
        return Tabulation.Combine(shapes, local);
    }

    public (double Value, Point Position, int Cell, Point Reference) Extremum(bool maximum, bool betweenNodes)
    {
        var (value, cell, reference) = ExtremumSearch.Find(this, maximum ? 1 : -1, betweenNodes);
        return (value, flow.Geometry.Map(cell, reference).Position, cell, reference);
    }

    /// <summary>
    /// The derivative of ψ at one point with respect to the velocity unknowns, at fixed boundary values: (φ_i, curl χ) with Green's
    /// function χ.
    /// </summary>
    public double[] Sensitivity(int cell, Point reference, PrimalScheme scheme)
    {
        var source = new double[Space.Size];
        var shapes = new Jet[Space.Element.Count];
        Space.Element.Evaluate(reference, shapes);
        product.Add(cell, Array.ConvertAll(shapes, shape => shape.Value), source);
        using var system = Factorise(boundary);
        double[] green = system.Solve(source);
        return scheme.System.AssembleVector(() =>
        {
            var map = new CellPoints(flow.Geometry, rule);
            var scalar = new CellValues(Space.Element, map);
            var velocity = new CellValues(scheme.VelocityElement, map);
            var local = new double[shapes.Length];
            return (at, result) =>
            {
                map.MoveTo(at);
                Space.Gather(at, green, local);
                for (int q = 0, n = velocity.Count; q < map.Count; q++)
                {
                    var curl = Area(map, q) * Frame.StreamFactor(map.Positions[q]) * scalar.Derivatives(q, local).Gradient.Clockwise;
                    Vectors.AddScaled(result[..n], curl.X, velocity.Values.AsSpan(q * n, n));
                    Vectors.AddScaled(result.Slice(n, n), curl.Y, velocity.Values.AsSpan(q * n, n));
                }
            };
        });
    }

    private static StreamFunction? Find(FlowProblem problem, FlowField flow)
    {
        bool onlyDrawn = flow.Mesh.CellCount > SmoothCells && !problem.Quantities.Any(quantity => quantity is StreamFunctionQuantity);

        // ψ grows by the flow rate across a period.
        var space = new Space(flow.Mesh.CutOpen(), Element.Lagrange(flow.Mesh.Reference, Math.Max(onlyDrawn ? 1 : 2, flow.Degree)));
        return StreamLoop.Trace(problem, flow, space) is { } loops ? new StreamFunction(flow, space, loops) : null;
    }

    // The problem for ψ is one of the plane in every frame, so its integrals go without the girth.
    private static double Area(CellPoints map, int q) => map.Weights[q] / map.Frame.Girth(map.Positions[q]);

    private double[] Solve(double[] given, Constraints constraints)
    {
        using var system = Factorise(constraints);
        double[] correction = system.Solve(system.AssembleVector(() =>
        {
            var probe = flow.Probe(rule);
            var shapes = new CellValues(Space.Element, probe.Map);
            var local = new double[Space.Element.Count];
            return (cell, load) =>
            {
                probe.MoveTo(cell);
                shapes.UpdateGradients();
                Space.Gather(cell, given, local);
                bool lifted = local.AsSpan().ContainsAnyExcept(0.0);
                for (int q = 0; q < probe.Count; q++)
                {
                    var known = lifted ? shapes.Derivatives(q, local).Gradient : default;
                    var slope = Area(probe.Map, q) * (-Frame.StreamFactor(probe.Map.Positions[q]) * probe[q].Velocity.Clockwise - known);
                    for (int i = 0; i < load.Length; i++)
                        load[i] += slope.Dot(shapes.Gradient(q, i));
                }
            };
        }));
        Vectors.AddScaled(correction, 1, given);
        return correction;
    }

    private CondensedSystem Factorise(Constraints constraints)
    {
        var system = new CondensedSystem(product, constraints, symmetric: true);
        system.Factorise(() =>
        {
            var shapes = new CellValues(Space.Element, new CellPoints(flow.Geometry, rule));
            int n = shapes.Count, points = rule.Count;
            var tests = new double[n * points];
            return (cell, matrix) =>
            {
                shapes.Map.MoveTo(cell);
                shapes.UpdateGradients();
                for (int axis = 0; axis < 2; axis++)
                {
                    var slopes = shapes.Slopes(axis);
                    for (int q = 0; q < points; q++)
                    {
                        double area = Area(shapes.Map, q);
                        for (int i = 0; i < n; i++)
                            tests[i * points + q] = area * slopes[q * n + i];
                    }

                    Dense.MultiplyAdd(new(tests, n, points), new(slopes, points, n), new(matrix, n, n));
                }
            };
        });
        return system;
    }
}
