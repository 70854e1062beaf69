namespace Stokesmith.Bounds;

/// <summary>The proof fails on this mesh, for the reason in the message.</summary>
internal sealed class NoBoundException(string reason) : Exception(reason)
{
    public const string NetFlux = "the given velocities carry a net flux into an enclosed flow, so no exact solution exists";

    /// <summary>Whether a proof is possible, and only too costly.</summary>
    public bool IsForCost { get; init; }
}
