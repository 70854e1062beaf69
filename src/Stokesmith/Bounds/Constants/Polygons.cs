using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Bounds.Constants;

/// <summary>The shape of a mesh's domain, with its edges taken as straight.</summary>
internal static class Polygons
{
    /// <summary>Each boundary loop as its corners, with the edge that leaves each. The fluid is on the left.</summary>
    /// <param name="kind">Of an edge; a point where it changes counts as a corner.</param>
    public static List<List<(Point Corner, int Edge)>> Loops(Mesh mesh, Func<int, bool>? kind = null)
    {
        var loops = new List<List<(Point, int)>>();
        foreach (int[] loop in mesh.BoundaryLoops())
        {
            var points =
                Array.ConvertAll(loop, edge => mesh.Corner(mesh.FacetCells(edge).First, mesh.SideOf(mesh.FacetCells(edge).First, edge)));
            loops.Add([]);
            for (int i = 0, before = loop.Length - 1; i < loop.Length; before = i++)
            {
                if (!IsStraight(points[before], points[i], points[(i + 1) % loop.Length])
                    || kind?.Invoke(loop[before]) != kind?.Invoke(loop[i]))
                    loops[^1].Add((points[i], loop[i]));
            }
        }

        return loops;
    }

    /// <summary>The corners of a domain with one part and no hole; else null.</summary>
    public static Point[]? Simple(Mesh mesh) => Loops(mesh) is [var loop] ? [.. loop.Select(side => side.Corner)] : null;

    public static bool IsConvex(Mesh mesh) => Simple(mesh) is { Length: var n } corners
        && Enumerable.Range(0, n).All(i => Triangles.Angle(corners[(i + 1) % n], corners[(i + 2) % n], corners[i]) > 1e-9
            && (corners[(i + 1) % n] - corners[i]).Cross(corners[(i + 2) % n] - corners[(i + 1) % n]) > 0);

    /// <summary>C with ‖v‖ ≤ C·|v|₁ for all v that vanish on the whole boundary: that of the bounding box.</summary>
    public static double FriedrichsConstant(Mesh mesh)
    {
        var (lower, upper) = mesh.BoundingBox();
        return 1 / (Math.PI * double.Hypot(1 / (upper.X - lower.X), 1 / (upper.Y - lower.Y)));
    }

    // Three points count as a straight line if they are one up to the rounding of their coordinates.
    private static bool IsStraight(Point a, Point b, Point c) =>
        (b - a).Dot(c - b) > 0 && Math.Abs((b - a).Cross(c - b)) <= 2e-15 * (a.Length + c.Length) * (c - a).Length;
}
