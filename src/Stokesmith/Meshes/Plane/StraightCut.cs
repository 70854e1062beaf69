using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Plane;

/// <summary>A straight line across a mesh, by a point on it and its unit normal.</summary>
internal sealed record StraightCut(Point Through, Point Normal)
{
    /// <summary>The signed distance from the line, which is positive on the side to which the normal points.</summary>
    public double Distance(Point point) => Normal.Dot(point - Through);
}
