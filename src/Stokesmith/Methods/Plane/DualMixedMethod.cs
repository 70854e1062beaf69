using Stokesmith.Estimators;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Goals;
using Stokesmith.Estimators.Plane.Theta;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Methods.Plane;

/// <summary>The dual-mixed scheme of Gatica, González and Meddahi, with their estimators.</summary>
internal sealed class DualMixedMethod(PlaneSteadyProblem plane) : Method(plane.Problem)
{
    private const string Instead = "use scheme = \"taylor-hood\"";

    public override MeshNeed MeshNeed => MeshNeed.None;

    public override ProofRoute ProofRoute => ProofRoute.None;

    protected override bool TakesThetaEstimators => true;

    // A user who names an estimator gets the published one, whose terms have different units.
    private bool IsUnitFree => !Settings.Estimator.IsTheta();

    public override Discretisation Discretise(Mesh mesh, int degree) => new DualMixedScheme(plane, mesh, Solvers);

    public override IEstimator Indicator() => new ThetaEstimator(IsUnitFree ? EstimatorKind.ThetaHat : Settings.Estimator, IsUnitFree);

    public override DataAwareEstimator CheapEstimator() => new(Indicator(), 1, Problem.Fluid.Viscosity, IsUnitFree);

    // An enriched solve costs far more than this scheme's own, so it only confirms what the cheap estimator says.
    public override IEstimator AutomaticEstimator(IEstimator cheap, IEstimator enriched) => new ConfirmedEstimator(cheap, enriched);

    public override IErrorShares ErrorShares(Solution solution, Enrichment enrichment) => new MixedShares(enrichment);

    public override string? WhyUnstable(double slowest, double fastest) =>
        new MixedLaw(Problem.Fluid).Shift is > 0 and var shift && LawChecks.LeastStiffness(Problem.Fluid, slowest, fastest) < shift / 2
            ? "the viscosity falls too far for the dual-mixed scheme to be stable at every rate of this flow; "
                + $"give the law a lower limit, or {Instead}"
            : null;

    protected override IEnumerable<Fault> OwnFaults(Ranges method)
    {
        const string Continuous = "the residual estimator needs a continuous velocity; use \"auto\"";
        const string NoConvection = $"the dual-mixed scheme has no convection; set flow.equations = \"stokes\", or {Instead}";
        method.Require("scheme", !Problem.HasConvection, NoConvection)
            .Require("scheme", Problem.Depth is null, $"the dual-mixed scheme has no depth; {Instead}")
            .Require("scheme", Problem.Reaction.IsZero || Problem.Depth is not null, $"the dual-mixed scheme has no reaction; {Instead}")
            .Require("scheme", Problem.QuadraticDrag is null, $"the dual-mixed scheme has no quadratic drag; {Instead}")
            .Require("scheme", Problem.Fluid.Field is null, $"the dual-mixed scheme has no viscosity that varies with the place; {Instead}")
            .Require("degree", Settings.Degree is null or 1, $"the dual-mixed scheme has degree 1; for a higher one {Instead}")
            .Require("estimator", Settings.Estimator != EstimatorKind.Residual, Continuous);
        return method.Faults.Concat(Problem.Boundaries.Where(condition => !condition.FixesVelocity).Select(NotGiven));

        static Fault NotGiven(BoundaryCondition condition) => new(
            $"the dual-mixed scheme needs the velocity on all of the boundary; for type = \"{condition.TypeWord}\" {Instead}",
            $"boundary.{condition.Name}.type");
    }
}
