using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Outputs;

/// <summary>A function of the flow at one point.</summary>
internal sealed record PointTerm(int Cell, Point Reference, Func<FlowSample, double> Value)
{
    /// <summary>The term also holds each found pressure times its factor here; empty if it holds none.</summary>
    public double[] ByPressures { get; init; } = [];

    public double Evaluate(FlowField flow) =>
        Value(flow.Sample(Cell, Reference)) + (ByPressures.Length == 0 ? 0 : Vectors.Dot(ByPressures, flow.FoundPressures));
}

/// <summary>A quantity before scaling, as a sum of point terms less the residual tested with a field v: J = Σ terms − R(v).</summary>
/// <param name="Test">The coefficients of v that are not zero, by unknown.</param>
internal sealed record Functional(IReadOnlyList<PointTerm> Terms, IReadOnlyDictionary<int, double> Test)
{
    private static readonly Dictionary<int, double> NoTest = [];

    /// <summary>Any quantity but the stream function; a load needs a <see cref="PrimalScheme"/>.</summary>
    public static Functional Of(Quantity quantity, Discretisation scheme, FlowField field)
    {
        PointTerm At(Point position, Func<FlowSample, double> value) => field.Locate(position) is var (cell, reference)
            ? new PointTerm(cell, reference, value)
            : throw new InputException($"the point {position} is outside the fluid", $"quantity.{quantity.Name}");
        BoundaryPoint[] PointsOn(int facet) => BoundaryPoint.On(BoundarySide.Of(scheme.Problem, field.Mesh, facet), field);
        List<BoundaryPoint> Along(string boundary) => [.. field.Mesh.FacetsOf(boundary).SelectMany(PointsOn)];

        switch (quantity)
        {
            case LoadQuantity load:
                return ForLoad(load, (PrimalScheme)scheme, field);
            case FluxQuantity flux:
                var outflow = Along(flux.Boundary).Select(point => point.Term(flow => flow.Velocity.Dot(point.Normal)));
                return new([.. outflow, .. PeriodicTerms.OfFlux(flux, field)], NoTest);
            case MeanPressureQuantity mean:
                var points = Along(mean.Boundary);
                double length = points.Sum(point => point.Weight);
                return new([.. points.Select(point => point.Term(flow => flow.Pressure / length))], NoTest);
            case PressureQuantity { Minus: { } minus } difference:
                return new([At(difference.At, flow => flow.Pressure), At(minus, flow => -flow.Pressure)], NoTest);
            case PressureQuantity pressure:
                return new([At(pressure.At, flow => flow.Pressure)], NoTest);
            case VelocityQuantity velocity:
                return new([At(velocity.At, flow => flow.Velocity.Dot(velocity.Direction))], NoTest);
            default:
                throw new ArgumentOutOfRangeException(nameof(quantity));
        }
    }

    public double Evaluate(Solution solution)
    {
        double sum = Terms.Sum(term => term.Evaluate(solution.Field));
        if (Test.Count == 0)
            return sum;
        var scheme = (PrimalScheme)solution.Scheme;
        var field = (PrimalField)solution.Field;
        var kernel = scheme.ResidualKernel(field.State, Stage.Steady(solution.Iterate.Blend));
        var residual = new double[scheme.Space.LocalSize];
        foreach (var (cell, test) in TestedCells(scheme.Space))
        {
            Array.Clear(residual);
            kernel(cell, residual);
            sum -= Vectors.Dot(residual, test);
        }

        return sum;
    }

    /// <summary>The cells on which v is not zero, with its local coefficients.</summary>
    public List<(int Cell, double[] Test)> TestedCells(ProductSpace space)
    {
        var cells = new List<(int, double[])>();
        var unknowns = new int[space.LocalSize];
        var touched = new bool[space.Mesh.GluedCount(0)];
        foreach (int unknown in Test.Keys.Where(unknown => unknown < touched.Length))
            touched[unknown] = true;
        for (int cell = 0; cell < space.Mesh.CellCount && Test.Count > 0; cell++)
        {
            var vertices = space.Components[0].CellUnknowns(cell)[..space.Mesh.Reference.VertexCount];
            if (!touched[vertices[0]] && !touched[vertices[1]] && !touched[vertices[2]] && !touched[vertices[^1]])
                continue;
            space.CellUnknowns(cell, unknowns);
            cells.Add((cell, Array.ConvertAll(unknowns, unknown => Test.GetValueOrDefault(unknown))));
        }

        return cells;
    }

    // With v the rigid motion at the boundary's nodes, R(v) = ∫(Sn − pn + N)·v over all of ∂Ω, and it converges twice as fast as the
    // traction itself. The terms take out N and the spill onto neighbouring facets, and add what Sn lacks of the physical traction.
    private static Functional ForLoad(LoadQuantity load, PrimalScheme scheme, FlowField field)
    {
        var momentum = new Momentum(scheme.Problem, Stage.Steady());
        var space = scheme.Space;
        var test = new Dictionary<int, double>();
        var mesh = scheme.Mesh;
        var facets = mesh.FacetsOf(load.Boundary).Where(facet => !mesh.IsInner(facet) && !space.Frame.IsOnAxis(mesh, facet));
        foreach (var (node, position) in facets.SelectMany(space.VelocityNodes.BoundaryNodes))
        {
            for (int a = 0; a < space.Frame.Components; a++)
                test[space.VelocityUnknown(node, a)] = load.Motion(position)[a];
        }

        List<PointTerm> terms = [.. PeriodicTerms.OfLoad(load, scheme, field, test)];
        bool IsTested(int vertex) => test.ContainsKey(mesh.GluedNumber(0, vertex));
        var shapes = new Jet[scheme.VelocityElement.Count];
        foreach (var side in scheme.Sides.Where(side => !mesh.IsInner(side.Facet) && Array.Exists(side.Vertices, IsTested)))
        {
            bool inside = side.IsIn(load.Boundary);
            if (side.Condition.Kind == (inside ? BoundaryKind.Wall : BoundaryKind.Outlet) || side.Condition.Kind == BoundaryKind.Axis)
                continue;
            foreach (var point in BoundaryPoint.On(side, field))
            {
                scheme.VelocityElement.Evaluate(point.Reference, shapes);
                Point v = default;
                for (int i = 0; i < shapes.Length; i++)
                {
                    int node = space.VelocityNodes.CellUnknowns(side.Cell)[i];
                    for (int a = 0; a < space.Frame.Components; a++)
                        v += shapes[i].Value * test.GetValueOrDefault(space.VelocityUnknown(node, a)) * Point.Unit(a);
                }

                var term = inside
                    ? point.Term(flow => v.Dot(TractionCorrection(momentum, side.Condition, flow, point.Normal)))
                    : point.Term(flow => v.Dot(Spill(momentum, side.Condition, flow, point.Normal)));
                terms.Add(term with { ByPressures = PressureShares(scheme.Problem, side.Condition, point.Weight * v.Dot(point.Normal)) });
            }
        }

        return new Functional(terms, test);
    }

    // N holds Pn on an outlet whose pressure P is found.
    private static double[] PressureShares(FlowProblem problem, BoundaryCondition condition, double outflow)
    {
        if (condition is not { Kind: BoundaryKind.Outlet, FlowRate: not null })
            return [];
        var shares = new double[problem.Rates.Count];
        shares[problem.RateOf(condition)] = outflow;
        return shares;
    }

    // This is N, less the term η∇uᵀn that an assembled stress η∇u lacks.
    private static Point TractionCorrection(Momentum momentum, BoundaryCondition condition, in FlowSample flow, Point normal)
    {
        double lacking = momentum.Fluid.HasSymmetricStress ? 0 : momentum.Fluid.ViscosityAt(flow.Gradient);
        return NaturalTerms.Term(momentum, condition, flow.Position, flow.Gradient, normal)
            - lacking * NaturalTerms.TurnedSlope(flow.Gradient, normal);
    }

    // Along a slip wall only the normal part is not known to vanish.
    private static Point Spill(Momentum momentum, BoundaryCondition condition, in FlowSample flow, Point normal)
    {
        var defect = NaturalTerms.Defect(momentum, condition, flow, normal);
        return condition.Kind == BoundaryKind.Slip ? defect.Dot(normal) * normal : defect;
    }
}
