using Stokesmith.Formulas;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Flows.Boundaries;

/// <summary>What a problem says of a boundary's place and shape.</summary>
/// <param name="Where">Defines it as the part of the boundary on which this holds.</param>
/// <param name="Circle">Its true shape.</param>
internal sealed record BoundaryShape(string Name, Formula? Where = null, Circle? Circle = null);
