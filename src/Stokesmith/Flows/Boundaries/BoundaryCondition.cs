using Stokesmith.Flows.Data;

namespace Stokesmith.Flows.Boundaries;

internal enum BoundaryKind
{
    /// <summary>A wall at rest.</summary>
    Wall,
    Velocity,

    /// <summary>μ∂u/∂n − pn = −pressure·n.</summary>
    Outlet,

    /// <summary>No flow through it and no shear stress along it.</summary>
    Slip,

    /// <summary>The axis of a round flow, on which the radial velocity and the swirl vanish. The geometry says where it is.</summary>
    Axis,

    /// <summary>One of two sides that are the same place, across which the flow goes on and the pressure jumps by a constant.</summary>
    Periodic,
}

/// <param name="Name">The name or number of a group of the mesh's facets.</param>
internal sealed record BoundaryCondition(string Name, BoundaryKind Kind)
{
    /// <summary>What holds on facets that no condition names.</summary>
    public static BoundaryCondition DefaultWall { get; } = new("", BoundaryKind.Wall);

    /// <summary>What holds on the facets on the axis, whichever condition names them.</summary>
    public static BoundaryCondition OnAxis { get; } = new("", BoundaryKind.Axis);

    public VectorData Velocity { get; init; } = VectorData.Zero;

    /// <summary>Of an outlet. On the first side of a periodic pair, it is the pressure here less that on the partner.</summary>
    public ScalarData Pressure { get; init; } = ScalarData.Zero;

    /// <summary>On the first side of a periodic pair, the name of the second; else null.</summary>
    public string? Partner { get; init; }

    /// <summary>The outward flow rate as written, if that is given instead of the pressure.</summary>
    public double? FlowRate { get; init; }

    /// <summary>Whether its velocity also holds at the points where it meets a wall (a leaky lid).</summary>
    public bool OwnsCorners { get; init; }

    /// <summary>Whether its velocity was changed from the written one, to balance the flux.</summary>
    public bool IsCorrected { get; init; }

    /// <summary>Whether the weak form has the term ∫Pv·n on it, with its given or found pressure P.</summary>
    public bool IsPressed => Kind == BoundaryKind.Outlet || Partner is not null;

    public bool HasGivenPressure => Kind == BoundaryKind.Outlet && FlowRate is null;

    public bool FixesVelocity => Kind is BoundaryKind.Wall or BoundaryKind.Velocity;
}
