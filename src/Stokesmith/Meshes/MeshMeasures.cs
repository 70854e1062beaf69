using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes;

/// <summary>Size and quality of a whole mesh.</summary>
internal static class MeshMeasures
{
    /// <summary>The area of the domain, following curved edges.</summary>
    public static double TotalArea(this Mesh mesh)
    {
        var root = mesh.Root;
        double area = 0, lost = 0;
        for (int cell = 0; cell < root.CellCount; cell++)
        {
            double term = root.Area(cell) - lost, sum = area + term;
            lost = sum - area - term;
            area = sum;
        }

        foreach (int edge in root.BoundaryEdges)
        {
            if (root.Tag(edge) is not { Arc: { } arc } tag)
                continue;
            int cell = root.EdgeCells(edge).First;
            area += root.CellVertices(cell)[root.SideOf(cell, edge)] == tag.From ? AreaBeyondChord(arc) : -AreaBeyondChord(arc);
        }

        return area;
    }

    /// <summary>The box around the domain; curved edges are sampled.</summary>
    public static (Point Lower, Point Upper) BoundingBox(this Mesh mesh)
    {
        var root = mesh.Root;
        var box = Box.Empty;
        foreach (int edge in root.BoundaryEdges)
        {
            var (low, high) = root.EdgeVertices(edge);
            box = box.With(root.Vertices[low]).With(root.Vertices[high]);
            for (int i = 1; i < 16 && root.Tag(edge)?.Arc is { } arc; i++)
                box = box.With(arc.At(i / 16.0));
        }

        return (box.Lower, box.Upper);
    }

    /// <summary>The diagonal of the bounding box.</summary>
    public static double Diameter(this Mesh mesh)
    {
        var (lower, upper) = mesh.BoundingBox();
        return (upper - lower).Length;
    }

    /// <summary>The smallest angle of the straight-sided cells, in degrees.</summary>
    public static double SmallestAngle(this Mesh mesh)
    {
        double smallest = Math.PI;
        for (int cell = 0, n = mesh.Corners; cell < mesh.CellCount; cell++)
        {
            for (int i = 0; i < n; i++)
                smallest = Math.Min(
                    smallest, Triangles.Angle(mesh.Corner(cell, i), mesh.Corner(cell, (i + 1) % n), mesh.Corner(cell, (i + n - 1) % n)));
        }

        return double.RadiansToDegrees(smallest);
    }

    /// <summary>The first cell that is flat or clockwise, or whose curved map folds over at one of its sample points.</summary>
    public static int? FindInvertedCell(this Mesh mesh)
    {
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            if (!(mesh.Area(cell) > 0) || (mesh.IsCurved(cell) && !(CellMap.Stretch(mesh, cell).Least > 0)))
                return cell;
        }

        return null;
    }

    // Positive to the right of the chord. Inscribed polygons miss it by even powers of their step, so Romberg's rule applies.
    private static double AreaBeyondChord(Arc arc)
    {
        const int Levels = 6, Steps = 1 << (Levels - 1);
        Span<Point> points = stackalloc Point[Steps + 1];
        var start = arc.At(0);
        for (int i = 0; i <= Steps; i++)
            points[i] = arc.At((double)i / Steps) - start;
        Span<double> areas = stackalloc double[Levels];
        for (int level = 0; level < Levels; level++)
        {
            for (int step = Steps >> level, i = 0; i < Steps; i += step)
                areas[level] += 0.5 * points[i].Cross(points[i + step]);
            for (int k = level - 1; k >= 0; k--)
                areas[k] = areas[k + 1] + (areas[k + 1] - areas[k]) / ((1 << (2 * (level - k))) - 1);
        }

        return areas[0];
    }
}
