using Stokesmith.Adaptivity;
using Stokesmith.Reproduction;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Estimators;

/// <summary>The pressure jumps across a layer of force or drag, however thin that is.</summary>
public class ThinLayerTests
{
    private const string Duct = """
        domain.rectangle = [0, 0, 2, 1]
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary = { left = { velocity = [1, 0] }, right = { type = "outlet" }, top = { type = "slip" }, bottom = { type = "slip" } }

        """;

    // On a grid without a tolerance nothing is fitted, so the error has to hold the whole jump.
    [Theory]
    [InlineData("taylor-hood", "if(x < 0.001, 1000, 0)", "mean_pressure = 'left'", 1)]
    [InlineData("mini", "if(x > 1.995, 200, 0)", "mean_pressure = 'right'", 0)]
    [InlineData("mini", "if(x > 0.9 and x < 0.92, 50, 0)", "pressure = [0.92, 0.4]", 0)]
    [InlineData("taylor-hood", "1000*exp(-x/0.001)", "pressure = [0, 0.3]", 1)]
    public void APressureBesideALayerHasItsJumpInItsError(string scheme, string reaction, string quantity, double exact)
    {
        var result = Problem(Duct + $$"""
            domain.divisions = [8, 4]
            method.scheme = "{{scheme}}"
            flow.reaction = "{{reaction}}"
            quantity.p = { {{quantity}} }
            """).Run().Quantity("p");
        Assert.Equal(exact, result.Value, result.Error.Value);
    }

    [Theory]
    [InlineData("x < 0.001")]
    [InlineData("abs(x - 0.83) < 0.0005")]
    public void AThinScreenIsFittedByNeedles(string place)
    {
        var result = Problem(Duct + $$"""
            flow.reaction = "if({{place}}, 1000, 0)"
            quantity.p = { mean_pressure = "left", tolerance = 1e-8 }
            """).Run();
        Assert.Equal(RunStatus.Converged, result.Status);
        Assert.Equal(1, result.Quantity("p").Value, 1e-8);
        Assert.InRange(result.Final.Unknowns, 0, 5000);
    }
}
