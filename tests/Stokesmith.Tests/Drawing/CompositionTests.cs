using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Tests.Library;
using Stokesmith.Tests.Meshes;
using static System.Math;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Drawing;

public class CompositionTests
{
    private const string Square = "rectangle = [0, 0, 2, 2]\n";

    [Fact]
    public void RandomShapesHaveTheirArea() =>
        Assert.All(Enumerable.Range(0, 40), seed => Assert.DoesNotMatch("^wrong", new RandomDrawing(seed).Try()));

    [Fact]
    public void SidesKeepTheirNames()
    {
        var mesh = Drawn(Square + """
            name = "shell"
            additions = [{ polygon = [[2, 0], [3, 0], [3, 1], [2, 1]], names = ["floor", "exit", "roof", "joint"], name = "spout" }]
            holes = [{ name = "notch", rectangle = [0.5, 0, 1, 0.25] }, { name = "bite", circle = { center = [0, 2], radius = 1 } }]
            """);
        Assert.Equal(4 + 1 - 0.125 - PI / 4, mesh.TotalMeasure(), 1e-13);
        (string Name, double Length)[] expected =
            [("bottom", 1.5), ("right", 1), ("top", 1), ("left", 1), ("shell", 4.5), ("exit", 1), ("spout", 3), ("joint", 0), ("notch", 1)];
        Assert.All(expected, side => Assert.Equal(side.Length, MeshAssert.Length(mesh, side.Name), 1e-13));
        Assert.All(MeshAssert.Ends(mesh, "bite"), point => Assert.Equal(1, (point - new Point(0, 2)).Length, 1e-15));
    }

    [Theory]
    [InlineData("rectangle = [0, 0, 2, 1]\nfillet = 0.5", 1 + PI / 4)]
    [InlineData("polygon = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]\nfillet = [1, 0, 0, 0.5, 0, 0]", 3 - 0.75 * (1 - PI / 4))]
    [InlineData("polygon = [[0, 0], [2, 0], [2, 0], [2, 1], [0, 1], [0, 0]]\nnames = ['a', 'b', 'c', 'd']", 2)]
    [InlineData(Square + "holes = [{ name = 'h', rectangle = [1, 0, 1.5, 0.5], scale = 2, rotate = 'pi/2', about = [1, 0] }]", 3)]
    [InlineData(Square
        + "holes = [{ name = 'h', circle = { center = [0, 0], radius = 0.25 }, repeat = { count = [5, 3], pitch = [1, 1] } }]",
        4 - PI / 4)]
    public void ShapesAreExact(string domain, double area) => Assert.Equal(area, Drawn(domain).TotalMeasure(), 1e-13);

    [Fact]
    public void MotionsAreAppliedInOrder()
    {
        var mesh = Drawn(Square + """
            [[domain.plates]]
            name = "fin"
            points = [[1, 0], [1.5, 0]]
            repeat = { count = [1, 2], pitch = [0, 1] }
            translate = [0.25, 0.25]
            about = [1, 0]
            rotate = "pi/2"
            """);
        Assert.All(MeshAssert.Ends(mesh, "fin"), point => Assert.Equal(1.25, point.X));
        Assert.Equal(0.25, MeshAssert.Ends(mesh, "fin").Min(point => point.Y));
        Assert.Equal(1.75, MeshAssert.Ends(mesh, "fin").Max(point => point.Y));
        Assert.Equal(2, MeshAssert.Length(mesh, "fin"), 1e-14);
    }

    [Theory]
    [InlineData("holes = [{ name = 'h', circle = { center = [1, 1], radius = 1 } }]", "falls into 4 pieces")]
    [InlineData("additions = [{ rectangle = [2, 2, 3, 3] }]", "falls into 2 pieces")]
    [InlineData("additions = [{ rectangle = [1, 1, 2, 2] }]", "adds no fluid")]
    [InlineData("holes = [{ name = 'a', rectangle = [1, 1, 3, 3] }, { name = 'b', rectangle = [1.2, 1.2, 1.4, 1.4] }]", "'b' is covered")]
    [InlineData("holes = [{ name = 'h', rectangle = [-0.2, -0.1, 0.2, 0.1], rotate = 45 }]", "radians are more")]
    public void SurprisesAreToldOf(string items, string warning) =>
        Assert.Contains(Problem(Case(Square + items)).Warnings, each => each.Contains(warning));

    [Theory]
    [InlineData("holes = [{ name = 'h', circle = { center = [1, 1], radius = 2 } }]", "no fluid is left")]
    [InlineData("holes = [{ name = 'h', rectangle = [2, 0, 3, 1] }]", "domain.holes[0]: the hole 'h' lies outside")]
    [InlineData("regions = [{ name = 'r', rectangle = [2, 0, 3, 1] }]", "domain.regions[0]: the region 'r' lies outside")]
    [InlineData("plates = [{ name = 'p', points = [[2, 1], [3, 1]] }]", "domain.plates[0]: the plate 'p' lies outside")]
    [InlineData("plates = [{ name = 'p', points = [[1, 1], [1, 1]] }]", "2 different points")]
    [InlineData("additions = [{ name = 'a', polygon = [[1, 1], [3, 3], [3, 1], [1, 3]] }]", "the addition 'a' crosses or touches itself")]
    [InlineData("regions = [{ name = 'r', rectangle = [0, 0, 1.9999999, 1] }]", "a strip 1e-7 wide")]
    [InlineData("fillet = 1.1", "the fillets need 2.2 of the side")]
    [InlineData("fillet = [1, 0]", "4 corners and 2 radii")]
    [InlineData("plates = [{ name = 'p', points = [[0, 1], [1, 1]], about = [1, 1] }]", "give 'rotate'")]
    [InlineData("plates = [{ name = 'p', points = [[0, 1], [1, 1]], repeat = { count = [2, 1], pitch = [0, 1] } }]", "lie on each other")]
    [InlineData("plates = [{ name = 'p', points = [[0, 1], [1, 1]], repeat = { count = [2e9, 2e9], pitch = [1, 1] } }]", "limit is 20,000")]
    [InlineData("plates = [{ name = 'p', points = [[0, 1], [1, 1]] }]\n[quantity.p]\npressure = [0.3, 1]", "move it a little")]
    public void FaultsHaveCauseAndRemedy(string items, string message) =>
        Assert.Contains(message, Assert.Single(Faults(Case(Square + items))));

    [Fact]
    public void TheLibrarysMotionsFollowTheOrderOfTheCalls()
    {
        var block = Shape.Rectangle(0, 0, 2, 1).Translated(2, 0).Scaled(0.5).Rounded(0.25)
            .Rotated(PI / 2, (1, 1)).Repeated((1, 2), (0, 1.5));
        var flow = Simulation.InShape("shell", Shape.Rectangle(0, 0, 3, 4)).WithHole("block", block)
            .WithViscosity(1).With("domain.size", 2).Solve();
        (double X, double Y)[] solid = [(1.75, 1.05), (1.75, 3.45), (1.55, 1.5)], fluid = [(1.75, 0.95), (1.52, 1.02), (2.05, 1.5)];
        Assert.All(solid, point => Assert.Null(flow.Sample(point.X, point.Y)));
        Assert.All(fluid, point => Assert.NotNull(flow.Sample(point.X, point.Y)));
        Assert.Throws<InvalidOperationException>(() => block.Rotated(1, (0, 0)));
    }

    internal static Mesh Drawn(string domain) => Problem(Case(domain)).Mesh;

    private static string Case(string domain) => $"fluid.viscosity = 1\n[domain]\nsize = 1\n{domain}";
}
