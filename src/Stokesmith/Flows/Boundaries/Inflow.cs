namespace Stokesmith.Flows.Boundaries;

/// <summary>How much enters through an inlet, as it was written.</summary>
/// <param name="Amount">The inward flow rate, or the mean inward speed.</param>
/// <param name="IsUniform">Whether the profile is a plug, and not the developed one.</param>
internal sealed record Inflow(double Amount, bool IsMeanSpeed, bool IsUniform)
{
    /// <summary>In the measure of the frame's integrals, so per unit depth in the plane. It is known once the inlet is on a mesh.</summary>
    public double Area { get; init; }

    /// <summary>The inward flow rate, in the same measure.</summary>
    public double Rate { get; init; }

    /// <summary>How far the computed profile may be from the true one, as a mean speed. Every estimate includes its effect.</summary>
    public double Uncertainty { get; init; }

    /// <summary>Whether it has several pieces. Two may touch across a thin wall, with different speeds if that is a slip wall.</summary>
    public bool HasPieces { get; init; }
}
