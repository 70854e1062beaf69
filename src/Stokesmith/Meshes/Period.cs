using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>Marks a facet as one of two that are the same facet of a periodic domain.</summary>
/// <param name="Pair">The number of its pair of boundaries.</param>
/// <param name="Shift">The translation that takes it to its partner.</param>
/// <param name="IsFirst">Whether it lies on the pair's first boundary.</param>
internal sealed record Period(int Pair, Point Shift, bool IsFirst)
{
    /// <summary>How a step to the partner counts: 1 if it leads to the pair's first boundary, and else −1.</summary>
    public int Sign => IsFirst ? -1 : 1;
}
