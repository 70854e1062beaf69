using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Reproduction;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Tests.Honesty.Generators;
using Stokesmith.Tests.Tool;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Schemes;

/// <summary>The schemes on tetrahedra, against exact flows and against their plane and round twins.</summary>
public class SolidFlowTests
{
    private const string Drum = """
        domain.curves = [{ name = "drum", x = "cos(t)", y = "sin(t)", t = [0, "2*pi"] }]
        domain.extrude = [0, 1]
        domain.size = 0.9
        fluid.viscosity = 1

        """;

    [Theory]
    [InlineData("mini", 1, 3, 5)]
    [InlineData("stabilized", 1, 3, 5)]
    [InlineData("stabilized", 2, 2, 3)]
    [InlineData("taylor-hood", 2, 2, 4)]
    [InlineData("taylor-hood", 3, 2, 3)]
    public void EthierAndSteinmansFlowConvergesAtTheSchemesRate(string scheme, int degree, int coarse, int fine)
    {
        LevelResult On(int bricks) =>
            EthierSteinman(bricks, $"method.scheme={scheme}", $"method.degree={degree}", "method.estimator=hierarchical");
        LevelResult first = On(coarse), second = On(fine);
        Assert.InRange(Slope(fine, first.Error.VelocityH1, coarse, second.Error.VelocityH1), degree - 0.35, degree + 0.35);
        Assert.InRange(Slope(fine, first.Error.VelocityL2, coarse, second.Error.VelocityL2), degree + 0.5, degree + 1.4);
        Assert.All([first, second], level => Assert.InRange(level.Estimate.Value / level.Error.VelocityH1, 0.5, 2));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    public void AFlowOfTheElementsDegreeIsExact(int degree)
    {
        var level = Solve($$"""
            domain = { box = [0, 0, 0, 1, 0.8, 0.6], divisions = [2, 2, 2] }
            fluid.viscosity = 1
            flow = { equations = "stokes", force = "exact" }
            exact.velocity = ["y^{{degree}} + y*z", "z^{{degree - 1}}*x", "(x - y)^{{degree}}"]
            exact.pressure = "(x + y - z)^{{degree - 1}}"
            boundary.all = { where = "x > -1", velocity = "exact" }
            method.degree = {{degree}}
            """).Final;
        Assert.InRange(level.Error.VelocityH1 + level.Error.PressureL2.Value + level.Estimate.Value, 0, 1e-9);
    }

    [Theory]
    [InlineData("newton", "increment")]
    [InlineData("picard", "balanced")]
    [InlineData("averaged", "balanced-local")]
    [InlineData("anderson", "auto")]
    public void EveryIterationFindsTheSameFlow(string iteration, string stop)
    {
        var other = EthierSteinman(2, $"nonlinear.iteration={iteration}", $"nonlinear.stop={stop}", "nonlinear.gamma=1e-5");
        Assert.Equal(EthierSteinman(2).VelocityNorm, other.VelocityNorm, 1e-4);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void CurvedCellsCarryARigidRotationWithoutStress(int degree)
    {
        var result = Solve(Drum + $$"""
            flow.equations = "stokes"
            exact.velocity = ["z - y", "x", "-x"]
            boundary = { drum.velocity = "exact", back.velocity = "exact", front.velocity = "exact" }
            quantity.torque = { torque = "drum", about = [0, 0, 0], direction = [0, 1, 1] }
            method = { degree = {{degree}}, estimator = "none" }
            """);
        Assert.InRange(result.Final.Error.VelocityH1, 0, 1e-11);
        Assert.Equal(0, result.Quantity("torque").Value, 1e-10);
    }

    [Theory]
    [InlineData("mini", 1)]
    [InlineData("taylor-hood", 2)]
    [InlineData("taylor-hood", 3)]
    public void APressureMovesNothingAlongACurvedSlipWall(string scheme, int degree)
    {
        var result = Solve(Drum + $$"""
            flow = { equations = "stokes", force = [3, -9, 2] }
            boundary = { drum.type = "slip", front.type = "slip" }
            method = { scheme = "{{scheme}}", degree = {{degree}}, estimator = "none" }
            """);
        Assert.InRange(result.Final.VelocityNorm, 0, 1e-10);
    }

    [Theory]
    [InlineData("mini", 1)]
    [InlineData("taylor-hood", 2)]
    [InlineData("taylor-hood", 3)]
    public void APlugKeepsItsFluxWhereItMeetsTheWalls(string scheme, int degree)
    {
        var result = Solve($$"""
            domain = { box = [0, 0, 0, 1, 1, 0.5], divisions = [2, 3, 2] }
            fluid = { viscosity = 1, density = 0 }
            boundary = { left.velocity = ["1 + y^3", 0, 0], right.type = "outlet" }
            quantity.flux.flux = "right"
            method = { scheme = "{{scheme}}", degree = {{degree}}, estimator = "none" }
            """);
        Assert.Equal(0.625, result.Quantity("flux").Value, 1e-12);
    }

    // The flow along the belt obeys Laplace's equation, and its flux is Σ 4(1 − cos 0.37nπ)·tanh(nπ/2)/(nπ)³ over the odd n.
    [Theory]
    [InlineData("wall")]
    [InlineData("own")]
    public void ABeltInAFlatWallDragsAsMuchWhoeverWinsItsRim(string corners)
    {
        var flux = Solve($$"""
            domain = { box = [0, 0, 0, 1, 1, 1], divisions = [2, 3, 3] }
            fluid = { viscosity = 1, density = 0 }
            boundary.right.periodic = "left"
            boundary.belt = { where = "y == 1 and z < 0.37", velocity = [1, 0, 0], corners = "{{corners}}" }
            quantity.flux.flux = "right"
            method = { degree = 4, estimator = "none" }
            """).Quantity("flux");
        Assert.Equal(0.081723, flux.Value, 3e-4);
    }

    [Fact]
    public void AUniformFlowRunsAlongTheRidgesBetweenObliqueSlipWalls()
    {
        var result = Solve("""
            domain = { polygon = [[0, 0], [1, 0.3], [0.2, 1]], extrude = [0, 1], size = 0.7 }
            fluid.viscosity = 1
            flow = { reaction = 2, force = [0, 0, 6] }
            boundary = { boundary.type = "slip", back.type = "outlet", front.type = "outlet" }
            line.edge = { from = [1, 0.3, 0], to = [1, 0.3, 1], points = 5 }
            """);
        var line = LineSamples.Of(result.Problem.Lines[0], result.Problem, result.Flow.Field);
        Assert.Equal(5, line.Points.Count);
        Assert.All(line.Points, point => Assert.Equal(3, point.Flow.Velocity.Z, 1e-10));
    }

    [Fact]
    public void AFlowExtrudedBetweenSlipWallsAgreesWithThePlaneOne()
    {
        const string Plane = """
            domain.rectangle = [0, 0, 2, 1]
            domain.holes = [{ name = "post", circle = { center = [0.8, 0.45], radius = 0.2 } }]
            domain.size = 0.5
            fluid.viscosity = 0.2
            boundary = { left.velocity = ["4*y*(1 - y)", 0], right.type = "outlet" }
            quantity.drag = { force = "post", direction = [1, 0] }
            quantity.torque = { torque = "post", about = [0.8, 0.45] }
            quantity.inlet = { mean_pressure = "left" }

            """;
        AssertAgree(Solve(Plane + "method.degree = 6"), Solve(ExtrudedCases.Twin(Plane, depth: 0.4, z: 0.1)), 0.05);
    }

    [Fact]
    public void AnExtrudedDiscAgreesWithTheRoundPipe()
    {
        var round = Solve("""
            domain = { rectangle = [0, 0, 1, 1], axis = "y", size = 0.25 }
            fluid.viscosity = 0.5
            boundary = { bottom.velocity = [0, "(1 - x^2)^2", "x*(1 - x^2)"], top.type = "outlet" }
            quantity.inlet = { mean_pressure = "bottom" }
            quantity.drag = { force = "right", direction = [0, 1] }
            quantity.centre = { velocity = [0, 0.5], direction = [0, 1] }
            method.degree = 6
            """);
        var solid = Solve(Drum.Replace("viscosity = 1", "viscosity = 0.5", StringComparison.Ordinal) + """
            parameters.s = "1 - x^2 - y^2"
            boundary = { back.velocity = ["-y*s", "x*s", "s^2"], front.type = "outlet" }
            quantity.inlet = { mean_pressure = "back" }
            quantity.drag = { force = "drum", direction = [0, 0, 1] }
            quantity.centre = { velocity = [0, 0, 0.5], direction = [0, 0, 1] }
            method.degree = 3
            """);
        AssertAgree(round, solid, 0.1);
    }

    private static RunResult Solve(string text) => CaseFile.Parse(text, "case.toml").Problem.Solve();

    private static LevelResult EthierSteinman(int bricks, params string[] settings) => CaseFile.Read(
        Workspace.Source("bench/cases/solid/ethier-steinman.toml"),
        [Setting.Parse($"parameters.n={bricks}"), .. settings.Select(setting => Setting.Parse(setting))]).Problem.Solve().Final;

    // Each quantity agrees within both errors, and the solid's error is small beside the largest value.
    private static void AssertAgree(RunResult twin, RunResult solid, double relativeError)
    {
        foreach (var (expected, found) in twin.Final.Quantities.Zip(solid.Final.Quantities))
        {
            Assert.Equal(expected.Value, found.Value, expected.Error.Value + found.Error.Value);
            Assert.InRange(found.Error.Value, 0, relativeError * twin.Final.Quantities.Max(quantity => Math.Abs(quantity.Value)));
        }
    }
}
