using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Flows.Boundaries;

/// <summary>Whole runs with inlets, and what their faults say.</summary>
public class InletRunTests
{
    private const string Duct = """
        domain = { rectangle = [0, 0, 3, 1], divisions = [6, 3] }
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.left = { type = "inlet", flow_rate = 2 }
        boundary.right.type = "outlet"
        quantity.out = { flux = "right" }

        """;

    // Two channels of 100 × 50 µm join at ±30°.
    private const string YChip = """
        [parameters]
        W = "100 um"
        Q = "1 uL/min"

        [domain]
        polygon = [[0, "-W/2"], ["6*W", "-W/2"], ["6*W", "W/2"], [0, "W/2"]]
        names = ["wall", "out", "wall", "wall"]
        depth = "50 um"

        [[domain.additions]]
        polygon = [["-4*W", "-W/2"], ["W/2", "-W/2"], ["W/2", "W/2"], ["-4*W", "W/2"]]
        names = ["wall", "wall", "wall", "in"]
        rotate = "30 deg"

        [[domain.additions]]
        polygon = [["-4*W", "-W/2"], ["W/2", "-W/2"], ["W/2", "W/2"], ["-4*W", "W/2"]]
        names = ["wall", "wall", "wall", "in"]
        rotate = "-30 deg"

        [fluid]
        viscosity = "1 mPa*s"
        density = "1000 kg/m^3"

        [boundary]
        in = { type = "inlet", flow_rate = "2*Q" }
        out.type = "outlet"

        [quantity]
        out = { flux = "out", unit = "uL/min", tolerance = 1e-4 }
        arm = { velocity = ["-3.5*W*cos(pi/6)", "3.5*W*sin(pi/6)"], direction = ["cos(pi/6)", -0.5], scale = "W*50e-6/Q", tolerance = 1e-3 }
        """;

    [Fact]
    public void TheSlantedInletsOfAChipNeedNoFormula()
    {
        var run = Run(YChip);
        double half = Math.Sqrt(12);
        Assert.Equal(2, run.Quantity("out").Value, 1e-4);
        Assert.Equal((1 - 1 / Math.Cosh(half)) / (1 - Math.Tanh(half) / half), run.Quantity("arm").Value, 1e-3);
    }

    // Between a wall and a slip plate, a channel of the width h carries G·h³/3, and is fastest on the plate, with G·h²/2.
    [Theory]
    [InlineData("1")]
    [InlineData("{ all = 1 }")]
    public void PiecesOnTwoSidesOfASlipPlateKeepTheirOwnSpeeds(string viscosity)
    {
        var run = Run($$"""
            domain.rectangle = [0, 0, 2, 1]
            domain.size = 0.5
            domain.plates = [{ name = "plate", points = [[0, 0.3], [2, 0.3]] }]
            domain.regions = [{ name = "all", rectangle = [-1, -1, 3, 2] }]
            fluid.viscosity = {{viscosity}}
            flow.equations = "stokes"
            boundary = { left = { type = "inlet", flow_rate = 0.37 }, right.type = "outlet", plate.type = "slip" }
            quantity.drop = { mean_pressure = "left" }
            quantity.peak = { max = "speed", over = "left" }
            """);
        Assert.Equal(6, run.Quantity("drop").Value, 1e-8);
        Assert.Equal(1.5 * 0.49, run.Quantity("peak").Value, 1e-8);
        Assert.InRange(run.Quantity("drop").Error!.Value, 0, 1e-6);
    }

    [Fact]
    public void AParabolaIsProvenAndServesTheDualMixedScheme()
    {
        var drop = Run(Duct + "quantity.drop = { force = 'top', direction = [1, 0], tolerance = 1e-3 }\nadapt.tolerance = 1e-6");
        Assert.NotNull(drop.Final.Bound);
        Assert.Equal(36, drop.Quantity("drop").Value, 1e-9);
        string closed = Duct.Replace("right.type = \"outlet\"", "right = { type = 'inlet', flow_rate = -2 }");
        var mixed = Run(closed + "method.scheme = 'dual-mixed'");
        Assert.Equal(2, mixed.Quantity("out").Value, 1e-12);
    }

    [Fact]
    public void SlantedPiecesUnderOneNameAreProvenToo()
    {
        var run = Run("""
            domain = { polygon = [[0, 0], [4, 3], [1, 7], [-3, 4]], names = ["wall", "out", "wall", "end"], size = 1.5 }
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.in = { where = "4*x == -3*y and (y < 1 or y > 2)", type = "inlet", flow_rate = 1 }
            boundary.out.type = "outlet"
            quantity.out = { flux = "out" }
            """);
        Assert.True(run.Final.Bound is not null, run.NoBoundReason);
        Assert.Equal(1, run.Quantity("out").Value, 1e-12);
    }

    [Theory]
    [InlineData("method.scheme = 'mini'", "")]
    [InlineData("method.degree = 3", ", axis = 'x'")]
    [InlineData("", ", depth = 0.1")]
    [InlineData("", ", extrude = [0, 1]")]
    public void APlugHasExactlyItsRateOnAnyMesh(string method, string frame)
    {
        string text = Duct.Replace("divisions = [6, 3]", $"size = 0.5{frame}").Replace("= 2 }", "= 2, profile = 'uniform' }");
        Assert.Equal(2, Run($"{text}{method}\nmethod.estimator = 'none'").Quantity("out").Value, 1e-11);
    }

    [Fact]
    public void TheLibrarySetsEachConditionInPlaceOfTheLast()
    {
        var channel = Simulation.InRectangle(0, 0, 3, 1).With("domain.divisions", "[3, 2]").WithViscosity(1).WithOutlet("right")
            .WithQuantity("q", Measure.Flux("right"));
        double Rate(Simulation simulation) => simulation.Run(TestContext.Current.CancellationToken).Quantities["q"].Value;
        Assert.Equal(2, Rate(channel.WithTraction("left", "1", "0").WithInletFlowRate("left", 2)), 1e-10);
        Assert.Equal(3, Rate(channel.WithInletPressure("left", 1).WithInletSpeed("left", 3)), 1e-10);
        var slipping = channel.WithSlip("top", 0.5).WithSlip("bottom", 0.5);
        Assert.Equal(4, Rate(slipping.WithInletSpeed("left", 3).WithInletPressure("left", 36)), 1e-9);
    }

    [Theory]
    [InlineData("boundary.top.type=inlet", "needs one of flow_rate")]
    [InlineData("boundary.top.type=inflow", "write \"inlet\"")]
    [InlineData("boundary.left.mean_speed=1", "remove this or 'flow_rate'")]
    [InlineData("boundary.left.velocity=[1, 0]", "remove 'type' to keep this one")]
    [InlineData("boundary.left.profile=parabolic", "write \"developed\"")]
    [InlineData("boundary.top.mean_speed=1", "add type = \"inlet\"")]
    [InlineData("boundary.right.slip_length=1", "only a boundary of type \"slip\"")]
    [InlineData("boundary.top={ type = 'slip', slip_length = -1 }", "zero or positive")]
    [InlineData("boundary.top.type=traction", "write traction = [x, y]")]
    [InlineData("boundary.right.type=wall", "net flux of 2 into")]
    [InlineData("boundary.same={ where = 'x == 0', type = 'inlet', flow_rate = 2 }", "conflicts")]
    public void AFaultSpellsOutItsEdit(string setting, string remedy) => Assert.Contains(remedy, Assert.Single(Faults(Duct, setting)));

    private static RunResult Run(string text)
    {
        var options = new RunOptions { Threads = 1, Cancellation = TestContext.Current.CancellationToken };
        var run = AdaptiveLoop.Run(CaseFile.Parse(text, "case.toml").Problem, options);
        Assert.True(run.Status == RunStatus.Converged, run.Message);
        return run;
    }
}
