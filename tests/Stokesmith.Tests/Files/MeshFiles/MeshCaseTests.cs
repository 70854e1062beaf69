using Stokesmith.Files.Cases;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Meshes;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>Cases on the meshes that users bring: each gives its right value, or says why it may not.</summary>
public class MeshCaseTests
{
    private const string Poiseuille = """
        boundary.inlet.velocity = ["6*y*(1-y)", 0]
        boundary.outlet.type = "outlet"
        quantity.q = { mean_pressure = "inlet", tolerance = 1e-6 }
        """;

    private const string OnGroupZero = """
        boundary.1.velocity = ["6*y*(1-y)", 0]
        boundary.2.type = "outlet"
        quantity.q = { force = "0", direction = [1, 0], tolerance = 1e-6 }
        """;

    private const string Halved = """
        parameters.s = 0.5
        domain.scale = "s"
        boundary.inlet.velocity = ["24*y*(s-y)", 0]
        boundary.outlet.type = "outlet"
        quantity.q = { mean_pressure = "inlet" }
        """;

    private const string Driven = "flow.force = [8, 0]\nquantity.q = { velocity = [1, 0.5], direction = [1, 0], tolerance = 1e-6 }\n";
    private const string Turning = "boundary.in.velocity = [\"-y\", \"x\"]\n";
    private const string Torque = Turning + "quantity.q = { torque = \"in\", about = [0, 0] }\nmethod.degree = 4\n";
    private const string Slipping = Turning + "boundary.out.type = \"slip\"\nquantity.q = { velocity = [0, 1.5], direction = [1, 0] }\n";
    private const string Inner = "circle = { center = [0, 0], radius = 1 }", Outer = "circle = { center = [0, 0], radius = 2 }";
    private const string Circles = $"boundary.in.{Inner}\nboundary.out.{Outer}";

    // Two unit squares in the regions 1 and 2, with the left side in group 3, the one between them in 4 and the right one in 5.
    private static readonly string Squares =
        MeshSamples.Gmsh("0 0, 1 0, 2 0, 2 1, 1 1, 0 1", "3 1 1 2 5 6, 3 2 2 3 4 5, 1 3 6 1, 1 4 2 5, 1 5 3 4, 1 0 1 2");

    [Theory]
    [InlineData("physical-zero.msh", OnGroupZero, 24, 1e-6, "")]
    [InlineData("xz-plane.msh", Poiseuille, 24, 1e-6, "the plane y = 0, so its z is taken as y")]
    [InlineData("salome-format.unv", Poiseuille, 24, 1e-6, "")]
    [InlineData("salome-format.unv", Halved, 48, 1e-6, "")]
    [InlineData("periodic-mesh.msh", Driven + "boundary.outlet.periodic = \"inlet\"", 1, 1e-6, "")]
    [InlineData("ring.msh", Torque + Circles, -16 * Math.PI / 3, 1e-3, "")]
    [InlineData("ring.msh", Slipping + Circles, -1.5, 1e-3, "")]
    public void TheValueIsRight(string mesh, string keys, double value, double tolerance, string warning)
    {
        using var workspace = Workspace.With(Case(Input(mesh), keys));
        var result = workspace.Run("--json").Expect(ExitCode.Success).Json;
        Assert.Equal(value, (double)result["quantities"]["q"]["value"], tolerance);
        Assert.Equal(warning == "" ? 0 : 1, result["warnings"].AsArray().Count);
        Assert.Contains(warning, string.Concat(result["warnings"].AsArray()));
    }

    [Theory]
    [InlineData("periodic-mesh.msh", Driven, "links some boundaries as periodic", "periodic = \"OTHER\"")]
    [InlineData("periodic-mesh.msh", "boundary.top = { where = \"y == 1\", periodic = \"low\" }\nboundary.low.where = \"y == 0\"",
        "also links boundaries that lie (2, ", "periodic = \"OTHER\"")]
    [InlineData("ring.msh", Torque, "of 'in' at",
        $"errors refer to this polygon, and none includes its distance from the curve; give it {Inner}")]
    [InlineData("ring.msh", Slipping, "wrong altogether", $"give it {Outer}")]
    [InlineData("frac.ele", "", "the attribute '2.5'", "whole numbers")]
    public void TheWarningNamesWhatHelps(string mesh, string keys, string cause, string remedy) =>
        Assert.Contains(remedy, Assert.Single(Parse(Input(mesh), keys).Problem.Warnings, warning => warning.Contains(cause)));

    [Theory]
    [InlineData("square.su2", "inlet outlet")]
    [InlineData("medit-order.mesh", "")]
    public void TheUnitSquareIsRead(string mesh, string boundaries)
    {
        var file = MeshReader.Read(Input(mesh));
        Assert.Equal((1.0, boundaries), (file.Measure, string.Join(' ', file.Boundaries.Select(pair => pair.Group.Label))));
    }

    // A fan of triangles around the origin, whose rim is an ellipse, or a regular polygon with a vertex inside each side.
    [Theory]
    [InlineData(24, 0.7, false, "chords of a curve")]
    [InlineData(8, 1, false, "chords of a circle")]
    [InlineData(6, 1, false, null)]
    [InlineData(12, 1, true, null)]
    public void OnlyWhatPlainlyIsACurveIsTakenForOne(int corners, double height, bool hasMidpoints, string? words)
    {
        int count = hasMidpoints ? 2 * corners : corners;
        var rim = Enumerable.Range(0, count)
            .Select(i => Meshes.Shapes.Polar(hasMidpoints && i % 2 == 1 ? Math.Cos(Math.PI / corners) : 1, Math.Tau * i / count));
        string cells = string.Join(", ", Enumerable.Range(0, count).Select(i => $"2 0 1 {2 + i} {2 + (i + 1) % count}"));
        var warnings = On(MeshSamples.Gmsh(MeshSamples.Nodes([default, .. rim.Select(p => p with { Y = height * p.Y })]), cells), "")
            .Problem.Warnings;
        Assert.Equal(words is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(words, warning));
    }

    [Fact]
    public void OnlyTheFluidsRegionsAreKept()
    {
        var source = On(Squares, "domain.fluid = [1]\ndomain.scale = 3\nboundary.4.type = \"outlet\"");
        Assert.Equal((9.0, 2), (source.Problem.Mesh.TotalMeasure(), source.Problem.Mesh.CellCount));
        Assert.Equal(["3", "4"], source.MeshFile.Boundaries.Select(pair => pair.Group.Label));
        Assert.Single(source.Problem.Mesh.FacetsOf("4"));
        Assert.Empty(source.Problem.Warnings);
        Assert.Equal(8 * 1.5, On(ForeignSamples.Gmsh, "domain.fluid = [\"1\"]\ndomain.scale = 2").Problem.Mesh.TotalMeasure(), 1e-13);
    }

    [Fact]
    public void TheLibraryScalesAndChoosesToo()
    {
        using var workspace = new Workspace();
        File.WriteAllText(workspace["m.msh"], Squares);
        var simulation = Simulation.OnMesh(workspace["m.msh"]).WithViscosity(1).WithMeshScale(2).WithFluidRegions("sand");
        Assert.Contains("there is no region 'sand'",
            Assert.Throws<InputException>(() => simulation.Run(TestContext.Current.CancellationToken)).Message);
    }

    [Fact]
    public void InFormatTwoGroupZeroCountsOnceTheCaseUsesIt()
    {
        var source = On(Squares, "boundary.0.type = \"slip\"");
        Assert.Single(source.Problem.Mesh.FacetsOf("0"));
        Assert.Empty(On(Squares, "").Problem.Mesh.FacetsOf("0"));
        Assert.Equal(MeshReader.Digest(MeshSamples.Read(Squares)), MeshReader.Digest(source.MeshFile));
    }

    [Theory]
    [InlineData("domain.fluid = [\"water\"]", "case.toml:3:16: domain.fluid: there is no region 'water'. The regions are 1, 2")]
    [InlineData("domain.fluid = []", "domain.fluid")]
    [InlineData("domain.scale = 0", "case.toml:3:16: domain.scale: must be positive")]
    [InlineData("domain.scale = \"x\"", "domain.scale")]
    public void BadChoicesAreRefusedOnce(string keys, string words) =>
        Assert.Contains(words, Assert.Single(Assert.Throws<InputException>(() => On(Squares, keys)).Faults).ToString());

    [Theory]
    [InlineData("rectangle = [0, 0, 1, 1]\ndomain.scale = 2")]
    [InlineData("box = [0, 0, 0, 1, 1, 1]\ndomain.fluid = [1]")]
    public void OnlyAMeshFileHasTheseKeys(string domain) => Assert.Contains("only a mesh file", Assert.Single(
        Assert.Throws<InputException>(() => CaseFile.Parse($"fluid.viscosity = 1\ndomain.{domain}", "case.toml")).Faults).Cause);

    [Fact]
    public void ASurfaceIsTheOnlyFaultOfASolidCase()
    {
        string mesh = ForeignSamples.Solid("0 0 0, 1 0 0, 0 1 0, 0 0 1", "2 1 1 2 3, 2 0 1 2 4, 2 0 1 3 4, 2 0 2 3 4");
        var refusal = Assert.Throws<InputException>(() => On(mesh, "boundary.1.velocity = [\"z\", 0, 0]"));
        Assert.Contains("a surface without a volume", Assert.Single(refusal.Faults).Cause);
    }

    [Fact]
    public void ASlitExplainsAnInflowWithoutAWayOut()
    {
        string mesh = MeshSamples.Gmsh("0 0, 1 0, 1 1, 0 1, 1 0, 2 0, 2 1, 1 1", "3 0 1 2 3 4, 3 0 5 6 7 8, 1 1 4 1, 1 2 6 7");
        var refusal = Assert.Throws<InputException>(() => On(mesh, "boundary.1.velocity = [\"y*(1-y)\", 0]\nboundary.2.type = \"outlet\""));
        Assert.Matches("The cause may lie in the mesh: .* are coincident.*Coherence Mesh", refusal.Message);
    }

    private static string Input(string name) => Workspace.Source($"tests/Stokesmith.Tests/Files/MeshFiles/Inputs/{name}");

    private static string Case(string mesh, string keys) => $"domain.mesh = '{mesh}'\nfluid.viscosity = 1\n{keys}\n";

    private static CaseFile Parse(string mesh, string keys) => CaseFile.Parse(Case(mesh, keys), "case.toml");

    private static CaseFile On(string mesh, string keys)
    {
        using var workspace = new Workspace();
        File.WriteAllText(workspace["m.msh"], mesh);
        return Parse(workspace["m.msh"], keys);
    }
}
