using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Tests.Meshes;

/// <summary>Checks that hold for every mesh whose whole boundary is tagged.</summary>
internal static class MeshAssert
{
    public static IEnumerable<int> Cells(this Mesh mesh) => Enumerable.Range(0, mesh.CellCount);

    /// <summary>A hanging vertex would leave untagged boundary edges inside, and change Euler's count.</summary>
    public static void Conforming(Mesh mesh, int holes)
    {
        Assert.Equal(1 - holes, mesh.VertexCount - mesh.EdgeCount + mesh.CellCount);
        Assert.All(mesh.BoundaryFacets, edge => Assert.Single(mesh.FacetGroups(edge)));
        Assert.Equal(mesh.Reference.VertexCount * mesh.CellCount, 2 * mesh.EdgeCount - mesh.BoundaryFacets.Count);
        Assert.All(mesh.Cells(), cell => Assert.True(mesh.Measure(cell) > 0));
    }

    public static double Length(Mesh mesh, string name) => mesh.FacetsOf(name).Sum(mesh.EdgeLength);

    public static IEnumerable<Point> Ends(Mesh mesh, string name) =>
        mesh.FacetsOf(name).Select(mesh.EdgeVertices)
            .SelectMany(ends => new[] { mesh.Vertices[ends.Low], mesh.Vertices[ends.High] }).Distinct();

    public static Point RandomReference(Random random)
    {
        var point = new Point(random.NextDouble(), random.NextDouble());
        return point.X + point.Y > 1 ? new Point(1, 1) - point : point;
    }
}
