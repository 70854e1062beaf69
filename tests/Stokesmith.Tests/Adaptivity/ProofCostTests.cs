using Stokesmith.Adaptivity;
using Stokesmith.Reproduction;
using Stokesmith.Tests.Files.Cases;

namespace Stokesmith.Tests.Adaptivity;

/// <summary>A proof that nobody demanded gives way to the estimate where it costs far more, and the run says so.</summary>
public class ProofCostTests
{
    private const string Ridge = """
        flow = { equations = "stokes", force = ["10*y + exp(-((y - 0.37)/0.002)^2)", 0] }
        domain.rectangle = [0, 0, 2, 1]
        fluid.viscosity = 1
        method.degree = 2
        boundary.left.type = "outlet"
        boundary.right.type = "outlet"
        quantity.flux = { flux = "right", tolerance = 1e-4 }
        """;

    // The flux is the integral of f·y(1 − y)/2.
    private static readonly double Flux = 10.0 / 24 + 0.002 * Math.Sqrt(Math.PI) * (0.37 * 0.63 - 0.002 * 0.002 / 2) / 2;

    [Fact]
    public void AProofThatShrinksTooSlowlyIsGivenUpAndAResumedRunDoesTheSame()
    {
        var problem = SampleCases.Problem(Ridge);
        List<Checkpoint> checkpoints = [];
        var run = AdaptiveLoop.Run(problem, new() { OnLevel = partial => checkpoints.Add(partial.Checkpoint) });
        AssertEstimated(run, "far more unknowns");
        Assert.InRange(run.Final.Unknowns, 0, 60_000);

        var resumed = AdaptiveLoop.Run(problem, new() { Resume = checkpoints[^1] });
        AssertEstimated(resumed, "far more unknowns");
        Assert.Equal(run.Levels.Select(level => level.Quantities[0]), resumed.Levels.Select(level => level.Quantities[0]));
    }

    [Fact]
    public void AtTheBudgetAnEstimateThatMeetsTheToleranceEndsTheRun() =>
        AssertEstimated(SampleCases.Problem(Ridge, "adapt.max_levels=3").Run(), "within the budget");

    // Brinkman flow with layers of the thickness δ = 1e-4 has the flux 1 − 2δ.
    [Fact]
    public void WithAStrongReactionTheEstimateTakesOverBeforeTheVerticesRunOut()
    {
        string[] settings =
        [
            "flow={ equations = 'stokes', reaction = 1e8 }", "boundary.left.pressure=2e8", "quantity.flux.tolerance=0.03",
            "adapt.max_vertices=1000",
        ];
        var run = SampleCases.Problem(Ridge, settings).Solve();
        Assert.Contains("than the budget allows", run.NoBoundReason);
        Assert.InRange(run.Final.Quantities[0].Error.Value, Math.Abs(run.Final.Quantities[0].Value - 0.9998), 0.03);
    }

    [Theory]
    [InlineData("method.estimator=equilibrated")]
    [InlineData("method.enrich=true")]
    public void ADemandedProofIsKept(string demand)
    {
        var run = SampleCases.Problem(Ridge, "adapt.max_levels=3", demand).Run();
        Assert.Equal(RunStatus.Budget, run.Status);
        Assert.True(run.Final.Quantities[0].Proven);
        Assert.InRange(Math.Abs(run.Final.Quantities[0].Value - Flux), 0, run.Final.Quantities[0].Error.Value);
    }

    [Fact]
    public void TheProofOfASpotIsKeptAlthoughItFallsSlowlyAtFirst()
    {
        const string Force = "flow.force=['400*exp(-((y - 0.37)^2 + (x - 1.3)^2)/0.01^2)', 0]";
        var flux = SampleCases.Problem(Ridge, Force, "method.degree=4").Solve().Final.Quantities[0];
        Assert.True(flux.Proven);
        Assert.Equal(400 * Math.PI * 1e-4 * (0.37 * 0.63 - 1e-4 / 2) / 4, flux.Value, flux.Error.Value);
    }

    private static void AssertEstimated(RunResult run, string reason)
    {
        var flux = run.Final.Quantities[0];
        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.False(flux.Proven);
        Assert.Null(run.Final.Bound);
        Assert.InRange(flux.Error.Value, Math.Abs(flux.Value - Flux), 1e-4);
        Assert.Contains(reason, run.NoBoundReason);
        Assert.Single(run.Warnings, warning => warning.Contains(reason, StringComparison.Ordinal));
    }
}
