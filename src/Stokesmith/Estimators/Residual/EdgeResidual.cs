using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Residual;

/// <summary>
/// S₁n₁ + S₂n₂ for the viscous stress S on an inner edge, and the defect of the condition on an outlet or a slip wall,
/// at Gauss points that run along the edge's first cell. Each thread needs its own.
/// </summary>
internal sealed class EdgeResidual
{
    private readonly FlowProblem problem;
    private readonly Momentum momentum;

    // By side.
    private readonly PrimalProbe[] firstProbes, secondProbes;
    private PrimalProbe near, far;
    private BoundaryCondition? condition;

    /// <param name="degree">Of the quadrature.</param>
    public EdgeResidual(FlowProblem problem, PrimalField field, double blend, int degree)
    {
        int corners = field.Mesh.Corners;
        this.problem = problem;
        momentum = new Momentum(problem, Stage.Steady(blend));
        firstProbes = new PrimalProbe[corners];
        secondProbes = new PrimalProbe[corners];
        for (int side = 0; side < corners; side++)
        {
            var rule = Quadrature.OnSide(corners, side, degree);
            firstProbes[side] = field.Probe(rule);
            secondProbes[side] = field.Probe(rule);
        }
        near = firstProbes[0];
        far = secondProbes[0];
    }

    public CellPoints Map => near.Map;

    /// <summary>False where the velocity is given, which leaves no residual.</summary>
    public bool MoveTo(int edge)
    {
        var mesh = Map.Mesh;
        var (first, second) = mesh.EdgeCells(edge);
        condition = second < 0 ? problem.ConditionOn(mesh, edge) : null;
        if (condition is { FixesVelocity: true })
            return false;
        near = firstProbes[mesh.SideOf(first, edge)];
        near.MoveTo(first);
        if (second >= 0)
        {
            far = secondProbes[mesh.SideOf(second, edge)];
            far.MoveTo(second);
        }
        return true;
    }

    /// <summary>S in the first cell.</summary>
    public Tensor Stress(int q) => problem.Fluid.ViscousStress(near.Gradient(q), momentum.Blend);

    /// <summary>On a slip wall only the tangential part counts.</summary>
    public Point At(int q)
    {
        var normal = Map.Normal(q);
        if (condition is null)
            return (Stress(q) - problem.Fluid.ViscousStress(far.Gradient(far.Count - 1 - q), momentum.Blend)) * normal;
        var defect = NaturalTerms.Defect(momentum, condition, near[q], normal);
        return condition.Kind == BoundaryKind.Slip ? defect - defect.Dot(normal) * normal : defect;
    }
}
