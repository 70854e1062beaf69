using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;

namespace Stokesmith.Tests.Meshes;

public class MeshQueryTests
{
    [Fact]
    public void TheLocatorInvertsCurvedCells()
    {
        var mesh = DomainMesher.Generate(Shapes.Disc(0, 0, 1, "outer"), [Shapes.Disc(0, 0, 0.4)], 1);
        var random = new Random(2);
        var locator = new CellLocator(mesh);
        foreach (int cell in mesh.Cells())
        {
            var reference = MeshAssert.RandomReference(random);
            var found = locator.Find(mesh.Position(cell, reference))!.Value;
            Assert.Equal(cell, found.Cell);
            Assert.True((found.Reference - reference).Length < 1e-12);
        }

        for (double angle = 0; angle < Math.Tau; angle += 0.05)
        {
            foreach (var wall in new[] { Shapes.Polar(1, angle), Shapes.Polar(0.4, angle) })
            {
                var (cell, reference) = locator.Find(new Point(Math.Round(wall.X, 7), Math.Round(wall.Y, 7)))!.Value;
                Assert.True((mesh.Position(cell, reference) - wall).Length < 1e-7);
            }

            Assert.Null(locator.Find(Shapes.Polar(1.0001, angle)));
            Assert.Null(locator.Find(Shapes.Polar(0.3999, angle)));
        }
    }

    [Fact]
    public void QuadrilateralsAreFoundAndCarriedOver()
    {
        var mesh = StructuredMesh.Rectangle(default, new(4, 2), 4, 2, GridCells.Quadrilateral);
        Assert.Equal((6, new Point(0.75, 0.875)), new CellLocator(mesh).Find(new(2.75, 1.875)));
        Assert.Null(new CellLocator(mesh).Find(new(4.01, 1)));
        Assert.Null(new CellLocator(mesh).Find(new(double.NaN, 1)));
        Assert.Equal((6, new Point(0.75, 0.875)), UniformRefinement.Refine(mesh).Locate(mesh, 26, new(0.5, 0.75)));
    }

    [Fact]
    public void PartsJoinAtVerticesAndLoopsDoNot()
    {
        Point[] vertices = [new(0, 0), new(1, 0), new(0, 1), new(2, 0), new(1, 1), new(5, 0), new(6, 0), new(5, 1)];
        var mesh = UniformRefinement.Refine(new Mesh(vertices, ReferenceCell.Triangle, [0, 1, 2, 5, 6, 7, 1, 3, 4], [])).Mesh;
        var connectivity = new Connectivity(mesh);
        Assert.Equal(2, connectivity.PartCount);
        Assert.Equal((0, 1, 0), (connectivity.PartOfCell(3), connectivity.PartOfCell(4), connectivity.PartOfCell(11)));
        Assert.Equal([6, 6, 6], mesh.BoundaryLoops().Select(loop => loop.Length));
    }

    [Fact]
    public void LoopsHaveTheFluidOnTheirLeft()
    {
        var mesh = DomainMesher.Generate(Shapes.Box(0, 0, 3, 3), [Shapes.Box(1, 1, 2, 2)], 0.5);
        Point Middle(int edge) => mesh.EdgeMidpoint(edge);
        double Turn(int[] loop) =>
            loop.Select((edge, i) => Triangles.Angle(new(1.5, 1.5), Middle(edge), Middle(loop[(i + 1) % loop.Length]))).Sum();
        Assert.Equal([-1.0, 1.0], mesh.BoundaryLoops().Select(loop => Math.Round(Turn(loop) / Math.Tau, 9)).Order());
    }

    [Fact]
    public void MeasuresFollowTheCurve()
    {
        static Mesh Bulging(double height) => new(
            [new(0, 0), new(1, 0), new(0, 1)], ReferenceCell.Triangle, [0, 1, 2],
            [new EdgeTag(1, 0, [], new Arc(new PolynomialCurve([new(1, 0), new(0.5, height), new(0, 0)]), 0, 1))]);
        Assert.Equal(0.5 + 0.2, Bulging(-0.3).TotalMeasure(), 1e-15);
        Assert.Equal(Math.Sqrt(1 + 1.3 * 1.3), Bulging(-0.3).Diameter(), 1e-15);

        // The determinant at the corner (1, 0) is 1 − 4·height.
        Assert.Null(Bulging(0.24).FindInvertedCell());
        Assert.Equal(0, Bulging(0.26).FindInvertedCell());
    }

    [Fact]
    public void PredicatesAreExactWhereFloatingPointIsNot()
    {
        double n = Math.ScaleB(1, 36), k = 12345678901;
        Assert.Equal(-1, GridPredicates.Orientation(default, new(n + 1, n), new(n, n - 1)));
        Assert.Equal(0, GridPredicates.Orientation(default, new(k, k + 2), new(3 * k, 3 * k + 6)));
        Point a = new(5 * k, 0), b = new(3 * k, 4 * k), c = new(-4 * k, 3 * k);
        Assert.False(GridPredicates.InCircle(a, b, c, new(0, -5 * k)));
        Assert.False(GridPredicates.InCircle(a, b, c, new(1, -5 * k)));
        Assert.True(GridPredicates.InCircle(a, b, c, new(-3 * k + 4, -4 * k - 2)));
    }
}
