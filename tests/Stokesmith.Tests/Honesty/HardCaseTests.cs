using Stokesmith.Adaptivity;

namespace Stokesmith.Tests.Honesty;

/// <summary>The cases of the folder HardCases. Each file says what it tests and where its answer comes from.</summary>
public class HardCaseTests
{
    private const double RootOfPi = 1.772453850905516;

    [Theory]
    [InlineData("force-sqrt", "shear", 8.0 / 15, 0)]
    [InlineData("inflow-jet-single-solve", "flux", 0.0005 * RootOfPi, 0)]
    [InlineData("inflow-peak-on-parabola", "flux", 2.0 / 3 + 0.003 * RootOfPi, 0)]
    [InlineData("inflow-step-on-parabola", "flux", 2.0 / 3 + 0.004, 0)]
    [InlineData("porous-bed", "Q", 0.08358508158, 1e-11)]
    [InlineData("reaction-jump-beside-mesh-line", "flux", 0.13477518, 1e-8)]
    [InlineData("screen-never-resolved", "drop", 1, 0)]
    [InlineData("slip-convex-corner", "dp", 0, 0)]
    [InlineData("thickening-centre-velocity", "u", 0.6, 0)]
    [InlineData("where-70-slots", "inflow", -35, 0)]
    [InlineData("where-narrow-slot", "inflow", -1.02, 0)]
    [InlineData("where-offset", "inflow", -0.25, 0)]
    public void TheAnswerLiesWithinItsError(string name, string quantity, double answer, double uncertainty) =>
        Met(Run(name, quantity, answer, uncertainty));

    [Theory]
    [InlineData("mini-proof-never-refines-inlet", "drag", 36.13079, 2e-5)]
    [InlineData("proven-where-on-grid", "flux", 0.784, 0)]
    [InlineData("proven-where-strict", "flux", 0.784, 0)]
    [InlineData("proven-where-swallows-wall", "flux", 2624.0 / 3750, 0)]
    [InlineData("where-slot-proven", "q", 0.2084958, 2.5e-6)]
    public void TheAnswerLiesWithinItsProvenError(string name, string quantity, double answer, double uncertainty) =>
        Assert.True(Met(Run(name, quantity, answer, uncertainty)).Quantity(quantity).Proven);

    [Theory]
    [InlineData("proven-curve-taken-as-straight", "weight", 10 - 0.3 * 0.0002 * RootOfPi, 0)]
    [InlineData("proven-misfit-through-slot", "drag", 0.1234, 1.3e-3)]
    public void AContrivedCaseIsRightOrSaysWhyItEnded(string name, string quantity, double answer, double uncertainty)
    {
        var trial = Run(name, quantity, answer, uncertainty);
        Assert.False(trial.HasFalseProof, $"{trial}");
        if (trial.Run is not { Status: RunStatus.Budget, Message.Length: > 0 })
            Met(trial);
    }

    [Fact]
    public void AYieldedFilmThinnerThanTheFirstCellsIsFound()
    {
        Assert.SkipUnless(Environment.GetEnvironmentVariable("STOKESMITH_LONG") == "1", "It takes a minute; set STOKESMITH_LONG=1.");
        Met(Run("bingham-near-yield", "flux", 1.9515731e-5, 1e-12));
    }

    [Fact]
    public void AThinnerPorousLayerIsSeenToo() =>
        Met(Run("porous-bed", "Q", 0.08335835083, 1e-11, text => text.Replace("K=1e-6", "K=1e-8").Replace("1e-4}", "1e-5}")));

    [Fact]
    public void TheStabilizedSchemeSeesAPorousLayerToo() =>
        Met(Run("porous-bed", "Q", 0.08358508158, 1e-11, text => text + "method = { scheme = \"stabilized\", degree = 2 }\n"));

    [Fact]
    public void ACostlyProofGivesWayToAnEstimate()
    {
        const double Flux = 100.0 / 24 + 5 * 0.002 * RootOfPi * (0.37 * 0.63 - 0.002 * 0.002 / 2);
        var run = Met(Run("proof-too-costly-ridge", "flux", Flux, 0));
        Assert.False(run.Quantity("flux").Proven);
        Assert.NotNull(run.NoBoundReason);
    }

    [Fact]
    public void TheIndicatorSeesALidBetweenTheVertices()
    {
        var run = Run("indicator-misses-lid").Run;
        Assert.Equal(4, run.Levels.Count);
        Assert.All(run.Levels, level => Assert.True(level.Estimate.Value > 0));
        Assert.True(run.Final.VelocityNorm > 0);
    }

    [Fact]
    public void AThickeningFluidsVelocityLiesWithinItsError() => Met(Run("thickening-h1"));

    [Fact]
    public void ABeltIsTheSameByAConditionAsByCorners()
    {
        var belt = Run("where-belt").Run;
        var control = Run("where-belt-control").Run;
        Assert.All([belt, control], run => Assert.True(run is { Status: RunStatus.Converged, Warnings: [], Final.Bound: not null }));
        Assert.Equal(control.Final.VelocityNorm, belt.Final.VelocityNorm, control.Final.Bound.Velocity + belt.Final.Bound.Velocity);
    }

    [Fact]
    public void AProfileThatVanishesAtTheEndsOfItsSlotDoesNotJump() =>
        Assert.Empty(Met(Run("where-slot-false-jump", "F", 25.5230, 2e-4)).Warnings);

    [Fact]
    public void ACorrectedFluxConvergesAsABalancedOneDoes()
    {
        var corrected = Met(Run("small-flux-mismatch", "dp", 8.370948, 1e-6));
        var balanced = Met(Run("small-flux-mismatch", "dp", 8.370948, 1e-6, text => text.Replace("U=0.667", "U=\"2/3\"")));
        Assert.Contains("the velocity on out is multiplied by 0.99950024", Assert.Single(corrected.Warnings));
        Assert.Equal(balanced.Levels.Count, corrected.Levels.Count);
        Assert.Equal(balanced.Quantity("dp").Value, corrected.Quantity("dp").Value, 1e-6);
    }

    [Fact]
    public void ContinuationShortensItsStepsOnceRefiningChangesNothing() =>
        Assert.InRange(Met(Run("step-continuation-stalls", "u", 0.69001, 3e-5)).Final.Unknowns, 0, 100_000);

    private static string Text(string name) =>
        File.ReadAllText(Path.Join(AppContext.BaseDirectory, "Honesty", "HardCases", name + ".toml"));

    private static Trial Run(string name) =>
        Trial.Of(new KnownCase(Text(name), new Dictionary<string, Answer>()), TestContext.Current.CancellationToken);

    private static Trial Run(string name, string quantity, double answer, double uncertainty, Func<string, string> change = null)
    {
        var answers = new Dictionary<string, Answer> { [quantity] = new(answer, uncertainty) };
        return Trial.Of(new KnownCase(change?.Invoke(Text(name)) ?? Text(name), answers), TestContext.Current.CancellationToken);
    }

    private static RunResult Met(Trial trial)
    {
        Assert.True(trial is { IsMet: true, IsFalselyMet: false, Claims: [{ Reported: not null, IsTooSmall: false }] }, $"{trial}");
        return trial.Run;
    }
}
