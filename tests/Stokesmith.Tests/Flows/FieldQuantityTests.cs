using System.Text.Json;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Checkpoints;
using Stokesmith.Files.Results;
using Stokesmith.Flows;
using Stokesmith.Tests.Files.Cases;
using static System.Math;

namespace Stokesmith.Tests.Flows;

/// <summary>Integrals, means, extrema and points of separation.</summary>
public class FieldQuantityTests
{
    // u = 4y(1 − y) and p = 16(2 − x), which quadratic elements hold exactly.
    private const string Channel = """
        domain = { rectangle = [0, 0, 2, 1], size = 0.6, regions = [{ name = "core", rectangle = [0.5, 0.25, 1.5, 0.75] }] }
        fluid.viscosity = 2
        flow.equations = "stokes"
        method.estimator = "enriched"
        boundary.left = { type = "outlet", pressure = 32 }
        boundary.right.type = "outlet"

        """;

    private const string Cavity = """
        domain = { rectangle = [0, 0, 1, 1], size = 0.3 }
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.top.velocity = [1, 0]

        """;

    private const string Step = """
        domain.polygon = [[0, 1], [1, 1], [1, 0], [4, 0], [4, 2], [0, 2]]
        domain.names = ["step", "step", "floor", "out", "roof", "in"]
        domain.size = 1
        fluid.viscosity = 1
        boundary.in = { type = "inlet", mean_speed = 1 }
        boundary.out.type = "outlet"

        """;

    // The wall shear is cos πx, which turns against the stream at x = ½ and with it at x = 3/2.
    private const string Bubble = """
        domain = { rectangle = [0, 0, 2, 1], size = 0.3 }
        fluid.viscosity = 1
        flow = { equations = "stokes", force = "exact" }
        boundary.rest = { where = "y > 0", velocity = "exact" }
        exact = { velocity = ["y*cos(pi*x) + y^2", "pi*y^2*sin(pi*x)/2"], pressure = 0 }

        """;

    [Fact]
    public void AChannelHasItsClosedForms() => AssertExact(
        Channel,
        ("integral = 'dissipation'", 32 * 2.0 / 3), ("mean = 'velocity_x', over = 'CORE'", 11.0 / 12), ("integral = 1, over = 'core'", 0.5),
        ("max = 'speed'", 1), ("min = 'vorticity'", -4), ("max = 'shear_rate', over = 'core'", 2), ("mean = 'viscosity'", 2),
        ("max = 'wall_shear', over = 'top'", 8), ("integral = 'pressure*x', over = 'bottom'", 64.0 / 3),
        ("integral = 'velocity_x > 0.64'", 1.2), ("integral = 'speed > 0.64', over = 'right'", 0.6), ("integral = 'abs(vorticity)'", 4),
        ("integral = 'abs(velocity_x - 0.75) < 1e-4'", 2 * (Sqrt(0.2501) - Sqrt(0.2499))),
        ("integral = 'if(abs(x - 0.7) < 1e-4, speed, 0)'", 4e-4 / 3), ("max = 'velocity_x*y*sin(x)'", 16.0 / 27));

    // In a pipe u = 1 − r², p = 8(2 − x), and the wall's rotation adds the swirl r.
    [Fact]
    public void ATurningPipeHasThoseOfItsWholeBody() => AssertExact(
        Channel.Replace("size = 0.6", "size = 0.6, axis = 'x'").Replace("= 32", "= 16") + "boundary.top.velocity = [0, 0, 'y']\n",
        ("integral = 'dissipation'", 8 * PI), ("mean = 'velocity_x'", 0.5), ("mean = 'velocity_z'", 2.0 / 3),
        ("max = 'vorticity'", Sqrt(8)), ("integral = 'wall_shear', over = 'top'", 16 * PI), ("integral = 'velocity_x > 0.75'", PI / 2),
        ("max = 'velocity_x', over = 'bottom'", 1));

    [Fact]
    public void ASolidHasThemToo()
    {
        string slab = Channel.Replace("size = 0.6", "size = 1, extrude = [0, 0.5], layers = 1")
            + "boundary.back.type = 'slip'\nboundary.front.type = 'slip'\n";
        var run = AssertExact(
            slab, ("max = 'speed*y*sin(x)*cos(z - 0.2)'", 16.0 / 27), ("integral = 'dissipation'", 32.0 / 3),
            ("mean = 'vorticity^2'", 16.0 / 3), ("mean = 'velocity_x', over = 'core'", 11.0 / 12),
            ("integral = 'wall_shear', over = 'top'", 8), ("integral = 'speed > 0.64'", 0.6));

        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            ResultJson.WriteLevels(json, run.Levels);
            json.WriteEndObject();
        }

        using var written = JsonDocument.Parse(stream.ToArray());
        var position = StoredLevel.Read(written.RootElement.GetProperty("levels")[0]).Quantities[0].Position!.Value;
        Assert.InRange((position - new Stokesmith.Geometry.Point(PI / 2, 2.0 / 3, 0.2)).Length, 0, 1e-3);
    }

    // A plug of speed 1 loses (12μ/h² + σ + β)·1 on each unit of length, and dissipates that in each unit of volume.
    [Fact]
    public void AShallowFlowDissipatesTheDragOfItsPlatesAndItsMedium() => AssertExact(
        """
        domain = { rectangle = [0, 0, 2, 1], size = 0.7, depth = 0.5 }
        fluid.viscosity = 1
        flow = { equations = "stokes", reaction = 10, quadratic_drag = 2 }
        boundary = { left.velocity = [1, 0], right.type = "outlet", top.type = "slip", bottom.type = "slip" }

        """,
        ("integral = 'dissipation'", 60), ("mean = 'dissipation'", 60), ("max = 'pressure'", 120),
        ("integral = 'speed', over = 'left'", 0.5));

    [Theory]
    [InlineData("method.scheme='mini'")]
    [InlineData("method.scheme='stabilized'")]
    [InlineData("method.scheme='dual-mixed'")]
    [InlineData("domain={ rectangle = [0, 0, 2, 1], divisions = [7, 4], cells = 'quadrilateral' }")]
    public void EachSchemeGivesHonestErrors(string setting) => AssertHonest(
        Bubble, [setting],
        ("separation = 'bottom', near = [0, 0], direction = [1, 0]", 0.5), ("integral = 'velocity_x < 0'", 2 / PI),
        ("max = 'wall_shear', over = 'bottom'", 1), ("mean = 'velocity_x'", 1.0 / 3), ("min = 'velocity_x'", -0.25));

    [Fact]
    public void TheEndsOfABubbleMeetTheirTolerances()
    {
        var run = AssertHonest(
            Bubble, [], ("separation = 'bottom', near = [2, 0], direction = [1, 0], tolerance = 1e-4", 0.5),
            ("reattachment = 'bottom', near = [0, 0], direction = [-2, 0], tolerance = 1e-4", -1.5), ("formula = '-q1 - q0'", 1));
        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.Equal(1.5, run.Quantity("q1").Position!.Value.X, 1e-4);
    }

    [Fact]
    public void AFlowThatDoesNotSeparateIsSaidNotTo()
    {
        var run = Run(Channel, [], "separation = 'top', near = [1, 1], direction = [1, 0]", "formula = '2*q0', tolerance = 1e-3");
        Assert.True(run is { Status: RunStatus.Budget, Levels.Count: 2 } && double.IsNaN(run.Quantity("q0").Value));
        Assert.EndsWith("no point of separation was found on 'top'", run.Message);
    }

    // Moffatt's eddies lie in the cavity's lower corners, and the largest leaves the floor at x = 0.091491, as cells of degree 6 show.
    [Fact]
    public void AnEddyThatTheFirstMeshLacksIsFound()
    {
        var run = Run(Cavity, [], "separation = 'bottom', near = [0.3, 0], direction = [1, 0], tolerance = 2e-3");
        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.Equal(0.091491, run.Quantity("q0").Value, run.Quantity("q0").Error!.Value);
    }

    [Fact]
    public void TheSpeedAtAJumpIsNotOvershot() =>
        Assert.Equal(RunStatus.Converged, AssertHonest(Cavity, [], ("max = 'speed', tolerance = 1e-3", 1)).Status);

    [Theory]
    [InlineData(Step, "max = 'shear_rate'", "unbounded at the corner (1, 1); round the corner with a fillet")]
    [InlineData(Step, "min = 'pressure'", "unbounded")]
    [InlineData(Step, "max = 'log(wall_shear)', over = 'step'", "unbounded")]
    [InlineData(Step, "integral = 'wall_shear^2.3', over = 'step'", "no finite integral")]
    [InlineData(Step, "mean = 'shear_rate^4.5'", "no finite integral")]
    [InlineData(Step + "domain.extrude = [0, 1]\n", "max = 'vorticity', over = 'back'", "the edge through (1, 1, 0)")]
    [InlineData(Cavity, "integral = 'dissipation'", "where the velocity jumps")]
    [InlineData(Cavity, "mean = 'wall_shear', over = 'left'", "make the velocity continuous")]
    [InlineData(Step, "integral = 'wall_shear^2', over = 'step'", null)]
    [InlineData(Step, "mean = 'shear_rate^4'", null)]
    [InlineData(Step, "max = 'wall_shear', over = 'floor'", null)]
    [InlineData(Step, "min = 'shear_rate'", null)]
    [InlineData(Step, "max = 'tanh(shear_rate) + speed*shear_rate'", null)]
    [InlineData(Step, "max = 'if(x > 2, shear_rate, 0)'", null)]
    [InlineData(Step, "max = 'pressure', over = 'in'", null)]
    [InlineData(Cavity, "integral = 'shear_rate + abs(pressure)'", null)]
    [InlineData(Cavity, "integral = 'dissipation*(1 - y)'", null)]
    [InlineData(Bubble, "max = 'abs(pressure) + shear_rate'", null)]
    [InlineData(Channel, "integral = '1/speed'", "no finite integral where the fluid rests")]
    [InlineData(Channel, "max = 'speed^(-0.5)'", "unbounded where the fluid rests")]
    [InlineData(Channel, "min = '1/speed'", null)]
    [InlineData(Channel, "integral = '1/speed', over = 'core'", null)]
    [InlineData(Channel, "integral = 'speed^(-0.9) + 1/max(speed, 1e-12) + velocity_y/speed^2'", null)]
    [InlineData(Channel, "integral = 'y*(1 - y)/speed'", null)]
    public void WhatDoesNotExistIsKnownFromTheFirstMesh(string text, string keys, string? cause) => AssertCause(text, keys, cause);

    [Theory]
    [InlineData("boundary.top.velocity=['x*(1 - x)', 0]", "max = 'pressure'", "kink, at (1, 1)")]
    [InlineData("boundary.top.velocity=['x*(1 - x)', 0]", "max = 'pressure', over = 'left'", null)]
    [InlineData("boundary.top.velocity=['x*(1 - x)', 0]", "max = 'shear_rate'", null)]
    [InlineData("boundary.top.velocity=['x^2*(1 - x)^2', 0]", "max = 'abs(pressure)'", null)]
    [InlineData("boundary.top.velocity=['sqrt(x*(1 - x))', 0]", "max = 'shear_rate'", "kink")]
    public void SoIsAKinkOfTheGivenVelocity(string setting, string keys, string? cause) => AssertCause(Cavity, keys, cause, setting);

    // Across the channel, (4y(1 − y))^(−0.9) has the integral 4^(−0.9)·B(0.1, 0.1).
    [Fact]
    public void TheErrorOfAnIntegralCoversAPoleOnAWall()
    {
        var slow = Run(Channel, [], "integral = 'speed^(-0.9)'").Final.Quantities[0];
        Assert.InRange(Abs(slow.Value - 2 * Pow(4, -0.9) * 19.7146394890502), 0, slow.Error!.Value);
    }

    [Fact]
    public void SoIsACornerBetweenViscositiesAndAGentleBend()
    {
        const string Viscosities = "fluid.viscosity={ core = 3, default = 1 }";
        AssertCause(Channel, "max = 'shear_rate'", "unbounded at the corner", Viscosities);
        AssertCause(Channel.Replace("rectangle = [0.5, 0.25, 1.5, 0.75]", "circle = { center = [1, 0.5], radius = 0.2 }"),
            "max = 'shear_rate'", null, Viscosities);
        AssertCause(Step.Replace("[1, 0], [4, 0]", "[2, 0.9], [4, 0.9]"), "max = 'wall_shear', over = 'step'", "its true curve");
    }

    [Theory]
    [InlineData("max = 'speed'", "parameters.speed=1", "'speed' is both a parameter and a value of the flow")]
    [InlineData("max = 'wall_shear'", "parameters.speed=1", "add over = \"BOUNDARY\"")]
    [InlineData("max = 'wall_shear', over = 'core'", "title='a'", "is a region")]
    [InlineData("max = 'wall_shear', over = 'right'", "title='a'", "is no wall")]
    [InlineData("mean = 'sped'", "title='a'", "did you mean 'speed'")]
    [InlineData("mean = 'velocity_z'", "title='a'", "a plane flow has no velocity_z")]
    [InlineData("mean = 'speed', over = 'cor'", "title='a'", "the regions are core")]
    [InlineData("mean = 'speed', over = 'bottom'", "domain.axis='x'", "the axis, which has no area")]
    [InlineData("integral = 'dissipation', unit = 'W'", "title='a'", "depth")]
    [InlineData("integral = 'wall_shear', over = 'top', unit = 'W'", "domain.depth=1", "a force")]
    [InlineData("separation = 'top', direction = [1, 0]", "title='a'", "'near' is missing")]
    [InlineData("separation = 'top', near = [1, 1], direction = [1, 0]", "boundary.top.type='slip'", "no wall to which the fluid sticks")]
    [InlineData("reattachment = 'top'", "domain.extrude=[0, 1]", "integral = \"velocity_x < 0\"")]
    public void FaultsAreNamed(string keys, string setting, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Problem(Channel, [setting], keys)).Message);

    [Fact]
    public void AFormulaWithoutAValueSaysSo() =>
        Assert.Contains("no finite value somewhere in the fluid", Run(Channel, [], "mean = 'sqrt(vorticity)', tolerance = 1").Message);

    [Fact]
    public void TheLibraryAsksForThemInUnits()
    {
        var result = Simulation.InRectangle(0, 0, 2, 1).With("domain.size", 0.6).WithViscosity(2).AsStokesFlow()
            .WithOutlet("left", pressure: 32).WithOutlet("right")
            .WithQuantity("loss", Measure.Integral("dissipation").In("mW/m")).WithQuantity("shear", Measure.Mean("wall_shear", "top"))
            .WithQuantity("peak", Measure.Max("speed", over: "right")).WithQuantity("least", Measure.Min("pressure"))
            .WithQuantity("end", Measure.Reattachment("top", (1, 1), (1, 0))).Run(TestContext.Current.CancellationToken);
        double Value(string name) => Round(result.Quantities[name].Value, 6) + 0.0;
        Assert.Equal([21333.333333, 8, 1, 0, double.NaN], [Value("loss"), Value("shear"), Value("peak"), Value("least"), Value("end")]);
        Assert.Equal(0.5, result.Quantities["peak"].Position!.Value.Y, 1e-6);
    }

    [Fact]
    public void ANewcomersCaseRunsAfterTheEditsThatItsMessagesSpellOut()
    {
        string text = """
            parameters = { W = "100 um", Q = "1 uL/min" }
            domain = { rectangle = [0, 0, "10*W", "W"], depth = 50e-6 }
            fluid = { material = "water", viscosity = 1e-3 }
            boundary.left = { type = "inlet", flow_rate = "Q" }
            boundary.right = { pressure = 0 }
            quantity.dp = { mean_pressure = "left", relative_tolerance = 1e-3 }
            quantity.R.formula = "dp/Q"
            quantity.tau = { wall_shear_stress = "top" }
            quantity.loss = { dissipation = true }
            quantity.f = { force = "top" }
            quantity.g = { flux = "right", tolerance = "0.1%" }
            """;
        (string Advice, string Before, string After)[] edits =
        [
            ("give viscosity and density", "material = \"water\"", "density = \"998 kg/m^3\""),
            ("add type = \"outlet\"", "pressure = 0", "type = \"outlet\", pressure = 0"),
            ("write tolerance = \"0.1%\"", "relative_tolerance = 1e-3", "tolerance = \"0.1%\""),
            ("write max = \"wall_shear\"", "wall_shear_stress =", "max = \"wall_shear\", over ="),
            ("write integral = \"dissipation\"", "dissipation = true", "integral = \"dissipation\""),
            ("as in direction = [1, 0]", "force = \"top\"", "force = \"top\", direction = [1, 0]"),
        ];
        var refusal = Assert.Throws<InputException>(() => CaseFile.Parse(text, "case.toml"));
        Assert.Equal(edits.Length, refusal.Faults.Count);
        Assert.All(edits, edit => Assert.Contains(edit.Advice, refusal.Message));

        var run = AdaptiveLoop.Run(SampleCases.Problem(edits.Aggregate(text, (edited, edit) => edited.Replace(edit.Before, edit.After))));
        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.Equal(1, run.Quantity("loss").Value / (run.Quantity("dp").Value * run.Quantity("g").Value), 2e-3);
    }

    private static FlowProblem Problem(string text, string[] settings, params string[] quantities) =>
        SampleCases.Problem(text + string.Concat(quantities.Select((keys, i) => $"quantity.q{i} = {{ {keys} }}\n")), settings);

    private static RunResult Run(string text, string[] settings, params string[] quantities) =>
        AdaptiveLoop.Run(Problem(text, settings, quantities));

    private static RunResult AssertHonest(string text, string[] settings, params (string Keys, double Exact)[] asked)
    {
        var run = Run(text, settings, [.. asked.Select(each => each.Keys)]);
        Assert.All(asked.Index(), each => Assert.InRange(
            Abs(run.Quantity($"q{each.Index}").Value - each.Item.Exact), 0, run.Quantity($"q{each.Index}").Error!.Value));
        return run;
    }

    private static RunResult AssertExact(string text, params (string Keys, double Exact)[] asked)
    {
        var run = AssertHonest(text, [], asked);
        Assert.All(asked.Index(), each => Assert.InRange(run.Quantity($"q{each.Index}").Error!.Value, 0, 1e-4 * Abs(each.Item.Exact)));
        return run;
    }

    private static void AssertCause(string text, string keys, string? cause, params string[] settings)
    {
        var problem = Problem(text, settings, keys);
        string? found = Singularities.Of(problem).WhyUndefined(problem.Quantities[0]);
        Assert.True(cause is null ? found is null : found?.Contains(cause) == true, found ?? "it is taken to exist");
    }
}
