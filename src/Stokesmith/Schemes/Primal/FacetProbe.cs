using Stokesmith.Elements.Values;

namespace Stokesmith.Schemes.Primal;

/// <summary>Samples a flow on both sides of the current facet of some <see cref="FacetPoints"/>. Each thread needs its own.</summary>
internal sealed class FacetProbe(PrimalField field, FacetPoints points)
{
    private readonly Dictionary<CellPoints, PrimalProbe> probes = [];
    private PrimalProbe? near;

    /// <summary>The flow in the facet's first cell.</summary>
    public PrimalProbe Near => near ?? throw new InvalidOperationException("The probe has not been updated.");

    /// <summary>The flow in its second cell; null on the boundary.</summary>
    public PrimalProbe? Far { get; private set; }

    /// <summary>Follows the points to the facet to which they have moved.</summary>
    public void Update()
    {
        near = On(points.Near);
        Far = points.Far is null ? null : On(points.Far);
    }

    private PrimalProbe On(CellPoints map)
    {
        if (!probes.TryGetValue(map, out var probe))
            probes[map] = probe = new PrimalProbe(field, map);
        probe.MoveTo(map.Cell);
        return probe;
    }
}
