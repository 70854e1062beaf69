using Stokesmith.Tests.Honesty.Generators;

namespace Stokesmith.Tests.Honesty;

/// <summary>The generators' answers against values that are known in another way.</summary>
public class ClosedFormTests
{
    [Theory]
    [InlineData(0.3)]
    [InlineData(2.5)]
    public void AnInvertedPowerLawGivesItsProfile(double index)
    {
        var flow = new DevelopedFlow(rate => Math.Pow(rate, index), Gradient: 1, HalfWidth: 1);
        double power = 1 + 1 / index;
        Assert.Equal(2 / (power + 1), flow.Flux, 1e-13);
        Assert.Equal(1 / power, flow.Speed(0), 1e-13);
        Assert.Equal((1 - Math.Pow(0.4, power)) / power, flow.Speed(0.4), 1e-13);
    }

    [Fact]
    public void ANewtonianViscometerHasCouettesSpeed() =>
        Assert.Equal(3 * (1 - 0.25) / 2, new DevelopedFlow(rate => rate, Gradient: 3, HalfWidth: 1).Rotation(2), 1e-13);

    [Fact]
    public void ASharplyRegularisedYieldStressGivesBuckinghamsFlux()
    {
        const double Plug = 0.9;
        var flow = new DevelopedFlow(rate => rate + Plug * (1 - Math.Exp(-1e12 * rate)), Gradient: 1, HalfWidth: 1);
        Assert.Equal(2.0 / 3 - Plug + Plug * Plug * Plug / 3, flow.Flux, 1e-11);
    }

    [Theory]
    [InlineData("wall", "wall", 270, 0.54448373678246393)]
    [InlineData("slip", "slip", 150, 0.2)]
    [InlineData("slip", "wall", 180, 0.5)]
    public void CornersHaveTheirKnownExponents(string lower, string upper, double degrees, double exponent) =>
        Assert.Equal(exponent, CornerFlow.Find(degrees * Math.PI / 180, lower, upper).Exponent.Real, 1e-12);
}
