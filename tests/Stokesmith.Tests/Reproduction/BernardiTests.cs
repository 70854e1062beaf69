using Stokesmith.Flows.Settings;
using Stokesmith.Reproduction;

namespace Stokesmith.Tests.Reproduction;

/// <summary>The expected values come from independent codes.</summary>
public class BernardiTests
{
    [Theory]
    [InlineData(20, 6, 10.1138, 2.91117, 57.8045, 18.7310, 35.0440, 5.23251)]
    [InlineData(40, 6, 5.68401, 0.706498, 35.9699, 9.63252, 23.8314, 3.39038)]
    [InlineData(60, 5, 3.87321, 0.329763, 25.4374, 6.47154, 17.1447, 2.39806)]
    public void ExampleAMatchesToAHalfPerMille(int n, int steps, params double[] expected)
    {
        var level = BernardiVortex.Uniform(n).Solve().Final;
        var parts = level.Estimate.Parts;
        double[] computed = [level.Error.VelocityH1, level.Error.PressureL2.Value, level.Estimate.Value, parts["residual"], parts["jump"],
            parts["divergence"]];
        Assert.Equal(steps, level.Iterations);
        Assert.All(expected.Zip(computed), pair => Assert.Equal(pair.First, pair.Second, 5e-4 * pair.First));
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(0.2, 5)]
    public void TheBalancedRuleSavesStepsAtTheSameError(double viscosity, double saving)
    {
        var balanced = BernardiVortex.Adaptive(viscosity, StopKind.Balanced, 2500).Solve();
        var classical = BernardiVortex.Adaptive(viscosity, StopKind.Increment, 2500).Solve();
        Assert.True(classical.Levels.Sum(level => level.Iterations) >= saving * balanced.Levels.Sum(level => level.Iterations));
        Assert.Equal(1, balanced.Final.Error.VelocityH1 / classical.Final.Error.VelocityH1, 0.01);
    }

    [Fact]
    public void ExampleBHasItsErrorAndEfficiency()
    {
        var level = BernardiVortex.Adaptive(1, StopKind.BalancedLocal, 2500, StartKind.Previous).Solve().Final;
        Assert.Equal(2.6, level.Error.VelocityH1 / BernardiVortex.Seminorm * Math.Sqrt(level.Vertices), 0.3);
        Assert.Equal(5.8, BernardiVortex.Efficiency(level), 0.3);
        Assert.InRange(level.Estimate.Parts["linearisation"], 0, 0.01 * level.Estimate.Value);
    }

    [Theory]
    [InlineData("Picard", 23, 11)]
    [InlineData("Averaged", 46, 20)]
    [InlineData("Anderson", 16, 9)]
    public void IterationsTakeTheirKnownStepsOnTheCavity(string iteration, int classical, int balanced)
    {
        Assert.Equal(classical, BernardiCavity.Steps(1000, Enum.Parse<IterationKind>(iteration), StopKind.Increment).Value,
            0.15 * classical);
        Assert.Equal(balanced, BernardiCavity.Steps(1000, Enum.Parse<IterationKind>(iteration), StopKind.Balanced).Value, 0.15 * balanced);
    }

    [Fact]
    public void TheCavitysIndicatorMatches() =>
        Assert.Equal(0.5226,
            (BernardiCavity.AsPrinted(32, 1000, EstimatorKind.Residual) with { Quantities = [] }).Solve().Final.Estimate.Value, 5e-4);

    [Fact]
    public void TheCavityAgreesWithBotellaAndPeyret() =>
        Assert.All(BernardiCavity.BotellaPeyret().Entries, entry => Assert.True(entry.Holds, $"{entry}"));
}
