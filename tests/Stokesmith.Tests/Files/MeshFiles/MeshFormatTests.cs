using System.Text;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Tests.Meshes;
using static Stokesmith.Tests.Files.MeshFiles.MeshSamples;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>What the readers accept.</summary>
public class MeshFormatTests
{
    private const string Square = "0 0, 1 0, 1 1, 0 1";

    [Fact]
    public void FormatsAreRecognisedByContent()
    {
        MeshFile[] files = [.. Texts.Concat(Binaries).Select(content => Read(content, "mesh.dat"))];
        Assert.All(files, IsTheRectangle);
        Assert.Equal(
            ["Gmsh 2.2 ASCII", "Gmsh 4.1 ASCII", "FreeFEM", "Medit", "Gmsh 2.2 binary", "Gmsh 4.1 binary"],
            files.Select(file => file.Format).Distinct());
        Assert.Equal((6, 3, 4), (files[0].Vertices, files[0].Cells, files[0].Mesh.CellCount));
    }

    [Theory]
    [InlineData(0, "m.1.node")]
    [InlineData(1, "m.1.ele")]
    [InlineData(0, "m.1.poly")]
    [InlineData(1, "m.1")]
    public void TriangleCountsFromZeroOrOne(int first, string name)
    {
        var file = Read(Triangle(first), name);
        IsTheRectangle(file);
        Assert.Equal((new Group(null, 4), 2), Assert.Single(file.Regions));
    }

    [Fact]
    public void LineEndsSpacesAndEncodingsChangeNothing()
    {
        foreach (string text in Texts.Select(Encoding.UTF8.GetString))
        {
            IsTheRectangle(Read(text.Replace("\n", "\r\n")));
            IsTheRectangle(Read(text.Replace('\n', '\r')));
            IsTheRectangle(Read("\uFEFF\n " + text.Replace("\n", " \t\n\n  ").Replace(" 0", " \t 0")));
            IsTheRectangle(Read([0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)]));
            IsTheRectangle(Read(text.TrimEnd()));
        }

        Assert.All([Read(Gmsh2), Read(Encoding.Latin1.GetBytes(Gmsh2))], file => Assert.Single(file.Mesh.FacetsOf("entrée d'eau")));
    }

    [Fact]
    public void UnknownSectionsAreSkipped() =>
        IsTheRectangle(
            Read("$Comments\n$Nodes 5\n$EndComments\n" + Gmsh4 + "$Periodic\n1\n$EndPeriodic\n$NodeData\n\"a b\"\n$EndNodeData\n"));

    // The bottom of the cell is y = −x(1 − x)(1 + x)^(order − 2).
    [Theory]
    [InlineData(9, 3, 2, 0)]
    [InlineData(21, 3, 3, 1)]
    [InlineData(20, 3, 3, 0)]
    [InlineData(23, 3, 4, 3)]
    [InlineData(25, 3, 5, 6)]
    [InlineData(10, 4, 2, 1)]
    [InlineData(16, 4, 2, 0)]
    [InlineData(36, 4, 3, 4)]
    [InlineData(37, 4, 4, 9)]
    public void CurvedCellsKeepTheirShapeInBothOrientations(int type, int corners, int order, int innerNodes)
    {
        double[] bulges = [1 / 6.0, 1 / 4.0, 23 / 60.0, 3 / 5.0];
        Point[] anticlockwise = corners == 3 ? [new(0, 0), new(1, 0), new(0, 1)] : [new(0, 0), new(1, 0), new(1, 1), new(0, 1)];
        foreach (var ring in new[] { anticlockwise, [.. Enumerable.Reverse(anticlockwise)] })
        {
            var onSides = ring.SelectMany(
                (from, i) => Enumerable.Range(1, order - 1).Select(k => from + k * (ring[(i + 1) % corners] - from) / order))
                .Select(p => p.Y == 0 ? new Point(p.X, -p.X * (1 - p.X) * Math.Pow(1 + p.X, order - 2)) : p);
            Point[] points = [.. ring, .. onSides, .. Enumerable.Repeat(new Point(0.3, 0.3), innerNodes)];
            string nodes = Nodes(points), numbers = string.Join(' ', Enumerable.Range(1, points.Length));
            string medit =
                $"Dimension 2 Vertices {points.Length} {nodes.Replace(",", " 0")} 0\n{(corners == 3 ? "Triangles" : "Quadrilaterals")}";
            foreach (string text in new[] { Gmsh(nodes, $"{type} 0 {numbers}"), $"{medit} 1\n{numbers} 0\nEnd\n" })
            {
                var file = Read(text);
                Assert.Equal((order, corners, 1), (file.Order, file.Vertices, file.Cells));
                Assert.Equal(0.5 * (corners - 2) + bulges[order - 2], file.Measure, 1e-14);
            }
        }
    }

    [Fact]
    public void MidpointsFollowEachFormatsOrder()
    {
        const string Points = "1 0 0\n2 1 0\n3 0 1\n4 0.5 -0.25\n5 0.5 0.5\n6 0 0.5\n";
        Assert.Equal(2 / 3.0, Read([("m.node", "6 2 0 0\n" + Points), ("m.ele", "1 6 0\n1 1 2 3 5 6 4\n")], "m.ele").Measure, 1e-15);
        const string Vertices = "Dimension 2 Vertices 6 0 0 0 1 0 0 0 1 0 0.5 -0.25 0 0.5 0.5 0 0 0.5 0\n";
        foreach (string order in new[] { "P2", "" })
        {
            var file = Read($"{Vertices}Edges{order} 1 1 2 4 9\nTriangles{order} 1 1 2 3 4 5 6 0\nEnd");
            Assert.Equal(2 / 3.0, file.Measure, 1e-15);
            Assert.Single(file.Mesh.FacetsOf("9"));
        }
    }

    [Fact]
    public void ANonConvexQuadrilateralIsCutThroughItsDent() =>
        Assert.Equal(1, Read(Gmsh("0 0, 2 0, 0.5 0.5, 0 2", "3 0 2 3 4 1")).Measure);

    [Fact]
    public void ItemsMayBeInSeveralGroupsOrNone()
    {
        var file = Read(Gmsh(Square, "2 1 1 2 3, 2 2 3 2 1, 2 1 1 3 4, 1 5 1 2, 1 6 2 1, 1 6 2 1, 1 8 1 3, 1 0 3 4"));
        Assert.Equal((2, 1.0, 4), (file.Cells, file.Measure, file.BoundaryFacets));
        Assert.Equal([("1", 2), ("2", 1)], file.Regions.Select(region => (region.Group.Label, region.Cells)));
        Assert.Equal([("5", 1), ("6", 1), ("8", 1)], file.Boundaries.Select(boundary => (boundary.Group.Label, boundary.Facets)));
        Assert.Equal(file.Mesh.FacetsOf("5"), file.Mesh.FacetsOf("6"));
        Assert.Empty(file.Mesh.FacetsOf("8"));
        Assert.Empty(file.Warnings);
        Assert.Empty(Read(Gmsh(Square, "3 0 1 2 3 4")).Boundaries);
    }

    [Fact]
    public void PartitionsKeepTheirGroups()
    {
        // Curve 9 is a cut through the surface, and repeats its group.
        static string Partitioned(string partitions) => Gmsh4
            .Replace("$Nodes", $"$PartitionedEntities\n2\n0\n0 2 1 0\n8 1 4 1 1 0 0 0 0 1 0 1 7 0\n9 2 1 2 1 2 1 0 0 1 1 0 1 7 0\n"
                + $"2 2 1 {partitions} 0 0 0 2 1 0 1 7 0\n$EndPartitionedEntities\n$Nodes")
            .Replace("3 4 1 4\n1 4 1 1\n", "4 5 1 5\n1 9 1 1\n5 2 5\n1 8 1 1\n");
        IsTheRectangle(Read(Partitioned("2 1 2")));
        Assert.Contains("only 1 of the mesh's 2 partitions", Assert.Single(Read(Partitioned("1 1")).Warnings));
    }

    [Theory]
    [InlineData(Square + ", 0 0, 1 1", "2 0 1 2 3, 2 0 5 6 4", "are coincident (and 1 more likewise)")]
    [InlineData(Square, "2 0 1 2 3, 2 0 2 3 1", "m.msh:14:1: triangle 2 at (0.666667, 0.333333) is listed again")]
    [InlineData(Square, "2 0 1 2 3, 1 4 1 4", "the line at (0, 0.5) is no side of a cell")]
    [InlineData(Square + ", 2 1, 2 2", "3 0 1 2 3 4, 2 0 3 5 6", "meet only in node 3 at (1, 1)")]
    public void DoubtfulMeshesGetAWarning(string nodes, string elements, string words) =>
        Assert.Contains(words, Assert.Single(Read(Gmsh(nodes, elements)).Warnings));

    [Fact]
    public void PartsThatTouchInAVertexKeepTheirTagsApart()
    {
        var file = Read(Gmsh(Square + ", 2 1, 2 2, 1 2", "3 1 1 2 3 4, 3 2 3 5 6 7, 1 8 2 3, 1 9 3 5"));
        Assert.Equal((7, 8, 2), (file.Vertices, file.Mesh.VertexCount, new Connectivity(file.Mesh).PartCount));
        foreach (var (edges, region) in new[] { ("8", 1), ("9", 2) })
            Assert.Equal(region, file.Mesh.Regions(file.Mesh.FacetCells(file.Mesh.FacetsOf(edges).Single()).First).Single().Number);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    public void ThinCurvedLayersStayValidAndFindableUnderRefinement(double thickness)
    {
        var mesh = Read(QuarterRing(2, thickness)).Mesh;
        var random = new Random(1);
        for (int level = 0; level < 3; level++)
        {
            var locator = new CellLocator(mesh);
            foreach (int cell in mesh.Cells())
            {
                Assert.True(CellMap.Stretch(mesh, cell) is var (least, most)
                    && least * mesh.Measure(cell) > 0 && most * mesh.Measure(cell) > 0);
                Assert.Equal(cell, locator.Find(mesh.Position(cell, MeshAssert.RandomReference(random)))?.Cell);
            }

            mesh = Bisection.Refine(mesh, [.. mesh.Cells().Select(_ => (byte)random.Next(3))]).Mesh;
        }
    }

    private static void IsTheRectangle(MeshFile file)
    {
        Assert.Equal(2, file.Measure);
        Assert.Equal([new(0, 0), new(0, 1)], MeshAssert.Ends(file.Mesh, "7").OrderBy(point => point.Y));
        Assert.Equal(1, Assert.Single(file.Boundaries).Facets);
        Assert.Null(file.Mesh.FindInvertedCell());
        Assert.Empty(file.Warnings);
    }
}
