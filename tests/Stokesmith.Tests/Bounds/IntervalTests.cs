using Stokesmith.Adaptivity;
using Stokesmith.Reproduction;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Bounds;

/// <summary>The interval of a force, torque or flux holds its exact value.</summary>
public class IntervalTests
{
    private const string Channel = """
        domain = { rectangle = [0, 0, 2, 1], divisions = [4, 3] }
        fluid.viscosity = 0.5
        flow.equations = "stokes"
        boundary.left = { type = "outlet", pressure = 6 }
        boundary.right.type = "outlet"
        quantity.flux.flux = "right"
        quantity.shear = { force = "bottom", direction = [1, 0] }
        """;

    // The flux's dual flow is the flow itself, so the exact value lies near an end of the interval, and a wrong term would show.
    // That needs cells that resolve the layers at the walls; otherwise the interval is wide.
    [Theory]
    [InlineData(2, 8, true)]
    [InlineData(2, 200, false)]
    [InlineData(3, 50, true)]
    public void BrinkmanFlowInAChannelHasItsFluxAndShear(int degree, double reaction, bool isResolved)
    {
        var values = SampleCases.Problem(Channel, $"flow.reaction={reaction}", $"method.degree={degree}").Solve().Final.Quantities;
        double rate = Math.Sqrt(reaction / 0.5), layer = Math.Tanh(rate / 2) / rate, flux = 3 / reaction * (1 - 2 * layer);
        AssertHolds(values[0], flux);
        AssertHolds(values[1], 6 * layer);
        Assert.Equal(isResolved, values[0].Error < 3 * Math.Abs(values[0].Value - flux));
    }

    [Theory]
    [InlineData("taylor-hood", 1e-11)]
    [InlineData("mini", 0.3)]
    [InlineData("stabilized", 0.3)]
    public void PoiseuilleFlowHasItsFluxAndShear(string scheme, double widest)
    {
        var values = SampleCases.Problem(Channel, $"method.scheme={scheme}", "method.estimator=equilibrated").Solve().Final.Quantities;
        AssertHolds(values[0], 0.5);
        AssertHolds(values[1], 3);
        Assert.InRange(values[0].Error.Value, 0, widest);
    }

    // The values are this program's own, from runs with intervals at least 1,000 times as narrow.
    [Theory]
    [InlineData("square-post", 42.0855518)]
    [InlineData("t-junction", 0.2044437199)]
    public void TheExamplesAreEnclosedOnEveryMesh(string name, double exact)
    {
        var problem = SampleCases.Problem(File.ReadAllText(Workspace.Source($"examples/{name}.toml")));
        var levels = problem.Solve().Levels;
        Assert.All(levels, level => AssertHolds(level.Quantities[0], exact));
        Assert.InRange(levels[^1].Quantities[0].Error.Value, 0, problem.Quantities[0].Tolerance.Value);
        Assert.InRange(problem.Quantities[0].Tolerance.Value, 0, 1e-4 * exact);
    }

    [Theory]
    [InlineData("mini")]
    [InlineData("stabilized")]
    public void AllThatEntersLeavesThroughAnOutletOfOneEdge(string scheme)
    {
        const string Case = """
            domain = { polygon = [[0, 0], [1, 0], [1, 0.9], [0.9, 1], [0, 1]], names = ["wall", "wall", "out", "wall", "in"], size = 0.3 }
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary = { in.velocity = ["6*y*(1 - y)", 0], out.type = "outlet" }
            quantity.flux.flux = "out"
            """;
        var flux = SampleCases.Problem(Case, $"method.scheme={scheme}", "method.estimator=equilibrated").Solve().Final.Quantities[0];
        AssertHolds(flux, 1);
        Assert.InRange(flux.Value, 0.8, 1);
    }

    // Taylor–Hood is exact here, so its shares say nothing of where these schemes miss the inflow.
    [Theory]
    [InlineData("mini")]
    [InlineData("stabilized")]
    public void ASchemeOfLowOrderIsRefinedWhereItsOwnErrorArises(string scheme)
    {
        string[] settings =
        [
            $"method.scheme={scheme}", "boundary.left={ velocity = ['6*y*(1 - y)', 0] }",
            "quantity={ flux = { flux = 'right', tolerance = 1e-3 } }", "adapt.max_vertices=1000",
        ];
        var flux = SampleCases.Problem(Channel, settings).Solve().Final.Quantities[0];
        AssertHolds(flux, 1);
        Assert.InRange(flux.Error.Value, 0, 1e-3);
    }

    // The net flux counts as rounding, which the lid may undo. The flow is then reversed by mirroring at y = 1/2, so it has no drag.
    [Fact]
    public void ANetFluxThatIsLeftBehindAGapWidensALoadsInterval()
    {
        const string Case = """
            fluid.viscosity = 1
            flow = { equations = "stokes", force = [0, -1e7] }
            boundary.lid.velocity = ["5e-7*16*y^2*(1 - y)^2", "16*y^2*(1 - y)^2"]
            method = { degree = 5, estimator = "equilibrated" }
            quantity.drag = { force = "plug", direction = [1, 0], tolerance = 2 }
            [domain]
            polygon = [[0, 0], [4, 0], [4, 1], [0, 1]]
            names = ["wall", "wall", "wall", "lid"]
            size = 1
            holes = [{ name = "plug", polygon = [[3, 0.001], [3.02, 0.001], [3.02, 0.999], [3, 0.999]] }]
            """;
        var problem = SampleCases.Problem(Case, "adapt.max_levels=12");
        Assert.True(problem.HasFluxMismatch);
        var drags = (problem with { HasFluxMismatch = false }).Run().Levels.Select(level => level.Quantities[0]).Where(drag => drag.Proven);
        Assert.NotEmpty(drags);
        Assert.All(drags, drag => AssertHolds(drag, 0));
    }

    [Fact]
    public void AWallThatMeetsAnInletGetsAnEstimate()
    {
        string[] settings = ["flow.equations=stokes", "quantity.shear={ force = 'bottom', direction = [1, 0] }"];
        var level = SampleCases.Problem(SampleCases.Channel, settings).Solve().Final;
        Assert.NotNull(level.Bound);
        Assert.Equal([("drop", false), ("shear", false)], level.Quantities.Select(quantity => (quantity.Name, quantity.Proven)));
    }

    private static void AssertHolds(QuantityResult result, double exact)
    {
        Assert.True(result.Proven);
        Assert.InRange(exact, result.Value - result.Error.Value, result.Value + result.Error.Value);
    }
}
