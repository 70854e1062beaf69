using System.Numerics;
using System.Text.Json.Nodes;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Stability;

public class ModeTests
{
    private const double SquareRate = -52.344691168;

    // A uniform stream between slip walls carries the modes of a fluid at rest along.
    private const string Stream = """
        [domain]
        rectangle = [0, 0, 4, 1]
        divisions = [8, 4]
        [fluid]
        viscosity = 0.2
        density = 2
        [boundary]
        right = { periodic = "left", flow_rate = 3 }
        top = { type = "slip" }
        bottom = { type = "slip" }
        [flow]
        reaction = 0.5
        """;

    internal static string Case(string name) => File.ReadAllText(Workspace.Source($"bench/cases/stability/{name}.toml"));

    [Theory]
    [InlineData("stokes-square", SquareRate)]
    [InlineData("stokes-disc", -14.681970642)]
    public void AToleranceOnTheSlowestStokesModeIsMet(string name, double exact)
    {
        var result = Run(Simulation.Parse(Case(name)).With("stability", "{ modes = 1, tolerance = 1e-2 }"));
        Assert.True(result.Levels.Count > 1);
        Assert.Equal(StabilityVerdict.Stable, result.Stability.Verdict);
        AssertCovers(Assert.Single(result.Stability.Modes), exact, 1e-2);
    }

    [Theory]
    [InlineData("taylor-hood")]
    [InlineData("mini")]
    public void APeriodicStreamWithAGivenRateHasItsExactModes(string scheme)
    {
        var modes = Run(Simulation.Parse(Stream).With("stability.modes", 2).With("method.scheme", scheme)).Stability.Modes;
        const double Wave = Math.PI / 2;
        AssertCovers(modes[0], -0.25 - 0.1 * Math.PI * Math.PI, 0.01);
        AssertCovers(modes[1], new Complex(-0.25 - 0.1 * (Math.PI * Math.PI + Wave * Wave), 3 * Wave), 0.1);
    }

    [Fact]
    public void ABoxWithSlipWallsHasItsExactMode()
    {
        var box = Simulation.InBox(0, 0, 0, 1, 0.8, 0.5).With("domain.divisions", "[3, 2, 2]").WithViscosity(1).With("stability.modes", 1)
            .With("boundary.all", "{ where = 'true', type = 'slip' }");
        AssertCovers(Run(box).Stability.Modes[0], -Math.PI * Math.PI * (1 + 1 / 0.64), 2.5);
    }

    [Fact]
    public void AnUnstableFlowIsToldUnaskedInEveryOutput()
    {
        using var workspace = Workspace.With(Case("taylor-couette"));
        var run = Workspace.Command("run", workspace.Case, "--threads", "1", "--set", "Re=72", "--set", "domain.size=0.15")
            .Expect(ExitCode.Success);
        Assert.Contains("UNSTABLE", run.Output);
        Assert.Contains("end = \"periodic\"", run.Error);
        var stability = JsonNode.Parse(File.ReadAllText(workspace.Result("result.json")))["stability"];
        Assert.Equal("unstable", (string)stability["verdict"]);
        Assert.Equal(0, (double)stability["modes"][0]["angular_frequency"]);
        Assert.Contains("mode_1_real", File.ReadAllText(workspace.Result("solution.vtu")));
        Assert.Contains("Spectrum", File.ReadAllText(workspace.Result("report.html")));

        var sweep = workspace.Run("--sweep", "Re=1,64,72", "--set", "domain.size=0.15", "-o", workspace["sweep"]).Expect(ExitCode.Success);
        Assert.Matches(@"\n +72 +converged, UNSTABLE", sweep.Output);
        Assert.Matches(@"(?s)stability\.verdict.*,stable,.*,stable,.*,unstable,", File.ReadAllText(workspace["sweep/sweep.csv"]));
    }

    [Fact]
    public void AResumedRunReachesTheSameDigits()
    {
        using var workspace = Workspace.With(Case("stokes-square") + "\n[method]\ndegree = 2\n[stability]\nmodes = 1\ntolerance = 0.05");
        var whole = workspace.Run("--json", "-o", workspace["whole"]).Expect(ExitCode.Success).Json;
        workspace.Run("--set", "adapt.max_levels=1").Expect(ExitCode.Budget);
        var resumed = workspace.Run("--json", "--resume").Expect(ExitCode.Success).Json;
        Assert.Equal(whole["stability"].ToJsonString(), resumed["stability"].ToJsonString());
    }

    [Theory]
    [InlineData("stability.modes=0")]
    [InlineData("method.estimator=none")]
    [InlineData("flow.equations=stokes")]
    public void SomeRunsAreNotExamined(string setting) => Assert.Null(SampleCases.Problem(Stream, setting).Stability);

    [Theory]
    [InlineData("stability.modes=21", "must be from 0 to 20")]
    [InlineData("stability.tolerance=0", "must be positive")]
    [InlineData("stability.frequency='3 m'", "stability.frequency")]
    [InlineData("time.end=1", "only a steady flow has modes")]
    [InlineData("fluid.density=0", "without density")]
    [InlineData("stability.critical={parameter='nuu',between=[1,2]}", "did you mean 'nu'")]
    [InlineData("stability.critical={parameter='idle',between=[1,2]}", "does not depend on 'idle'")]
    [InlineData("stability.critical={parameter='nu',between=[1,1]}", "must differ")]
    [InlineData("stability.critical={parameter='nu',between=[-1,1]}", "with nu = -1, fluid.viscosity: must be positive")]
    public void BadInputIsRefusedWithItsCause(string setting, string cause)
    {
        string text = Stream.Replace("0.2", "\"nu\"") + "\n[parameters]\nnu = 1\nidle = 2\n[stability]";
        Assert.Contains(SampleCases.Faults(text, setting), fault => fault.Contains(cause, StringComparison.Ordinal));
    }

    internal static SimulationResult Run(Simulation simulation, SimulationStatus status = SimulationStatus.Converged)
    {
        var result = simulation.WithThreads(1).Run(TestContext.Current.CancellationToken);
        Assert.True(result.Status == status, result.ToString());
        return result;
    }

    private static void AssertCovers((double Growth, double AngularFrequency, double Error) mode, Complex exact, double allowed) =>
        Assert.InRange(mode.Error, (new Complex(mode.Growth, mode.AngularFrequency) - exact).Magnitude, allowed);
}
