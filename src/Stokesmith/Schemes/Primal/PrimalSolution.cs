using Stokesmith.Iterations;

namespace Stokesmith.Schemes.Primal;

/// <summary>The solution of a scheme with a continuous velocity and pressure.</summary>
internal sealed class PrimalSolution(PrimalScheme scheme, Iterate iterate) : Solution(scheme, iterate)
{
    public override PrimalScheme Scheme { get; } = scheme;

    public override PrimalField Field => field ??= Scheme.Field(Iterate.State);
}
