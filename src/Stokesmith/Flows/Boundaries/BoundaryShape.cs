using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Boundaries;

/// <summary>What a problem says of a boundary's place and shape.</summary>
/// <param name="Where">Defines it as the part of the boundary on which this holds.</param>
/// <param name="Ball">The boundary truly lies on the rim of this disc.</param>
internal sealed record BoundaryShape(string Name, Formula? Where = null, Ball? Ball = null);
