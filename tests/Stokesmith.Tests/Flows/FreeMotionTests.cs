using Stokesmith.Files.Cases;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Tests.Honesty.Generators;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static System.FormattableString;

namespace Stokesmith.Tests.Flows;

/// <summary>Flows in which nothing fixes a rigid motion.</summary>
public class FreeMotionTests
{
    private const string Square = "domain.rectangle = [0, 0, 2, 1]\ndomain.size = 0.5\nfluid.viscosity = 1\n";
    private const string SlipChannel = Square + "boundary.top.type = 'slip'\nboundary.bottom.type = 'slip'\n";

    // The answer is that of the exact stream function F(r)·sin 2θ.
    [Theory]
    [InlineData("direct")]
    [InlineData("multigrid")]
    public void ConvectionInASlipAnnulusHasItsKnownSpeed(string solver)
    {
        var (value, error, warning) = Run($$"""
            domain = { circle = { center = [0, 0], radius = 2.22 }, holes = [{ name = "in", circle = { center = [0, 0], radius = 1.22 } }] }
            fluid.viscosity = 1
            parameters = { r = "sqrt(x^2 + y^2)", rho = "(x^2 - y^2)/2.22^2" }
            flow = { equations = "stokes", force = ["-rho*x/r", "-rho*y/r"] }
            boundary.all = { where = "true", type = "slip" }
            method.linear_solver = "{{solver}}"
            quantity.q = { velocity = [1.72, 0], direction = [1, 0], tolerance = 1e-5 }
            """);
        Assert.InRange(error, Math.Abs(value + 0.008193986064), 1e-5);
        Assert.Matches(@"nothing fixes or drives the rotation about \(0, 0\)", warning);
    }

    // Between the radii 1 and 2 the angular velocity w = s²(3 − 2s) − c with s = (r² − 1)/3 has no slope at the walls. It has no angular
    // momentum if ∫w·r⁴dr = 0.
    [Fact]
    public void AllThreeRotationsBetweenSlipSpheresAreRemoved()
    {
        double shift = ((511.0 / 9 - 254.0 / 7 + 6.2) / 3 - 2 * (2047.0 / 11 - 511.0 / 3 + 381.0 / 7 - 6.2) / 27) / 6.2, s = 1.25 / 3;
        var (value, error, warning) = Run(Invariant($$"""
            domain.mesh = "m.msh"
            fluid.viscosity = 1
            parameters = { s = "(x^2 + y^2 + z^2 - 1)/3", w = "s^2*(3 - 2*s) - {{shift}}" }
            flow = { equations = "stokes", force = "exact" }
            exact = { velocity = ["(z - y)*w", "x*w", "-x*w"], pressure = 0 }
            boundary.in = { type = "slip", sphere = { center = [0, 0, 0], radius = 1 } }
            boundary.out = { type = "slip", sphere = { center = [0, 0, 0], radius = 2 } }
            method = { linear_solver = "multigrid", estimator = "enriched" }
            quantity.q = { velocity = [1.5, 0, 0], direction = [0, 1, 0] }
            """));
        Assert.InRange(error, Math.Abs(value - 1.5 * (s * s * (3 - 2 * s) - shift)), 0.5);
        Assert.Equal(3, warning.Split("the rotation").Length - 1);
    }

    [Fact]
    public void APeriodicBoxWithConvectionSaysWhatItsChoiceMeans()
    {
        var (value, error, warning) = Run("""
            domain = { box = [0, 0, 0, 1, 1, 1], divisions = [3, 4, 3] }
            fluid.viscosity = 0.1
            flow.force = ["0.4*pi^2*cos(2*pi*y)", 0, 0]
            boundary = { right.periodic = "left", top.periodic = "bottom", front.periodic = "back" }
            method = { linear_solver = "multigrid", estimator = "enriched" }
            quantity.q = { velocity = [0.3, 0.1, 0.2], direction = [1, 0, 0] }
            """);
        Assert.InRange(error, Math.Abs(value - Math.Cos(0.2 * Math.PI)), 0.1);
        Assert.Matches(@"\(1, 0, 0\).*\(0, 1, 0\).*\(0, 0, 1\).*with convection, another momentum", warning);
    }

    [Theory]
    [InlineData(SlipChannel + "boundary.right = { periodic = 'left', pressure_drop = 3 }",
        @"velocity along \(1, 0\).*net force of 3 drives")]
    [InlineData(SlipChannel + "boundary.right.periodic = 'left'\nflow.force = ['y - 0.499', -9.81]", "net force of 0.002 drives")]
    [InlineData(SlipChannel + "boundary.right = { periodic = 'left', flow_rate = 1 }", "the flow rate of 'right' drives")]
    [InlineData(SlipChannel + "boundary.left.type = 'outlet'\nboundary.right.type = 'outlet'", "momentum passes the opening")]
    [InlineData(Square + "boundary.all = { where = 'true', type = 'slip' }\ndomain.axis = 'x'\nflow.force = [0, 0, 'y']",
        "rotation about the axis.*net torque of 3.142 drives")]
    [InlineData(Square + "flow.equations = 'stokes'\nboundary.all = { where = 'true', type = 'traction', traction = [0, 'x - 1'] }",
        @"rotation about \(1, 0.5\).*net torque of 3.333 drives")]
    public void AMotionThatIsDrivenIsRefusedWithItsDrive(string text, string message) =>
        Assert.Matches(message, Assert.Throws<InputException>(() => CaseFile.Parse(text, "case.toml")).Message);

    private static (double Value, double Error, string Warning) Run(string text)
    {
        using var workspace = Workspace.With(text);
        if (text.Contains("m.msh"))
            File.WriteAllText(workspace["m.msh"], Shell());
        var json = workspace.Run("--json").Expect(ExitCode.Success).Json;
        var quantity = json["quantities"]["q"];
        return ((double)quantity["value"], (double)quantity["error"], string.Join('\n', json["warnings"].AsArray()));
    }

    // Each face of a cube, blown up to both spheres, spans a prism of three tetrahedra.
    private static string Shell()
    {
        var cube = BoxMesh.Create(new Point(-1, -1, -1), new Point(1, 1, 1), 3, 3, 3);
        Point[] inner = [.. cube.Vertices.ToArray().Select(point => point / point.Length)];
        int[] Prism(int[] face, int up) =>
            [face[0], face[1], face[2], face[2] + up, face[0], face[1], face[1] + up, face[2] + up, face[0], face[0] + up, face[1] + up,
                face[2] + up];
        int[] corners = [.. cube.BoundaryFacets.SelectMany(facet => Prism(cube.FacetVertices(facet).ToArray(), inner.Length))];
        var shell = new Mesh([.. inner, .. inner.Select(point => 2 * point)], cube.Reference, corners, []);
        return PlateMesh.Text(shell, ("in", point => point.Length < 1.5), ("out", point => point.Length > 1.5));
    }
}
