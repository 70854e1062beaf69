namespace Stokesmith.Geometry;

/// <summary>A disc or a ball. Its boundary is a circle in the plane, and a sphere in space.</summary>
internal sealed record Ball(Point Center, double Radius);
