using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Tests.Meshes.Solid;

/// <summary>Solid meshes for tests, and the checks that hold for each whose whole boundary is tagged.</summary>
internal static class Solids
{
    public static Mesh Cube(int nx, int ny, int nz) => BoxMesh.Create(default, new(1, 1, 1), nx, ny, nz);

    public static int[] Corners(Mesh mesh) => [.. mesh.Cells().SelectMany(cell => mesh.CellVertices(cell).ToArray())];

    /// <summary>The same cells and tags with other vertices.</summary>
    public static Mesh Mapped(Mesh mesh, Func<Point, Point> map) =>
        SolidMesh.Create([.. mesh.Vertices.ToArray().Select(map)], Corners(mesh), mesh.FaceTags());

    /// <summary>A cube whose inner vertices are moved at random, so that its cells get marks of all kinds.</summary>
    public static Mesh Shaken(int n, int seed)
    {
        var random = new Random(seed);
        double Shake(double x) => x is 0 or 1 ? x : x + 0.45 * (random.NextDouble() - 0.5) / n;
        return Mapped(InFives(n), point => new(Shake(point.X), Shake(point.Y), Shake(point.Z)));
    }

    /// <summary>A cube of n³ cubes, each cut in five. Its boundary is the group wall.</summary>
    public static Mesh InFives(int n)
    {
        int[] five = [0, 3, 5, 6, 1, 0, 3, 5, 2, 0, 3, 6, 4, 0, 5, 6, 7, 3, 5, 6];
        var cells = new List<int>();
        for (int cube = 0; cube < n * n * n; cube++)
        {
            int i = cube % n, j = cube / n % n, k = cube / (n * n);
            cells.AddRange(five.Select(c => c ^ ((i + j + k) & 1))
                .Select(c => i + (c & 1) + (n + 1) * (j + (c >> 1 & 1) + (n + 1) * (k + (c >> 2)))));
        }

        return Walled(Cube(n, n, n).Vertices.ToArray(), [.. cells]);
    }

    public static Mesh Walled(Point[] vertices, int[] cells)
    {
        var mesh = SolidMesh.Create(vertices, cells, []);
        return mesh.WithTags(mesh.BoundaryFacets.Select(face => mesh.EmptyTag(face) with { Groups = [new Group("wall")] }));
    }

    /// <summary>A hanging vertex would leave untagged boundary faces inside, and change Euler's count.</summary>
    public static void Conforming(Mesh mesh, int euler = 1)
    {
        Assert.Equal(euler, mesh.VertexCount - mesh.EdgeCount + mesh.FacetCount - mesh.CellCount);
        Assert.DoesNotContain(mesh.BoundaryFacets, face => mesh.FacetGroups(face).Count != 1);
        Assert.DoesNotContain(mesh.Cells(), cell => !(mesh.Measure(cell) > 0));
    }

    /// <summary>The worst ratio of a cell's diameter to its inradius, as a multiple of the regular tetrahedron's.</summary>
    public static double WorstShape(Mesh mesh) => mesh.Cells().Max(
        cell => mesh.Size(cell) * mesh.CellFacets(cell).ToArray().Sum(mesh.FacetMeasure) / (3 * mesh.Measure(cell))) / Math.Sqrt(24);

    /// <summary>The point of a face with these weights of its vertices, as one of its cells maps it.</summary>
    public static Point OnFace(Mesh mesh, int face, int cell, Point weights)
    {
        Point reference = default;
        for (int i = 0; i < 3; i++)
            reference += weights[i] * mesh.Reference.Vertices[mesh.CellVertices(cell).IndexOf(mesh.FacetVertices(face)[i])];
        return mesh.Position(cell, reference);
    }

    /// <summary>A point inside each face of a boundary, and one on an edge of it.</summary>
    public static IEnumerable<Point> Samples(Mesh mesh, string name) => mesh.FacetsOf(name).SelectMany(
        _ => (Point[])[new(0.2, 0.5, 0.3), new(0.4, 0.6, 0)], (face, weights) => OnFace(mesh, face, mesh.FacetCells(face).First, weights));

    public static void Watertight(Mesh mesh)
    {
        var weights = new Point(0.15, 0.6, 0.25);
        for (int face = 0; face < mesh.FacetCount; face++)
        {
            if (mesh.FacetCells(face) is (var first, >= 0 and var second))
                Assert.Equal(0, (OnFace(mesh, face, first, weights) - OnFace(mesh, face, second, weights)).Length, 1e-14);
        }
    }
}
