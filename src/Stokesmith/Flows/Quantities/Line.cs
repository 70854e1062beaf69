using Stokesmith.Geometry;

namespace Stokesmith.Flows.Quantities;

/// <summary>A line along which the flow is written out.</summary>
internal abstract record Line(string Name);

internal sealed record StraightLine(string Name, Point From, Point To, int Points = 201) : Line(Name);

internal sealed record BoundaryLine(string Name, string Boundary) : Line(Name);
