using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Tests.Meshes;

public class MeshTests
{
    [Fact]
    public void ACurvedSideFollowsItsArcAndTheOthersStayStraight()
    {
        var arc = new Arc(new Circle(default, 1), 0, Math.PI / 2);
        var mesh = new Mesh(
            [new(1, 0), new(0, 1), new(0, 0)], ReferenceCell.Triangle, [0, 1, 2], [new EdgeTag(0, 1, [new Group("rim")], arc)]);

        Assert.Equal(1, mesh.Position(0, new Point(0.3, 0)).Length, 1e-15);
        Assert.Equal(0, mesh.Position(0, new Point(0, 0.3)).Y, 1e-15);
        Assert.Equal([mesh.FindEdge(0, 1)], mesh.FacetsOf("rim"));
    }
}
