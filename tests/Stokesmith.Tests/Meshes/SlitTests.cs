using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Tests.Meshes;

public class SlitTests
{
    [Theory]
    [InlineData(1, 3, 1, 1)]
    [InlineData(0, 3, 3, 1)]
    [InlineData(0, 4, 5, 2)]
    public void VerticesAreDoubledExceptAtFreeTips(double from, double to, int copies, int parts)
    {
        var closed = Marked(Square(), point => point.Y == 2 && point.X >= from && point.X <= to);
        var open = Slits.Open(closed, IsWall);
        Assert.Equal(closed.VertexCount + copies, open.VertexCount);
        Assert.Equal(2 * (to - from), MeshAssert.Length(open, "wall"));
        Assert.Equal(parts, new Connectivity(open).PartCount);
    }

    [Fact]
    public void ACrossingGetsOneVertexForEachSector()
    {
        var open = Slits.Open(Marked(Square(), point => Math.Abs(point.X - 2) + Math.Abs(point.Y - 2) <= 1
            && (point.X == 2 || point.Y == 2)), IsWall);
        Assert.Equal(4, open.Vertices.ToArray().Count(point => point == new Point(2, 2)));
        Assert.Equal(8, open.FacetsOf("wall").Count());
    }

    [Fact]
    public void AWallOfOneEdgeNeedsRefining()
    {
        var closed = Marked(Square(), point => point is { Y: 2, X: >= 1 and <= 2 });
        Assert.Equal(2, Slits.CellsToRefine(closed, IsWall).Count);
        Assert.Contains("one cell wide", Assert.Throws<InputException>(() => Slits.Open(closed, IsWall)).Message);
    }

    [Fact]
    public void ASolidIsCutLikewise()
    {
        var box = BoxMesh.Create(default, new Point(4, 4, 4), 4, 4, 4);
        var open = Slits.Open(Marked(box, point => point is { X: 2, Y: <= 2 }), IsWall);
        Assert.Equal(box.VertexCount + 10, open.VertexCount);
        Assert.Equal(16, open.FacetsOf("wall").Sum(open.FacetMeasure), 1e-12);
        Assert.NotEmpty(Slits.CellsToRefine(Marked(box, point => point is { X: 2, Y: >= 1 and <= 2 }), IsWall));
    }

    private static bool IsWall(FacetTag tag) => tag.Groups[0].Name == "wall";

    private static Mesh Square() => StructuredMesh.Rectangle(default, new Point(4, 4), 4, 4, GridCells.Diagonal);

    private static Mesh Marked(Mesh mesh, Func<Point, bool> isOnWall) => mesh.WithTags(mesh.RootTags.Concat(
        from facet in Enumerable.Range(0, mesh.FacetCount)
        let corners = mesh.FacetVertices(facet).ToArray()
        where isOnWall(mesh.FacetCentre(facet)) && corners.All(vertex => isOnWall(mesh.Vertices[vertex]))
        select corners is [var a, var b, var c]
            ? new FaceTag(a, b, c, [new("wall")])
            : (FacetTag)new EdgeTag(corners[0], corners[1], [new("wall")])));
}
