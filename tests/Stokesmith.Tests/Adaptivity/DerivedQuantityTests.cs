using Stokesmith.Adaptivity;
using Stokesmith.Tests.Files.Cases;

namespace Stokesmith.Tests.Adaptivity;

public class DerivedQuantityTests
{
    // Brinkman flow under a unit pressure gradient carries 1/σ·(1 − tanh(k/2)/(k/2)), with k = √σ = 10.
    private const string Porous = """
        [parameters]
        dp = 1
        [domain]
        rectangle = [0, 0, 1, 1]
        size = 0.5
        [fluid]
        viscosity = 1
        [flow]
        equations = "stokes"
        reaction = 100
        [boundary.left]
        type = "outlet"
        pressure = "dp"
        [boundary.right]
        type = "outlet"
        [quantity.Q]
        flux = "right"
        [quantity.v]
        velocity = [0.5, 0.5]
        direction = [1, 0]

        """;

    private static readonly double Rate = (1 - Math.Tanh(5) / 5) / 100, Middle = (1 - 1 / Math.Cosh(5)) / 100;

    [Fact]
    public void AFormulaOfProvenQuantitiesIsProvenAndDrivesTheRefinement()
    {
        var run = Run("quantity.R={ formula = 'dp/Q', tolerance = '0.001%' }", "quantity.S={ formula = 'R*Q/(1 + Q)', scale = 2 }");
        Assert.Equal(RunStatus.Converged, run.Status);
        var resistance = Of(run, "R");
        Assert.True(resistance.Proven && run.Levels.Count > 1);
        Assert.InRange(resistance.Error!.Value, Math.Abs(resistance.Value - 1 / Rate), 1e-5 / Rate);

        // Q cancels in S, and so does most of its error.
        var nested = Of(run, "S");
        Assert.InRange(nested.Error!.Value, Math.Abs(nested.Value - 2 / (1 + Rate)), 1e-6);
    }

    [Fact]
    public void OneEstimateMakesAFormulaAnEstimate()
    {
        var peak = Of(Run("quantity.peak={ formula = 'v/Q', tolerance = 1e-4 }"), "peak");
        Assert.False(peak.Proven);
        Assert.InRange(peak.Error!.Value, Math.Abs(peak.Value - Middle / Rate), 1e-4);
    }

    [Theory]
    [InlineData("quantity.v.direction=[0, 1]", "quantity.v.tolerance=1%", "cannot be told from zero")]
    [InlineData("quantity.none={ flux = 'top' }", "quantity.R={ formula = 'dp/none', tolerance = 1 }", "no finite value")]
    public void WhatRefersToZeroEndsWithItsCause(string first, string second, string cause)
    {
        var run = Run(first, second);
        Assert.True(run.HasImpossibleTolerance, run.Message);
        Assert.Contains(cause, run.Message);
    }

    [Fact]
    public void AFormulaOfWhatDoesNotExistDoesNotExist()
    {
        var run = Run("boundary.top.velocity=[1, 0]", "boundary.left={ type = 'wall' }",
            "quantity.F={ force = 'top', direction = [1, 0] }", "quantity.G={ formula = '2*F', tolerance = 1 }");
        Assert.True(run.HasImpossibleTolerance);
        Assert.Contains("it uses F, for which the velocity jumps", run.Message);
    }

    [Fact]
    public void AToleranceAboveItsValueGetsARemark() =>
        Assert.Contains(Run("quantity.Q.tolerance=0.1").Warnings, warning => warning.Contains("is larger than its value"));

    private static RunResult Run(params string[] settings) => AdaptiveLoop.Run(SampleCases.Problem(Porous, settings));

    private static QuantityResult Of(RunResult run, string name) => run.Final.Quantities.Single(quantity => quantity.Name == name);
}
