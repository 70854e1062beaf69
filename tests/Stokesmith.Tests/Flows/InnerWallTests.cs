using System.Text.Json.Nodes;
using Stokesmith.Geometry;
using Stokesmith.Tests.Honesty.Generators;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Flows;

/// <summary>Groups of mesh files inside the fluid, and fluxes through sections.</summary>
public class InnerWallTests
{
    // Under the pressure gradient 1, a channel of the width w carries w³/12.
    private const string Channel = """
        domain.mesh = "m.msh"
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.left = { type = "outlet", pressure = 2 }
        boundary.right.type = "outlet"
        quantity.q.flux = "right"

        """;

    private const string SlipEnds = "boundary.ends = { where = 'z == 0 or z == 1', type = 'slip' }\n";

    [Theory]
    [InlineData(2, "walls", "", 1.0 / 48)]
    [InlineData(2, "plate", "", 1.0 / 12)]
    [InlineData(2, "plate", "boundary.PLATE.type = 'wall'", 1.0 / 48)]
    [InlineData(2, "plate", "boundary.plate.type = 'slip'", 1.0 / 12)]
    [InlineData(2, "plate", "boundary.plate.velocity = [1, 0]", 1.0 / 48 + 0.5)]
    [InlineData(2, "walls", "domain.extrude = [0, 1]\n" + SlipEnds, 1.0 / 48)]
    [InlineData(3, "walls", SlipEnds, 1.0 / 48)]
    [InlineData(3, "plate", SlipEnds + "boundary.plate.velocity = [1, 0, 0]", 1.0 / 48 + 0.5)]
    [InlineData(3, "plate", SlipEnds, 1.0 / 12)]
    public void AGroupThatIsCalledAWallIsOneOnAllItsFacets(int dimension, string group, string lines, double rate)
    {
        using var workspace = With(Channel + lines, dimension, (group, point => point.Y == 0.5));
        var json = workspace.Run("--json").Expect(ExitCode.Success).Json;
        Assert.Equal(rate, Value(json, "q"), 1e-10);
        bool isPassed = group == "plate" && !lines.Contains("plate", StringComparison.OrdinalIgnoreCase);
        Assert.Equal(isPassed ? ["plate"] : [], json["inner_groups"].AsArray().Select(name => (string)name));
    }

    // Between the radii a and b the rate is (π/8)(b⁴ − a⁴ − (b² − a²)²/ln(b/a)). Between plates it is (h³/12)(w − 2δ·tanh(w/2δ)).
    [Fact]
    public void SoItIsInRoundAndInShallowFlow()
    {
        using var workspace = With(Channel + "quantity.q.tolerance = 1e-6\n", 2, ("plate", point => point.Y == 0.5));
        double Rate(string setting) =>
            Value(workspace.Run("--json", "--set", setting, "--set", "boundary.plate.type=wall").Expect(ExitCode.Success).Json, "q");
        Assert.Equal(Math.PI / 8 * (1 - 0.5625 / Math.Log(2)), Rate("domain.axis=x"), 1e-6);
        Assert.Equal((0.5 - Math.Tanh(Math.Sqrt(0.75)) / Math.Sqrt(3)) / 6, Rate("domain.depth=1"), 1e-6);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AWallOfOneCellIsRefinedUntilItHasTwoSidesAndItsRunResumes(int dimension)
    {
        static bool IsOnPlate(Point point) => point is { X: 1, Y: >= 0.25 and <= 0.5, Z: 0 or (>= 0.25 and <= 0.5) };
        string settings =
            "boundary.plate.type = 'wall'\nmethod = { degree = 2, estimator = 'residual' }\nadapt = { max_levels = 2, theta = 0.05 }";
        using var workspace = With(Channel + settings, dimension, ("plate", point => IsOnPlate(point) && (dimension == 2 || point.Z > 0)));
        double unbroken = Value(workspace.Run("--json").Expect(ExitCode.Success).Json, "q");
        Assert.InRange(unbroken, 0.01, dimension == 2 ? 0.06 : 0.033);
        workspace.Run("--set", "adapt.max_levels=1").Expect(ExitCode.Success);
        var resumed = workspace.Run("--json", "--resume").Expect(ExitCode.Success);
        Assert.Contains("resuming", resumed.Error);
        Assert.Equal(unbroken, Value(resumed.Json, "q"));
    }

    [Theory]
    [InlineData("boundary.plate.type = 'outlet'", "'plate' has 4 edges inside the fluid.*\"outlet\"")]
    [InlineData("boundary.plate = { type = 'inlet', mean_speed = 1 }", "'plate' has 4 edges inside the fluid.*\"inlet\"")]
    [InlineData("boundary.plate.periodic = 'walls'", "'plate' lies inside the fluid")]
    [InlineData("quantity.f = { force = 'plate', direction = [1, 0] }", "give it type = \"wall\"")]
    [InlineData("quantity.f.flux = 'plate'", "'direction' is missing")]
    [InlineData("quantity.f = { flux = 'plate', direction = [1, 0] }", "gives its flux no sign")]
    [InlineData("quantity.f.flux = [[3, 0], [3, 1]]", "lies outside the fluid")]
    public void WhatCannotLieInsideIsRefusedByName(string line, string message)
    {
        using var workspace = With(Channel + line, 2, ("plate", point => point.Y == 0.5));
        Assert.Matches(message, Workspace.Command("check", workspace.Case).Expect(ExitCode.BadInput).Error);
    }

    // The section folds back: it runs up to y = ½ at x = 1, upstream along y = ½, and on to the top at x = ½.
    [Theory]
    [InlineData(2, "[1, -0.2]", "")]
    [InlineData(3, "[1, -0.2, 0]", SlipEnds)]
    public void ABentSectionCarriesTheWholeDiscreteFluxAndIsNoWall(int dimension, string direction, string lines)
    {
        string quantity = $"quantity.s = {{ flux = 'gate', direction = {direction} }}\nflow.reaction = '50*x*y'\n";
        using var workspace = With(Channel + lines + quantity, dimension, ("gate", point => point is { X: 1, Y: <= 0.5 }),
            ("gate", point => point is { Y: 0.5, X: >= 0.5 and <= 1 }), ("gate", point => point is { X: 0.5, Y: >= 0.5 }));
        var json = workspace.Run("--json", "--set", "method.estimator=none").Expect(ExitCode.Success).Json;
        Assert.Equal(Value(json, "q"), Value(json, "s"), 1e-12);
        Assert.Matches("no walls, since no condition covers them: gate", workspace.Run("--set", "method.estimator=none").Output);
        Assert.Matches("inside the fluid +gate", Workspace.Command("check", workspace.Case).Output);
    }

    // Between plates the flow is uniform along slip walls, at the speed h²/12. In a pipe the rate within r is π(r²/4 − r⁴/8).
    [Fact]
    public void TheLibraryTakesFluxesThroughLinesAndRegions()
    {
        var channel = Simulation.InRectangle(0, 0, 2, 1).With("domain.size", 0.4).WithViscosity(1).WithOutlet("left", 2).WithOutlet("right")
            .WithRegion("block", Shape.Rectangle(0.5, -1, 1.2, 2))
            .WithQuantity("line", Measure.Flux((0.3, -1), (0.3, 0.7)))
            .WithQuantity("back", Measure.Flux("block", (-1, 0)))
            .WithQuantity("net", Measure.Flux("block"));
        double[] Fluxes(Simulation simulation) =>
            [.. simulation.Run(TestContext.Current.CancellationToken).Quantities.OrderBy(pair => pair.Key).Select(pair =>
                pair.Value.Value)];
        static bool IsClose(double expected, double found) => Math.Abs(expected - found) < 1e-12;
        Assert.Equal([-1.0 / 96, 0.7 / 96, 0], Fluxes(channel.WithDepth(0.5).WithSlip("top").WithSlip("bottom")), IsClose);
        Assert.Equal([-Math.PI / 8, Math.PI * (0.49 / 4 - 0.2401 / 8), 0], Fluxes(channel.With("domain.axis", "x").WithWall("top")),
            IsClose);
    }

    private static double Value(JsonNode json, string quantity) => (double)json["quantities"][quantity]["value"];

    private static Workspace With(string text, int dimension, params (string, Func<Point, bool>)[] groups)
    {
        var workspace = Workspace.With(text);
        File.WriteAllText(workspace["m.msh"], PlateMesh.Text(
            dimension, 4, 4, [("walls", point => point.Y == 0), ("walls", point => point.Y == 1), .. groups]));
        return workspace;
    }
}
