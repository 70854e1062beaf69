using Stokesmith.Adaptivity;
using Stokesmith.Tests.Files.Cases;

namespace Stokesmith.Tests.Schemes;

public class ReynoldsNumberTests
{
    private const string Common = """
        fluid = { viscosity = 0.5, density = 3 }
        flow.equations = "stokes"
        method.estimator = "none"

        """;

    private const string Outlet = "boundary.right.type = 'outlet'\n", Parabola = "boundary.left.velocity = ['12*y*(1 - y)', 0]\n" + Outlet;

    [Theory]
    [InlineData("domain = { rectangle = [0, 0, 3, 1], size = 0.5 }\n" + Parabola, 2, 1)]
    [InlineData("domain = { rectangle = [0, 0, 3, 1], size = 0.5, depth = 0.25 }\n" + Parabola, 2, 0.4)]
    [InlineData("domain = { rectangle = [0, 0, 3, 1], size = 0.5, "
        + "holes = [{ name = 'a', circle = { center = [1, 0.4], radius = 0.1 } }] }\n"
        + Parabola, 2, 0.2)]
    [InlineData("domain = { rectangle = [0, 0, 3, 1], size = 0.5, "
        + "holes = [{ name = 'a', rectangle = [1, 0.4, 1.3, 0.7] }] }\n" + Parabola, 2, 0.3)]
    [InlineData("domain = { rectangle = [0, 0, 3, 1], size = 0.5, axis = 'x' }\n"
        + "boundary.left.velocity = ['2 - 2*y^2', 0]\n" + Outlet, 1, 2)]
    [InlineData("domain = { rectangle = [0, 0, 2, 3], size = 0.5 }\nboundary.top.velocity = [4, 0]", 4, 2)]
    [InlineData("domain = { box = [0, 0, 0, 2, 2, 2], divisions = [2, 2, 2] }\n"
        + "boundary.top.velocity = ['y', 0, 0]\nboundary.top.corners = 'own'", 2, 2)]
    [InlineData("domain = { box = [0, 0, 0, 2, 1, 1], divisions = [2, 2, 2] }\n"
        + "boundary.left.velocity = ['36*y*(1 - y)*z*(1 - z)', 0, 0]\n" + Outlet, 1, 1)]
    [InlineData("domain = { circle = { center = [0, 0], radius = 2 }, size = 0.3, "
        + "holes = [{ name = 'rotor', circle = { center = [0, 0], radius = 1.5 } }] }\n"
        + "boundary.rotor.velocity = ['-2*y', '2*x']", 3, 0.5)]
    [InlineData("domain = { rectangle = [0, 0, 2, 1], size = 0.5 }\nboundary.right = { periodic = 'left', flow_rate = 5 }", 5, 1)]
    public void TakesTheUsualSpeedAndLength(string text, double speed, double length)
    {
        var reynolds = AdaptiveLoop.Run(SampleCases.Problem(Common + text)).Reynolds!;
        Assert.Equal(speed, reynolds.Speed.Value, 0.01 * speed);
        Assert.Equal(length, reynolds.Length.Value, 0.01 * length);
        Assert.Equal(6 * speed * length, reynolds.Value, 0.02 * reynolds.Value);
    }

    [Fact]
    public void ATurningPolygonIsAWallOnEveryMesh()
    {
        var run = AdaptiveLoop.Run(SampleCases.Problem(Common + """
            domain.rectangle = [-3, -3, 3, 3]
            domain.size = 2
            domain.holes = [{ name = "rotor", rectangle = [-0.1, -0.1, 0.1, 0.1] }]
            boundary.rotor.velocity = ["-y", "x"]
            adapt = { marking = "uniform", max_levels = 2 }
            """));
        Assert.Equal("the fastest wall", run.Reynolds!.Speed.Meaning);
    }

    [Fact]
    public void AFluidAtRestHasNone() =>
        Assert.Null(AdaptiveLoop.Run(SampleCases.Problem(Common + "domain = { rectangle = [0, 0, 1, 1], size = 0.5 }")).Reynolds);
}
