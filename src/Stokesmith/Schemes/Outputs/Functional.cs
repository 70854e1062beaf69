using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Solid;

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
            case SectionFluxQuantity section:
                return new(SectionTerms.Of(section, scheme.Problem, field), NoTest);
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
        var mesh = scheme.Mesh;
        var test = RigidMotion(load, scheme);
        List<PointTerm> terms = [.. PeriodicTerms.OfLoad(load, scheme, field, test)];
        bool IsTested(int vertex) => test.ContainsKey(mesh.GluedNumber(0, vertex));
        foreach (var side in scheme.Sides.Where(side => !mesh.IsInner(side.Facet) && Array.Exists(side.Vertices, IsTested)))
        {
            bool inside = side.IsIn(load.Boundary);
            bool addsNothing = inside ? side.Condition.Kind == BoundaryKind.Wall : side.Condition is { IsOpen: true, FixesTangent: false };
            if (!addsNothing && side.Condition.Kind != BoundaryKind.Axis)
                terms.AddRange(SideTerms(side, inside, test, scheme, field));
        }

        return new Functional(terms, test);
    }

    private static Dictionary<int, double> RigidMotion(LoadQuantity load, PrimalScheme scheme)
    {
        var space = scheme.Space;
        var mesh = scheme.Mesh;
        var test = new Dictionary<int, double>();
        foreach (int facet in mesh.FacetsOf(load.Boundary).Where(facet => !mesh.IsInner(facet) && !space.Frame.IsOnAxis(mesh, facet)))
        {
            int cell = mesh.FacetCells(facet).First;
            int[] local = scheme.VelocityElement.SideNodes(mesh.SideOf(cell, facet));
            foreach (var (i, (node, exact)) in local.Zip(space.VelocityNodes.BoundaryNodes(facet)))
            {
                // The nodes inside a curved face lie slightly off the surface, and a rotation is rigid only if it is taken there.
                bool isFitted = scheme.VelocityElement.Home(i).Dimension == 2 && scheme.Geometry.IsCurved(cell);
                var motion = load.Motion(isFitted ? scheme.Geometry.Map(cell, scheme.VelocityElement.Nodes[i]).Position : exact);
                for (int a = 0; a < space.Frame.Components; a++)
                    test[space.VelocityUnknown(node, a)] = motion[a];
            }
        }

        return test;
    }

    /// <param name="inside">Whether the side belongs to the loaded boundary.</param>
    private static IEnumerable<PointTerm> SideTerms(
        BoundarySide side, bool inside, Dictionary<int, double> test, PrimalScheme scheme, FlowField field)
    {
        var momentum = new Momentum(scheme.Problem, scheme.Background ?? Stage.Steady());
        var space = scheme.Space;
        var shapes = new Jet[scheme.VelocityElement.Count];
        var nodal = new Point[shapes.Length];
        for (int i = 0; i < nodal.Length; i++)
        {
            int node = space.VelocityNodes.CellUnknowns(side.Cell)[i];
            for (int a = 0; a < space.Frame.Components; a++)
                nodal[i] += test.GetValueOrDefault(space.VelocityUnknown(node, a)) * Point.Unit(a);
        }

        // The residual has no term N on a mirror without friction. On a slip wall's other faces it has the normal traction taken out.
        var face = scheme.Boundary.SlipFaceOf(side.Facet);
        var natural = face == SlipFace.Mirror && side.Condition.SlipLength is null ? BoundaryCondition.DefaultWall : side.Condition;
        Point Correction(in FlowSample flow, Point normal)
        {
            var correction = inside
                ? TractionCorrection(momentum, natural, flow, normal)
                : Spill(side.Condition, NaturalTerms.Defect(momentum, natural, flow, normal), normal);
            return face is SlipFace.Smooth or SlipFace.Creased
                ? correction - SlipLeaks.Traction(momentum, face.Value, flow, normal) * normal
                : correction;
        }

        foreach (var point in BoundaryPoint.On(side, field))
        {
            scheme.VelocityElement.Evaluate(point.Reference, shapes);
            Point v = default;
            for (int i = 0; i < shapes.Length; i++)
                v += shapes[i].Value * nodal[i];
            if (face == SlipFace.Mirror && !inside && v.Dot(point.Normal) == 0)
                continue;
            var term = point.Term(flow => v.Dot(Correction(flow, point.Normal)));
            yield return term with { ByPressures = PressureShares(scheme.Problem, side.Condition, point.Weight * v.Dot(point.Normal)) };
        }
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
        double lacking = momentum.Fluid.HasSymmetricStress ? 0 : momentum.Fluid.ViscosityAt(flow);
        return NaturalTerms.Term(momentum, condition, flow, normal) - lacking * NaturalTerms.TurnedSlope(flow.Gradient, normal);
    }

    // The free part of the defect is known to vanish.
    private static Point Spill(BoundaryCondition condition, Point defect, Point normal) => defect - condition.FreePart(defect, normal);
}
