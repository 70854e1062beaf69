using Stokesmith.Files.MeshFiles;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using static Stokesmith.Tests.Files.MeshFiles.ForeignSamples;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>How solid cells are split, and which are refused.</summary>
public class SolidFileTests
{
    private const string Corner = "0 0 0, 1 0 0, 0 1 0, 0 0 1";
    private const string Cube = "0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1";
    private const string Brick = "5 1 1 2 3 4 5 6 7 8";

    [Theory]
    [InlineData(Corner + ", 0.2 0.2 0.5", "4 0 1 2 3 4, 4 0 1 3 2 5", "lie on the same side of the face between node")]
    [InlineData(Corner + ", 1 1 1", "4 0 1 2 3 5, 4 0 1 2 5 4, 4 0 1 5 3 4, 4 0 5 2 3 4", "tetrahedron 4 at (0.5, 0.5, 0.5) is inverted")]
    [InlineData(Corner + ", 0 0 -1, 1 1 -2", "4 0 1 2 3 4, 4 0 1 3 2 5, 4 0 1 3 2 6", "a face cannot be shared by three cells")]
    [InlineData(Corner + ", 0 0 -1, 0.5 0.5 0", "4 0 1 2 3 4, 4 0 1 2 6 5, 4 0 1 6 3 5", "hanging node: node 6 at (0.5, 0.5, 0)")]
    [InlineData(Corner + ", 0.1 0.1 0, 0.5 0.1 0, 0.1 0.5 0, 0 0 -1", "4 0 1 2 3 4, 4 0 5 6 7 8", "without being joined")]
    [InlineData(Corner + ", 0.6 0.6 0, -0.3 0.6 0, 0.6 -0.3 0, 0 0 -1", "4 0 1 2 3 4, 4 0 5 6 7 8", "in only a part of the face")]
    [InlineData(Corner + ", 0.2 0.2 0.2, 2 1 1, 1 2 1, 1 1 2", "4 0 1 2 3 4, 4 0 5 6 7 8", "crosses itself")]
    [InlineData(Corner + ", 0.1 0.1 0.1, 0.3 0.1 0.1, 0.1 0.3 0.1, 0.1 0.1 0.3", "4 0 1 2 3 4, 4 0 5 6 7 8", "meshed twice")]
    [InlineData(Corner + ", " + Corner, "4 0 1 2 3 4, 4 0 5 6 7 8", "meshed twice")]
    [InlineData(Cube + ", 0.5 0.5 2", Brick + ", 4 0 5 6 8 9, 4 0 6 7 8 9", "put a pyramid between them")]
    [InlineData(Cube, "5 0 1 2 4 3 5 6 7 8", "hexahedron 1 at (0.5, 0.5, 0.5) is tangled")]
    [InlineData(Corner + ", 0.5 0.7 0.7, 0.5 0.5 0, 0 0.5 0, 0 0 0.5, 0 0.5 0.5, 0.5 0 0.5", "11 0 1 2 3 4 5 6 7 8 9 10", "-optimize_ho")]
    [InlineData(Corner + ", 0.5 -0.1 0, 0.5 0.5 0, 0 0.5 0, 0 0 0.5, 0 0.5 0.5, 0.5 0 0.5, 0 0 -1",
        "11 0 1 2 3 4 5 6 7 8 9 10, 4 0 1 3 2 11", "give different shapes")]
    [InlineData(Corner, "2 0 1 2 3, 2 0 1 2 4, 2 0 1 3 4, 2 0 2 3 4", "a surface without a volume")]
    public void BadCellsAreNamedWithTheirLine(string nodes, string elements, string words)
    {
        string message = Assert.Throws<InputException>(() => Read(nodes, elements)).Message;
        Assert.Matches(@"m\.msh:\d+:1: ", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("5 0 5 6 7 8 1 2 3 4", 1, 6)]
    [InlineData("5 0 1 2 3 3 5 6 7 7, 6 0 1 4 3 5 8 7", 1, 6)]
    [InlineData("5 0 1 2 3 4 5 5 5 5", 1 / 3.0, 2)]
    [InlineData("4 0 1 4 2 5", 1 / 6.0, 1)]
    public void MirroredAndCollapsedCellsAreNoFault(string elements, double volume, int tetrahedra)
    {
        var file = Read(Cube, elements);
        Assert.Equal(volume, file.Measure, 1e-15);
        Assert.Equal(tetrahedra, file.Mesh.CellCount);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void InnerFacesKeepTheirGroups()
    {
        var file = Read(HouseNodes, Brick + ", 6 2 5 6 9 8 7 10, 3 9 5 6 7 8");
        Assert.Equal((new Group(null, 9), 1), Assert.Single(file.Boundaries));
        Assert.Equal([false, false], file.Mesh.RootTags.Select(tag => file.Mesh.IsBoundary(file.Mesh.FindFacet(tag.Vertices))));
    }

    [Fact]
    public void CellsThatTouchAlongAnEdgeAreParted()
    {
        var file = Read(Corner + ", 0 -1 0, 0 0 -1", "4 1 1 2 3 4, 4 2 1 2 5 6, 2 7 1 2 5");
        Assert.Contains("a point or a line", Assert.Single(file.Warnings));
        Assert.Equal((6, 8, 2), (file.Vertices, file.Mesh.VertexCount, new Connectivity(file.Mesh).PartCount));
        Assert.Equal(2, file.Mesh.Regions(file.Mesh.FacetCells(file.Mesh.FacetsOf("7").Single()).First).Single().Number);
    }

    [Fact]
    public void CoincidentNodesLeaveASlit() =>
        Assert.Contains("are coincident (and 2 more", Read(Corner + ", 0 0 0, 1 0 0, 0 1 0, 0 0 -1", "4 0 1 2 3 4, 4 0 5 6 7 8").Slit);

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(2, 0.25)]
    public void DistortedBricksAreCutConformingly(int order, double distortion)
    {
        var file = Bricks(5, order, distortion);
        Assert.Equal(125, file.Measure, 1e-10);
        Assert.Equal((6 * 25, 12 * 25), (file.BoundaryFacets, file.Mesh.BoundaryFacets.Count));
        Assert.Equal(order, file.Order);
    }

    // One of the tetrahedra from this cell's lowest corner would be inside out. The volume is that within its twelve triangles.
    [Fact]
    public void AWarpedCellIsCutFromItsCentre()
    {
        const string Corners = "0.3 0.3 0.3, 1 -0.3 -0.1, 0.7 0.9 0, -0.3 0.7 0, 0.3 -0.2 0.9, 1.2 0.3 1.3, 1.3 0.9 1.2, -0.3 1.2 0.7";
        var file = Read(Corners, Brick);
        Assert.Equal((8, 9, 12), (file.Vertices, file.Mesh.VertexCount, file.Mesh.CellCount));
        Assert.Equal(0.9871666667, file.Measure, 1e-9);
    }

    // The layer is 0.001 thick, and follows the saddle z = xy/2 + x²/10. Its faces are twisted far more than that.
    [Fact]
    public void AThinCurvedLayerOnAWarpedWallStaysValid()
    {
        var shape = RawShape.Complete(ElementKind.Hexahedron, 2);
        Point[] lower = [.. shape.Lattice.ToArray().Select(place => place / 2)];
        Point[] places = [.. lower, .. lower.Select(place => place + Point.Unit(2))];
        var distinct = places.Distinct().ToList();
        var nodes = distinct.Select(p => FormattableString.Invariant($"{p.X} {p.Y} {p.X * p.Y / 2 + p.X * p.X / 10 + p.Z / 2000:R}"));
        var cells = places.Chunk(shape.Nodes).Select(cell => $"12 0 {string.Join(' ', cell.Select(p => distinct.IndexOf(p) + 1))}");
        Assert.Equal(0.001, Read(string.Join(", ", nodes), string.Join(", ", cells)).Measure, 1e-14);
    }

    [Fact]
    public void OppositeSidesAreCutAlikeWhateverTheNodesNumbers()
    {
        var mesh = Bricks(3, 1, 0).Mesh;
        string[] Side(double x) =>
            [.. mesh.BoundaryFacets.Select(mesh.FacetCentre).Where(p => p.X == x).Select(p => SolidMesh.Place(p with { X = 0 })).Order()];
        Assert.Equal(18, Side(0).Length);
        Assert.Equal(Side(0), Side(3));
    }

    private static MeshFile Read(string nodes, string elements) => MeshSamples.Read(Solid(nodes, elements));

    private static Point Floor(Point point) => new(Math.Floor(point.X), Math.Floor(point.Y), Math.Floor(point.Z));

    private static IEnumerable<Point> Shifts(double largest)
    {
        for (var random = new Random(2); ;)
            yield return 2 * largest * new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
    }

    // The cube [0, n]³, in hexahedra of 8 or 20 nodes that are numbered at random. Its inner nodes are moved at random.
    private static MeshFile Bricks(int n, int order, double distortion)
    {
        var shape = RawShape.Incomplete(ElementKind.Hexahedron, order);
        var cells = Enumerable.Range(0, n * n * n).Select(cell => new Point(cell % n, cell / n % n, cell / (n * n)))
            .Select(origin => shape.Lattice[..shape.Nodes].ToArray().Select(place => origin + place / order).ToArray()).ToList();
        Point[] nodes = [.. cells.SelectMany(cell => cell).Distinct()];
        new Random(1).Shuffle(nodes);
        var shifts = nodes.OrderBy(node => (node.X, node.Y, node.Z)).Where(node => node == Floor(node))
            .Zip(Shifts(distortion)).ToDictionary(pair => pair.First, pair => pair.Second);

        // The middle of an edge follows its ends, and bends it a little.
        Point Moved(Point node)
        {
            var shift = node == Floor(node) ? shifts[node] : 0.5 * (shifts[Floor(node)] + 0.99 * shifts[2 * node - Floor(node)]);
            double Along(int axis) => node[axis] == 0 || node[axis] == n ? node[axis] : node[axis] + shift[axis];
            return new(Along(0), Along(1), Along(2));
        }

        var numbers = nodes.Index().ToDictionary(pair => pair.Item, pair => pair.Index + 1);
        return Read(
            string.Join(", ", nodes.Select(Moved).Select(p => FormattableString.Invariant($"{p.X:R} {p.Y:R} {p.Z:R}"))),
            string.Join(", ", cells.Select(cell => $"{(order == 1 ? 5 : 17)} 0 {string.Join(' ', cell.Select(node => numbers[node]))}")));
    }
}
