using Stokesmith.Flows;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stabilized;

namespace Stokesmith.Methods;

/// <summary>The stabilized P_k/P_l of Araya, Poza and Valentin, with their hierarchical estimator.</summary>
internal sealed class StabilizedMethod(FlowProblem problem) : PrimalMethod(problem)
{
    public override MeshNeed MeshNeed => Settings.Degree is null or 1 ? MeshNeed.LinearVelocity : MeshNeed.StablePressure;

    protected override bool TakesStabilization => true;

    protected override bool UsesHierarchicalEstimator => Settings.Estimator != EstimatorKind.Residual;

    public override PrimalScheme Discretise(Mesh mesh, int degree) =>
        new StabilizedScheme(Problem, mesh, degree, Settings.PressureDegree ?? degree, Solvers);

    protected override IEnumerable<Fault> OwnFaults(Ranges method) => method
        .Between("degree", Settings.Degree ?? 1, 1, MaxDegree)
        .Between("pressure_degree", Settings.PressureDegree ?? 1, 1, MaxDegree)
        .Require("degree", Problem.Fluid.Law is null || !(Settings.Degree > 1),
            "must be 1 with a viscosity law, or else use scheme = \"taylor-hood\"").Faults;
}
