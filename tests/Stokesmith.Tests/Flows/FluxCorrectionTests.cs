using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Reproduction;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Flows;

public class FluxCorrectionTests
{
    private const string Square = "domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3] }\nfluid.viscosity = 1\n";

    [Theory]
    [InlineData("sin(pi*y)", 2 / Math.PI)]
    [InlineData("sqrt(y)", 2.0 / 3)]
    [InlineData("if(abs(y - 0.41) < 0.02, 25, 0)", 1)]
    [InlineData("1 + exp(-((y - 0.3137)/1e-5)^2)", 1 + 1.772453850905516e-5)]
    public void TheOutflowIsScaledToTheInflowsIntegral(string inflow, double flux)
    {
        string typed = KnownFlows.Text(1.0003 * flux);
        var problem = Problem(Square, $"boundary.left.velocity=['{inflow}', 0]", $"boundary.right.velocity=['{typed}', 0]");
        Assert.Equal(flux, Velocity(problem, "right", new(1, 0.5)).X, 1e-11);
        Assert.False(problem.Boundaries.Single(condition => condition.Name == "left").IsCorrected);
        Assert.Contains("the velocity on right is multiplied by 0.9997", Assert.Single(problem.Warnings));
    }

    [Fact]
    public void ANarrowJetThatTheOutflowAllowsForIsNoMismatch() => Assert.Empty(Problem(Square,
        "boundary.left.velocity=['1 + 100*exp(-((y - 0.3137)/1e-5)^2)', 0]", "boundary.right.velocity=['1 + 1e-3*sqrt(pi)', 0]").Warnings);

    [Fact]
    public void TheCorrectionFollowsCurves()
    {
        var problem = Problem("""
            domain.circle = { center = [0, 0], radius = 2 }
            domain.name = "rim"
            domain.holes = [{ name = "well", circle = { center = [0, 0], radius = 1 } }]
            fluid.viscosity = 1
            boundary = { well = { velocity = ["x", "y"] }, rim = { velocity = ["0.2501*x", "0.2501*y"] } }
            """);
        Assert.Equal(0.5, Velocity(problem, "rim", new(2, 0)).X, 1e-13);
    }

    [Theory]
    [InlineData("[\"1 + 1e-4*x\", 0]", 1)]
    [InlineData("[\"1.0001*(x - 0.5)\", \"0.5 - y\"]", 2)]
    public void OneOpeningForInflowAndOutflowGetsASmoothFactor(string velocity, int degree)
    {
        var problem = Problem(Square + $"boundary.all = {{ where = \"true\", velocity = {velocity} }}\nflow.equations = \"stokes\"\n"
            + "quantity.out = { flux = \"all\" }\nquantity.p = { pressure = [0.3, 0.4], tolerance = 1e-7 }\nadapt.max_vertices = 1000");
        Assert.Contains($"a polynomial of degree {degree}", Assert.Single(problem.Warnings));
        var run = problem.Solve();
        Assert.Equal(0, run.Quantity("out").Value, 1e-13);
        Assert.Contains("net flux", run.NoBoundReason);
    }

    [Fact]
    public void BoundariesThatMeetInMotionStayContinuous()
    {
        var problem = Problem(Square, "boundary.left.velocity=['1', 0]", "boundary.top.velocity=['1 + 1e-4*x', 0]",
            "boundary.bottom.velocity=['1 + 1e-4*x', 0]", "boundary.right.velocity=['1.0001', 0]");
        Assert.Single(problem.Warnings);
        Assert.Equal(Velocity(problem, "top", new(1, 1)).X, Velocity(problem, "right", new(1, 1)).X, 1e-15);
        Assert.Equal(Velocity(problem, "left", new(0, 0.5)).X, Velocity(problem, "right", new(1, 0.5)).X, 1e-14);
    }

    private static Point Velocity(FlowProblem problem, string boundary, Point at) =>
        problem.Boundaries.Single(condition => condition.Name == boundary).Velocity.At(at);
}
