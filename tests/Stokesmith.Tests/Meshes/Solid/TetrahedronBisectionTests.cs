using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Refining;

namespace Stokesmith.Tests.Meshes.Solid;

public class TetrahedronBisectionTests
{
    private static readonly TetrahedronBisection Refiner = TetrahedronBisection.Instance;

    private static byte[] AtRandom(Mesh mesh, Random random) => [.. mesh.Cells().Select(_ => (byte)Math.Max(0, random.Next(-20, 3)))];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void RandomMarksGiveConformingMeshesThatNest(int seed)
    {
        var random = new Random(seed);
        var mesh = Solids.Shaken(2, seed);
        for (int step = 0; step < 5; step++)
        {
            byte[] depths = AtRandom(mesh, random);
            var refinement = Refiner.Refine(mesh, depths);
            var fine = refinement.Mesh;
            Solids.Conforming(fine);
            Assert.Equal(1, fine.Cells().Sum(fine.Measure), 1e-12);
            Assert.True(fine.Vertices[..mesh.VertexCount].SequenceEqual(mesh.Vertices));
            foreach (int cell in fine.Cells())
            {
                var (old, reference) = refinement.Locate(mesh, cell, fine.Reference.Centroid);
                Assert.Equal(0, (mesh.Position(old, reference) - fine.CellCentre(cell)).Length, 1e-14);
                Assert.True(fine.Measure(cell) * (1 << depths[old]) < 1.001 * mesh.Measure(old));
            }

            mesh = fine;
        }
    }

    [Fact]
    public void UniformRefinementHalvesEveryEdge()
    {
        var mesh = Solids.Shaken(2, 3);
        for (int step = 0; step < 2; step++)
        {
            var fine = UniformBisection.Refine(mesh).Mesh;
            Solids.Conforming(fine);
            Assert.Equal(8 * mesh.CellCount, fine.CellCount);
            Assert.Equal(mesh.VertexCountWhenHalved(), fine.VertexCount);
            mesh = fine;
        }

        var cube = UniformBisection.Refine(Solids.Cube(2, 2, 2)).Mesh;
        Assert.All(cube.Cells(), cell => Assert.Equal(Math.Sqrt(3) / 4, cube.Size(cell), 1e-15));
    }

    [Fact]
    public void ShapesStopWorseningAndTheClosureStaysLocal()
    {
        var mesh = Solids.Shaken(2, 4);
        var shapes = new List<double>();
        var counts = new List<int>();
        for (int step = 0; step < 20; step++)
        {
            var coarse = mesh;
            mesh = Refiner.Refine(mesh, [.. mesh.Cells().Select(cell => (byte)(coarse.CellVertices(cell).Contains(13) ? 3 : 0))]).Mesh;
            shapes.Add(Solids.WorstShape(mesh));
            counts.Add(mesh.CellCount);
        }

        Solids.Conforming(mesh);
        Assert.Equal(shapes[4], shapes[^1], 1e-6);
        Assert.InRange(shapes[^1], 1, 3 * Solids.WorstShape(mesh.Root));
        Assert.Equal(counts[9] - counts[7], counts[19] - counts[17]);
    }

    [Fact]
    public void CoarseningTakesBisectionsBack()
    {
        var root = Solids.Shaken(2, 5);
        var once = UniformBisection.Refine(root).Mesh;
        var mesh = Refiner.Refine(once, AtRandom(once, new Random(5))).Mesh;
        Mesh Changed(Mesh from, sbyte change) => Refiner.Rebuild(from, [.. from.Cells().Select(_ => change)]).Mesh;
        var same = Changed(mesh, 0);
        Assert.Equal(mesh.Cells().Select(mesh.CellCentre), same.Cells().Select(same.CellCentre));
        Assert.Equal(root.CellCount, Changed(once, -3).CellCount);

        var random = new Random(6);
        var mixed = Refiner.Rebuild(mesh, [.. mesh.Cells().Select(_ => (sbyte)(random.Next(30) == 0 ? 2 : -2))]);
        Solids.Conforming(mixed.Mesh);
        foreach (int cell in mixed.Mesh.Cells())
        {
            var (old, reference) = mixed.Locate(mesh, cell, new Point(0.1, 0.2, 0.3));
            Assert.Equal(0, (mesh.Position(old, reference) - mixed.Mesh.Position(cell, new Point(0.1, 0.2, 0.3))).Length, 1e-14);
        }
    }

    // Gluing k directions of a cube leaves no boundary that a face could miss, and makes Euler's count zero.
    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    public void PeriodicFacesStayPaired(int directions, int divisions)
    {
        var box = BoxMesh.Create(new(0.1, 0, 0), new(1.4, 0.7, 1), divisions, divisions, divisions);
        FacePair[] pairs =
            [.. Enumerable.Range(0, directions).Select(i => new FacePair(box, BoxMesh.SideNames[2 * i], BoxMesh.SideNames[2 * i + 1]))];
        Assert.All(pairs, pair => Assert.Null(pair.Mismatch()));
        var mesh = FaceGluing.WithTwoCellsAcross(FaceGluing.Glue(box, pairs).Mesh);
        Assert.False(mesh.Periodicity!.HasCellThatMeetsItself());
        var random = new Random(directions);
        for (int step = 0; step < 4; step++)
            mesh = Refiner.Refine(mesh, AtRandom(mesh, random)).Mesh;
        Solids.Conforming(mesh);
        Assert.Equal(0, mesh.GluedCount(0) - mesh.GluedCount(1) + mesh.GluedCount(2) - mesh.CellCount);
        Assert.All(mesh.Periodicity!.Facets, face =>
            Assert.Equal(0, (mesh.FacetCentre(face) + mesh.Tag(face)!.Period!.Shift - mesh.FacetCentre(mesh.Partner(face))).Length, 1e-14));
    }

    [Fact]
    public void SidesThatDoNotMatchAreNamed()
    {
        Assert.Contains("has no partner at", new FacePair(Solids.Cube(2, 2, 2), "left", "top").Mismatch());

        // The cube in five has crossing diagonals on opposite sides.
        var five = Solids.InFives(1);
        Group Side(FaceTag tag) => new($"x={tag.Vertices.Sum(vertex => five.Vertices[vertex].X)}");
        var named = five.WithTags(five.FaceTags().Select(tag => tag with { Groups = [Side(tag)] }));
        Assert.Contains("the same triangles", new FacePair(named, "x=0", "x=3").Mismatch());
    }
}
