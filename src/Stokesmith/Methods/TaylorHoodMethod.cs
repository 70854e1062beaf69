using Stokesmith.Flows;
using Stokesmith.Flows.Checks;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Methods;

/// <summary>P_k/P_(k−1) or Q_k/Q_(k−1). It is the only method whose degree a run may raise.</summary>
internal sealed class TaylorHoodMethod(FlowProblem problem) : PrimalMethod(problem)
{
    public override int LeastDegree => 2;

    // A viscosity law makes the flow less smooth, so that high degrees gain less. In a solid each degree costs more.
    public override int HighestAutomaticDegree => (Problem.Fluid.Law is null ? 6 : 4) - (IsSolid ? 1 : 0);

    public override MeshNeed MeshNeed => MeshNeed.StablePressure;

    public override ProofRoute ProofRoute => ProofRoute.Direct;

    protected override bool TakesQuadrilaterals => true;

    protected override bool TakesMultigrid => true;

    // The cells take the shape of the velocity's degree, so a lower one would lose the geometry of a curved mesh file.
    public override int FirstDegree(int? provable) => Math.Clamp(Problem.MeshOrder, provable ?? LeastDegree, MaxDegree);

    public override PrimalScheme Discretise(Mesh mesh, int degree) => GalerkinScheme.TaylorHood(Problem, mesh, degree, Solvers);

    protected override IEnumerable<Fault> OwnFaults(Ranges method) => method.Require(
        "degree", !(Settings.Degree < 2 || Settings.Degree > MaxDegree),
        $"Taylor-Hood has the degrees 2 to {MaxDegree}{(IsSolid ? " in three dimensions" : "")}; "
        + "for degree 1 use scheme = \"mini\" or \"stabilized\"").Faults;
}
