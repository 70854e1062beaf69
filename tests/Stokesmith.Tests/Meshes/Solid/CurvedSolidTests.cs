using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Files.Checkpoints.Solid;
using Stokesmith.Flows.Solid.Selections;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Periodic;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Curved;
using Stokesmith.Meshes.Solid.Refining;

namespace Stokesmith.Tests.Meshes.Solid;

public class CurvedSolidTests
{
    private static readonly SphereSurface UnitSphere = new(default, 1);

    // The cube around the origin is mapped onto the ball, shell by shell.
    private static Point Rounded(Point p) =>
        p == default ? p : Math.Max(Math.Abs(p.X), Math.Max(Math.Abs(p.Y), Math.Abs(p.Z))) / p.Length * p;

    private static Mesh Ball(Mesh cube) =>
        Solids.Walled([.. cube.Vertices.ToArray().Select(point => Rounded(2 * point - new Point(1, 1, 1)))], Solids.Corners(cube));

    // An eighth of the shell between two spheres, whose first layer of cells has the given thickness.
    private static Mesh Shell(double firstLayer)
    {
        var grid = BoxMesh.Create([0, 1, 2, 3], [0, 1, 2, 3], [0, 1, 2, 3]);
        double[] radii = [0, 1, 1 + firstLayer, 2];
        int[] cells = [.. grid.Cells().Skip(6).SelectMany(cell => grid.CellVertices(cell).ToArray()).Select(vertex => vertex - 1)];
        Point Placed(Point p) => radii[(int)Math.Max(p.X, Math.Max(p.Y, p.Z))] / p.Length * p;
        var mesh = SolidMesh.Create([.. grid.Vertices[1..].ToArray().Select(Placed)], cells, []);
        Group Name(Point c) => new(c.X == 0 ? "x" : c.Y == 0 ? "y" : c.Z == 0 ? "z" : c.Length < 1.2 ? "inner" : "outer");
        return mesh.WithTags(mesh.BoundaryFacets.Select(face => mesh.EmptyTag(face) with { Groups = [Name(mesh.FacetCentre(face))] }));
    }

    private static double Volume(Mesh mesh, int degree)
    {
        var points = new CellPoints(new MeshGeometry(mesh, degree), Quadrature.OnCell(mesh.Reference, 3 * degree - 3));
        return mesh.Cells().Sum(cell =>
        {
            points.MoveTo(cell);
            return points.Weights.Sum();
        });
    }

    // A checkpoint must give back every point of every cell to the last bit.
    private static void AssertStoredWhole(Mesh root)
    {
        using var stream = new MemoryStream();
        StoredSolid.Write(new BinaryWriter(stream), root);
        stream.Position = 0;
        var read = StoredSolid.Read(new BinaryReader(stream), ofCase: Solids.Cube(1, 1, 1));
        var inside = new Point(0.1, 0.2, 0.3);
        Assert.Equal(stream.Length, stream.Position);
        Assert.DoesNotContain(root.Cells(), cell => root.Position(cell, inside) != read.Position(cell, inside));
        Assert.Equal(root.FaceTags().Select(tag => (tag.Bulges, tag.Surface)), read.FaceTags().Select(tag => (tag.Bulges, tag.Surface)));
    }

    [Fact]
    public void ARefinedShellThatIsCutOpenIsStoredWhole()
    {
        var shell = TrueShapes.Apply(Shell(0.5), [("outer", new SphereSurface(default, 2))]);
        var closed = TetrahedronBisection.Instance.Refine(shell, [.. shell.Cells().Select(_ => (byte)1)]).Mesh.AsSolidRoot();
        Group[] wall = [new("wall")];
        var across = Enumerable.Range(0, closed.FacetCount).Where(face => !closed.IsBoundary(face)
            && closed.FacetVertices(face).ToArray().All(vertex => Math.Abs(closed.Vertices[vertex].X - closed.Vertices[vertex].Y) < 1e-12));
        var tags = closed.FaceTags().Concat(across.Select(face => closed.EmptyTag(face) with { Groups = wall }));
        var open = Slits.Open(closed.WithTags(tags), tag => tag.Groups == wall);
        Assert.IsType<Slits.OpenedMap>(open.Curves);
        AssertStoredWhole(open);
    }

    [Fact]
    public void AnExtrusionKeepsCurvesAndNamesAndHasNoNeedles()
    {
        var plane = Shapes.CylinderChannel();
        var mesh = Extrusion.Of(plane, 0, 0.41);
        Solids.Conforming(mesh, euler: 0);
        Solids.Watertight(mesh);
        Assert.Equal(0.41 * plane.TotalMeasure(), mesh.TotalMeasure(), 1e-12);
        Assert.Equal(mesh.TotalMeasure(), Volume(mesh, 4), 1e-9);
        Assert.InRange(Solids.WorstShape(mesh), 1, 6);
        AssertStoredWhole(mesh);
        Assert.Empty(Faceting.Find(mesh));
        Assert.All(Solids.Samples(mesh, "back"), point => Assert.Equal(0, point.Z));
        Assert.Null(new FacePair(mesh, "back", "front").Mismatch());

        var locator = new CellLocator(mesh);
        Assert.Null(locator.Find(new Point(0.2 + 0.0499 * Math.Cos(0.2), 0.2 + 0.0499 * Math.Sin(0.2), 0.1)));
        foreach (var centre in mesh.Cells().Where(cell => cell % 50 == 0).Select(mesh.CellCentre))
        {
            var image = centre with { Z = 0.41 - centre.Z };
            Assert.Equal(0, (mesh.CellCentre(locator.Find(image)!.Value.Cell) - image).Length, 1e-14);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnExtrusionKeepsPeriodicPairs(bool quadrilaterals)
    {
        var grid = StructuredMesh.Rectangle(default, new(2, 1), 3, 2, quadrilaterals ? GridCells.Quadrilateral : GridCells.Crossed);
        var plane = Gluing.Glue(grid, [new SidePair(grid, "left", "right"), new SidePair(grid, "bottom", "top")]).Mesh;
        var mesh = Extrusion.Of(plane, -1, 1, layers: 3);
        Assert.Null(new FacePair(mesh, "left", "right").Mismatch());
        Assert.Null(new FacePair(mesh, "bottom", "top").Mismatch());
        mesh = FaceGluing.Glue(mesh, [new FacePair(mesh, "back", "front")], firstNumber: 2).Mesh;
        mesh = UniformBisection.Refine(mesh).Mesh;
        Solids.Conforming(mesh);
        Assert.Equal(4, mesh.Cells().Sum(mesh.Measure), 1e-12);
        Assert.Equal(2 * mesh.CellCount, mesh.GluedCount(2));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.05)]
    public void SpheresAreExactAndPlanesStayPlane(double firstLayer)
    {
        var faceted = Shell(firstLayer);
        Assert.Contains(Faceting.Find(faceted), found => faceted.FacetGroups(found.Face)[0].Name == "outer");
        var root = TrueShapes.Apply(faceted, [("inner", UnitSphere), ("outer", new SphereSurface(default, 2))]);
        Assert.Null(root.FindInvertedCell());
        AssertStoredWhole(root);
        Assert.Empty(Faceting.Find(root));
        Assert.Equal(7 * Math.PI / 6, root.TotalMeasure(), 1e-10);
        var mesh = UniformBisection.Refine(root).Mesh;
        Solids.Conforming(mesh);
        Solids.Watertight(mesh);
        Assert.All(Solids.Samples(mesh, "inner"), point => Assert.Equal(1, point.Length, 1e-14));
        Assert.All(Solids.Samples(mesh, "outer"), point => Assert.Equal(2, point.Length, 1e-14));
        Assert.All(Solids.Samples(mesh, "y"), point => Assert.Equal(0, point.Y, 1e-15));
        Assert.All(mesh.FacetsOf("z"), face => Assert.False(mesh.Tag(face)!.IsCurved));

        var locator = new CellLocator(mesh);
        foreach (var point in Solids.Samples(mesh, "inner").Select(point => 1.001 * point))
        {
            var (cell, reference) = Assert.NotNull(locator.Find(point));
            Assert.Equal(0, (mesh.Position(cell, reference) - point).Length, 1e-12);
            Assert.Null(locator.Find(0.998 * point));
        }
    }

    // A map that is smooth in each cell is interpolated to the order degree + 1.
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void TheCellsOfADegreeApproachTheSphereAtItsRate(int degree)
    {
        var root = TrueShapes.Apply(Shell(0.5), [("outer", new SphereSurface(default, 2))]);
        double Error(Mesh mesh)
        {
            var points = new FacetPoints(new MeshGeometry(mesh, degree), 2 * degree + 2);
            return Math.Sqrt(mesh.FacetsOf("outer").Sum(face =>
            {
                points.MoveTo(face);
                return points.Near.Positions.Zip(points.Weights, (point, weight) => weight * Math.Pow(point.Length - 2, 2)).Sum();
            }));
        }

        var fine = UniformBisection.Refine(root).Mesh;
        Assert.InRange(Math.Log2(Error(fine) / Error(UniformBisection.Refine(fine).Mesh)), degree + 0.8, degree + 2.2);
    }

    // Cells with several faces on the sphere would be flat along the edges between them.
    [Fact]
    public void CellsThatASphereWouldFlattenAreMended()
    {
        var mesh = TrueShapes.Apply(Ball(Solids.Cube(4, 4, 4)), [("wall", UnitSphere)]);
        Solids.Conforming(mesh);
        Solids.Watertight(mesh);
        Assert.Equal(4 * Math.PI / 3, mesh.TotalMeasure(), 1e-9);
        Assert.All(mesh.Cells(), cell => Assert.True(CellMap.Stretch(mesh, cell).Least > 0.05));
        AssertStoredWhole(mesh);
    }

    // The dent over a short diagonal has a steep sliver for one of its faces, as Gmsh leaves at the poles of a sphere.
    [Fact]
    public void ACellInsideTheBodyIsSelectedWholeAndLeftOut()
    {
        var shell = Shell(0.5);
        Point[] vertices = shell.Vertices.ToArray();
        int At(double y, double z) => Array.FindIndex(vertices, point => (point - UnitSphere.Project(new(1, y, z))).Length < 1e-12);
        int[] dent = [At(0, 0), At(1, 0), At(0, 1), At(1, 1)];
        vertices[dent[3]] = UnitSphere.Project(new(1, 0.55, 0.55));
        var mesh = SolidMesh.Create(vertices, [.. Solids.Corners(shell), .. dent], []);
        var where = Formula.Parse("x^2 + y^2 + z^2 == 1", name => Formula.Variable(name[0] - 'x'), []);
        var onSphere = new FaceCondition(where, size: 2, isFromFile: false);
        int[] selected = [.. mesh.BoundaryFacets.Where(face => onSphere.On(mesh, face).IsSelected)];
        Assert.Equal(6, selected.Length);
        Assert.Contains(selected, face => Math.Abs(mesh.FaceNormal(face).Dot(mesh.FacetCentre(face))) < 0.5);

        var named = mesh.WithTags(selected.Select(face => mesh.EmptyTag(face) with { Groups = [new Group("inner")] }));
        var curved = TrueShapes.Apply(named, [("inner", UnitSphere)]);
        Assert.Equal(TrueShapes.Apply(shell, [("inner", UnitSphere)]).TotalMeasure(), curved.TotalMeasure(), 1e-8);
        AssertStoredWhole(curved);
    }

    [Fact]
    public void ACylinderThatIsCutAskewKeepsItsEndsPlane()
    {
        var disc = DomainMesher.Generate(Shapes.Disc(0, 0, 1), [], 0.8);
        var pipe = Solids.Mapped(Extrusion.Of(disc, 0, 2), point => point with { Z = point.Z + 0.4 * point.X });
        var mesh = TrueShapes.Apply(pipe, [("disc", new CylinderSurface(new(0, 0, 7), new(0, 0, -3), 1))]);
        Assert.Equal(2 * Math.PI, mesh.TotalMeasure(), 1e-10);
        AssertStoredWhole(mesh);
        Assert.All(Solids.Samples(mesh, "disc"), point => Assert.Equal(1, double.Hypot(point.X, point.Y), 1e-14));
        Assert.All(Solids.Samples(mesh, "front"), point => Assert.Equal(2 + 0.4 * point.X, point.Z, 1e-14));
        Assert.Null(new FacePair(mesh, "back", "front").Mismatch());
    }

    [Fact]
    public void ABoundaryOffItsShapeIsRefusedWithThePlace()
    {
        var fault = Assert.Throws<InputException>(() => TrueShapes.Apply(Shell(0.5), [("outer", new SphereSurface(default, 2.1))]));
        Assert.Matches(@"boundary.outer.sphere: the boundary's vertex \(.*,.*,.*\) is not on this sphere: it is 2 from", fault.Message);
        var around = new CylinderSurface(new(0.5, 0.5, 0), Point.Unit(2), Math.Sqrt(0.5));
        fault = Assert.Throws<InputException>(() => TrueShapes.Apply(Solids.InFives(1), [("wall", around)]));
        Assert.Contains("cuts across this cylinder", fault.Message);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void CellsOfHigherOrderFollowTheirNodesInEitherOrientation(int order)
    {
        // The determinant of this map is 1 + 0.6z², so the cube's image has the volume 1.2.
        static Point Bent(Point p) => new(p.X + 0.3 * p.Y * p.Y, p.Y, p.Z + 0.2 * p.Z * p.Z * p.Z);
        var cube = Solids.Cube(2, 2, 2);
        int[] cells = Solids.Corners(cube);
        for (int cell = 0; cell < cube.CellCount; cell += 2)
            cells.AsSpan(4 * cell, 2).Reverse();
        Point[] Nodes(int[] v) => [.. CellNodes.Lattice(order).Select(at => Bent(cube.Vertices[v[0]]
            + cube.Reference.Jacobian(Array.ConvertAll(v, i => cube.Vertices[i])) * new Point(at.I, at.J, at.K) / order))];
        var nodes = new CellNodes([.. cells.Chunk(4).Select(Nodes)]);
        var mesh = SolidMesh.Create([.. cube.Vertices.ToArray().Select(Bent)], cells, cube.FaceTags(), nodes: nodes);
        Solids.Watertight(mesh);
        Assert.Equal(1.2, mesh.TotalMeasure(), 1e-12);
        Assert.Equal(1.2, Volume(mesh, 3), 1e-13);
        AssertStoredWhole(mesh);
        Assert.All(mesh.FaceTags(), tag => Assert.Equal(tag.Groups[0].Name is "left" or "right", tag.IsCurved));
    }

    [Fact]
    public void FoldedAndOverlappingCellsAreRefused()
    {
        Point[] nodes = [.. CellNodes.Lattice(2).Select(at => new Point(at.I, at.J, at.K) / 2)];
        nodes[CellNodes.Index(2, 1, 1, 0)] = new Point(0.1, 0.1);
        Point[] corners = [.. ReferenceCell.Tetrahedron.Vertices];
        Assert.Contains(
            "folds over", Assert.Throws<InputException>(() => SolidMesh.Create(corners, [0, 1, 2, 3], [], null, new([nodes]))).Message);
        Assert.Contains(
            "same side", Assert.Throws<InputException>(() => Solids.Walled([.. corners, new(1, 1, 1)], [0, 1, 2, 3, 0, 1, 2, 4])).Message);
    }
}
