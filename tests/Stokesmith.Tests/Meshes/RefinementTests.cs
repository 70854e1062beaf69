using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Tests.Meshes;

public class RefinementTests
{
    private static Mesh Square(int n, GridCells cells = GridCells.Diagonal) => StructuredMesh.Rectangle(default, new(1, 1), n, n, cells);

    private static Refinement Bisect(Mesh mesh, Func<int, int> depth) =>
        Bisection.Refine(mesh, [.. mesh.Cells().Select(cell => (byte)depth(cell))]);

    private static Refinement Rebuild(Mesh mesh, Func<int, int> change) =>
        Coarsening.Rebuild(mesh, [.. mesh.Cells().Select(cell => (sbyte)change(cell))]);

    [Theory]
    [InlineData(0, 20, 24)]
    [InlineData(1, 32, 48)]
    [InlineData(2, 20, 12)]
    public void GridsHaveTheirCountsAndExactSides(int cells, int vertexCount, int cellCount)
    {
        var mesh = StructuredMesh.Rectangle(new(0.1, -0.3), new(0.7, 0.41), 3, 4, (GridCells)cells);
        Assert.Equal((vertexCount, cellCount), (mesh.VertexCount, mesh.CellCount));
        foreach (var each in new[] { mesh, UniformRefinement.Refine(mesh).Mesh })
        {
            MeshAssert.Conforming(each, 0);
            Assert.Equal(0.6 * 0.71, each.Cells().Sum(each.Measure), 1e-14);
            Assert.All(MeshAssert.Ends(each, "right"), point => Assert.Equal(0.7, point.X));
            Assert.All(MeshAssert.Ends(each, "top"), point => Assert.Equal(0.41, point.Y));
            Assert.Equal(0.6, MeshAssert.Length(each, "bottom"), 1e-14);
        }
    }

    [Fact]
    public void AHugeGridIsRefused() =>
        Assert.Equal("domain.divisions", Assert.Throws<InputException>(() => Square(int.MaxValue)).Faults.Single().Key);

    [Fact]
    public void BisectionClosesWithNoMoreThanItMust()
    {
        var once = Bisect(Square(4), cell => cell == 10 ? 1 : 0).Mesh;
        Assert.Equal((26, 34), (once.VertexCount, once.CellCount));

        // Three edges of the cell, and the diagonals of two neighbouring squares.
        Assert.Equal(30, Bisect(Square(4), cell => cell == 10 ? 2 : 0).Mesh.VertexCount);
        Assert.Equal(45, Bisect(Square(4), cell => cell % 5).Mesh.SmallestAngle(), 1e-9);
    }

    [Fact]
    public void BisectionClosesWhenRefinementEdgesRunInACircle()
    {
        Point[] vertices = [.. Enumerable.Range(0, 6).Select(i => Shapes.Polar(1, i * Math.PI / 3)), default];
        var tags = Enumerable.Range(0, 6).Select(i => new EdgeTag(i, (i + 1) % 6, [new("rim")]));
        var wheel = new Mesh(
            vertices, ReferenceCell.Triangle, [.. Enumerable.Range(0, 6).SelectMany(i => new[] { 6, i, (i + 1) % 6 })], tags);
        var refined = Bisect(wheel, cell => cell == 0 ? 1 : 0).Mesh;
        MeshAssert.Conforming(refined, 0);
        Assert.Equal(18, refined.CellCount);
    }

    [Fact]
    public void RedGreenBlueCutsOneRedTwoBlueAndThreeGreen()
    {
        var refinement = RedGreenBlue.Refine(Square(4), [.. Enumerable.Range(0, 32).Select(cell => cell == 10)]);
        Assert.Equal(
            [2, 2, 2, 3, 3, 4], refinement.Origins.CountBy(origin => origin).Select(pair => pair.Value).Where(count => count > 1).Order());
        Assert.Equal(45, refinement.Mesh.SmallestAngle(), 1e-9);
    }

    [Fact]
    public void CoarseningUndoesBisection()
    {
        var root = Square(3);
        var random = new Random(1);
        var fine = Bisect(Bisect(root, _ => random.Next(4)).Mesh, _ => random.Next(3)).Mesh;
        var same = Rebuild(fine, _ => 0);
        Assert.Equal(fine.Cells(), same.Origins);
        Assert.All(fine.Cells(), cell => Assert.Equal(fine.Corner(cell, 2), same.Mesh.Corner(cell, 2)));
        Assert.Equal(root.CellCount, Rebuild(fine, _ => -100).Mesh.CellCount);
        Assert.Equal(Bisect(fine, cell => cell % 3).Mesh.CellCount, Rebuild(fine, cell => cell % 3).Mesh.CellCount);
        Assert.Equal(4 * root.CellCount, Rebuild(Bisect(root, _ => 4).Mesh, _ => -2).Mesh.CellCount);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RandomRefiningAndCoarseningKeepsTheDomain(bool curved)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            var random = new Random(seed);
            var hole = curved ? Shapes.Disc(0.5, 0.4, 0.2) : Outline.Rectangle(new(0.3, 0.3), new(0.7, 0.5), "block");
            var mesh = DomainMesher.Generate(Shapes.Box(0, 0, 2, 0.9), [hole], 0.5);
            for (int step = 0; step < 8; step++)
            {
                var refinement = RandomStep(mesh, random);
                CarriesPointsOver(mesh, refinement, random);
                mesh = refinement.Mesh;
                MeshAssert.Conforming(mesh, 1);
                Assert.Null(mesh.FindInvertedCell());
                Assert.Equal(2, MeshAssert.Length(mesh, "top"), 1e-13);
                Assert.All(MeshAssert.Ends(mesh, "top"), point => Assert.Equal(0.9, point.Y));
                Assert.All(MeshAssert.Ends(mesh, "disc"), point => Assert.Equal(0.2, (point - new Point(0.5, 0.4)).Length, 1e-15));
                double angles = mesh.FacetsOf("disc").Sum(edge => 2 * Math.Asin(mesh.EdgeLength(edge) / 0.4));
                double polygon = mesh.FacetsOf("disc").Sum(edge => 0.02 * Math.Sin(2 * Math.Asin(mesh.EdgeLength(edge) / 0.4)));
                Assert.Equal(curved ? Math.Tau : 1.2, angles + MeshAssert.Length(mesh, "block"), 1e-13);
                Assert.Equal(1.8 - (curved ? polygon : 0.08), mesh.Cells().Sum(mesh.Measure), 1e-12);
            }
        }
    }

    [Fact]
    public void DeepRefinementAtACurvedWallStaysValidAndFindable()
    {
        var mesh = Shapes.CylinderChannel();
        var target = new Point(0.2, 0.2) + Shapes.Polar(0.05, 1);
        for (int level = 0; level < 24; level++)
        {
            int found = new CellLocator(mesh).Find(target)!.Value.Cell;
            mesh = Bisect(mesh, cell => cell == found ? 2 : 0).Mesh;
        }

        Assert.InRange(mesh.Cells().Min(mesh.Size), 1e-10, 1e-8);
        Assert.Null(mesh.FindInvertedCell());
        Assert.True(mesh.SmallestAngle() > 15);
        CarriesPointsOver(mesh, Rebuild(mesh, _ => -2), new Random(0));
    }

    [Fact]
    public void ANewRootKeepsGroupsAndCurves()
    {
        var mesh = Bisect(Shapes.CylinderChannel(), cell => cell % 4).Mesh;
        var root = mesh.AsRoot();
        Assert.Equal(mesh.CellCount, Rebuild(root, _ => -100).Mesh.CellCount);
        Assert.Equal(mesh.TotalMeasure(), root.TotalMeasure(), 1e-14);
        Assert.Equal(mesh.FacetsOf("disc"), root.FacetsOf("disc"));
        Assert.All(mesh.Cells(), cell => Assert.True((mesh.Position(cell, new(0.3, 0)) - root.Position(cell, new(0.3, 0))).Length < 1e-11));
    }

    private static Refinement RandomStep(Mesh mesh, Random random) => (mesh.CellCount > 1500 ? 0 : random.Next(5)) switch
    {
        0 => Rebuild(mesh, _ => random.Next(-4, 0)),
        1 => Rebuild(mesh, _ => random.Next(-2, 3)),
        2 => Bisect(mesh, _ => Math.Max(0, random.Next(-8, 4))),
        3 => RedGreenBlue.Refine(mesh, [.. mesh.Cells().Select(_ => random.Next(8) == 0)]),
        _ => UniformRefinement.Refine(mesh),
    };

    private static void CarriesPointsOver(Mesh old, Refinement refinement, Random random)
    {
        foreach (int cell in refinement.Mesh.Cells())
        {
            var reference = cell % 2 == 0 ? MeshAssert.RandomReference(random) : ReferenceCell.Triangle.Vertices[cell % 3];
            var (oldCell, local) = refinement.Locate(old, cell, reference);
            Assert.True(Math.Min(Math.Min(local.X, local.Y), 1 - local.X - local.Y) > -1e-12);
            Assert.True((old.Position(oldCell, local) - refinement.Mesh.Position(cell, reference)).Length < 1e-14);
        }
    }
}
