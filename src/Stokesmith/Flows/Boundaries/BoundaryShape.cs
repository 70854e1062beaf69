using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Boundaries;

/// <summary>What a problem says of a boundary's place and shape.</summary>
/// <param name="Where">Defines it as the part of the boundary on which this holds.</param>
/// <param name="Ball">The boundary truly lies on the rim of this disc or ball.</param>
internal sealed record BoundaryShape(string Name, Formula? Where = null, Ball? Ball = null)
{
    /// <summary>The boundary truly lies on this.</summary>
    public RoundCylinder? Cylinder { get; init; }
}

/// <summary>The surface at a given distance from the axis through a point.</summary>
/// <param name="Direction">A unit vector.</param>
internal sealed record RoundCylinder(Point Point, Point Direction, double Radius);
