using Stokesmith.Flows;
using Stokesmith.Flows.Checks;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Methods;

/// <summary>A linear velocity with a bubble in each cell, and a linear pressure.</summary>
internal sealed class MiniMethod(FlowProblem problem) : PrimalMethod(problem)
{
    public override MeshNeed MeshNeed => MeshNeed.LinearVelocity;

    public override PrimalScheme Discretise(Mesh mesh, int degree) => GalerkinScheme.Mini(Problem, mesh, Solvers);

    protected override IEnumerable<Fault> OwnFaults(Ranges method) => method.Require(
        "degree", Settings.Degree is null or 1, "the MINI element has degree 1; for a higher one use scheme = \"taylor-hood\"").Faults;
}
