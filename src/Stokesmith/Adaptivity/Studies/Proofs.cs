using Stokesmith.Bounds;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Methods;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>The only place from which a run reaches the proofs. All else knows them as an <see cref="IProver"/>.</summary>
internal static class Proofs
{
    public static IProver For(FlowProblem problem, Singularities singularities, SchemeHolder holder) =>
        new Prover(problem, singularities, holder);

    /// <summary>The requests for a proof that cannot be granted with this method.</summary>
    public static IEnumerable<Fault> Faults(FlowProblem problem, Method method) => Prover.Faults(problem, method.ProofRoute);
}
