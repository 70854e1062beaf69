using Stokesmith.Flows.Fluids;

namespace Stokesmith.Schemes.Primal;

/// <summary>The viscous tangents of the last primal-dual step, at the quadrature points of each cell or edge.</summary>
internal sealed class TangentMemory(int places)
{
    private ViscousTangent[]?[]? tangents;

    /// <summary>Threads may ask for different places at once.</summary>
    public ViscousTangent[] At(int place, int points) =>
        (tangents ?? LazyInitializer.EnsureInitialized(ref tangents, Create))[place] ??= new ViscousTangent[points];

    public void Clear() => tangents = null;

    private ViscousTangent[]?[] Create() => new ViscousTangent[]?[places];
}
