using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Residual;

/// <summary>
/// S₁n₁ + S₂n₂ for the viscous stress S on an inner facet, and the defect of the condition on an opening or a slip wall.
/// Each thread needs its own.
/// </summary>
internal sealed class FacetResidual
{
    private readonly FlowProblem problem;
    private readonly Momentum momentum;
    private readonly FacetProbe flow;
    private BoundaryCondition? condition;

    /// <param name="degree">The degree of the quadrature.</param>
    public FacetResidual(FlowProblem problem, PrimalField field, double blend, int degree)
    {
        this.problem = problem;
        momentum = new Momentum(problem, Stage.Of(field, blend));
        Points = new FacetPoints(field.Geometry, degree);
        flow = new FacetProbe(field, Points);
    }

    public FacetPoints Points { get; }

    /// <summary>False where the velocity is given and on an axis, which leave no residual.</summary>
    public bool MoveTo(int facet)
    {
        var mesh = Points.Near.Mesh;
        condition = mesh.IsInner(facet) ? null : problem.ConditionOn(mesh, facet);
        if (condition is { FixesVelocity: true } or { Kind: BoundaryKind.Axis })
            return false;
        Points.MoveTo(facet);
        flow.Update();
        return true;
    }

    /// <summary>S in the first cell.</summary>
    public Tensor Stress(int q) => Stress(flow.Near, q);

    /// <summary>On the boundary only the directions in which the fluid is free count.</summary>
    public Point At(int q)
    {
        var normal = Points.Normal(q);
        if (condition is null)
            return (Stress(q) - Stress(flow.Far!, q)) * normal;
        return condition.FreePart(NaturalTerms.Defect(momentum, condition, flow.Near[q], normal), normal);
    }

    private Tensor Stress(PrimalProbe side, int q) =>
        problem.Fluid.ViscousStress(side.Gradient(q), momentum.Blend, problem.Fluid.Local(side.Map, q));
}
