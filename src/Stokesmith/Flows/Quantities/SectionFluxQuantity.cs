using Stokesmith.Geometry;

namespace Stokesmith.Flows.Quantities;

/// <summary>The volume flux through a line or a surface that has fluid on both sides, or whose sign a direction gives.</summary>
internal abstract record SectionFluxQuantity : Quantity
{
    /// <param name="written">Gives its name, scale, unit and tolerance.</param>
    protected SectionFluxQuantity(Quantity written)
        : base(written)
    {
    }

    protected SectionFluxQuantity(string name)
        : base(name)
    {
    }
}

/// <summary>The flux through the facets of a group, or through the part of a region's outline that lies inside the fluid.</summary>
internal sealed record GroupFluxQuantity(FluxQuantity Written, string Group, bool IsRegion) : SectionFluxQuantity(Written)
{
    public Point? Direction => Written.Direction;
}

/// <summary>In a plane domain, the flux from the left of a straight line to its right, wherever that line lies in the fluid.</summary>
internal sealed record LineFluxQuantity(string Name, Point From, Point To) : SectionFluxQuantity(Name)
{
    public Point Normal => Point.VectorProduct(To - From, Point.Unit(2)) / (To - From).Length;
}
