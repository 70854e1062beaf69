using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Flows;

/// <summary>Outlets with a given flow rate. Between walls 1 apart, the rate Q needs the pressure gradient 12μQ.</summary>
public class FlowRateTests
{
    private const string Channel = """
        domain = { rectangle = [0, 0, 2, 1], divisions = [14, 10] }
        fluid.viscosity = 0.5
        boundary.left = { type = "outlet", pressure = 7 }
        boundary.right = { type = "outlet", flow_rate = 0.25 }
        quantity.p = { mean_pressure = "right" }
        quantity.q = { flux = "right" }
        quantity.push = { force = "right", direction = [1, 0] }
        quantity.shear = { force = "top", direction = [1, 0] }

        """;

    [Theory]
    [InlineData("taylor-hood", "navier-stokes", "auto", 1e-9)]
    [InlineData("taylor-hood", "navier-stokes", "picard", 1e-9)]
    [InlineData("mini", "stokes", "auto", 0.3)]
    [InlineData("stabilized", "navier-stokes", "auto", 0.3)]
    public void ThePressureIsFoundAndEveryErrorHolds(string scheme, string equations, string iteration, double largestError)
    {
        var run = Run($"{Channel}method.scheme = '{scheme}'\nflow.equations = '{equations}'\n"
            + $"nonlinear.iteration = '{iteration}'\nmethod.estimator = 'enriched'");
        foreach (var (name, exact) in ((string, double)[])[("p", 4), ("q", 0.25), ("push", 4), ("shear", 1.5)])
        {
            var found = run.Quantity(name);
            Assert.InRange(found.Error.Value, Math.Abs(found.Value - exact), largestError);
            Assert.False(found.Proven);
        }

        Assert.Equal(0.25, run.Quantity("q").Value, 1e-13);
        Assert.Equal(4, run.Final.FoundPressures["right"], largestError);
    }

    [Theory]
    [InlineData("residual")]
    [InlineData("hierarchical")]
    public void AnIndicatorSeesTheFoundPressure(string estimator)
    {
        var run = Run($"{Channel}method = {{ scheme = 'stabilized', degree = 2, estimator = '{estimator}' }}");
        Assert.InRange(run.Final.Estimate.Value, 0, 1e-9);
    }

    [Fact]
    public void WithRatesAtAllOpeningsThePressureHasTheMeanZero()
    {
        const string Exact = "exact = { velocity = ['1.5*y*(1 - y)', 0], pressure = '-1.5*x' }";
        var run = Run(Channel.Replace("pressure = 7", "flow_rate = -0.25") + Exact);
        Assert.Equal(1.5, run.Final.FoundPressures["left"], 1e-10);
        Assert.Equal(-1.5, run.Final.FoundPressures["right"], 1e-10);
        Assert.InRange(run.Final.Error.PressureL2.Value, 0, 1e-10);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void ARateTypedWithFewDigitsGivesWayWithAWarning()
    {
        var run = Run(Channel.Replace("type = \"outlet\", pressure = 7", "velocity = ['y*(1 - y)', 0]").Replace("0.25", "0.1667"));
        Assert.Equal(1.0 / 6, run.Quantity("q").Value, 1e-12);
        Assert.Contains("the flow rate of right is taken as 0.166666666667", Assert.Single(run.Warnings));
    }

    [Theory]
    [InlineData("pressure = 7", "flow_rate = -0.2", @"net flux of 0.05 out of the fluid \(outward fluxes: left -0.2, right 0.25\)")]
    [InlineData("type = \"outlet\", pressure = 7", "type = 'wall'", "net flux of 0.25 out of")]
    [InlineData("flow_rate = 0.25", "flow_rate = 0.25, pressure = 1", "either a pressure or a flow rate")]
    [InlineData("type = \"outlet\", flow_rate", "type = 'slip', flow_rate", "only a boundary .* has a flow rate")]
    public void RatesThatCannotHoldAreRefused(string written, string instead, string message) =>
        Assert.Matches(message, Assert.Throws<InputException>(() => Run(Channel.Replace(written, instead))).Message);

    // In a pipe of radius 1 the rate Q needs the gradient 8μQ/π.
    [Theory]
    [InlineData("type = 'outlet', pressure = 7", 7 - 2 / Math.PI)]
    [InlineData("velocity = ['0.5/pi*(1 - y^2)', 0]", -1 / Math.PI)]
    public void APipesRateIsThatOfTheWholeSection(string inlet, double pressure)
    {
        var run = Run(Channel.Replace("type = \"outlet\", pressure = 7", inlet).Replace("divisions", "axis = 'x', divisions"));
        Assert.Equal(pressure, run.Final.FoundPressures["right"], 1e-10);
        Assert.Equal(Math.PI * pressure, run.Quantity("push").Value, 1e-10);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void NothingIsProvenWithARate() =>
        Assert.Equal("no bound is known with a given flow rate", Run(Channel + "flow.equations = 'stokes'").NoBoundReason);

    [Fact]
    public void AResumedRunKeepsThePressuresOfItsLevels()
    {
        using var workspace = Workspace.With(Channel + "method.scheme = 'mini'\nadapt.max_levels = 2");
        var first = workspace.Run("--json").Expect(ExitCode.Success).Json;
        var second = workspace.Run("--json", "--resume", "--set", "adapt.max_levels=3").Expect(ExitCode.Success).Json;
        Assert.Equal((double)first["found_pressures"]["right"], (double)second["levels"][1]["found_pressures"]["right"]);
        Assert.Equal(4, (double)second["found_pressures"]["right"], 0.2);
    }

    [Fact]
    public void TheLibraryGivesARateInPlaceOfAPressure()
    {
        var result = Simulation.InRectangle(0, 0, 2, 1).With("domain.size", 0.5).WithViscosity(0.5).WithOutlet("left", 7)
            .WithOutlet("right", 1).WithFlowRate("right", 0.25).Run(cancellationToken: TestContext.Current.CancellationToken);
        Assert.Equal(4, result.Final.FoundPressures["right"], 1e-9);
    }

    private static RunResult Run(string text) =>
        AdaptiveLoop.Run(CaseFile.Parse(text, "case.toml").Problem, new RunOptions { Threads = 1 });
}
