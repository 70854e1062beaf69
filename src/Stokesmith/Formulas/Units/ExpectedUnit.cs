namespace Stokesmith.Formulas.Units;

/// <summary>What a key measures, so that a unit of another kind is refused.</summary>
/// <param name="Expected">Null if every unit will do.</param>
internal sealed record ExpectedUnit(Dimensions? Expected)
{
    public static ExpectedUnit Any { get; } = new((Dimensions?)null);

    public static ExpectedUnit None { get; } = new(Dimensions.None);

    /// <summary>Whether it is an integral over a boundary or the fluid, which a plane flow has per unit depth.</summary>
    public bool GrowsWithDepth { get; init; }

    /// <summary>Whether any power of the second will do, as for a consistency.</summary>
    public bool HasAnyTime { get; init; }

    /// <summary>Why a value of these dimensions cannot stand here, and what to do; null if it can.</summary>
    /// <param name="isPerDepth">Whether the case is a plane flow without a depth.</param>
    public string? WhyNot(Dimensions found, bool isPerDepth)
    {
        if (Expected is not { } whole)
            return null;
        var perDepth = whole / Dimensions.Length;
        var expected = GrowsWithDepth && isPerDepth ? perDepth : whole;
        if (found.Matches(HasAnyTime ? expected with { Second = found.Second } : expected))
            return null;

        string remedy = GrowsWithDepth && found.Matches(whole)
            ? "; a plane flow is per unit depth, so give domain.depth, or divide by the depth"
            : found.Matches(expected / Dimensions.Density) ? "; multiply by the density"
            : found.Matches(expected * Dimensions.Density) ? "; divide by the density"
            : "";
        return $"expected {(HasAnyTime ? "a consistency (Pa*s^n)" : expected.Description)}, not {found.Description}{remedy}";
    }
}
