using Stokesmith.Estimators;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Goals;
using Stokesmith.Estimators.Hierarchical;
using Stokesmith.Estimators.Residual;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Methods;

/// <summary>What the methods with a continuous velocity and pressure share.</summary>
internal abstract class PrimalMethod(FlowProblem problem) : Method(problem)
{
    public override ProofRoute ProofRoute => ProofRoute.Companion;

    protected virtual bool UsesHierarchicalEstimator => Settings.Estimator == EstimatorKind.Hierarchical;

    // A user who names the residual estimator gets the published indicator, whose terms have different units.
    private bool IsUnitFree => Settings.Estimator != EstimatorKind.Residual;

    public abstract override PrimalScheme Discretise(Mesh mesh, int degree);

    public override IEstimator Indicator() => new ResidualEstimator(IsUnitFree);

    // The hierarchical estimate is an energy norm. The residual one adds stresses for the loads to rates for the velocity.
    public override DataAwareEstimator CheapEstimator()
    {
        double viscosity = Problem.Fluid.Viscosity;
        return UsesHierarchicalEstimator
            ? new DataAwareEstimator(new HierarchicalEstimator(), Math.Sqrt(viscosity), Math.Sqrt(viscosity), isUnitFree: false)
            : new DataAwareEstimator(Indicator(), 1, viscosity, IsUnitFree);
    }

    public override IErrorShares ErrorShares(Solution solution, Enrichment enrichment) =>
        new PrimalShares((PrimalSolution)solution, enrichment);
}
