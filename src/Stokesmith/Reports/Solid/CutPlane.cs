using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Charts;

namespace Stokesmith.Reports.Solid;

/// <summary>The plane on which one coordinate has this value. Pictures have the earlier of the other two axes to the right.</summary>
internal sealed record CutPlane(int Axis, double Position)
{
    public int Right => Axis == 0 ? 1 : 0;

    public int Up => Axis == 2 ? 1 : 2;

    public static string Name(int axis) => "xyz"[axis..(axis + 1)];

    /// <summary>The two components that lie in the plane.</summary>
    public Point Flatten(Point point) => new(point[Right], point[Up]);

    public (PlotArea Area, string XLabel, string YLabel) Area(Mesh mesh, double top)
    {
        var (lower, upper) = mesh.BoundingBox();
        return PlotArea.OfBox(Flatten(lower), Flatten(upper), top, Name(Right), Name(Up));
    }
}
