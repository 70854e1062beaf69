using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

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
    /// <summary>A grid with the groups left, right, bottom and top. Grid point (i, j) is vertex j·(nx + 1) + i; centres follow.</summary>
    public static Mesh Rectangle(Point lower, Point upper, int nx, int ny, GridCells cells)
    {
        int perRectangle = cells switch { GridCells.Diagonal => 2, GridCells.Crossed => 4, _ => 1 };
        MeshLimits.CheckCellCount((double)nx * ny * perRectangle, "domain.divisions", $"{nx} × {ny} divisions give", "use fewer");
        int Vertex(int i, int j) => j * (nx + 1) + i;

        var vertices = new List<Point>();
        for (int j = 0; j <= ny; j++)
        {
            for (int i = 0; i <= nx; i++)
                vertices.Add(new Point(Between(lower.X, upper.X, i, nx), Between(lower.Y, upper.Y, j, ny)));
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
        return new Mesh([.. vertices], cells == GridCells.Quadrilateral ? 4 : 3, [.. corners], tags);
    }

    private static double Between(double from, double to, int step, int steps) => step == steps ? to : from + (to - from) * step / steps;

    private static IEnumerable<EdgeTag> Side(string name, int edges, Func<int, int> vertex)
    {
        Group[] groups = [new(name)];
        return Enumerable.Range(0, edges).Select(i => new EdgeTag(vertex(i), vertex(i + 1), groups));
    }
}
