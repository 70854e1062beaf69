using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid;

/// <summary>A grid of bricks, each cut in six around its diagonal from the lowest corner to the highest. Opposite sides match.</summary>
internal static class BoxMesh
{
    // A cell is a path along the three axes in some order. Corner c of a brick has the bits of c as its coordinates.
    private static readonly int[] BrickCells = [0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7, 0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7];

    /// <summary>The names of the lower and the upper side along x, then y, then z.</summary>
    public static IReadOnlyList<string> SideNames { get; } = ["left", "right", "bottom", "top", "back", "front"];

    /// <summary>Grid point (i, j, k) is vertex (k·(ny + 1) + j)·(nx + 1) + i.</summary>
    /// <exception cref="InputException">It would have too many cells.</exception>
    public static Mesh Create(Point lower, Point upper, int nx, int ny, int nz)
    {
        MeshLimits.CheckCellCount(6.0 * nx * ny * nz, "domain.divisions", $"{nx} × {ny} × {nz} divisions give", "use fewer");
        return Create(Lines(lower.X, upper.X, nx), Lines(lower.Y, upper.Y, ny), Lines(lower.Z, upper.Z, nz));
    }

    /// <summary>The grid with planes at these ascending coordinates.</summary>
    public static Mesh Create(double[] xs, double[] ys, double[] zs)
    {
        int[] counts = [xs.Length - 1, ys.Length - 1, zs.Length - 1], strides = [1, xs.Length, xs.Length * ys.Length];
        var vertices = new Point[strides[2] * zs.Length];
        var cells = new int[BrickCells.Length * counts[0] * counts[1] * counts[2]];
        for (int vertex = 0, slot = 0; vertex < vertices.Length; vertex++)
        {
            int i = vertex % xs.Length, j = vertex / strides[1] % ys.Length, k = vertex / strides[2];
            vertices[vertex] = new Point(xs[i], ys[j], zs[k]);
            if (i == counts[0] || j == counts[1] || k == counts[2])
                continue;
            foreach (int corner in BrickCells)
                cells[slot++] = vertex + (corner & 1) + (corner >> 1 & 1) * strides[1] + (corner >> 2) * strides[2];
        }

        var tags = new List<FacetTag>();
        for (int side = 0; side < SideNames.Count; side++)
        {
            Group[] groups = [new(SideNames[side])];
            int axis = side / 2, u = (axis + 1) % 3, v = (axis + 2) % 3;
            for (int square = 0; square < counts[u] * counts[v]; square++)
            {
                int low = side % 2 * counts[axis] * strides[axis] + square % counts[u] * strides[u] + square / counts[u] * strides[v];
                int high = low + strides[u] + strides[v];
                tags.Add(new FaceTag(low, low + strides[u], high, groups));
                tags.Add(new FaceTag(low, low + strides[v], high, groups));
            }
        }

        return new Mesh(vertices, ReferenceCell.Tetrahedron, cells, tags);
    }

    /// <summary>The ends of equal steps, of which the first and the last are exact.</summary>
    public static double[] Lines(double from, double to, int steps)
    {
        var lines = new double[steps + 1];
        for (int i = 0; i <= steps; i++)
            lines[i] = i == steps ? to : from + (to - from) * i / steps;
        return lines;
    }
}
