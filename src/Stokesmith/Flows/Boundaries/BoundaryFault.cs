namespace Stokesmith.Flows.Boundaries;

/// <summary>A difference between the meshed boundary and the written one.</summary>
/// <param name="Size">
/// How far they lie apart, as a share of the domain's diameter or of the body concerned; 1 if that is not known to be small,
/// and infinite if no tolerance of any kind may count as met.
/// </param>
internal sealed record BoundaryFault(string Text, double Size = 1)
{
    /// <summary>Whether it is a straightened piece of a curve, for which the reported errors of a steady flow's quantities allow.</summary>
    public bool WidensErrors { get; init; }
}
