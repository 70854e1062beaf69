using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane.Selections;

namespace Stokesmith.Meshes.Plane;

/// <summary>How each rectangle of a grid is cut.</summary>
internal enum GridCells
{
    /// <summary>Two triangles, along the diagonal from lower left to upper right.</summary>
    Diagonal,

    /// <summary>Four triangles around the centre.</summary>
    Crossed,

    Quadrilateral,
}

/// <summary>Regular grids.</summary>
internal static class StructuredMesh
{
    // A grid line gives way to one that would leave less than this share of a cell beside it.
    private const double Thinnest = 0.1;

    /// <summary>A grid with the groups left, right, bottom and top. Grid point (i, j) is vertex j·(nx + 1) + i; centres follow.</summary>
    /// <param name="through">Points of the boundary at which a grid line is added, or to which one nearby is moved.</param>
    public static Mesh Rectangle(Point lower, Point upper, int nx, int ny, GridCells cells, IReadOnlyList<Point>? through = null)
    {
        int perRectangle = cells switch { GridCells.Diagonal => 2, GridCells.Crossed => 4, _ => 1 };
        MeshLimits.CheckCellCount((double)nx * ny * perRectangle, "domain.divisions", $"{nx} × {ny} divisions give", "use fewer");
        List<double> xs = Lines(lower, upper, 0, nx, through ?? []), ys = Lines(lower, upper, 1, ny, through ?? []);
        (nx, ny) = (xs.Count - 1, ys.Count - 1);
        MeshLimits.CheckCellCount((double)nx * ny * perRectangle, "domain.divisions", $"the ends of the boundaries give", "use triangles");
        int Vertex(int i, int j) => j * (nx + 1) + i;

        var vertices = new List<Point>();
        foreach (double y in ys)
        {
            foreach (double x in xs)
                vertices.Add(new Point(x, y));
        }

        var corners = new List<int>();
        for (int k = 0; k < nx * ny; k++)
        {
            int a = Vertex(k % nx, k / nx), b = a + 1, c = b + nx + 1, d = c - 1, centre = vertices.Count;
            switch (cells)
            {
                case GridCells.Diagonal:
                    corners.AddRange(c, a, b, a, c, d);
                    break;
                case GridCells.Crossed:
                    vertices.Add(Point.Midpoint(vertices[a], vertices[c]));
                    corners.AddRange(a, b, centre, b, c, centre, c, d, centre, d, a, centre);
                    break;
                default:
                    corners.AddRange(a, b, c, d);
                    break;
            }
        }

        EdgeTag[] tags =
        [
            .. Side("left", ny, j => Vertex(0, j)), .. Side("right", ny, j => Vertex(nx, j)),
            .. Side("bottom", nx, i => Vertex(i, 0)), .. Side("top", nx, i => Vertex(i, ny)),
        ];
        var reference = cells == GridCells.Quadrilateral ? ReferenceCell.Square : ReferenceCell.Triangle;
        return new Mesh([.. vertices], reference, [.. corners], tags);
    }

    private static List<double> Lines(Point lower, Point upper, int axis, int steps, IReadOnlyList<Point> through)
    {
        double from = lower[axis], to = upper[axis], step = (to - from) / steps;
        var wanted = new List<double>();
        foreach (var point in through)
        {
            if (from < point[axis] && point[axis] < to)
                wanted.Add(point[axis]);
        }

        // Ends on opposite sides that differ only by rounding share a line.
        wanted.Sort();
        double shortest = SelectedBoundary.ShortestEdge(lower, (upper - lower).Length);
        var lines = new List<double>();
        var displaced = new bool[steps + 1];
        foreach (double place in wanted)
        {
            if (lines.Count == 0 || place - lines[^1] >= shortest)
                lines.Add(place);
            int nearest = (int)Math.Round((place - from) / step);
            displaced[nearest] |= nearest > 0 && nearest < steps && Math.Abs(Between(from, to, nearest, steps) - place) < Thinnest * step;
        }

        for (int i = 0; i <= steps; i++)
        {
            if (!displaced[i])
                lines.Add(Between(from, to, i, steps));
        }

        lines.Sort();
        return lines;
    }

    private static double Between(double from, double to, int step, int steps) => step == steps ? to : from + (to - from) * step / steps;

    private static IEnumerable<EdgeTag> Side(string name, int edges, Func<int, int> vertex)
    {
        Group[] groups = [new(name)];
        return Enumerable.Range(0, edges).Select(i => new EdgeTag(vertex(i), vertex(i + 1), groups));
    }
}
