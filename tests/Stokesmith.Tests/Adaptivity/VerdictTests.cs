using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;

namespace Stokesmith.Tests.Adaptivity;

/// <summary>What is believed and what is called met, on made-up levels of two cells whose velocity has the seminorm 1.</summary>
public class VerdictTests
{
    private static readonly AdaptSettings OnePercent = new() { Tolerance = 0.01 };
    private static readonly double[] Indicators = [3, 4];

    [Fact]
    public void AnEstimateOnTheFirstMeshIsNotBelieved()
    {
        var verdict = new Verdict(Estimated(1e-6));
        Assert.True(verdict.WantsRefinement);
        Assert.True(Assert.Single(verdict.Goals).AwaitsConfirmation);
        Assert.True(verdict.ErrorOverTolerance < 1);
    }

    [Theory]
    [InlineData(1.02, 0.02, 1, true)]
    [InlineData(1.03, 0.02, 1, false)]
    [InlineData(1, 0.02, 0.5, false)]
    public void TheMeshBeforeConfirmsAnEstimateIfTheirErrorsExplainTheChange(double norm, double error, double continuation, bool isMet)
    {
        var previous = Before(norm, error) with { Continuation = continuation };
        Assert.Equal(isMet, new Verdict(Estimated(0.005) with { Previous = previous }).IsMet);
    }

    [Fact]
    public void ALooseBoundConfirmsNothing()
    {
        var previous = Before(1.1, 0.5);
        Assert.True(new Verdict(Estimated(0.005) with { Previous = previous }).IsMet);
        Assert.False(new Verdict(Estimated(0.005) with { Previous = previous with { Bound = new Bound(0.5, null, []) } }).IsMet);
    }

    [Fact]
    public void AnUnresolvedMeshMeetsNothingAndPredictsNothing()
    {
        var verdict = new Verdict(Estimated(0.005) with { Previous = Before(1, 0.02), IsResolved = false });
        Assert.False(verdict.IsMet);
        Assert.True(Assert.Single(verdict.Goals) is { Excess: null, AwaitsConfirmation: false });
    }

    // The exact seminorm may be as small as 1 − error, so an error of 0.00995 can be more than 1 % of it.
    [Theory]
    [InlineData(0.0099, true)]
    [InlineData(0.00995, false)]
    public void ABoundCountsAtOnceAndRefersToTheExactFlow(double error, bool isMet) =>
        Assert.Equal(isMet, new Verdict(Proven(error)).IsMet);

    [Fact]
    public void TheGoalOfANormIsItsSquare()
    {
        var verdict = new Verdict(Proven(0.3) with { Adapt = new() { AbsoluteTolerance = 0.1 } });
        Assert.Equal(3, verdict.ErrorOverTolerance.Value, 1e-12);
        Assert.Equal(9, verdict.Goals[0].Excess.Value, 1e-12);
        Assert.Equal([9, 16], verdict.Goals[0].Shares);
    }

    [Fact]
    public void AnIndicatorMeetsAToleranceOnlyWithItsCaveat()
    {
        var verdict = new Verdict(new Evidence(OnePercent, new(1, 0.005, Indicators) { Caveat = "only an indicator" }, []));
        Assert.True(verdict.IsMet);
        Assert.Equal("only an indicator", verdict.Caveat);
    }

    [Theory]
    [InlineData(2e-12, false)]
    [InlineData(1e-10, true)]
    public void RefinementStopsAtTheRoundingWithoutMeetingTheTolerance(double error, bool goesOn)
    {
        var velocity = new VelocityEvidence(1, error, Indicators) { IsProven = true, Rounding = 1e-12 };
        var verdict = new Verdict(new Evidence(new() { Tolerance = 1e-15 }, velocity, []));
        Assert.False(verdict.IsMet);
        Assert.Equal(goesOn, verdict.WantsRefinement);
        Assert.Equal(!goesOn, verdict.Obstacles.Any(obstacle => obstacle.Contains("rounding alone")));
    }

    [Fact]
    public void AJumpForbidsTheVelocitysToleranceButNotAQuantitys()
    {
        var verdict = new Verdict(Estimated(1e-6) with { Previous = Before(1, 1), Jumps = [new Point(0, 1)] });
        Assert.True(verdict is { IsMet: false, IsEndless: true, WantsRefinement: true, ErrorOverTolerance: null });
        Assert.Contains("the velocity jumps", Assert.Single(verdict.Obstacles));
        Assert.True(new Verdict(WithDrag(5, 1e-4, proven: true) with { Jumps = [new Point(0, 1)] }) is { IsMet: true, IsEndless: false });
    }

    // The corner keeps a quarter of the square, which is half the error.
    [Theory]
    [InlineData(0.1, 0.25, false)]
    [InlineData(0.015, 0.25, true)]
    [InlineData(0.5, 0.01, true)]
    public void ACornerEndsTheRunOnceItLeavesTooMuchAndMostOfTheError(double error, double share, bool goesOn)
    {
        var verdict = new Verdict(Proven(error) with { ResidueOf = _ => new CornerResidue(share, default, 0.05) });
        Assert.False(verdict.IsMet);
        Assert.Equal(goesOn, verdict.WantsRefinement);
        Assert.Equal(!goesOn, verdict.Obstacles.Any(obstacle => obstacle.Contains("r^0.05")));
    }

    [Theory]
    [InlineData(1e-3, false, false)]
    [InlineData(1e-5, true, false)]
    [InlineData(1e-7, true, true)]
    public void AFaultOfTheBoundaryMustBeFarBelowTheTolerance(double size, bool meetsVelocity, bool meetsDrag)
    {
        var fault = new BoundaryFault("an end has moved", size);
        Assert.Equal(meetsVelocity, new Verdict(Proven(1e-4) with { BoundaryFault = fault }).IsMet);
        Assert.Equal(meetsDrag, new Verdict(WithDrag(5, 1e-4, proven: true) with { BoundaryFault = fault }).IsMet);
    }

    [Fact]
    public void AUniformFlowHasNoGradientToReferTo()
    {
        var noise = new VelocityEvidence(1e-14, 1e-14, Indicators) { NegligibleNorm = 1e-12 };
        Assert.Contains("uniform up to rounding", new Verdict(new Evidence(OnePercent, noise, [])).Caveat);
        Assert.True(new Verdict(new Evidence(OnePercent, new(0, 0, [0, 0]), [])) is { IsMet: true, Caveat: null });

        var vanishing = new VelocityEvidence(1e-4, 2e-4, Indicators) { TypicalNorm = 1 };
        var verdict = new Verdict(new Evidence(OnePercent, vanishing, []) { Previous = Before(1e-3, 1e-3) });
        Assert.True(verdict is { IsMet: false, WantsRefinement: false, ErrorOverTolerance: null });
    }

    [Theory]
    [InlineData(5.01, false, true)]
    [InlineData(5.1, false, false)]
    [InlineData(5.01, true, false)]
    public void AQuantityNeedsErrorBarsThatOverlap(double earlier, bool earlierIsProven, bool isMet)
    {
        var previous = Before(1, 1) with { Quantities = [new("drag", earlier, 0.02, earlierIsProven)] };
        Assert.False(new Verdict(WithDrag(5, 1e-4)).IsMet);
        Assert.Equal(isMet, new Verdict(WithDrag(5, 1e-4) with { Previous = previous }).IsMet);
    }

    [Fact]
    public void WithoutAnErrorTheIndicatorsSayWhereToRefine()
    {
        Evidence[] levels = [WithDrag(5, null), Proven(1e-9) with { Continuation = 0.5 }, Proven(1e-9) with { Adapt = new() }];
        foreach (var evidence in levels)
        {
            var verdict = new Verdict(evidence);
            Assert.True(verdict is { WantsRefinement: true, ErrorOverTolerance: null });
            Assert.True(Assert.Single(verdict.Goals) is { IsNorm: true, Excess: null });
        }
    }

    [Fact]
    public void AnErrorThatIsNotANumberMeetsNothing() =>
        Assert.True(new Verdict(WithDrag(5, double.NaN, proven: true)) is { IsMet: false, ErrorOverTolerance: null });

    [Fact]
    public void AQuantityThatDoesNotExistIsNeitherMetNorRefinedFor()
    {
        var evidence = WithDrag(5, 1e-9, proven: true);
        var verdict = new Verdict(evidence with { Quantities = [evidence.Quantities[0] with { WhyUndefined = "it is infinite" }] });
        Assert.False(verdict.WantsRefinement);
        Assert.Equal(["quantity.drag.tolerance cannot be met: it is infinite"], verdict.Obstacles);
    }

    private static Evidence Estimated(double error) => new(OnePercent, new(1, error, Indicators), []);

    private static Evidence Proven(double error) => new(OnePercent, new(1, error, Indicators) { IsProven = true }, []);

    private static Evidence WithDrag(double value, double? error, bool proven = false) =>
        new(null, new(1, 1, Indicators), [new QuantityEvidence(new("drag", value, error, proven), 1e-3, [1, 1])]);

    private static LevelResult Before(double norm, double error) =>
        new(4, 2, 22, 2, 0, 0, norm) { Estimate = new(EstimatorKind.Enriched, error, new Dictionary<string, double>()) };
}
